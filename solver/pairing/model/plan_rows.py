"""The limits on a whole plan as rows of the master problem. The engine gives each pairing's contribution."""

from threading import Lock
from typing import Any

import numpy as np
import scipy

from legality import LimitStanding
from legality.stream import Batch, Piece
from solver.pairing.model.problem import Problem
from solver.running.ragged import Array, keys_of
from solver.running.timer import Timer

# A unit over a hard limit costs as much as so many uncovered legs.
_HARD = 30_000
_LEGS_A_PAIRING, _MOST_KEPT = 5, 500_000


class PlanRows:
    """A row for each side of each limit, or for each base of one. All are written as `at most`.

    A row counts in units of about one pairing's contribution, so that its entries are as large as any other row's.
    """

    def __init__(self, problem: Problem) -> None:
        self._problem, every = problem.under(Timer()), problem.outline.limits
        self._numbers = [number for number, it in enumerate(every) if it.share or not problem.request.shares_only]
        rows = [(n, base) for n in self._numbers for base in (range(len(problem.bases)) if every[n].per_base else [-1])]
        self._columns, self._bases = np.array(rows, int).reshape(-1, 2).T
        self._limits = limits = [every[number] for number, _ in rows]
        bounds, shares = np.array([it.bound for it in limits]), np.array([it.share for it in limits], bool)
        pairings = max(problem.row_count / _LEGS_A_PAIRING, 1) / np.where(self._bases < 0, 1, len(problem.bases))
        self._units = np.maximum(
            np.abs(bounds) / np.where(shares, 1, pairings), [_least_unit(it.unit) for it in limits]
        )
        self._signs = np.array([1.0 if it.upper else -1.0 for it in limits])
        self._each = self._signs * bounds * shares
        bounds = np.array(problem.request.base_bounds)[self._bases] if problem.request.base_bounds else bounds
        self.most = self._signs * bounds * ~shares / self._units
        self.hard = np.array([it.penalty is None for it in limits], bool)
        stated = np.array([it.penalty or 0 for it in limits]) * self._units
        self.penalty = np.where(self.hard, _HARD * problem.uncovered.max(initial=1), stated)
        self.priced = np.array([it.fixed is not None for it in limits], bool)
        self._known: dict[int, Array] = {}
        self._lock = Lock()

    def entries(self, batch: Batch) -> Any:
        taken = (self._signs * self._contributions(batch)[:, self._columns] - self._each) / self._units
        return scipy.sparse.csc_array((taken * ((self._bases < 0) | (batch.bases[:, None] == self._bases))).T)

    def _contributions(self, batch: Batch) -> Array:
        """A master asks about the same columns again and again."""
        keys = keys_of(batch).tolist()
        with self._lock:
            if len(self._known) > _MOST_KEPT:
                self._known.clear()
            if new := [at for at, key in enumerate(keys) if key not in self._known]:
                found = self._problem.preview(batch.take(np.array(new)), Piece.WHOLE).shares
                self._known.update(zip((keys[at] for at in new), found, strict=True))
            return np.array([self._known[key] for key in keys]).reshape(len(keys), len(self._problem.outline.limits))

    def tolls(self, duals: Array) -> tuple[Array, Array, Array]:
        """By base: the charge on each pairing, on each unit of each budget, and on each unit of each watch's cost."""
        outline, count = self._problem.outline, len(self._problem.bases)
        each, shares, watches = (
            np.zeros((count, *width)) for width in ((), (len(outline.budgets),), (len(outline.watches),))
        )
        for row in np.flatnonzero(self.priced * duals).tolist():
            limit, price = self._limits[row], duals[row] / self._units[row]
            bases = slice(None) if self._bases[row] < 0 else self._bases[row]
            each[bases] += price * ((limit.fixed or 0.0) - self._each[row])
            if limit.budget is not None:
                shares[bases, limit.budget] += price
            if limit.watch is not None:
                watches[bases, limit.watch] += price
        return each, shares, watches

    def describe(self, row: int) -> str:
        base = self._bases[row]
        return f"the limit {self._limits[row].name}" + (f" at {self._problem.bases[base]}" if base >= 0 else "")

    def standings(self, batch: Batch) -> tuple[LimitStanding, ...]:
        if not self._numbers:
            return ()
        limits, found = self._problem.outline.limits, self._contributions(batch)
        sides = (limits[at].standings(found[:, at], batch.bases, self._problem.bases) for at in self._numbers)
        return tuple(each for side in sides for each in side)


def _least_unit(unit: str) -> float:
    return 60.0 if unit == "duration" else 1.0
