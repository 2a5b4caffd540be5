"""Fill the kernel cache on a spare core while the caller is still starting up.

A kernel that is needed before it is ready is simply compiled by whoever needs it.
"""

import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from edp_udfs import jit, merton_solve

_MARKER = "precompiled"


@contextmanager
def compiling_in_background() -> Iterator[None]:
    process = None
    with suppress(OSError):  # without a cache there is nothing to fill
        if not (jit.writable_cache_folder("edp_udfs.binding") / _MARKER).exists():
            process = subprocess.Popen([sys.executable, "-P", "-m", __name__], stderr=subprocess.DEVNULL)
    try:
        yield
    finally:
        if process:
            process.kill()
            process.wait()


def load_in_background() -> None:
    """Numba takes a second to load its first kernel, which a caller that waits for DuckDB can spare."""
    threading.Thread(target=merton_solve, args=(1, 1, 1, 0, 1), daemon=True).start()


if __name__ == "__main__":
    from edp_udfs import binding  # noqa: F401 - importing it declares every kernel

    for kernel in jit.COMMON_KERNELS:
        kernel.compile()
    (jit.writable_cache_folder("edp_udfs.binding") / _MARKER).touch()
