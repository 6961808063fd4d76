"""`recover`: from published rosters and the day's updates to repaired rosters."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import ExitStack, closing
from datetime import UTC, datetime, timedelta
from threading import Event

import numpy as np

from legality import Leg, Roster, Sickness, Update
from legality.arguments import forgiving
from legality.errors import Code
from legality.report import by_operator, judge_of
from legality.stream import Judge
from legality.tracking.day import Day, Person, apply_updates
from legality.tracking.silences import warn_of
from solver.recovery.exact import Exact, every_line
from solver.recovery.first_lines import first_lines
from solver.recovery.group import Group
from solver.recovery.lines import Lines, objective_of
from solver.recovery.options import Part, answers
from solver.recovery.repairs import repair_of
from solver.recovery.request import RecoveryRequest, Weights
from solver.recovery.result import Recovery
from solver.recovery.search import Search
from solver.recovery.window import window_of
from solver.running.server_loss import steady
from solver.running.timer import Progress, Timer, cores

# Each further option gets this much of the time that the first does.
_AN_OPTION = 0.3


@forgiving
def recover(
    rosters: Iterable[Roster],
    schedule: Iterable[Leg],
    engine: Judge,
    *,
    updates: Iterable[Update | Sickness],
    now: datetime,
    until: datetime | None = None,
    notice: timedelta = timedelta(hours=1),
    change_penalty: float = 500.0,
    leg_penalty: float = 50.0,
    options: int = 1,
    time_limit: float | None = None,
    seed: int = 0,
    progress: Callable[[Progress], object] | None = None,
    stop: Event | None = None,
) -> Recovery:
    """Repair rosters that delays, cancellations, diversions or sickness have broken, changing few people.

    Each leg needs the seats that the rosters held on it. The objective is the ruleset's cost of the rosters, its
    `uncovered` price for each open seat, and the two penalties.

    Args:
        rosters: The rosters as published, one for each person.
        schedule: The flights as published. Anyone may deadhead on any of them.
        engine: An `Engine` or a `Client`.
        updates: What is known of flights and of sickness.
        now: Legs that depart earlier stay as they are. It needs a time zone.
        until: So do those that depart then or later. By default, the rosters' end.
        notice: Nobody is given a leg that leaves sooner than this, nor a report unless they are on duty or on call.
        change_penalty: The price of each person whose work changes.
        leg_penalty: The price of each leg that is new to a person, or whose role for them changes.
        options: How many different repairs to seek.
        time_limit: Seconds. Without it, the search ends once it stops gaining.
        seed: Without a time limit, the same seed gives the same repairs.
        progress: Called with a `Progress` now and then, from any thread.
        stop: Once it is set, the best repair so far is returned.
    """
    weights, published, news = Weights(change_penalty, leg_penalty), [*rosters], [*updates]
    request = RecoveryRequest(
        now=now, until=until, notice=notice, weights=weights, options=options, time_limit=time_limit, seed=seed
    )
    if not published:
        raise Code.EMPTY_INPUT.error("there are no rosters", "give at least one")
    timer, judge = Timer(time_limit, progress, stop), by_operator(engine)
    with timer.pausing_for_compiler(), steady(engine, stop), ExitStack() as stack:
        day = apply_updates(judge, published, news, [*schedule], request.now)
        warn_of(day.unmatched, "updates are not applied", "legality track lists them")
        warn_of(day.warnings, "warnings are about the updates", "legality track lists them")
        window, began = window_of(day, judge.check(day.rosters), request), timer.seconds
        threads = stack.enter_context(ThreadPoolExecutor(cores()))
        groups = [
            stack.enter_context(closing(Group(own, people, window, request, timer.endless())))
            for own, people in _groups(judge, day)
        ]
        # Writing out and tracking each option takes about as long as reading the day did.
        searching = timer.lasting(timer.left - min(options * (0.2 + 1.5 * began), timer.left / 3))
        parts = _Solving(groups, threads, timer).solve(searching.part(1 / (1 + _AN_OPTION * (options - 1))))
        timer.report("seeking other options" if options > 1 else None)
        found = answers(parts, options, weights, searching)
        timer.report("checking")
        repairs = tuple(repair_of(judge, parts, answer, day.rosters, news) for answer in found)
    timer.report("done", objective=repairs[0].objective, uncovered=repairs[0].penalties["uncovered"])
    optimal = window.is_whole and all(each.method and each.method.proven for each in parts)
    is_rushed = any(isinstance(each.method, Search) and each.method.is_rushed for each in parts)
    return Recovery(
        options=repairs,
        before=tuple(day.rosters),
        broken=tuple(it.group.rosters[at].id for it in parts for at in np.flatnonzero(it.first.broken).tolist()),
        cancelled=tuple(sorted(day.cancelled)),
        now=now.astimezone(UTC),
        until=window.until.astimezone(UTC),
        optimal=optimal and not any(not each.past for each in repairs[0].unresolved),
        stopped="early, so the search was cut short: a longer one may find a better repair"
        * (not optimal and (timer.asked_to_stop or is_rushed)),
        rules=engine.choice,
    )


class _Solving:
    """Every group gets a legal answer before any gets a better one."""

    def __init__(self, groups: Sequence[Group], threads: Executor, timer: Timer) -> None:
        self._groups, self._threads, self._timer = groups, threads, timer
        self._best: dict[Group, Lines] = {}

    def solve(self, timer: Timer) -> list[Part]:
        timer.report("finding legal lines")
        parts = [self._begun(group, timer) for group in self._groups]
        searches = [part.method for part in parts if isinstance(part.method, Search)]
        timer.report("widening")
        for search, own in _shares(searches, timer.part(0.85)):
            search.widen(own)
        timer.report("improving")
        for search, own in _shares(searches, timer):
            search.improve(own, np.ones(len(search.group.people), bool))
        return parts

    def _begun(self, group: Group, timer: Timer) -> Part:
        first = first_lines(group)
        method: Exact | Search | None = None
        if (lines := every_line(group, first, timer.part(0.4 / len(self._groups)))) is not None:
            method = Exact(group, first, lines, timer.part(1 / len(self._groups)))
        elif first.must_change.any() and group.window.legs:
            rng = np.random.default_rng(group.request.seed)
            method = Search(group, first, rng, self._threads, lambda best: self._tell(group, best))
            method.begin(timer)
        self._tell(group, (part := Part(group, first, method)).best)
        return part

    def _tell(self, group: Group, best: Lines) -> None:
        self._best[group] = best
        if len(self._best) == len(self._groups):
            totals = (objective_of(it, own, it.request.weights) - own.forfeit.sum() for it, own in self._best.items())
            self._timer.report(objective=float(sum(totals)))


def _shares(searches: Sequence[Search], timer: Timer) -> Iterator[tuple[Search, Timer]]:
    """The time that is left, by the number of people who change."""
    sizes = [1 + int(each.best.changed.sum()) for each in searches]
    return ((search, timer.part(sizes[at] / sum(sizes[at:]))) for at, search in enumerate(searches))


def _groups(judge: Judge, day: Day) -> Iterator[tuple[Judge, list[Person]]]:
    people = defaultdict[tuple[Judge, str], list[Person]](list)
    for person in day.people:
        people[judge_of(judge, person.roster), person.roster.category or judge.category].append(person)
    return ((own, members) for (own, _), members in people.items())
