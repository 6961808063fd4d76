"""Compiling hot loops with numba. Importing this module is slow, so `legality check` does it only when it must."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

_Function = TypeVar("_Function", bound=Callable[..., Any])


def kernel(function: _Function, **options: object) -> _Function:
    """Compile on first use, without the GIL, and keep the result on disk if any cache folder is writable.

    The cache notices changes to a kernel's own file only, so a kernel must not call one in another file.
    """
    try:
        return cast(_Function, numba.njit(cache=True, nogil=True, error_model="numpy", **options)(function))
    except RuntimeError:
        return cast(_Function, numba.njit(nogil=True, error_model="numpy", **options)(function))
