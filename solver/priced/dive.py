"""From a fractional solution to whole pairings: favour the heavy columns, fix those near 1, and price again."""

from collections.abc import Callable

import numpy as np

from solver.columns import Columns
from solver.master.selection import greedily
from solver.priced.generation import Generation

_SURE = 0.85
_PUSH = 0.02
_STEPS = 200
_PRICINGS = 1
_PATIENCE = 2


def dive(
    master: Generation,
    share: float,
    seconds_left: Callable[[], float],
    fixed_so_far: Callable[[Columns], None] = lambda _: None,
    wanted: Callable[[Columns], np.ndarray] | None = None,
) -> Columns:
    """Fix about `share` of the rows a step, and more where time is short. With `wanted`, fix only such columns."""
    fixed, rows, stalls, pace = Columns.none(), int(master.open.sum()), 0, 0.0
    grown_at = rows
    while (left := int(master.open.sum())) and (seconds := seconds_left()) > 2 * pace:
        if left < 0.6 * grown_at or stalls == _PATIENCE:
            master.search.grow(master.prices.rows, master.rng)
            grown_at = left
        for _ in range(_PRICINGS):
            offered = master.price()
            master.solve(_STEPS)
        weight, cost = np.minimum(master.x, 1) ** 2, master.columns.cost + 0.05 * master.scale
        weight = weight * master.rng.uniform(0.7, 1.3, len(weight))
        master.push = np.minimum(0.5 * cost, 0.8 * master.push + _PUSH * (1 + stalls) * cost * weight)
        master.solve(_STEPS, pushed=True)
        value = master.x * wanted(master.columns) if wanted else master.x
        if value.max(initial=0) < 0.02:
            if (stalls := stalls + 1) > (12 if offered else _PATIENCE):
                break
            continue
        hurried = 1.5 * left * pace / seconds
        quota = max(share * rows, hurried, 1)
        sure = _SURE if hurried < share * rows else 0.55
        order = np.argsort(-value, kind="stable")[: max(np.count_nonzero(value > sure), stalls >= _PATIENCE)]
        chosen = greedily(master.problem, master.columns, order[: int(quota) + 1])
        owners = master.problem.operated(chosen.batch)[0]
        chosen = chosen.take(np.unique(owners[: int(quota)]))
        stalls = 0 if len(chosen) else stalls + 1
        if len(chosen):
            master.fix(chosen)
            fixed_so_far(fixed := Columns.join([fixed, chosen]))
        pace = seconds - seconds_left() if seconds < np.inf else 0.0
    else:
        return Columns.join([fixed, _finish(master, wanted)])
    return fixed


def _finish(master: Generation, wanted: Callable[[Columns], np.ndarray] | None) -> Columns:
    """With no time to price again, round what the master holds."""
    parts = []
    for least in (0.5, 0.25, 0.1, 0.02, -1):
        if not len(master.columns) or not master.open.any():
            break
        order = np.lexsort((master.reduced, -master.x))
        order = order[(master.x[order] > least) & (wanted(master.columns)[order] if wanted else True)]
        parts.append(greedily(master.problem, master.columns, order))
        master.fix(parts[-1])
    return Columns.join(parts)
