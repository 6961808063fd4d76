"""Limits across pairings, as side constraints of the master problem."""

from datetime import date, timedelta
from typing import Any, NamedTuple

import numpy as np
import scipy

from legality.errors import Code
from solver.pairing.model.columns import Columns
from solver.pairing.model.limits import Limits, LimitUse
from solver.pairing.model.plan_rows import PlanRows
from solver.pairing.model.problem import Problem
from solver.running.ragged import Array, first_legs, last_legs, spread

_DAY = 1440
# A credit row counts in units of this many hours, so that its entries are about as large as any other row's.
_HOURS = 16.0


class Tolls(NamedTuple):
    """The limits' duals as pricing sees them, by base: a factor on cost, and charges on the first and last leg.

    `shares` is the charge on each unit of each budget, and `watches` that on each unit of each watch's cost.
    """

    scale: Array
    start: Array
    end: Array
    shares: Array
    watches: Array

    @classmethod
    def none(cls, problem: Problem) -> "Tolls":
        widths = len(problem.legs), len(problem.legs), len(problem.outline.budgets), len(problem.outline.watches)
        return cls(np.ones(len(problem.bases)), *(np.zeros((len(problem.bases), width)) for width in widths))


class LimitRows:
    """Row `r` allows `most[r]`, and each unit more costs `penalty[r]`. No dual exceeds its `ceiling`.

    The rows on credit come first, then those on crews, and then those of the `plan`'s limits. A `shared` row is one for
    the whole schedule. Pricing sees the duals of those that are `priced`.
    """

    def __init__(self, problem: Problem, limits: Limits) -> None:
        self.stated, self._unit_cost = limits, limits.cost_per_credit_hour * _HOURS
        for base in (*limits.credit_hours, *(base for base, _ in limits.crews)):
            if problem.base_number(base) is None:
                raise Code.UNKNOWN_NAME.error(
                    f"a limit names {base}, which is not a base", f"choose from {', '.join(problem.bases)}"
                )
        for named in (limits.credit_hours, {base for base, _ in limits.crews}):
            if len({*map(problem.base_number, named)}) < len(named):
                raise Code.DUPLICATE.error(
                    f"limits name one base in two ways, among {', '.join(sorted(named))}", "keep to one"
                )
        first = date(1970, 1, 1) + timedelta(days=problem.epoch // _DAY)
        self._day = ((problem.departure + problem.epoch % _DAY) // _DAY).astype(np.intp)
        days = int(self._day.max(initial=0)) + 1
        crews = {key: most for key, most in sorted(limits.crews.items()) if 0 <= (key[1] - first).days < days}
        if limits.crews and not crews:
            raise Code.EMPTY_INPUT.error(
                f"no limit on crews falls on a date of the schedule, which begins {first}", "check the dates"
            )
        self._names: list[tuple[str, date | None]] = [*((base, None) for base in limits.credit_hours), *crews]
        self._credit_row = np.full(len(problem.bases), -1)
        self._crew_row = np.full((len(problem.bases), days), -1)
        for row, (base, day) in enumerate(self._names):
            if day is None:
                self._credit_row[problem.base_number(base)] = row
            else:
                self._crew_row[problem.base_number(base), (day - first).days] = row
        credit = np.arange(len(self._names)) < len(limits.credit_hours)
        self._units = np.where(credit, _HOURS, 1.0)
        self.most = np.array([*limits.credit_hours.values(), *crews.values()], float) / self._units
        self.penalty = np.where(credit, limits.credit_penalty * _HOURS, limits.crew_penalty)
        if limits.hard:
            self.penalty[:] = 30 * max(problem.uncovered.max(initial=0), 1)
        self.plan = PlanRows(problem)
        self.ceiling = np.append(self.penalty, np.minimum(self.plan.penalty, 30 * problem.uncovered.max(initial=1)))
        self.most, self.penalty = np.append(self.most, self.plan.most), np.append(self.penalty, self.plan.penalty)
        self.hard = np.append(np.full(len(credit), limits.hard), self.plan.hard)
        self.shared = np.append(credit, np.ones(len(self.plan.most), bool))
        self.priced = np.append(np.ones(len(credit), bool), self.plan.priced)

    def __len__(self) -> int:
        return len(self.most)

    def entries(self, columns: Columns) -> Any:
        """What each column uses of each row, as a sparse matrix by columns."""
        if not len(self):
            return scipy.sparse.csc_array((0, len(columns)))
        batch = columns.batch
        start, stop = self._day[first_legs(batch)], self._day[last_legs(batch)]
        owners, ranks = spread(stop - start + 1)
        rows = np.concatenate(
            (self._credit_row[batch.bases], self._crew_row[batch.bases[owners], start[owners] + ranks])
        )
        values = np.concatenate((columns.cost / self._unit_cost, np.ones(len(owners))))
        owners, kept = np.concatenate((np.arange(len(columns)), owners)), rows >= 0
        own = scipy.sparse.csc_array((values[kept], (rows[kept], owners[kept])), shape=(len(self._names), len(columns)))
        return scipy.sparse.vstack((own, self.plan.entries(batch)), format="csc") if len(self.plan.most) else own

    def used(self, columns: Columns) -> Array:
        return self.entries(columns) @ np.ones(len(columns)) if len(self) else np.empty(0)

    def charge(self, used: Array, *, hard_ones: bool = True) -> float:
        """The penalty on a hard limit of the plan only steers the search, so a result leaves it out."""
        excess = np.where(used > self.most + 1e-9, used - self.most, 0)
        if not hard_ones:
            excess[len(self._names) :] *= ~self.plan.hard
        return float(self.penalty @ excess)

    def tolls(self, duals: Array) -> Tolls | None:
        if not len(self):
            return None
        of_plan, duals = duals[len(self._names) :], np.append(duals[: len(self._names)], 0.0)
        daily = duals[self._crew_row]
        so_far = daily.cumsum(axis=1)
        start, end = (np.ascontiguousarray(toll[:, self._day]) for toll in (daily - so_far, so_far))
        each, shares, watches = self.plan.tolls(of_plan)
        return Tolls(1 + duals[self._credit_row] / self._unit_cost, start + each[:, None], end, shares, watches)

    def describe(self, row: int) -> str:
        if row >= len(self._names):
            return self.plan.describe(row - len(self._names))
        base, day = self._names[row]
        return f"the crews available at {base} on {day}" if day else f"the credit hours of {base}"

    def uses(self, columns: Columns) -> tuple[LimitUse, ...]:
        most, used = (each[: len(self._names)] * self._units for each in (self.most, self.used(columns)))
        amounts = zip(self._names, most.tolist(), used.tolist(), strict=True)
        return tuple(
            LimitUse(kind="crews" if day else "credit_hours", base=base, date=day, limit=limit, used=used)
            for (base, day), limit, used in amounts
        )
