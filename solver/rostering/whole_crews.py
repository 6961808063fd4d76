"""Whole crews first: where seats stay empty, the groups that share flights agree on which to give up.

Small groups are solved together, exactly. For larger ones an integer program proposes the flights, and then they
*dive*: each fills the seats of the flights that are still wanted, and those that lack most are given up, until the
rest are whole. Then a few are wanted again, and so on.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np

from solver.rostering.search import layout
from solver.rostering.search.exact import solve_exactly
from solver.rostering.search.flights import Flights, short_flights
from solver.rostering.search.layout import NOBODY
from solver.rostering.search.search import GroupSearch, Trial
from solver.rostering.search.staffing_program import proposal
from solver.rostering.surrogate.instance import Instance
from solver.running.ragged import Array
from solver.running.timer import Timer
from solver.running.workers import Workers

# The most rounds of a dive, and how many end it if they gain nothing. With fewer than the last, it is cut short.
_ROUNDS, _QUIET, _NEARLY_QUIET = 120, 30, 10
# In a round, these shares are given up of the wanted flights that lack someone, or wanted again of the others.
_GIVEN_UP, _WANTED_AGAIN = 0.25, 0.15
# A flight that is wanted again weighs up to so many times its price, so that it can displace others.
_BOOST = 3.0
# The share of the time that is kept for this if the first rosters leave many seats empty, or only a few.
_MANY_EMPTY, _TIME_IF_MANY, _TIME_IF_FEW = 0.02, 0.4, 0.1
# The share of that time for diving again, once a dive has ended. The rest is for wishes and costs.
_DIVING = 0.75
# The most of that time that the integer program may take.
_PROGRAM = 0.6


def share_of_time(searches: Sequence[GroupSearch]) -> float:
    """How much of the time limit the groups' own searches should leave."""
    crewed = (each for each in searches if each.group.instance.seating.counts.sum(axis=1).max() > 1)
    empty = max((np.mean((each.best == NOBODY) & _fillable(each)) for each in crewed), default=0)
    return _TIME_IF_MANY if empty > _MANY_EMPTY else _TIME_IF_FEW if empty else 0.0


def complete_crews(
    workers: Workers, instances: Sequence[Instance], searches: Sequence[GroupSearch], seconds: float
) -> None:
    """Give the searches the rosters with the most whole flights, by price. Each may then advance again."""
    linked = [*short_flights(instances, [each.group for each in searches], [each.best for each in searches])]
    timer = workers.timer.lasting(seconds)
    for number, flights in enumerate(linked):
        own, part = [searches[at] for at in flights.groups], timer.part(1 / (len(linked) - number))
        small = all(each.optimal for each in own)
        optima = solve_exactly([each.group for each in own], workers.timer, flights) if small else None
        trials, ended = ([Trial(*it[:2]) for it in optima], True) if optima else _dive(workers, own, flights, part)
        lacking = flights.count([each.owner == NOBODY for each in trials])
        for at, (search, seats) in enumerate(zip(own, flights.seats, strict=True)):
            search.given_up = seats.T @ (lacking > 1) > 0
            search.keep_whole(
                trials[at], seats.T @ (lacking == 0) > 0, optima[at] if optima else None, cut_short=not ended
            )


def use_time_left(searches: Sequence[GroupSearch]) -> None:
    """Those that ended early to leave time for whole crews, and needed none, go on with judged moves."""
    for each in searches:
        if each.done >= 1 and not each.optimal:
            each.keep_whole(Trial(each.best, each.best_marks), each.group.favoured, None, cut_short=False)


def _fillable(search: GroupSearch) -> Array:
    return np.asarray(np.isfinite(search.group.arrays.seats[:, layout.LEAST_COST]))


def _dive(
    workers: Workers, searches: Sequence[GroupSearch], flights: Flights, timer: Timer
) -> tuple[list[Trial], bool]:
    """The best rosters, and whether the search for them had run its course."""
    rng = np.random.default_rng(searches[0].group.settings.seed)
    best = trials = [Trial(each.best, each.best_marks) for each in searches]
    size = flights.count([np.ones(len(each.best)) for each in searches])
    possible = flights.count([~_fillable(each) for each in searches]) == 0
    most, wanted, quiet, ended = flights.whole([each.owner for each in best]), possible.copy(), 0, False
    boost, enough = np.ones(len(size)), np.inf

    def filled(how: Callable[..., Trial], starts: Sequence[Trial | Array]) -> list[Trial]:
        weights = [seats.T @ (wanted * boost * flights.price / size) for seats in flights.seats]
        jobs = [(*job, int(rng.integers(2**31))) for job in zip(searches, starts, weights, strict=True)]
        return workers.map(how, jobs, [len(each) for each in weights], timer.left)

    is_open = not most[possible].all() and not timer.over()
    if is_open and (proposed := proposal([each.group for each in searches], flights, timer.part(_PROGRAM))):
        enough = flights.price[proposed.whole].sum() if proposed.optimal else np.inf
        if flights.price[proposed.whole].sum() > flights.price[most].sum():
            wanted = proposed.whole
            trials = filled(GroupSearch.adopting, proposed.owners)
            if flights.price[whole := flights.whole([each.owner for each in trials])].sum() > flights.price[most].sum():
                best, most = trials, whole
    for turn in range(_ROUNDS):
        if quiet >= _QUIET or most[possible].all():
            break
        if timer.over(_DIVING if ended else 1.0):
            return best, quiet >= _NEARLY_QUIET or bool(flights.price[most].sum() >= enough)
        lacking = flights.count([each.owner == NOBODY for each in trials])
        if turn and not lacking[wanted].any():
            if flights.price[lacking == 0].sum() < flights.price[most].sum():
                trials, lacking = best, flights.count([each.owner == NOBODY for each in best])
            wanted, ended, boost = lacking == 0, True, np.ones(len(size))
            again = _some(possible & ~wanted, rng.random(len(size)) * lacking / size, _WANTED_AGAIN)
            wanted[again], boost[again] = True, rng.uniform(1, _BOOST, len(again))
        elif turn:
            worth = flights.price / size / np.maximum(lacking, 1) * rng.uniform(1, 2, len(size))
            wanted[_some(wanted & (lacking > 0), worth, _GIVEN_UP)] = False
        trials = filled(GroupSearch.favouring, trials)
        whole, quiet = flights.whole([each.owner for each in trials]), quiet + ended
        if flights.price[whole].sum() > flights.price[most].sum():
            best, most, quiet = trials, whole, 0
    return best, True


def _some(among: Array, keys: Array, share: float) -> Array:
    """That share of the marked flights, and at least one, with the least keys."""
    found = np.flatnonzero(among)
    return np.asarray(found[keys[found].argsort(kind="stable")[: math.ceil(share * len(found))]])
