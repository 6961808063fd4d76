"""Choosing a network to prove a bound on, and improving the first plan's duals on it while time allows."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from solver.pairing.methods.column_generation.dual_bound import DualBound
from solver.pairing.methods.column_generation.first_plan import FirstPlan
from solver.pairing.methods.column_generation.restricted_master import RelaxedMaster
from solver.pairing.model.columns import Columns
from solver.pairing.model.objective import Objective
from solver.pairing.network.network import Network
from solver.pairing.network.relaxed_duties import relaxed
from solver.pairing.pricing.resources import WarmStart
from solver.running.timer import StoppedError

_LEAST_SECONDS = 20.0
# Nodes for each start, for the estimate of a schedule that was solved in stretches.
_QUICK_NODES = 300
_SMALL, _ROUNDS, _STEPS = 120, 8, 600
_MOST_TRIES, _MOST_LOOKED_AT = 12, 2000
# A proof is done once it lies within this share of its LP. It takes a core from the neighbourhoods, so it also ends
# when a try closes under this share of the gap.
_CLOSE, _WORTH_IT = 2e-4, 0.1
# A proof that lies this share of the flying's cost under the estimate says less than the estimate does.
_USELESS = 0.1


class Prover:
    """`best` holds the bound. `network` is the one that was built, before any arc filter narrowed it."""

    def __init__(self, objective: Objective, network: Network, start: FirstPlan) -> None:
        self._objective, self._network, self._start = objective, network, start
        self.best = DualBound(objective, network if network.complete else start.network, start.scale, start.warm_start)

    @property
    def bound(self) -> float | None:
        """A proof holds under any cost. An estimate is given only if pricing could follow the cost."""
        return self.best.bound if self.best.proven or self._start.follows_costs else None

    def run(self) -> None:
        objective, problem, start = self._objective, self._objective.problem, self._start
        timer = problem.timer
        patience = timer.seconds + max(2 * start.seconds, _LEAST_SECONDS)

        def out_of_time() -> bool:
            return timer.over() or (timer.limit == np.inf and timer.seconds > patience)

        if self._network.complete:
            self._raise(self.best, out_of_time)
            return
        if start.follows_costs:
            self.best.certify(start.duals, out_of_time, *[_QUICK_NODES] * start.stitched)
            timer.report(bound=self.bound, bound_proven=False)
        left = np.flatnonzero(objective.left_open(start.plan)[problem.rows])[:_MOST_LOOKED_AT]
        with suppress(StoppedError):
            # Chains of moves are compared at their plain cost, which a limit on credit would weigh.
            if not out_of_time() and (
                wider := relaxed(self._network, start.duals.rows, left, not len(objective.limits))
            ):
                # A relaxed duty stands for others with other marks, so no watch can be followed on it.
                warm_start = WarmStart() if wider.generator else start.warm_start
                self._raise(DualBound(objective, wider, start.scale, warm_start), out_of_time)

    def _raise(self, dual_bound: DualBound, out_of_time: Callable[[], bool]) -> None:
        """In turn, certify the duals and bring the LP nearer its optimum."""
        objective, start, problem = self._objective, self._start, self._objective.problem
        rng, unused = np.random.default_rng(problem.request.seed), objective.used(Columns.none())
        master = RelaxedMaster(objective, dual_bound.pricer, objective.free, unused, start.duals, rng)
        master.add(start.columns, start.x)
        flying, planned, before = float(start.plan.cost.sum()), objective.value(start.plan), -np.inf
        network = dual_bound.pricer.network
        by_planes = network.generator is not None
        useful = (self.best.bound or 0.0) - _USELESS * flying
        # A fine-grained watch is slow to learn, and the neighbourhoods need that time more.
        tracks_fine = {*start.warm_start.fine_grained} - {*start.warm_start.hypotheses}
        slow = tracks_fine and not by_planes and problem.row_count > _SMALL
        for done in range(2 if slow else _MOST_TRIES):
            if done or by_planes or start.stitched:
                generate_at = tuple(range(_ROUNDS)) if by_planes else ()
                master.converge(_ROUNDS, _STEPS, out_of_time, generate_at, most_nodes=5000, add_resources=not by_planes)
            dual_bound.certify(master.duals, out_of_time)
            bound = dual_bound.bound or 0.0
            if dual_bound is self.best or (dual_bound.proven and bound >= useful):
                self.best = dual_bound
                problem.timer.report(bound=self.bound, bound_proven=dual_bound.proven)
            level = objective.constant + master.value
            stalled = done >= 2 and dual_bound.proven and bound - before < _WORTH_IT * (planned - bound)
            if out_of_time() or stalled or (dual_bound.proven and bound > level - _CLOSE * flying):
                break
            before = bound
