"""Compiles kernels with numba. Import this only where a kernel is needed: it is slow to load."""

import contextlib
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from weldlife.core.compiling.cache import KernelCache

F = TypeVar("F", bound=Callable[..., Any])


def kernel(function: F) -> F:
    """Compile on first use, releasing the GIL, and cache on disk where a folder is writable."""
    return _compiled(function)


def summing_kernel(function: F) -> F:
    """As `kernel`, but free to reorder sums so that they vectorise. NaN keeps its meaning."""
    return _compiled(function, fastmath={"reassoc", "nsz"})


def short_kernel(function: F) -> F:
    """As `kernel`, but it keeps the GIL: among many threads, a handover costs more than it does."""
    return _compiled(function, nogil=False)


def _compiled(function: F, nogil: bool = True, **options: Any) -> F:
    dispatcher = numba.njit(function, nogil=nogil, error_model="numpy", **options)
    # With no writable folder, or no source to hash, each process compiles for itself.
    with contextlib.suppress(RuntimeError, OSError):
        dispatcher._cache = KernelCache(function)  # noqa: SLF001 - numba has no hook for this
    return cast(F, dispatcher)
