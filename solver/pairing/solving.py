"""`solve`: a schedule and an engine in, a checked plan out."""

import math
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Sequence
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import replace
from difflib import get_close_matches
from threading import Event

from legality import Leg, Pairing, Schedule, airports_of, read_schedule
from legality.arguments import forgiving
from legality.errors import Code
from legality.files import DataFrame, FilePath
from legality.stream import Judge
from solver.pairing.alternatives import different_plans
from solver.pairing.attempt import SeatsByLegError
from solver.pairing.carry_in import Earlier, carried_in, without_settled
from solver.pairing.horizons import HORIZONS, repeating_plans
from solver.pairing.methods.choices import METHODS
from solver.pairing.model.limits import Limits
from solver.pairing.model.method import Method, name_of
from solver.pairing.model.plan import Plan
from solver.pairing.model.problem import MOST_BASES, airports_on
from solver.pairing.model.request import Multistart, Request
from solver.pairing.teams.solving import in_teams
from solver.running.server_loss import steady
from solver.running.timer import Progress, Timer, cores

# Checking, explaining and writing a plan take about this long for each leg, and the time limit includes them.
_FINISHING = 1e-4


@forgiving
def solve(
    schedule: Iterable[Leg] | DataFrame,
    engine: Judge,
    bases: Sequence[str],
    *,
    method: str | Method = "priced",
    multistart: Multistart | None = None,
    horizon: str = "dated",
    alternatives: int = 1,
    deadheads: bool = True,
    rides: Iterable[Leg] = (),
    time_limit: float | None = None,
    rounds: int | None = None,
    seed: int = 0,
    limits: Limits | None = None,
    previous: Sequence[Pairing] = (),
    locked: Collection[str] = (),
    change_penalty: float = 0.0,
    checkpoint: FilePath | None = None,
    workers: int | None = None,
    executor: Executor | None = None,
    progress: Callable[[Progress], object] | None = None,
    stop: Event | None = None,
    carry_in: Earlier | None = None,
    team_penalty: float = 0.0,
) -> Plan:
    """Find legal pairings that fly the schedule at least cost. A solve that is stopped returns its best plan so far.

    Args:
        schedule: The legs to fly, or a data frame of them.
        engine: A `legality.Engine` or `legality.Client`, which judges and costs each pairing.
        bases: The crews' bases. Write one of several airports as "JFK+LGA+EWR".
        method: "priced" (column generation), "enumerate", "roundtrips", "multistart", or a `Method` of your own.
        multistart: The settings of that method.
        horizon: "dated"; or "daily" or "weekly", to solve the repeating pattern and roll it out.
        alternatives: How many different plans to make in all.
        deadheads: Whether crews may ride as passengers.
        rides: Further legs, such as other fleets', that crews may deadhead on but not operate.
        time_limit: Seconds to stop after. With none, the solve ends when its gains dry up.
        rounds: How many neighbourhoods to solve again after the first plan.
        seed: With no time limit, the same seed and `workers` give the same plan.
        limits: Limits across pairings.
        previous: The pairings of an earlier plan, which are kept where that pays.
        locked: The ids of previous pairings that must stay.
        change_penalty: The cost of each other previous pairing that does not stay.
        checkpoint: A file to save progress in, and to resume from if it exists.
        workers: How many tasks run at a time; one for each core by default.
        executor: Where to run those tasks, if not on threads of this process.
        progress: Called with a `Progress` now and then, from any of the solve's threads.
        stop: Set this to end the solve.
        carry_in: The plan of the period before. Its pairings under way stay, and the legs that it left are planned.
        team_penalty: Where seats are counted by leg, the cost of each pairing beyond the first that operates a leg.
    """
    legs = read_schedule(schedule) if hasattr(schedule, "columns") else Schedule(schedule)  # type: ignore[arg-type]
    bases, locked = _bases(bases), set(locked)
    if carry_in is not None and horizon != "dated":
        raise Code.BAD_ARGUMENTS.error(
            f"a {horizon} pattern has no period before it", "leave out --carry-in, or --horizon"
        )
    carried = carried_in(carry_in, legs, [each.id for each in previous]) if carry_in is not None and legs else None
    if carried:
        legs, rides = Schedule([*legs, *carried.legs]), [*rides, *carried.rides]
        previous, locked = [*previous, *carried.under_way], locked | {each.id for each in carried.under_way}
    offered = _useful(rides, legs, bases) if deadheads else []
    every = Schedule([*legs, *offered]) if legs and offered else legs
    _require_valid(
        every,
        bases,
        method,
        time_limit,
        rounds=rounds,
        seed=seed,
        change_penalty=change_penalty,
        team_penalty=team_penalty,
    )
    for label, count in (("workers", workers), ("alternatives", alternatives)):
        if count is not None and count < 1:
            raise Code.BAD_VALUE.error(f"{label} is {count}", "give 1 or more")
    if multistart not in (None, Multistart()) and method != "multistart":
        raise Code.BAD_ARGUMENTS.error(
            f"the method {name_of(method)} has no bias, constructions or joinings", "use --method multistart"
        )
    if not isinstance(method, str) and (rounds is not None or executor):
        Code.UNREAD.warn(
            f"the method {name_of(method)} is not told of rounds, workers or an executor", "give them to it yourself"
        )
    if horizon not in HORIZONS:
        raise Code.UNKNOWN_NAME.error(f"there is no horizon '{horizon}'", f"choose from {', '.join(HORIZONS)}")
    if horizon != "dated" and (previous or locked or (limits and (limits.crews or limits.credit_hours))):
        raise Code.BAD_ARGUMENTS.error(
            f"limits and previous plans name dates, which a {horizon} pattern lacks",
            "solve without them, then give that plan to a dated solve with --previous",
        )
    seconds = math.inf if time_limit is None else max(0.98 * time_limit - _FINISHING * len(every), 0.5 * time_limit)
    request = Request(
        legs=every,
        rides=frozenset(leg.id for leg in offered),
        engine=engine,
        bases=bases,
        method=method,
        multistart=multistart or Multistart(),
        deadheads=deadheads,
        rounds=rounds,
        seed=seed,
        limits=limits or Limits(),
        previous=previous,
        first_number=carried.first_number if carried else 1,
        locked=locked,
        change_penalty=change_penalty,
        team_penalty=team_penalty,
        checkpoint=checkpoint,
        workers=workers or cores(),
        executor=executor,
    )
    timer = Timer(seconds, progress, stop)
    with timer.pausing_for_compiler(), steady(engine, stop):
        plans = _plans(request, timer, horizon, alternatives)
    ranked = sorted(plans, key=lambda plan: plan.objective)
    best, *others = (without_settled(each, carried.settled if carried else ()) for each in ranked)
    figures = {"objective": best.objective, "uncovered": best.penalties["uncovered"], "bound": best.bound}
    timer.report("done", **figures, bound_proven=best.bound_proven)
    return replace(best, alternatives=tuple(others))


def _plans(request: Request, timer: Timer, horizon: str, count: int) -> list[Plan]:
    if not (request.team_penalty or request.limits.people or request.limits.ranks):
        with suppress(SeatsByLegError):
            if horizon == "dated":
                return different_plans(request, timer, count)
            return repeating_plans(request, timer, horizon, count)
    return [in_teams(request, timer, horizon, count)]


def _useful(rides: Iterable[Leg], legs: Schedule, bases: Sequence[str]) -> list[Leg]:
    """The rides between airports that these crews visit anyway."""
    visited = airports_on(legs).union(*map(airports_of, bases))
    return [replace(leg, carry="") for leg in rides if airports_on([leg]) <= visited and legs.get(leg.id) != leg]


def _bases(given: Sequence[str]) -> tuple[str, ...]:
    """Each base once, as it is first spelt."""
    bases: dict[frozenset[str], str] = {}
    for base in filter(None, map(str.strip, given)):
        bases.setdefault(frozenset(airports_of(base)), base)
    return tuple(bases.values())


def _require_valid(
    legs: Schedule, bases: Sequence[str], method: str | Method, time_limit: float | None, **amounts: float | None
) -> None:
    if isinstance(method, type):
        raise Code.BAD_VALUE.error(f"the method {method.__name__} is a class", f"give {method.__name__}()")
    if isinstance(method, str) and method not in METHODS:
        raise Code.UNKNOWN_NAME.error(f"there is no method '{method}'", f"choose from {', '.join(METHODS)}")
    if not len(legs):
        raise Code.EMPTY_INPUT.error("the schedule has no legs", "add some, or loosen the filter")
    if not 1 <= len(bases) <= MOST_BASES:
        raise Code.BAD_VALUE.error(
            f"there are {len(bases)} bases", f"name 1 to {MOST_BASES} airports, as in --base MAD,BCN"
        )
    airports = Counter(airports_of(code)[0] for leg in legs for code in (leg.origin, leg.destination))
    for base in bases:
        untouched = [airport for airport in airports_of(base) if airport not in airports]
        if len(untouched) == len(airports_of(base)):
            close = get_close_matches(untouched[0], airports, n=1)
            cure = f"did you mean {close[0]}?" if close else f"its busiest airport is {airports.most_common(1)[0][0]}"
            raise Code.UNKNOWN_NAME.error(f"no leg of the schedule touches the base {base}", cure)
        if untouched:
            Code.UNREAD.warn(f"no leg of the schedule touches {', '.join(untouched)}, of the base {base}")
    if time_limit is not None and not time_limit > 0:
        raise Code.BAD_VALUE.error(f"the time limit is {time_limit}", "give a number of seconds above 0")
    for label, amount in amounts.items():
        if amount is not None and not 0 <= amount < math.inf:
            raise Code.BAD_VALUE.error(f"{label.replace('_', ' ')} is {amount}", "give 0 or more")
