"""Weighted time inside windows. Activities are clipped at both edges, and a row sees no row after it."""

import numpy as np
from numpy.typing import NDArray

from legality.kernels import kernel

Floats = NDArray[np.float64]


@kernel
def _inside(first: int, row: int, start: Floats, end: Floats, weight: Floats, opens: float, closes: float) -> float:
    total = 0.0
    for other in range(first, row + 1):
        total += weight[other] * max(min(end[other], closes) - max(start[other], opens), 0.0)
    return total


@kernel
def _earliest(first: int, row: int, reach: Floats, opens: float) -> int:
    """The first row of the roster that can reach into a window. `reach` is the latest end so far."""
    return first + int(np.searchsorted(reach[first:row], opens, side="right"))


@kernel
def _reach(firsts: NDArray[np.intp], end: Floats) -> Floats:
    reach = end.copy()
    for row in range(len(end)):
        if row > firsts[row]:
            reach[row] = max(reach[row], reach[row - 1])
    return reach


@kernel
def between(
    firsts: NDArray[np.intp], start: Floats, end: Floats, weight: Floats, opens: Floats, closes: Floats
) -> Floats:
    """The total inside each row's own window. `firsts` gives each row the first row of its roster."""
    totals, reach = np.empty(len(start)), _reach(firsts, end)
    for row in range(len(start)):
        first = _earliest(firsts[row], row, reach, opens[row])
        totals[row] = _inside(first, row, start, end, weight, opens[row], closes[row])
    return totals


@kernel
def rolling(firsts: NDArray[np.intp], start: Floats, end: Floats, weight: Floats, length: Floats) -> Floats:
    """The greatest total in any window that closes during each row.

    The total is piecewise linear in the window's position, so it peaks where an edge meets an activity's edge.
    """
    totals, reach = np.zeros(len(start)), _reach(firsts, end)
    for row in range(len(start)):
        if end[row] < start[row]:
            continue
        span = length[row]
        first = _earliest(firsts[row], row, reach, start[row] - span)
        most = max(
            _inside(first, row, start, end, weight, start[row] - span, start[row]),
            _inside(first, row, start, end, weight, end[row] - span, end[row]),
        )
        for other in range(first, row + 1):
            for closes in (start[other] + span, end[other]):
                if start[row] < closes < end[row]:
                    most = max(most, _inside(first, row, start, end, weight, closes - span, closes))
        totals[row] = most
    return totals
