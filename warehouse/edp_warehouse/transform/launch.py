"""Starting the process in which dbt will run. This imports little, so that a command can do it first of all."""

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

# Otherwise glibc gives each batch's arrays back to the system, which must clear them for the next.
KEEP_FREED_MEMORY = {
    "MALLOC_TOP_PAD_": str(2**26),
    "MALLOC_TRIM_THRESHOLD_": str(2**29),
    "MALLOC_MMAP_THRESHOLD_": str(2**25),
    "GLIBC_TUNABLES": "glibc.malloc.tcache_count=2000",  # and DuckDB frees its small objects by the hundred
}

_started_early: ContextVar[subprocess.Popen[str] | None] = ContextVar("started_early", default=None)


@contextmanager
def head_start() -> Iterator[None]:
    """Launch the block's first dbt now. Its imports take longer than all that a small build does before it."""
    with launched() as process:
        token = _started_early.set(process)
        try:
            yield
        finally:
            _started_early.reset(token)


@contextmanager
def launched(*, is_verbatim: bool = False, spares_memory: bool = False) -> Iterator[subprocess.Popen[str]]:
    """A process that imports dbt, touches nothing until it gets its order, and does not outlive the block."""
    process = _started_early.get()
    _started_early.set(None)
    if process and (is_verbatim or spares_memory):  # which count only at a program's start
        process.kill()
        process = None
    with process or _launch(is_verbatim, spares_memory) as process:
        try:
            yield process
        finally:
            process.kill()


def _launch(is_verbatim: bool, spares_memory: bool) -> subprocess.Popen[str]:
    return subprocess.Popen(
        [sys.executable, "-P", "-m", "edp_warehouse.transform.dbt_process", *["--verbatim"] * is_verbatim],
        env={
            # The fits are small and already run side by side; BLAS threads would only spin against DuckDB's.
            "OPENBLAS_NUM_THREADS": "1",
            **({} if spares_memory else KEEP_FREED_MEMORY),
            **os.environ,
            "DO_NOT_TRACK": "1",
            "PYTHONUTF8": "1",
        },
        stdin=subprocess.PIPE,
        stdout=None if is_verbatim else subprocess.PIPE,
        stderr=None if is_verbatim else subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
    )
