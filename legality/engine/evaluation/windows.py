"""Weighted time inside windows. Spans are clipped at both edges, and a row sees no row after it."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from legality.kernels import kernel
from legality.rules.graph.operations import Rows

Floats = NDArray[np.float64]


def totals(
    edges: Sequence[Floats], spans: Sequence[Sequence[Floats]], rosters: Rows, past: tuple[Floats, Rows] | None
) -> Floats:
    """The total for each row. `rosters` gives each roster's first row, and `past` earlier spans and how many each has.

    With one edge, it is the greatest total in any window of that length that closes during one of the row's spans.
    With two, it is the total between them.
    """
    table, count = np.stack([np.column_stack(span) for span in spans], axis=1).reshape(-1, 3), len(spans)
    firsts, own = rosters * count, np.arange(len(edges[0])) * count
    sizes = np.diff(rosters, append=len(own))
    if past is not None:
        earlier, counts = past
        table = np.insert(table, np.repeat(firsts, counts), earlier, axis=0)
        firsts, own = firsts + counts.cumsum() - counts, own + np.repeat(counts.cumsum(), sizes)
    return _totals(table, np.repeat(firsts, sizes), own, count, len(edges) == 1, edges[0], edges[-1])


@kernel
def _inside(spans: Floats, first: int, stop: int, opens: float, closes: float) -> float:
    total = 0.0
    for at in range(first, stop):
        total += spans[at, 2] * max(min(spans[at, 1], closes) - max(spans[at, 0], opens), 0.0)
    return total


@kernel
def _peak(spans: Floats, first: int, stop: int, start: float, end: float, length: float) -> float:
    """The total is piecewise linear in the window's position, so it peaks where an edge meets a span's edge."""
    most = max(_inside(spans, first, stop, start - length, start), _inside(spans, first, stop, end - length, end))
    for at in range(first, stop):
        for closes in (spans[at, 0] + length, spans[at, 1]):
            if start < closes < end:
                most = max(most, _inside(spans, first, stop, closes - length, closes))
    return most


@kernel
def _totals(spans: Floats, firsts: Rows, own: Rows, count: int, rolling: bool, opens: Floats, closes: Floats) -> Floats:
    """A span is a start, an end and a weight. Row `i` owns `count` from `own[i]`, and sees those from `firsts[i]`."""
    found, reach, done = np.zeros(len(own)), np.empty(len(spans)), 0
    for row in range(len(own)):
        first, stop = firsts[row], own[row] + count
        # `reach` is the latest end so far in the roster, so spans before a window can be skipped by bisection.
        for at in range(max(done, first), stop):
            reach[at] = spans[at, 1] if at == first else max(spans[at, 1], reach[at - 1])
        done = stop
        if not rolling:
            near = first + np.searchsorted(reach[first:stop], opens[row], side="right")
            found[row] = _inside(spans, near, stop, opens[row], closes[row])
            continue
        for at in range(own[row], stop):
            start, end = spans[at, 0], spans[at, 1]
            if start < end and spans[at, 2] > 0:
                near = first + np.searchsorted(reach[first:stop], start - opens[row], side="right")
                found[row] = max(found[row], _peak(spans, near, stop, start, end, opens[row]))
    return found
