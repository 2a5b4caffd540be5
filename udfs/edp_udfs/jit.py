"""Lazy Numba compilation, cached in the user's cache folder.

Numba is imported on the first call of a kernel, so that a query which calls none does not pay for it.
"""

import hashlib
import inspect
import re
import tempfile
import threading
from collections.abc import Callable
from functools import cache, cached_property
from pathlib import Path
from typing import Annotated, Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

# A kernel's annotations are its Numba signature: (element type, dimensions, is read-only).
Floats = Annotated[NDArray[np.float64], ("float64", 1, True)]
Integers = Annotated[NDArray[np.int64], ("int64", 1, True)]
Flags = Annotated[NDArray[np.bool_], ("boolean", 1, True)]
Bits = Annotated[NDArray[np.int64], ("int64", 2, True)]
Bytes = Annotated[NDArray[np.uint8], ("uint8", 1, True)]
FloatsOut = Annotated[NDArray[np.float64], ("float64", 1, False)]
IntegersOut = Annotated[NDArray[np.int64], ("int64", 1, False)]
FlagsOut = Annotated[NDArray[np.bool_], ("boolean", 1, False)]
TableOut = Annotated[NDArray[np.float64], ("float64", 2, False)]  # one row for each result field
StatusOut = Annotated[NDArray[np.int8], ("int8", 1, False)]
BytesOut = Annotated[NDArray[np.uint8], ("uint8", 2, False)]

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
_compile_lock = threading.Lock()


_PACKAGE = Path(__file__).parent


@cache
def _sources(module: str) -> frozenset[Path]:
    """The module's file, and those of this package that it imports, directly or not."""
    path = _PACKAGE.parent.joinpath(*module.split(".")).with_suffix(".py")
    imports = re.findall(r"^from (edp_udfs[\w.]*) import (\([^)]*|.*)", path.read_text("utf-8"), re.MULTILINE)
    modules = [f"{parent}.{name}" for parent, names in imports for name in re.findall(r"\w+", names)]
    modules += [parent for parent, _ in imports]
    files = (
        name for name in modules if _PACKAGE.parent.joinpath(*name.split(".")).with_suffix(".py").exists()
    )
    return frozenset([path]).union(*map(_sources, files))


def writable_cache_folder(module: str) -> Path:
    """Numba checks only a kernel's own file, and would serve stale code after a callee elsewhere changed."""
    from platformdirs import user_cache_path

    digest = hashlib.sha256(b"".join(path.read_bytes() for path in sorted(_sources(module)))).hexdigest()
    folder = user_cache_path("edp-warehouse", appauthor=False) / "kernels" / digest[:16]
    folder.mkdir(parents=True, exist_ok=True)
    # Left to find this out itself, Numba would fall back on __pycache__ inside the install.
    tempfile.TemporaryFile(dir=folder).close()
    return folder


def _signature(function: Callable[..., Any]) -> tuple[Any, ...]:
    from numba import types

    def numba_type(annotation: Any) -> Any:
        if annotation in (float, int, bool):
            return {float: types.float64, int: types.int64, bool: types.boolean}[annotation]
        element, dimensions, is_readonly = annotation.__metadata__[0]
        return types.Array(getattr(types, element), dimensions, "C", readonly=is_readonly)

    return tuple(numba_type(p.annotation) for p in inspect.signature(function).parameters.values())


def _compile(function: Callable[..., Any], options: dict[str, Any]) -> Callable[..., Any]:
    import numba

    signatures = [_signature(function)]
    configured_folder = numba.config.CACHE_DIR
    try:
        numba.config.CACHE_DIR = str(writable_cache_folder(function.__module__))
        return numba.njit(signatures, cache=True, **options)(function)
    except Exception:
        # An unwritable, full or damaged cache only costs time. A fault in the kernel is raised again here.
        return numba.njit(signatures, **options)(function)
    finally:
        numba.config.CACHE_DIR = configured_folder


class _Kernel:
    def __init__(self, function: Callable[..., Any], **options: Any) -> None:
        self.__wrapped__ = function
        self._options = _OPTIONS | options
        self._compiled: Callable[..., Any] | None = None

    def compile(self) -> Callable[..., Any]:
        with _compile_lock:
            self._compiled = self._compiled or _compile(self.__wrapped__, self._options)
        return self._compiled

    def __call__(self, *arguments: Any) -> Any:
        return (self._compiled or self.compile())(*arguments)


COMMON_KERNELS: list[_Kernel] = []


class _Formula:
    def __init__(self, function: Callable[..., Any], **options: Any) -> None:
        self.__wrapped__ = function
        self._options = _OPTIONS | options

    @cached_property
    def _numba_type_(self) -> Any:
        """Numba reads this attribute when it meets the object in code that it compiles."""
        import numba

        jit = numba.njit(no_cpython_wrapper=True, **self._options)
        self._dispatcher = jit(self.__wrapped__)  # the type holds it only weakly
        return numba.typeof(self._dispatcher)


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It runs without the GIL."""
    COMMON_KERNELS.append(_Kernel(function))
    return cast(Function, COMMON_KERNELS[-1])


def rare_kernel(function: Function) -> Function:
    """A `kernel` that a default build does not call, and so is not worth compiling ahead."""
    return cast(Function, _Kernel(function))


def brief_kernel(function: Function) -> Function:
    """A `kernel` that keeps the GIL, because its work is shorter than handing that over."""
    return cast(Function, _Kernel(function, nogil=False))


def formula(function: Function) -> Function:
    """Compile a function that only kernels and other formulas call."""
    return cast(Function, _Formula(function))


def inlined(function: Function) -> Function:
    """A `formula` that is always inlined, so that a loop which calls only such ones can become SIMD."""
    return cast(Function, _Formula(function, forceinline=True))


def fused(function: Function) -> Function:
    """`inlined`, with each a * b + c as one instruction. Keep to one product in a sum, or it is ambiguous."""
    return cast(Function, _Formula(function, forceinline=True, fastmath={"contract"}))


def summation(function: Function) -> Function:
    """A `formula` whose sums may be regrouped for SIMD. The grouping depends on the length alone."""
    return cast(Function, _Formula(function, fastmath={"reassoc", "contract"}))
