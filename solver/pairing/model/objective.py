"""What a plan is worth: its pairings' cost, its uncovered legs, its excess over limits and its changes."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import scipy

from legality.stream import Batch
from solver.lp.exact import Model, partition
from solver.pairing.model.columns import Columns
from solver.pairing.model.limit_rows import LimitRows
from solver.pairing.model.problem import Problem
from solver.running.kernels import kernel
from solver.running.ragged import Array, keys_of

_FEW_LEFT = 0.2


@kernel
def _groups(owners: Array, rows: Array, column_count: int, row_count: int) -> Array:
    """Column `owners[k]` covers `rows[k]`. For each column, the first of those that shared rows tie it to."""
    parent, holder = np.arange(column_count), np.full(row_count, -1)
    for at in range(len(rows)):
        if holder[rows[at]] < 0:
            holder[rows[at]] = owners[at]
        one, other = owners[at], holder[rows[at]]
        while parent[one] != parent[other]:
            if parent[one] < parent[other]:
                one, other = other, one
            above, parent[one] = parent[one], parent[other]
            one = above
    for column in range(column_count):
        parent[column] = parent[parent[column]]
    return parent


@dataclass(frozen=True, eq=False)
class Objective:
    """Every plan holds the `locked` pairings. Each of the `earlier` ones that it lacks costs `change_penalty`.

    So does each other pairing of the previous plan, which can no longer be flown. Each row is covered once, but
    for a bound on seats by leg, which gives the `need` of each.
    """

    problem: Problem
    limits: LimitRows
    locked: Columns = field(default_factory=Columns.none)
    earlier: Columns = field(default_factory=Columns.none)
    need: Array | None = None

    @cached_property
    def demand(self) -> Array:
        """How often each row is to be covered."""
        return np.ones(self.problem.row_count) if self.need is None else self.need

    @cached_property
    def free(self) -> Array:
        """The rows that need a crew and are not locked."""
        free: Array = self.problem.needed & ~self.problem.covered(self.locked.batch)
        return free

    def left_open(self, plan: Columns) -> Array:
        """The free rows that a plan does not cover."""
        left: Array = self.free & ~self.problem.covered(plan.batch)
        return left

    def is_whole(self, plan: Columns) -> bool:
        """Whether a plan, with the locked pairings, flies enough of the schedule to be worth returning."""
        return bool(self.left_open(plan).sum() <= _FEW_LEFT * self.problem.needed.sum())

    def is_earlier(self, columns: Columns) -> Array:
        if not len(self.earlier):
            return np.zeros(len(columns), bool)
        return np.isin(keys_of(columns.batch), keys_of(self.earlier.batch))

    def charges(self, columns: Columns) -> Array:
        """Each column's cost, less the change that it saves."""
        charges: Array = columns.cost - self.problem.request.change_penalty * self.is_earlier(columns)
        return charges

    @property
    def constant(self) -> float:
        """What the value of a plan has beyond the charges of its unlocked columns, its open rows and its excess."""
        unlocked = len(self.problem.request.previous) - len(self.locked)
        return float(self.locked.cost.sum()) + self.problem.request.change_penalty * unlocked

    def value(self, plan: Columns) -> float:
        """The objective of a plan. Here, as everywhere in a method, a plan is given without its locked pairings."""
        penalties = self._uncovered(plan) + self.limits.charge(self.used(plan))
        return float(self.constant + self.charges(plan).sum()) + penalties

    def _uncovered(self, plan: Columns) -> float:
        return float(self.problem.uncovered[self.left_open(plan)].sum())

    def report(self, plan: Columns, phase: str | None = None) -> None:
        self.problem.timer.report(phase, objective=self.value(plan), uncovered=self._uncovered(plan))

    def is_optimal(self, plan: Columns, bound: float | None) -> bool:
        return bound is not None and bound >= self.value(plan) - 1e-7 * max(bound, 1)

    def can_hold(self, batch: Batch) -> bool:
        """Whether these pairings operate only free rows, and none twice."""
        rows = self.problem.operated(batch)[1]
        return bool(self.free[rows].all()) and len(np.unique(rows)) == len(rows)

    def used(self, plan: Columns) -> Array:
        used: Array = self.limits.used(plan) + self.limits.used(self.locked)
        return used

    def model(self, columns: Columns) -> Model:
        """The master problem: set partitioning of the free rows by these columns, with the limits as further rows."""
        open, used = self.free, self.limits.used(self.locked)
        owners, rows = self.problem.operated(columns.batch)
        model = partition(owners, (np.cumsum(open) - 1)[rows], self.charges(columns), self.problem.uncovered[open])
        if not (count := len(self.limits)):
            return model
        usage = scipy.sparse.hstack((self.limits.entries(columns), scipy.sparse.csc_array((count, int(open.sum())))))
        return replace(
            model,
            matrix=scipy.sparse.block_array(
                [[model.matrix, None], [usage, -scipy.sparse.eye_array(count)]], format="csc"
            ),
            cost=np.concatenate((model.cost, self.limits.penalty)),
            lower=np.concatenate((model.lower, np.full(count, -np.inf))),
            upper=np.concatenate((model.upper, self.limits.most - used)),
        )

    def merge(self, plan: Columns, offer: Columns) -> Columns:
        """The plan, with those parts of an offer that are no worse than what they replace.

        Pairings of the two that share a leg belong to one part, so each part can be taken or left on its own.
        """
        if not len(offer):
            return plan
        both, count = Columns.join([plan, offer]), self.problem.row_count
        owners, rows = self.problem.operated(both.batch)
        part = np.unique(_groups(owners, rows, len(both), count), return_inverse=True)[1]
        sign = np.where(np.arange(len(both)) < len(plan), -1.0, 1.0)
        net = self.charges(both) - np.bincount(owners, self.problem.uncovered[rows], len(both))
        change = np.bincount(part, sign * net)
        offered = np.bincount(part, sign > 0) > 0
        taken = (
            self._affordable(plan, both, sign, part, change, offered) if len(self.limits) else offered & (change < 1e-7)
        )
        return both.take(taken[part] == (sign > 0))

    def _affordable(
        self, plan: Columns, both: Columns, sign: Array, part: Array, change: Array, offered: Array
    ) -> Array:
        """Limits tie the parts together: from all or none, whichever is better, flip any one that helps."""
        parts = scipy.sparse.csc_array((sign, (np.arange(len(both)), part)))[:, np.flatnonzero(offered)]
        usage, change, used = (self.limits.entries(both) @ parts).toarray(), change[offered], self.used(plan)

        def value(taken: Array) -> float:
            return float(change @ taken) + self.limits.charge(used + usage @ taken)

        def descend(taken: Array) -> Array:
            best = value(taken)
            for at in np.tile(np.flatnonzero(usage.any(axis=0) | (np.abs(change) > 1e-7)), 2):
                taken[at] ^= True
                if (now := value(taken)) < best - 1e-7:
                    best = now
                else:
                    taken[at] ^= True
            return taken

        chosen = np.zeros(len(offered), bool)
        chosen[offered] = min((descend(np.full(len(change), start)) for start in (True, False)), key=value)
        return chosen

    def within_hard_limits(self, plan: Columns) -> Columns:
        """Drop the pairings that save least until every hard limit is kept, as far as dropping any helps."""
        while len(plan) and (over := self.limits.hard & (self.used(plan) > self.limits.most + 1e-9)).any():
            relief = np.maximum(self.limits.entries(plan).T @ over, 0)
            if not relief.any():
                break
            owners, rows = self.problem.operated(plan.batch)
            saving = np.bincount(owners, self.problem.uncovered[rows], len(plan)) - self.charges(plan)
            guilty = np.flatnonzero(relief)
            plan = plan.take(np.arange(len(plan)) != guilty[np.argmin(saving[guilty] / relief[guilty])])
        return plan
