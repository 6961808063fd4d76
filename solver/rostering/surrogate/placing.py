"""Days off as decisions: for each line of work, a search among the ways to mark its free days, judged by the engine."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from legality.stream import Rulings
from solver.rostering.surrogate.oracle import BUILT_IN_RULES, DaysOffPolicy, Oracle
from solver.running.ragged import Array
from solver.running.timer import Timer

# A step marks or clears up to so many days in a row.
_LONGEST_BLOCK, _MOST_STEPS, _MOST_JUMPS = 4, 40, 4
_MOST_PLACINGS, _ROWS = 1_000_000, 50_000
_SLIGHT = 1e-6
# The search is worth its time for a rule if it mends this share of the sampled breaches.
_OFTEN = 0.15


class Placed(NamedTuple):
    """A row of days for each line, and the engine's answer on the lines with those days off."""

    marks: Array
    rulings: Rulings


def _neighbours(marks: Array, free: Array) -> Iterator[tuple[Array, Array]]:
    """Rows, each with its marks after one step: a block of days is marked or cleared, or a run moves by a day."""
    days = np.arange(marks.shape[1])
    for length in range(1, min(_LONGEST_BLOCK, len(days)) + 1):
        window = np.lib.stride_tricks.sliding_window_view
        all_free, all_marked = (np.asarray(window(each, length, axis=1).all(axis=2)) for each in (free, marks))
        rows, firsts = np.nonzero(all_free)
        block = (firsts[:, None] <= days) & (days < firsts[:, None] + length)
        yield rows, np.where(block, ~all_marked[rows, firsts, None], marks[rows])
    for step in (-1, 1):
        rows, ends = np.nonzero(marks & ~np.roll(marks, step, axis=1))
        others = marks[rows]
        beyond = np.where(step * (days - ends[:, None]) > 0, ~others, False)
        targets = np.argmax(beyond, axis=1) if step > 0 else len(days) - 1 - np.argmax(beyond[:, ::-1], axis=1)
        fits = beyond.any(axis=1) & free[rows, targets]
        others[np.arange(len(rows)), ends], others[np.arange(len(rows)), targets] = False, True
        yield rows[fits], others[fits]


def _jumps(marks: Array, free: Array) -> Iterator[tuple[Array, Array]]:
    """Those steps, and any one day off moved to any other free day."""
    yield from _neighbours(marks, free)
    rows, sources, targets = np.nonzero(marks[:, :, None] & (free & ~marks)[:, None, :])
    others = marks[rows]
    others[np.arange(len(rows)), sources], others[np.arange(len(rows)), targets] = False, True
    yield rows, others


@dataclass(eq=False)
class Placer:
    """The first of the `ways` marks every free day. The `placeable` rules are those that the search is known to mend.

    With none of those, and no cost that it lowers, a line simply gets the oracle's policy.
    """

    oracle: Oracle
    ways: Sequence[DaysOffPolicy]
    placeable: list[int] = field(default_factory=list)
    lowers_cost: bool = False

    @property
    def seeing(self) -> list[int]:
        """The rules that can read a day off."""
        outline = self.oracle.outline
        return sorted({*range(BUILT_IN_RULES, len(outline.rules))} - {*outline.blind_to_days_off})

    def free(self, crews: Array, lines: Array) -> Array:
        return self.ways[0].on(crews, lines)

    def learn(self, crews: Array, lines: Array) -> None:
        """Find out from some lines what the search can do that the policy does not."""
        before = self.oracle.judge(crews, lines)
        marks = self.improved(crews, lines, self._usual(crews, lines), for_cost=True, most_steps=_MOST_STEPS // 4)
        after = self.oracle.judge(crews, lines, marks=marks)
        broken, mended = before.broken.sum(axis=0), (before.broken & ~after.broken).sum(axis=0)
        self.placeable = [rule for rule in self.seeing if mended[rule] and mended[rule] >= _OFTEN * broken[rule]]
        self.lowers_cost = bool((after.cost < before.cost - _SLIGHT).any())

    def place(
        self, crews: Array, lines: Array, measure: Sequence[int] = (), start: Array | None = None, *, hard: bool = False
    ) -> Placed:
        """The better of the policy's days and those of `start`, and then a search for each line that it could mend.

        To try `hard` is to search wherever a rule that reads days off is broken, and with longer steps where it sticks.
        """
        marks = self._usual(crews, lines)
        found = self.oracle.judge(crews, lines, measure, marks)

        def offer(rows: Array, others: Array) -> None:
            rows, others = rows[differs := (others != marks[rows]).any(axis=1)], others[differs]
            if len(rows):
                said = self.oracle.judge(crews[rows], lines[rows], measure, others)
                fewer = found.broken[rows].sum(axis=1) - said.broken.sum(axis=1)
                better = (fewer > 0) | ((fewer == 0) & (said.cost <= found.cost[rows] + _SLIGHT))
                for column, new in zip((marks, *found), (others, *said), strict=True):
                    column[rows[better]] = new[better]

        hoped = self.seeing if hard else self.placeable

        def troubled() -> Array:
            lost = np.delete(found.broken, [*hoped, *measure], axis=1).any(axis=1)
            return np.asarray(found.broken[:, hoped].any(axis=1) & ~lost)

        if start is not None and (hard or hoped or self.lowers_cost):
            rows = np.flatnonzero(troubled() | (hard or self.lowers_cost))
            offer(rows, start[rows] & self.free(crews[rows], lines[rows]))
        stuck = marks.copy()
        if len(rows := np.flatnonzero(troubled())):
            stuck[rows] = self.improved(crews[rows], lines[rows], marks[rows])
            offer(rows, stuck[rows])
        if hard and len(rows := np.flatnonzero(troubled())):
            offer(rows, self.improved(crews[rows], lines[rows], stuck[rows], steps=_jumps, most_steps=_MOST_JUMPS))
        return Placed(marks, found)

    def improved(
        self,
        crews: Array,
        lines: Array,
        marks: Array,
        *,
        for_cost: bool = False,
        most_steps: int = _MOST_STEPS,
        steps: Callable[[Array, Array], Iterator[tuple[Array, Array]]] = _neighbours,
    ) -> Array:
        """Steepest descent on the rules' summed excess, and then `for_cost` on the cost."""
        marks, free, for_cost = marks.copy(), self.free(crews, lines), for_cost and self._costs_see
        faults, costs = self._scores(crews, lines, marks)
        rows = np.flatnonzero((faults > 0) | for_cost)
        for step in range(most_steps):
            if not len(rows) or self.oracle.timer.interrupted:
                break
            tried = [*steps(marks[rows], free[rows])]
            if not step:
                patterns = (way.on(crews[rows], lines[rows]) for way in self.ways)
                tried += ((np.arange(len(rows)), each) for each in (np.zeros_like(free[rows]), *patterns))
            owners, others = rows[np.concatenate([own for own, _ in tried])], np.vstack([each for _, each in tried])
            if not len(owners):
                break
            fault, cost = self._scores(crews[owners], lines[owners], others)
            order = np.lexsort((cost, fault.round(9), owners))
            best = order[np.unique(owners[order], return_index=True)[1]]
            gain = faults[owners[best]] - fault[best]
            best = best[(gain > _SLIGHT) | (for_cost & (gain >= 0) & (cost[best] < costs[owners[best]] - _SLIGHT))]
            rows = owners[best]
            marks[rows], faults[rows], costs[rows] = others[best], fault[best], cost[best]
            rows = rows[(faults[rows] > 0) | for_cost]
        return marks

    def best(self, crews: Array, lines: Array, measure: Sequence[int], timer: Timer) -> tuple[Placed, bool]:
        """The best days off for each line, and whether every placing that could matter was tried."""
        found, free = self.oracle.judge(crews, lines), self.free(crews, lines)
        lost = np.delete(found.broken, self.seeing, axis=1).any(axis=1)
        rows = np.flatnonzero(~lost & (found.broken.any(axis=1) | self._costs_see))
        if np.exp2(free[rows].sum(axis=1)).sum() > _MOST_PLACINGS:
            return self.place(crews, lines, measure), False
        marks, sizes = self._usual(crews, lines), np.exp2(free[rows].sum(axis=1)).astype(int)
        for some in np.split(rows, np.flatnonzero(np.diff(sizes.cumsum() // _ROWS)) + 1) if len(rows) else ():
            if timer.over():
                return self.place(crews, lines, measure, marks), False
            every = [_every_placing(free[row]) for row in some.tolist()]
            owners, others = some.repeat([*map(len, every)]), np.vstack(every)
            said = self.oracle.judge(crews[owners], lines[owners], marks=others)
            order = np.lexsort((said.cost, said.broken.sum(axis=1), owners))
            marks[some] = others[order[np.unique(owners[order], return_index=True)[1]]]
        return Placed(marks, self.oracle.judge(crews, lines, measure, marks)), True

    @property
    def _costs_see(self) -> bool:
        return self.oracle.outline.priced and not self.oracle.outline.cost_blind_to_days_off

    def _usual(self, crews: Array, lines: Array) -> Array:
        policy = self.oracle.policy
        return policy.on(crews, lines) if policy else np.zeros((len(crews), self.ways[0].open.shape[1]), bool)

    def _scores(self, crews: Array, lines: Array, marks: Array) -> tuple[Array, Array]:
        """A logarithm makes rules in minutes and rules in days weigh about alike."""
        said = self.oracle.judge(crews, lines, seeing := self.seeing, marks, summed=True)
        faults = (np.log1p(said.excess.clip(0)) + said.broken[:, seeing] / 2).sum(axis=1)
        return faults + 1000 * said.broken[:, :BUILT_IN_RULES].any(axis=1), said.cost.copy()


def _every_placing(free: Array) -> Array:
    days = np.flatnonzero(free)
    marks = np.zeros((2 ** len(days), len(free)), bool)
    marks[:, days] = np.arange(len(marks))[:, None] >> np.arange(len(days)) & 1
    return marks
