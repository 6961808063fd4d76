"""Decomposition in time, for a schedule too large for one master: stretches side by side, then the seams between."""

import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from dataclasses import dataclass, replace
from functools import reduce
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from solver.pairing.methods.column_generation.diving import dive
from solver.pairing.methods.column_generation.first_plan import FirstPlan, converge, dive_share
from solver.pairing.methods.column_generation.restricted_master import Duals, RestrictedMaster, initial_duals
from solver.pairing.model.checkpoint import Checkpoint
from solver.pairing.model.columns import Columns
from solver.pairing.model.objective import Objective
from solver.pairing.model.problem import Problem
from solver.pairing.network.duties import Duties
from solver.pairing.network.duty_generation import ParallelMap
from solver.pairing.network.network import Network, NetworkPart, build_network, joined_network, part_of
from solver.pairing.pricing.pricer import Pricer
from solver.pairing.pricing.resources import WarmStart
from solver.running.ragged import Array, first_legs, last_legs
from solver.running.timer import StoppedError

# A schedule is cut if it has more legs than the first, and time enough. No stretch settles more than the second.
MANY_LEGS, MOST_LEGS = 25_000, 60_000
# A cluster can help with a first plan only through stretches, so for one a smaller schedule is cut too.
_MANY_FOR_A_CLUSTER = 6_000
# With a second for every so many legs, there is time for the whole network, whatever the quick plan takes.
_LEGS_A_SECOND = 200
# A stretch lasts at least this many long pairings, and looks this many beyond each of its ends.
_SHORTEST, _BEYOND = 1.75, 0.5
_STRETCHES_SHARE, _SEAMS_SHARE = 0.6, 0.4
# However late a stretch begins, or however wrong a worker's clock is, it gets this share of its seconds.
_LEAST_SHARE = 0.25


class SolvedStretch(NamedTuple):
    """A stretch's pairings, the solution of its LP, and the duties from its own legs that it ended with.

    If it built its own network, `built` is what leaves those legs.
    """

    plan: Columns
    duals: Duals
    warm_start: WarmStart
    scale: float
    columns: Columns
    x: Array
    blamed: Array
    duties: Duties
    unforeseen: float
    built: NetworkPart | None


@dataclass(frozen=True, eq=False)
class Stretch:
    """A task that any worker can do: pairings within the legs `own`, planned among `seen`.

    A leg outside its own may be flown by another, so here it is worth only what flying usually costs. On a
    cluster it is `due` at a time of day, so that one which is lost and begun again leaves the seams their time.
    Unless it is given a network, it builds one of the legs that it sees, to suit a solve with the time `limit`.
    """

    own: range
    seen: range
    open: Array
    used: Array
    duals: Duals
    warm_start: WarmStart
    seconds: float
    seed: int
    due: float = np.inf
    limit: float = np.inf

    def seconds_from(self, now: float) -> float:
        return (
            self.seconds if self.due == np.inf else min(self.seconds, max(self.due - now, _LEAST_SHARE * self.seconds))
        )

    def run(self, objective: Objective, network: Network | None, parallel_map: ParallelMap = map) -> SolvedStretch:
        problem, own, timer = objective.problem, self.own, objective.problem.timer
        ends, rng, built = timer.seconds + self.seconds_from(time.time()), np.random.default_rng(self.seed), None
        if network is None:
            network = build_network(problem.within(self.seen), rng, parallel_map, seconds=self.limit)
            built = part_of(network, own)
        pricer = Pricer(network, self.seen.start, self.seen.stop, self.warm_start)
        master = RestrictedMaster(objective, pricer, self.open, self.used, self.duals, rng, parallel_map)
        master.ceiling = 1.2 * initial_duals(objective, network.rate).rows
        master.ceiling[own.start : own.stop] = problem.uncovered[own.start : own.stop]

        def seconds_left() -> float:
            return min(ends - timer.seconds, timer.left)

        def inside(columns: Columns) -> Array:
            return (first_legs(columns.batch) >= own.start) & (last_legs(columns.batch) < own.stop)

        converge(master, seconds_left)
        duals, weighty, duties = master.duals.copy(), master.x > 1e-3, pricer.duties
        columns, x = master.columns.take(weighty), master.x[weighty]
        grown = duties.of_legs(own)
        plan = dive(master, dive_share(network), seconds_left, wanted=inside)
        learnt = pricer.warm_start, master.scale, columns, x, pricer.blamed
        return SolvedStretch(plan, duals, *learnt, grown, pricer.unforeseen, built)


def can_begin_at_once(problem: Problem) -> bool:
    """Whether a cluster may be given stretches before the quick plan has shown how long they are likely to take."""
    ample = _LEGS_A_SECOND * problem.timer.left > len(problem.legs)
    return problem.request.executor is not None and ample


def is_large(problem: Problem) -> bool:
    many = min(MANY_LEGS, _MANY_FOR_A_CLUSTER) if problem.request.executor else MANY_LEGS
    return problem.row_count == len(problem.legs) > many


def cuts(network: Network) -> list[int]:
    """The first leg of each stretch, and the number of legs."""
    problem, count = network.problem, len(network.problem.legs)
    if not is_large(problem):
        return [0, count]
    room = int(problem.departure[-1] / (_SHORTEST * _longest_pairing(network)))
    parts = max(-(-count // MOST_LEGS), min(max(problem.request.workers, 2), room))
    return [count * part // parts for part in range(parts + 1)]


def in_stretches(
    objective: Objective,
    checkpoint: Checkpoint,
    thin: Network,
    submit: Callable[[Stretch, Network | None, bool], Future[Any]],
    rng: np.random.Generator,
) -> tuple[Network, FirstPlan]:
    """The whole network, which is joined from those of the stretches, and the first plan.

    `submit` takes a task, the whole network once there is one, and whether no other task runs beside it.
    """
    problem, timer, edges = objective.problem, objective.problem.timer, cuts(thin)
    plan, duals, warm_start = checkpoint.resumed, initial_duals(objective, thin.rate), WarmStart()
    longest, departure = _longest_pairing(thin), problem.departure

    def around(first: int, last: int, minutes: float) -> range:
        low = departure.searchsorted(departure[first] - minutes)
        high = departure.searchsorted(departure[last] + minutes, "right")
        return range(int(low), int(high))

    def solved(
        spans: list[tuple[range, range]], share: float, network: Network | None
    ) -> Iterator[tuple[range, SolvedStretch]]:
        nonlocal plan
        open = objective.left_open(plan)
        seconds = share * timer.left / -(-len(spans) // problem.request.workers)
        futures, due = [], time.time() + share * timer.left if problem.request.executor else np.inf
        for own, seen in spans:
            here, used = np.zeros_like(open), _used_beside(objective, plan, 1 / len(spans))
            here[seen.start : seen.stop] = open[seen.start : seen.stop]
            seed = int(rng.integers(2**63))
            task = Stretch(own, seen, here, used, duals, warm_start, seconds, seed, due, timer.limit)
            futures.append(submit(task, network, len(spans) == 1))
        for (own, _), future in zip(spans, futures, strict=True):
            if part := timer.wait_for(future, None):
                checkpoint.keep(plan := Columns.join([plan, part.plan]))
                yield own, part

    timer.report(f"{len(edges) - 1} stretches")
    spans = [(range(first, stop), around(first, stop - 1, _BEYOND * longest)) for first, stop in pairwise(edges)]
    parts = list(solved(spans, _STRETCHES_SHARE, None))
    if len(parts) < len(spans):
        raise StoppedError
    for own, part in parts:
        duals.rows[own.start : own.stop], duals.limits[:] = part.duals.rows[own.start : own.stop], part.duals.limits
        warm_start = part.warm_start
    timer.report("seams")
    found = [part for _, part in parts]
    whole = network = joined_network(replace(thin, problem=problem), [part.built for part in found if part.built])
    seams = [around(edge, edge, longest) for edge in edges[1:-1]]
    apart = all(one.stop <= other.start for one, other in pairwise(seams))
    for some in [seams] if apart else [[seam] for seam in seams]:
        list(solved([(seam, seam) for seam in some], _SEAMS_SHARE, whole))
    if whole.generator:
        network = replace(whole, duties=reduce(Duties.plus, [part.duties for part in found]), marks={})
    columns, x = Columns.join([part.columns for part in found]), np.concatenate([part.x for part in found])
    blamed = np.sum([part.blamed for part in found], axis=0)
    network = network.filtered(warm_start.arc_filter)
    learnt, unforeseen = (warm_start, found[0].scale, columns, x, blamed), max(part.unforeseen for part in found)
    return whole, FirstPlan(plan, network, duals, *learnt, timer.seconds, stitched=True, unforeseen=unforeseen)


def _used_beside(objective: Objective, plan: Columns, share: float) -> Array:
    """A limit on one date is a stretch's alone. Of any other, it gets its share of what is left, or is owed."""
    used = objective.used(plan)
    beside: Array = objective.limits.shared * (1 - share) * (objective.limits.most - used)
    return np.add(used, beside)


def _longest_pairing(network: Network) -> float:
    """Roughly: a day for each duty."""
    return 1440.0 * (network.most_duties or 5)
