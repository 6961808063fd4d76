"""The first plan: price the whole schedule, or one stretch of it after another, and dive."""

from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass, replace

import numpy as np

from solver.pairing.master.selection import greedily
from solver.pairing.methods.priced.dive import dive
from solver.pairing.methods.priced.generation import Generation, Prices, first_prices
from solver.pairing.model.checkpoint import Checkpoint
from solver.pairing.model.columns import Columns, legal_among
from solver.pairing.model.objective import Objective
from solver.pairing.network.connections import nearest
from solver.pairing.network.network import Network
from solver.pairing.search.following import Lessons
from solver.pairing.search.pricing import Search
from solver.pairing.search.quickest import Ways
from solver.running.ragged import Array, first_legs
from solver.running.timer import Timer

_ROUNDS, _STEPS, _SHARE = 150, 200, 0.05
_GROW_AT = (3, 7, 12, *range(18, _ROUNDS, 9))
_SETTLED = 1e-3
_MOST_MOPPED = 5000
# The most legs that one master holds, and the least of a stretch that it settles.
MOST_LEGS = 60_000
_LEAST_SETTLED = 0.4


@dataclass(frozen=True, eq=False)
class FirstPlan:
    """A plan, with what pricing learnt on the way. `columns` and `x` are the LP's, if one master held every leg."""

    plan: Columns
    network: Network
    prices: Prices
    lessons: Lessons
    scale: float
    columns: Columns | None
    x: Array
    blamed: Array
    seconds: float = 0.0


def first_plan(
    objective: Objective, checkpoint: Checkpoint, network: Network, threads: Executor, rng: np.random.Generator
) -> FirstPlan:
    problem, timer = objective.problem, objective.problem.timer
    count, plan, prices = len(problem.legs), checkpoint.resumed, first_prices(objective, network.rate)
    if count > MOST_LEGS and problem.row_count == count:
        return _rolling(objective, checkpoint, network, threads, rng)
    timer.report("pricing")
    search = Search(network, 0, count)
    master = Generation(objective, search, objective.free, objective.used(Columns.none()), prices, rng, threads.map)
    master.add(plan, 1.0)
    _converge(master, lambda: timer.left, _GROW_AT)
    network = replace(search.network, duties=search.duties, spans=search.spans.copy(), marks=search.marks)
    start = FirstPlan(
        plan, network, master.prices.copy(), Lessons(), master.scale, master.columns, master.x.copy(), search.blamed
    )
    timer.report("diving")
    master.fix(plan)
    spare = 0.1 * min(timer.limit, 1e9)
    found = dive(master, _SHARE, lambda: timer.left - spare, lambda fixed: checkpoint.keep(Columns.join([plan, fixed])))
    return replace(start, plan=Columns.join([plan, found]), lessons=search.lessons, seconds=timer.seconds)


def _rolling(
    objective: Objective, checkpoint: Checkpoint, network: Network, threads: Executor, rng: np.random.Generator
) -> FirstPlan:
    """Solve a stretch, keep the pairings that begin in its first part, and move on. The rest is the overlap."""
    problem, timer = objective.problem, objective.problem.timer
    count, plan, prices = len(problem.legs), checkpoint.resumed, first_prices(objective, network.rate)
    overlap, first, lessons = _longest_pairing(network), 0, Lessons()
    blamed = np.zeros(len(problem.outline.watches) + 1)
    while True:
        stop = min(first + MOST_LEGS, count)
        settled = int(problem.departure.searchsorted(problem.departure[stop - 1] - overlap))
        settled = count if stop == count else max(settled, first + int(_LEAST_SETTLED * MOST_LEGS))
        timer.report(f"stretch {100 * first // count}-{100 * settled // count}%")
        ends = timer.seconds + 0.8 * timer.left * (stop - first) / (
            count - first + (stop - settled) * (count - stop) / (settled - first)
        )

        def seconds_left(ends: float = ends) -> float:
            return min(ends - timer.seconds, timer.left)

        open = objective.free & ~problem.covered(plan.batch)
        open[:first] = open[stop:] = False
        search = Search(network, first, stop, lessons)
        master = Generation(objective, search, open, objective.used(plan), prices, rng, threads.map)
        # A later stretch can still cover the overlap, so here it is worth only what flying usually costs.
        master.ceiling = np.where(
            np.arange(count) < settled, problem.uncovered, 1.2 * first_prices(objective, network.rate).rows
        )
        _converge(master, seconds_left, (0, *_GROW_AT))
        prices.rows[first:settled] = np.where(open, master.prices.rows, prices.rows)[first:settled]
        found = dive(master, _SHARE, seconds_left, wanted=_beginning_before(settled))
        checkpoint.keep(plan := Columns.join([plan, found]))
        first, lessons, network, blamed = settled, search.lessons, search.network, blamed + search.blamed
        if first == count or timer.over():
            return FirstPlan(
                plan,
                network,
                prices._replace(limits=master.prices.limits),
                lessons,
                master.scale,
                None,
                np.empty(0),
                blamed,
            )


def mop_up(objective: Objective, network: Network, plan: Columns) -> Columns:
    """Offer each leg that is still uncovered a pairing of its own, which a capped or hurried search can have missed."""
    problem = objective.problem.under(Timer())
    for arcs in ([network.sits, network.rests], [nearest(problem)]) if problem.deadheads else ():
        left = np.flatnonzero((objective.free & ~problem.covered(plan.batch))[problem.rows])
        if len(left):
            offer = legal_among(problem, Ways(problem, arcs).through(left[:_MOST_MOPPED])[1])[0]
            plan = objective.merge(plan, greedily(problem, offer, np.argsort(offer.cost, kind="stable")))
    return plan


def _converge(master: Generation, seconds_left: Callable[[], float], grow_at: tuple[int, ...]) -> None:
    """Price, but leave more than half of the time to the dive."""
    enough = 0.55 * seconds_left()
    master.converge(
        _ROUNDS,
        _STEPS,
        lambda: seconds_left() < enough or not seconds_left(),
        grow_at,
        settled=_SETTLED,
        boxed=True,
        heeding=True,
    )


def _beginning_before(leg: int) -> Callable[[Columns], Array]:
    return lambda columns: first_legs(columns.batch) < leg


def _longest_pairing(network: Network) -> float:
    """Roughly: a day for each duty."""
    return 1440.0 * (network.most_duties or 5)
