"""How the solver's hot loops are compiled. They may meet infinities, but never a NaN."""

from collections.abc import Callable
from typing import Any, TypeVar

from legality import kernels

_Function = TypeVar("_Function", bound=Callable[..., Any])
_NO_NAN = {"nnan", "nsz"}


def kernel(function: _Function) -> _Function:
    return kernels.kernel(function, fastmath=_NO_NAN)


def inner(function: _Function) -> _Function:
    return kernels.step(function, fastmath=_NO_NAN, forceinline=True)
