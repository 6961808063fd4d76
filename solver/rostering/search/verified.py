"""A verified solution: rosters that the engine has judged, which change only by moves that it has judged too."""

from typing import NamedTuple

import numpy as np

from solver.rostering.search import layout
from solver.rostering.search.annealing import AnnealingParameters, Proposals, anneal
from solver.rostering.search.evaluation import SLIGHT, evaluate, mismatches
from solver.rostering.search.group import Group
from solver.rostering.search.layout import NOBODY, RosterArrays
from solver.rostering.surrogate.oracle import BUILT_IN_RULES
from solver.rostering.surrogate.placing import Placed
from solver.running.ragged import Array

# A rule that nothing mends weighs more than any shortfall that more work could.
_FIRM = 1e9
# In levelling, the square of an hour's distance from a fair share weighs 1.
_LEVELLING = 1 / 60**2


class Score(NamedTuple):
    """Less is better, from the first field on. `order` is all that the way to award asks beyond legality."""

    illegal: int
    order: tuple[float, ...]
    objective: float
    uncovered: float


class Judged(NamedTuple):
    """A fault is 0 for a legal roster, and else falls as the roster comes nearer to being legal."""

    faults: Array
    costs: Array
    marks: Array

    @classmethod
    def of(cls, group: Group, placed: Placed) -> "Judged":
        found, mendable = placed.rulings, group.instance.mendable
        unfit = found.broken[:, :BUILT_IN_RULES].sum(axis=1)
        firm = found.broken.sum(axis=1) - found.broken[:, mendable].sum(axis=1) + 1000 * unfit
        return cls(_FIRM * firm + np.log1p(found.excess.clip(0)).sum(axis=1), found.cost, placed.marks)


class VerifiedSolution:
    """`owner` holds each seat's person, and `marks` each person's days off. It is made legal by leaving seats empty,
    as far as that helps.

    `refused` is the share of the rosters, as they were given, that the surrogate passed and the engine did not.
    """

    def __init__(self, group: Group, owner: Array, marks: Array | None = None) -> None:
        self.group, self.owner, self._everyone = group, owner.copy(), np.arange(len(group.people), dtype=np.int32)
        self.faults, self.costs, self.marks = self._judged(self._everyone, group.lines(owner), marks, hard=True)
        passed = evaluate(group.arrays, self._everyone, group.lines(owner))[:, layout.EXCESS] == 0
        self.refused = float((passed & (self.faults >= _FIRM)).mean())
        self._arrays, self._given_up = group.arrays, np.zeros(len(group.people), bool)
        self._repair()
        self.give_up(np.flatnonzero(self.faults >= _FIRM))

    def _judged(self, people: Array, lines: Array, start: Array | None, *, hard: bool = False) -> Judged:
        """With their days off placed anew, from `start`."""
        group, instance = self.group, self.group.instance
        placed = instance.placer.place(group.people[people], group.work_on(lines), instance.mendable, start, hard=hard)
        return Judged.of(group, placed)

    def score(self) -> Score:
        group, arrays = self.group, self._arrays
        totals = evaluate(arrays, self._everyone, group.lines(self.owner))
        uncovered = float(arrays.seats[self.owner == NOBODY, layout.PRICE].sum())
        paid, sums = uncovered + float(self.costs.sum()), totals.sum(axis=0)
        objective = paid + sums[layout.TOTAL_PENALTY] - sums[layout.TOTAL_POINTS]
        objective += group.settings.change_penalty * np.count_nonzero(group.before != NOBODY)
        match group.settings.award:
            case "fair":
                order = [paid + sums[layout.TOTAL_PENALTY] + sums[layout.UNEVENNESS] - sums[layout.UTILITY]]
            case "seniority":
                losses = totals[:, layout.TOTAL_PENALTY] - totals[:, layout.TOTAL_POINTS]
                by_seniority = losses[arrays.people[:, layout.SENIORITY].argsort()]
                order = [uncovered, *by_seniority, paid, sums[layout.UNEVENNESS]]
            case _:
                order = [round(objective, 4), sums[layout.UNEVENNESS]]
        rounded = tuple(np.round(order, 6).tolist())
        return Score(int(np.count_nonzero(self.faults)), rounded, float(objective), uncovered)

    def try_moves(self, parameters: AnnealingParameters, most: int, *, levelling: bool = False) -> tuple[int, int]:
        """Judge up to `most` proposals, and make those that stand. Returns the steps taken and the moves made.

        In `levelling`, a move stands if it spreads the credit more evenly and nothing else gets worse.
        """
        group, arrays = self.group, self._arrays
        arrays = arrays._replace(credit_weight=_LEVELLING, nights_weight=0.0) if levelling else arrays
        _, proposals, steps, _, _ = anneal(arrays, parameters, self.owner, most)
        people, lines, margin = self._levelling(arrays, proposals) if levelling else proposals
        if not len(people):
            return steps, 0
        real, faults, costs = people != NOBODY, np.zeros(people.shape), np.zeros(people.shape)
        width = int((lines >= 0).sum(axis=2).max())
        marks = np.zeros((*people.shape, self.marks.shape[1]), bool)
        judged = self._judged(people[real], lines[real][:, :width], self.marks[people[real]])
        faults[real], costs[real], marks[real] = judged
        before, rise = self.faults[people] * real, (costs - self.costs[people] * real).sum(axis=1)
        # Work is never added to a roster that breaks a rule for good.
        sound = ((faults <= before) & (faults < _FIRM)).all(axis=1)
        gain = np.where((before - faults).sum(axis=1) > SLIGHT, np.inf, margin - rise)
        standing = np.flatnonzero(sound & (gain >= -SLIGHT))
        # Each proposal was judged alone, so those that are made share no person, and no seat or team.
        old, made = group.lines(self.owner), 0
        moved, touched = np.zeros(len(group.people), bool), np.zeros(len(self.owner), bool)
        teams = arrays.places[:, layout.TEAM_FIRST] if arrays.counted.shape[1] else np.arange(len(self.owner))
        for move in standing[np.argsort(-gain[standing], kind="stable")].tolist():
            who = people[move, real[move]]
            if moved[who].any():
                continue
            had, has = old[who], lines[move, real[move]]
            seats = teams[np.append(had[had >= 0], has[has >= 0])]
            if not touched[seats].any():
                moved[who], touched[seats], made = True, True, made + 1
                self.owner[had[had >= 0]] = NOBODY
                self.owner[has[has >= 0]] = who[np.nonzero(has >= 0)[0]]
                self.faults[who], self.costs[who] = faults[move, real[move]], costs[move, real[move]]
                self.marks[who] = marks[move, real[move]]
        return steps, made

    def _levelling(self, arrays: RosterArrays, proposals: Proposals) -> Proposals:
        """Those that even out the credit and lose no cover or points, the best first. None may cost more."""
        people, lines, _ = proposals
        real, change = people != NOBODY, np.zeros((*people.shape, layout.TOTAL_COUNT))
        before = evaluate(arrays, self._everyone, self.group.lines(self.owner))
        change[real] = evaluate(arrays, people[real], lines[real]) - before[people[real]]
        losses, sums = change[..., layout.TOTAL_PENALTY] - change[..., layout.TOTAL_POINTS], change.sum(axis=1)
        loss = losses.max(axis=1) if self.group.settings.award == "seniority" else losses.sum(axis=1)
        free = (loss <= SLIGHT) & (sums[:, layout.TOTAL_PRICE] >= -SLIGHT)
        kept = np.flatnonzero(free & (sums[:, layout.UNEVENNESS] < -SLIGHT))
        kept = kept[np.argsort(sums[kept, layout.UNEVENNESS], kind="stable")]
        return Proposals(people[kept], lines[kept], np.zeros(len(kept)))

    @property
    def short(self) -> Array:
        """The people whose roster is not legal, and who have not been given up."""
        return np.flatnonzero((self.faults > 0) & ~self._given_up)

    def give_up(self, people: Array) -> None:
        """Nobody has new work on a roster that is not legal, so these people lose theirs and are offered no more."""
        if len(people):
            self._arrays = self._arrays._replace(table=self._arrays.table.copy())
            self._arrays.table[people, :, layout.PENALTY], self._given_up[people] = np.inf, True
            self._empty(np.flatnonzero(np.isin(self.owner, people)))
            self._repair()

    def _repair(self) -> None:
        """Each roster loses the cheapest seat whose loss mends most, until none breaks a rule for good."""
        arrays = self._arrays
        while True:
            mismatched = np.flatnonzero((self.owner != NOBODY) & (mismatches(arrays, self.owner) > 0))
            if len(mismatched):
                self._empty(self._least_missed(mismatched))
                continue
            seats = np.flatnonzero(np.isin(self.owner, np.flatnonzero(self.faults >= _FIRM)))
            if not len(seats):
                return
            people = self.owner[seats]
            lines = self.group.lines(self.owner)[people]
            faults = self._judged(people, np.where(lines == seats[:, None], -1, lines), self.marks[people]).faults
            without = np.sort(np.where((lines == seats[:, None]) | (lines < 0), len(self.owner), lines), axis=1)
            excess = evaluate(arrays, people, np.where(without < len(self.owner), without, -1).astype(np.int32))
            doubtful = excess[:, layout.EXCESS] * (faults >= _FIRM)
            order = np.lexsort((arrays.seats[seats, layout.PRICE], doubtful, faults // _FIRM, people))
            self._empty(seats[order[np.unique(people[order], return_index=True)[1]]])

    def _least_missed(self, seats: Array) -> Array:
        """Of each team, the seat whose loss brings it nearest to the rules."""
        arrays, left = self._arrays, np.zeros(len(seats))
        teams = arrays.places[seats, layout.TEAM_FIRST]
        for turn in np.unique(seats - teams).tolist():
            owner, own = self.owner.copy(), seats - teams == turn
            owner[seats[own]] = NOBODY
            left[own] = mismatches(arrays, owner)[seats[own]]
        order = np.lexsort((left, teams))
        return np.asarray(seats[order[np.unique(teams[order], return_index=True)[1]]])

    def _empty(self, seats: Array) -> None:
        people = np.unique(self.owner[seats])
        self.owner[seats] = NOBODY
        judged = self._judged(people, self.group.lines(self.owner)[people], self.marks[people], hard=True)
        self.faults[people], self.costs[people], self.marks[people] = judged
