"""The first plan of a schedule too large for one master: stretches side by side, and then the seams between them."""

from collections.abc import Callable, Iterator
from concurrent.futures import Future
from dataclasses import dataclass, replace
from functools import reduce
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from solver.pairing.methods.priced.dive import dive
from solver.pairing.methods.priced.first_plan import FirstPlan, converge, dive_share
from solver.pairing.methods.priced.generation import Generation, Prices, first_prices
from solver.pairing.model.checkpoint import Checkpoint
from solver.pairing.model.columns import Columns
from solver.pairing.model.objective import Objective
from solver.pairing.network.duties import Duties
from solver.pairing.network.growth import Spread
from solver.pairing.network.network import Network
from solver.pairing.search.following import Lessons
from solver.pairing.search.pricing import Search
from solver.running.ragged import Array, first_legs, last_legs
from solver.running.timer import StoppedError

# A schedule is cut if it has more legs than the first, and time enough. No stretch settles more than the second.
MANY_LEGS, MOST_LEGS = 25_000, 60_000
# A stretch lasts at least this many long pairings, and looks this many beyond each of its ends.
_SHORTEST, _BEYOND = 1.75, 0.5
_STRETCHES_SHARE, _SEAMS_SHARE = 0.6, 0.4


class Solved(NamedTuple):
    """A stretch's pairings, with what its LP came to, and the duties of its own legs if it has grown any."""

    plan: Columns
    prices: Prices
    lessons: Lessons
    scale: float
    columns: Columns
    x: Array
    blamed: Array
    duties: Duties | None


@dataclass(frozen=True, eq=False)
class Stretch:
    """A task that any worker with the same network can do: pairings within the legs `own`, planned among `seen`.

    A leg outside its own may be flown by another, so here it is worth only what flying usually costs.
    """

    own: range
    seen: range
    open: Array
    used: Array
    prices: Prices
    lessons: Lessons
    seconds: float
    seed: int

    def run(self, objective: Objective, network: Network, spread: Spread = map) -> Solved:
        problem, own, timer = objective.problem, self.own, objective.problem.timer
        ends, search = timer.seconds + self.seconds, Search(network, self.seen.start, self.seen.stop, self.lessons)
        master = Generation(
            objective, search, self.open, self.used, self.prices, np.random.default_rng(self.seed), spread
        )
        master.ceiling = 1.2 * first_prices(objective, network.rate).rows
        master.ceiling[own.start : own.stop] = problem.uncovered[own.start : own.stop]

        def seconds_left() -> float:
            return min(ends - timer.seconds, timer.left)

        def inside(columns: Columns) -> Array:
            return (first_legs(columns.batch) >= own.start) & (last_legs(columns.batch) < own.stop)

        converge(master, seconds_left)
        prices, weighty, duties = master.prices.copy(), master.x > 1e-3, search.duties
        columns, x = master.columns.take(weighty), master.x[weighty]
        grown = duties.take(np.arange(*duties.first.searchsorted([own.start, own.stop]))) if network.grower else None
        plan = dive(master, dive_share(network), seconds_left, wanted=inside)
        return Solved(plan, prices, search.lessons, master.scale, columns, x, search.blamed, grown)


def cuts(network: Network) -> list[int]:
    """The first leg of each stretch, and the number of legs."""
    problem, count = network.problem, len(network.problem.legs)
    if count <= MANY_LEGS or problem.row_count != count:
        return [0, count]
    room = int(problem.departure[-1] / (_SHORTEST * _longest_pairing(network)))
    parts = max(-(-count // MOST_LEGS), min(max(problem.request.workers, 2), room))
    return [count * part // parts for part in range(parts + 1)]


def in_stretches(
    objective: Objective,
    checkpoint: Checkpoint,
    network: Network,
    submit: Callable[[Stretch], Future[Any]],
    rng: np.random.Generator,
) -> FirstPlan:
    problem, timer, edges = objective.problem, objective.problem.timer, cuts(network)
    plan, prices, lessons = checkpoint.resumed, first_prices(objective, network.rate), Lessons()
    longest, departure = _longest_pairing(network), problem.departure

    def around(first: int, last: int, minutes: float) -> range:
        low, high = (
            departure.searchsorted(departure[first] - minutes),
            departure.searchsorted(departure[last] + minutes, "right"),
        )
        return range(int(low), int(high))

    def solved(spans: list[tuple[range, range]], share: float) -> Iterator[tuple[range, Solved]]:
        nonlocal plan
        open, seconds = (
            objective.free & ~problem.covered(plan.batch),
            share * timer.left / -(-len(spans) // problem.request.workers),
        )
        futures = []
        for own, seen in spans:
            here, used = np.zeros_like(open), _used_beside(objective, plan, 1 / len(spans))
            here[seen.start : seen.stop] = open[seen.start : seen.stop]
            futures.append(submit(Stretch(own, seen, here, used, prices, lessons, seconds, int(rng.integers(2**63)))))
        for (own, _), future in zip(spans, futures, strict=True):
            if part := timer.wait_for(future, None):
                checkpoint.keep(plan := Columns.join([plan, part.plan]))
                yield own, part

    timer.report(f"{len(edges) - 1} stretches")
    spans = [(range(first, stop), around(first, stop - 1, _BEYOND * longest)) for first, stop in pairwise(edges)]
    parts = list(solved(spans, _STRETCHES_SHARE))
    if len(parts) < len(spans):
        raise StoppedError
    for own, part in parts:
        prices.rows[own.start : own.stop], prices.limits[:] = part.prices.rows[own.start : own.stop], part.prices.limits
        lessons = part.lessons
    timer.report("seams")
    seams = [around(edge, edge, longest) for edge in edges[1:-1]]
    apart = all(one.stop <= other.start for one, other in pairwise(seams))
    for some in [seams] if apart else [[seam] for seam in seams]:
        list(solved([(seam, seam) for seam in some], _SEAMS_SHARE))
    found = [part for _, part in parts]
    if grown := [part.duties for part in found if part.duties]:
        network = replace(network, duties=reduce(Duties.plus, grown), marks={})
    columns, x = Columns.join([part.columns for part in found]), np.concatenate([part.x for part in found])
    blamed = np.sum([part.blamed for part in found], axis=0)
    network = network.sifted(lessons.sieve)
    return FirstPlan(plan, network, prices, lessons, found[0].scale, columns, x, blamed, timer.seconds, stitched=True)


def _used_beside(objective: Objective, plan: Columns, share: float) -> Array:
    """A limit on one date is a stretch's alone. Of a limit on credit, it gets its share of what is left."""
    used = objective.used(plan)
    beside: Array = objective.limits.of_credit * (1 - share) * np.maximum(objective.limits.most - used, 0)
    return np.add(used, beside)


def _longest_pairing(network: Network) -> float:
    """Roughly: a day for each duty."""
    return 1440.0 * (network.most_duties or 5)
