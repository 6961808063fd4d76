"""Weighted time inside windows. Spans are clipped at both edges, and a row sees no row after it."""

import sys
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from legality.rules.graph.values import Rows

Floats = NDArray[np.float64]
# Loading the kernel takes about a second, in which NumPy does so many rows.
_rows_to_spare = 20_000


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
    arguments = np.repeat(firsts, sizes), own, count, len(edges) == 1, np.array(edges)
    if _is_worth_loading(len(own)):
        from legality.engine.evaluation.compiled.machine import window_totals

        return window_totals(np.pad(table, ((0, 0), (0, 1))), *arguments)
    return row_by_row(table, *arguments)


def _is_worth_loading(rows: int) -> bool:
    global _rows_to_spare
    _rows_to_spare -= rows
    return _rows_to_spare < 0 or "numba" in sys.modules


def row_by_row(spans: Floats, firsts: Rows, own: Rows, count: int, rolling: bool, edges: Floats) -> Floats:
    """What the kernel `window_totals` gives, with no compiler. Row `i` sees the spans from `firsts[i]` to its own."""
    found = np.zeros(len(own))
    for row, (first, at) in enumerate(zip(firsts.tolist(), own.tolist(), strict=True)):
        seen = spans[first : at + count]
        if rolling:
            found[row] = fullest_window(seen, count, edges[0, row])[0]
        else:
            found[row] = _in_order(inside(seen, edges[:1, row], edges[1:, row])).max(initial=0)
    return found


def fullest_window(
    spans: Floats, count: int, length: float, between: tuple[float, float] = (-np.inf, np.inf)
) -> tuple[float, float, float]:
    """The total of the fullest window that closes during the last `count` spans, and when it opens and closes.

    It closes `between` two instants. If none does, all three are 0.
    """
    starts, ends, weights = spans.T
    # The total is piecewise linear in the window's position, so it peaks where an edge meets a span's edge.
    meets = np.concatenate((starts, ends, starts + length)).clip(*between)[:, None]
    working = (starts[-count:] < ends[-count:]) & (weights[-count:] > 0)
    closes = meets[(working & (starts[-count:] <= meets) & (meets <= ends[-count:])).any(axis=1), 0]
    if not len(closes):
        return 0.0, 0.0, 0.0
    close = closes[(best := (found := _in_order(inside(spans, closes - length, closes))).argmax())]
    return found[best], close - length, close


def inside(spans: Floats, opens: Floats, closes: Floats) -> Floats:
    """For each window, the weighted time of each span inside it."""
    starts, ends, weights = spans.T
    found: Floats = np.maximum(np.minimum(ends, closes[:, None]) - np.maximum(starts, opens[:, None]), 0) * weights
    return found


def _in_order(amounts: Floats) -> Floats:
    """Each window's total, summed as the kernel does, so that the two round alike."""
    return amounts.cumsum(axis=1)[:, -1]
