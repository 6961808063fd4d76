"""A lower bound by weak duality: duals under which no pairing has a negative reduced cost bound every plan."""

from collections.abc import Callable

import numpy as np

from solver.pairing.master.selection import cheapest_of_each, select
from solver.pairing.methods.column_generation.restricted_master import Duals
from solver.pairing.model.columns import Columns, legal_among, sectors
from solver.pairing.model.objective import Objective
from solver.pairing.network.network import Network
from solver.pairing.pricing.pricer import Pricer
from solver.pairing.pricing.resources import WarmStart
from solver.running.kernels import kernel
from solver.running.ragged import Array, first_legs, offsets_of

_FEW_NODES, _MOST_NODES = 2000, 300_000
_MOST_PASSES = 200
_MOST_COLUMNS = 100_000


@kernel
def _lower(starts: Array, rows: Array, reduced: Array, order: Array, duals: Array, margin: float) -> None:
    """Lower the duals of each column's rows, in proportion, until its reduced cost is `margin`."""
    before = duals.copy()
    for column in order:
        over, paid = margin - reduced[column], 0.0
        for at in range(starts[column], starts[column + 1]):
            over -= before[rows[at]] - duals[rows[at]]
            paid += max(duals[rows[at]], 0.0)
        if over > margin and paid > 0:
            for at in range(starts[column], starts[column + 1]):
                duals[rows[at]] -= over * max(duals[rows[at]], 0.0) / paid


class DualBound:
    """Makes duals feasible, by exact pricing at the engine's lower estimates of cost.

    `bound` is `proven` if the network is complete and no search was cut short. Otherwise it is an estimate.
    """

    def __init__(self, objective: Objective, network: Network, scale: float, warm_start: WarmStart) -> None:
        self._objective, self._problem, self._network = objective, objective.problem, network
        self.pricer = Pricer(network, 0, len(objective.problem.legs), warm_start.without_guesses)
        self.pricer.restrict(objective.free)
        self._slack = 1e-5 * scale
        self._best: tuple[float, Duals] | None = None
        self.bound: float | None = None
        self.proven = False

    def certify(self, given: Duals, out_of_time: Callable[[], bool], most_nodes: int = _FEW_NODES) -> None:
        """Lower the duals until pricing finds nothing, and keep them if they give the best bound so far."""
        objective = self._objective
        duals = Duals(
            np.minimum(given.rows, self._problem.uncovered) * objective.free,
            np.minimum(given.limits, objective.limits.penalty) * objective.limits.priced,
        )
        tolls, starts = objective.limits.tolls(duals.limits), self._problem.starts
        copies = float(objective.demand.max())
        # Relaxed duties stand for all others only under the duals that they were made for.
        relaxed = stale = self._network.complete and self._network.generator is not None
        for passes in range(_MOST_PASSES):
            if stale and not (passes and starts.any()):
                if not self.pricer.generate_duties(duals.rows, np.random.default_rng(0)):
                    return
                starts, stale = self._problem.starts, False
            found = self.pricer.cheapest(
                duals.rows, -self._slack, most_nodes, tolls=tolls, starts=starts, thorough=True
            )
            if out_of_time():
                return
            # Duals only fall, so a start with nothing to find needs no second look.
            starts = found.cut.copy()
            np.bitwise_or.at(starts, first_legs(found.batch), np.uint64(1) << found.batch.bases.astype(np.uint64))
            if found.batch.size:
                if not self._network.complete:
                    # A pass over a large schedule is slow, so each gives an estimate: as if every find were flown.
                    self.bound = max(self.bound or 0.0, self._value(duals) + copies * float(found.reduced.sum()))
                owners, rows = self._problem.operated(found.batch)
                columns = offsets_of(np.bincount(owners, minlength=found.batch.size))
                _lower(columns, rows, found.reduced, np.argsort(found.reduced), duals.rows, 10 * passes * self._slack)
                stale = relaxed
                continue
            if stale:
                starts[:] = 0
                continue
            proven, value = self._network.complete and found.exhaustive, self._value(duals)
            if not self._network.complete:
                value = max(value, self.bound or 0.0)
            if not self.proven or (proven and self._best and value > self._best[0]):
                self._best, self.bound, self.proven = (value, duals.copy()), max(value, 0.0), proven
            if proven or not self._network.complete or (most_nodes := 5 * most_nodes) > _MOST_NODES:
                return

    def _value(self, duals: Duals) -> float:
        objective, earlier = self._objective, self._objective.earlier
        owners, rows = self._problem.operated(earlier.batch)
        reduced = objective.charges(earlier) - np.bincount(owners, duals.rows[rows], len(earlier))
        if len(objective.limits):
            reduced += objective.limits.entries(earlier).T @ duals.limits
        room = objective.limits.most - objective.used(Columns.none())
        # Each pairing may still gain the slack, and single precision as much again. There is at most one to a seat.
        allowance = 2 * self._slack * objective.demand[objective.free].sum()
        covers = (duals.rows * objective.demand).sum()
        return float(objective.constant + covers - duals.limits @ room + np.minimum(reduced, 0).sum() - allowance)

    def close_gap(self, plan: Columns) -> Columns:
        """Reduced-cost fixing: a better plan has only pairings whose reduced cost is under the gap.

        If those are few, they are listed, and HiGHS chooses among them exactly.
        """
        objective = self._objective
        if self._best is None or not self.proven or self._network.generator:
            return plan
        floor, duals = self._best
        whole, tolls = objective.value(plan) - floor, objective.limits.tolls(duals.limits)
        for share in (1 / 64, 1 / 8, 1):
            reach = min(share * whole, objective.value(plan) - floor) + self._slack
            found = self.pricer.cheapest(duals.rows, reach, _MOST_NODES, tolls=tolls, every=_MOST_COLUMNS)
            if not found.exhaustive or self._problem.timer.over():
                break
            useful = np.flatnonzero(sectors(found.batch))
            columns = Columns.join([objective.earlier, legal_among(self._problem, found.batch.take(useful))[0]])
            plan, among_these = select(objective, cheapest_of_each(objective, columns), plan, most_nodes=200)
            self.bound = max(self.bound or 0.0, min(among_these, floor + reach))
            if objective.is_optimal(plan, self.bound):
                break
        return plan
