"""Large neighbourhood search: free the pairings in a span of days, solve their legs again, and keep what is cheaper."""

from collections import deque
from collections.abc import Callable, Generator
from concurrent.futures import Future
from dataclasses import dataclass

import numpy as np

from solver.pairing.methods.column_generation.diving import dive
from solver.pairing.methods.column_generation.first_plan import CHEAP_ROWS, FirstPlan
from solver.pairing.methods.column_generation.restricted_master import Duals, RestrictedMaster
from solver.pairing.model.columns import Columns
from solver.pairing.model.objective import Objective
from solver.pairing.network.network import Network
from solver.pairing.pricing.pricer import Pricer
from solver.pairing.pricing.resources import WarmStart
from solver.running.ragged import Array, first_legs, last_legs

# Each pair is for a quick search and a thorough one: the rounds before the dive, and the share that it fixes a step.
_ROUNDS, _SHARE = (4, 12), (0.1, 0.06)
_STEPS = 200
# A neighbourhood spans between this many long pairings and twice as many, and frees up to this many rows.
_SPAN, _ROWS = 1.5, 1200
# A pass frees each row this many times. One that gains under this share of the value is slow.
_FREED, _LEAST_NEIGHBOURHOODS, _SLOW = 3, 12, 2e-4
_MOST_EFFORT = 3.0


@dataclass(frozen=True, eq=False)
class Neighbourhood:
    """A task that any worker with the same network can do: cover the `open` rows with the legs `first:stop`."""

    first: int
    stop: int
    open: Array
    freed: Columns
    used: Array
    duals: Duals
    warm_start: WarmStart
    seed: int
    thorough: bool

    def run(self, objective: Objective, network: Network) -> Columns:
        """New pairings for the open rows, or none if the LP sees nothing to gain."""
        timer, pricer = objective.problem.timer, Pricer(network, self.first, self.stop, self.warm_start)
        master = RestrictedMaster(objective, pricer, self.open, self.used, self.duals, np.random.default_rng(self.seed))
        master.add(self.freed, 1.0)
        master.converge(_ROUNDS[self.thorough], _STEPS, timer.over, generate_at=(1, 5))
        uncovered = objective.problem.uncovered[self.open & ~objective.problem.covered(self.freed.batch)].sum()
        excess = objective.limits.charge(self.used + objective.limits.used(self.freed))
        if master.value > objective.charges(self.freed).sum() + uncovered + excess - 0.01 * master.scale:
            return Columns.none()
        return dive(master, _SHARE[self.thorough], lambda: timer.left)


class NeighbourhoodChooser:
    """Moves through the schedule in golden-ratio strides, so that successive neighbourhoods lie far apart."""

    def __init__(self, objective: Objective, network: Network, rng: np.random.Generator) -> None:
        self._objective, self._network, self._rng = objective, network, rng
        self._position = rng.random()
        self.effort = 1.0

    def next(self, plan: Columns, busy: Array, duals: Duals, warm_start: WarmStart) -> Neighbourhood:
        """A neighbourhood that avoids, where it can, the rows that other workers are `busy` with."""
        problem, rng = self._objective.problem, self._rng
        first, last = first_legs(plan.batch), last_legs(plan.batch)
        lengths = problem.departure[last] - problem.departure[first]
        end = problem.departure[-1]
        long_pairing = max(float(np.quantile(lengths, 0.95)) if len(plan) else end, 1440)
        span = long_pairing * _SPAN * rng.uniform(1, 2) * self.effort**0.5
        self._position = (self._position + 0.6180339887) % 1
        start = np.clip(self._position * (end - 0.3 * span) - 0.35 * span, 0, max(end - span, 0))
        low, high = problem.departure.searchsorted(start), problem.departure.searchsorted(start + span, "right")
        owners, rows = problem.operated(plan.batch)
        inside = (first >= low) & (last < high)
        idle = inside & (np.bincount(owners, busy[rows], len(plan)) == 0)
        sizes = np.bincount(owners, minlength=len(plan))
        wanted = _ROWS * self.effort
        inside = idle if sizes[idle].sum() >= 0.5 * min(wanted, sizes[inside].sum()) else inside
        loose = np.zeros(problem.row_count, bool)
        loose[problem.rows[low:high]] = True
        loose &= self._objective.left_open(plan)
        if sizes[inside].sum() > wanted:
            owner_of = np.full(problem.row_count, -1)
            owner_of[rows] = np.where(inside[owners], owners, -1)
            inside = self._related(plan, inside, owner_of[problem.rows], sizes, wanted, loose[problem.rows])
        freed = plan.take(inside)
        used = self._objective.used(plan.take(~inside))
        open = loose | problem.covered(freed.batch)
        learnt, seed = (duals, warm_start.within(low, high)), int(rng.integers(2**63))
        # A small schedule's duals have settled, so until a pass is slow, many quick searches gain the most.
        thorough = self.effort > 1 or problem.row_count > CHEAP_ROWS
        return Neighbourhood(int(low), int(high), open, freed, used, *learnt, seed, thorough)

    def _related(
        self, plan: Columns, inside: Array, owner_of: Array, sizes: Array, wanted: float, loose: Array
    ) -> Array:
        """Pairings that could swap legs with one another, gathered by a random walk along connections."""
        rng, network, (moves, offsets, _) = self._rng, self._network, plan.batch
        chosen, total = np.zeros(len(plan), bool), 0
        legs = rng.permutation(np.flatnonzero(loose))[:2].tolist()
        for attempt, (pick, kind, reach) in enumerate(rng.random((40 * int(wanted), 3)).tolist()):
            owner = -1
            if legs and attempt % 200:
                arcs, leg = network.sits if kind < 0.6 else network.rests, legs[int(pick * len(legs))]
                if count := arcs.starts[leg + 1] - arcs.starts[leg]:
                    owner = owner_of[arcs.targets[arcs.starts[leg] + int(reach**2 * count)]]
            else:
                owner = rng.choice(np.flatnonzero(inside))
            if owner >= 0 and not chosen[owner]:
                chosen[owner], total = True, total + sizes[owner]
                legs.extend((moves[offsets[owner] : offsets[owner + 1]] >> 1).tolist())
                if total >= wanted:
                    break
        return chosen


def improve(
    objective: Objective,
    start: FirstPlan,
    plan: Columns,
    submit: Callable[[Neighbourhood], Future[Columns]],
    rng: np.random.Generator,
) -> Generator[tuple[Columns, int], None, None]:
    """After each neighbourhood: the plan, and how many passes in a row have been slow.

    Results are taken in the order of submission, so the plans do not depend on which worker is quickest.
    """
    request, timer = objective.problem.request, objective.problem.timer
    chooser = NeighbourhoodChooser(objective, start.network, rng)
    flight = deque[tuple[Neighbourhood, Future[Columns]]]()
    value = at_pass = objective.value(plan)
    slow = freed = done = 0
    try:
        while not timer.over():
            while len(flight) <= request.workers:
                busy = np.any([~objective.free, *(neighbourhood.open for neighbourhood, _ in flight)], axis=0)
                neighbourhood = chooser.next(plan, busy, start.duals, start.warm_start)
                flight.append((neighbourhood, submit(neighbourhood)))
            neighbourhood, future = flight.popleft()
            plan = objective.merge(plan, timer.wait_for(future, Columns.none()))
            value, freed, done = objective.value(plan), freed + int(neighbourhood.open.sum()), done + 1
            if done >= _LEAST_NEIGHBOURHOODS and (
                freed >= _FREED * objective.free.sum() or done > objective.free.sum() / 10
            ):
                flying = float(plan.cost.sum()) or value
                slow = slow + 1 if at_pass - value <= _SLOW * flying else 0
                chooser.effort = min(chooser.effort * (1.2 if slow else 1), _MOST_EFFORT)
                at_pass, freed, done = value, 0, 0
            yield plan, slow
    finally:
        for _, future in flight:
            future.cancel()
