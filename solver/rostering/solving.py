"""The front door: pairings, crews and an engine in, checked rosters out."""

import math
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from concurrent.futures import Executor
from contextlib import ExitStack, closing
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from itertools import chain
from threading import Event
from typing import Protocol, runtime_checkable

import numpy as np

from legality import Pairing, Roster, check_together, read_crew_list
from legality.arguments import forgiving
from legality.errors import Code, ServiceError
from legality.files import DataFrame, FilePath, require_within
from legality.lists import warn_of_defaults
from legality.report import Staffing, Standing, WishResult, carried_in, digest_of, judge_of
from legality.stream import Judge
from solver.rostering.checkpoint import RosterCheckpoint
from solver.rostering.coarse_history import with_coarse_history_named
from solver.rostering.model.bases import bases_of
from solver.rostering.model.crew_list import warn_of_bases
from solver.rostering.model.past import with_past
from solver.rostering.model.people import people_of, require_distinct, warn_of_rows
from solver.rostering.model.plans import plans_of
from solver.rostering.model.ranks import Ranks
from solver.rostering.model.request import (
    AWARDS,
    Person,
    RosterRequest,
    RosterSettings,
    Work,
    identity,
    is_placed,
    span_of,
    zone_at,
)
from solver.rostering.model.result import Rostering
from solver.rostering.model.standby import Standby
from solver.rostering.model.wishes import Wish, read_wishes
from solver.rostering.open_legs import with_open_legs
from solver.rostering.quotas import with_quotas
from solver.rostering.results import GroupResult, needed, result_of, unfilled
from solver.rostering.search.group import group_of
from solver.rostering.search.search import GroupSearch
from solver.rostering.surrogate.instance import Instance, prepare
from solver.rostering.time_slices import advance_all
from solver.rostering.unchecked import unchecked
from solver.rostering.whole_crews import complete_crews, share_of_time, use_time_left
from solver.running.bounds import checked_bound
from solver.running.server_loss import one_revision, warn_unchecked
from solver.running.timer import Progress, Timer, cores
from solver.running.workers import Workers

# The shares of the time limit for learning the rules, and for the first rosters.
_LEARNING, _BEGINNING = 0.25, 0.15
# Reasons, days off, the last check and writing take about this long for each run, person, seat and wish.
_FINISHING = 1.0, 6e-3, 4e-4, 4e-5
_MOST_ABOARD = 100
_NO_WORK = "there is no work for their rank at their base"
_CUT_SHORT = "early, so the search was cut short: a longer one may fill more seats and meet more wishes"


@runtime_checkable
class _HasPairings(Protocol):
    @property
    def pairings(self) -> Sequence[Pairing]: ...


@forgiving
def roster(
    plan: _HasPairings
    | Mapping[str, _HasPairings | Iterable[Pairing]]
    | Iterable[Pairing | _HasPairings | Iterable[Pairing]],
    crews: Iterable[Roster] | DataFrame,
    engine: Judge,
    *,
    wishes: Iterable[Wish] | DataFrame = (),
    need: Mapping[str, int] | None = None,
    award: str = "points",
    standby: Iterable[Standby] = (),
    below_rank: Mapping[str, Sequence[str]] | None = None,
    below_rank_penalty: float = 1000.0,
    carry_in: Iterable[Roster] = (),
    previous: Iterable[Roster] = (),
    staffing: Staffing | None = None,
    now: datetime | None = None,
    locked: Collection[str] = (),
    change_penalty: float = 1000.0,
    time_limit: float | None = None,
    seed: int = 0,
    checkpoint: FilePath | None = None,
    workers: int | None = None,
    executor: Executor | None = None,
    progress: Callable[[Progress], object] | None = None,
    stop: Event | None = None,
) -> Rostering:
    """Give a plan's pairings to crew members, legally and by their wishes.

    Args:
        plan: A `Plan`, or its pairings. Or several plans, by name or in a list, where their names are 1, 2 and so on.
            An id that several have becomes `NAME:ID`.
        crews: A roster for each person, or a frame of them. All that the rosters hold stays. The attribute
            `operator` chooses a person's rules and plans.
        engine: An `Engine` or a `Client`.
        wishes: `Wish`es, or a frame for `read_wishes`.
        need: A pairing's seats by rank, in place of the ruleset's `seats`. With neither, it needs one person.
        award: `points`, `fair` or `seniority`.
        standby: Blocks to cover as well.
        below_rank: The lower seats that each rank may take.
        below_rank_penalty: The price of each seat so taken.
        carry_in: The rosters of the period before, which become the start of these.
        previous: Published rosters, which are kept where that pays.
        staffing: That of the `Rostering` that `previous` came from. With it, their period begins where it did, and
            what was carried into them stays without `carry_in`.
        now: What began before then stays as in `previous`, and no new work reports before it. It needs a time zone.
        locked: The ids of people and work in `previous` that must not change.
        change_penalty: The price of each item of work that joins or leaves a previous roster.
        time_limit: Seconds. Without it, the effort grows with the number of seats.
        seed: Without a time limit, the same seed gives the same rosters.
        checkpoint: A file that is kept up to date, and resumed from if it exists.
        workers: Tasks at a time. By default, one for each core.
        executor: Where to run them, in place of local threads.
        progress: Called with a `Progress` now and then, from any thread.
        stop: Once it is set, the best rosters so far are returned.
    """
    listed = read_crew_list(crews) if hasattr(crews, "columns") else list(crews)  # type: ignore[arg-type]
    plans, blocks, before = plans_of(plan, listed, engine), list(standby), list(previous)
    pairings, listed, engine = plans.pairings, plans.crews, plans.engine
    lower = {rank: [*seats] for rank, seats in (below_rank or {}).items()}
    ranks = Ranks(engine, listed, need or {}, lower, blocks, [rank for each in pairings for rank in each.seats])
    blocks = ranks.standby
    require_within("the standby", "seats of standby", sum(each.count for each in blocks))
    work: list[Work] = [*pairings, *(each.activity() for each in blocks)]
    settings = RosterSettings(
        need=ranks.need,
        below_rank=ranks.below_rank,
        award=award,
        change_penalty=change_penalty,
        below_rank_penalty=below_rank_penalty,
        replanning=bool(before),
        seed=seed,
    )
    _require_valid(settings, work, listed, time_limit, workers)
    if now and not before:
        raise Code.BAD_ARGUMENTS.error("--now needs the rosters that were flown", "add --previous ROSTERS")
    if staffing and not before:
        raise Code.BAD_ARGUMENTS.error("a staffing needs the rosters that it is of", "add --previous ROSTERS")
    if now and now.utcoffset() is None:
        raise Code.BAD_TIME.error(f"now is {now:%Y-%m-%dT%H:%M}, with no time zone", "add Z for UTC, or an offset")
    homes = {*(each.base for each in pairings), *(each.base for each in blocks)}
    zones = {base: zone_at(base, engine.choice.airports) for base in homes}
    warn_of_bases(listed, zones, engine)
    days = [leg.departure.astimezone(zones[each.base]).date() for each in pairings for leg in each.legs]
    days += [span_of(each)[0].astimezone(zones[each.base]).date() for each in pairings]
    days += [each.start.astimezone(zones[each.base]).date() for each in blocks]
    known = {id for old in before for id in (old.id, *(each.id for each in old.pairings))}
    people = people_of(
        listed,
        work,
        period := (min(days), max(days)),
        engine,
        ranks,
        wishes=map(plans.resolved, read_wishes(wishes) if hasattr(wishes, "columns") else wishes),  # type: ignore[arg-type]
        by_seniority=award == "seniority",
        carry_in=list(carry_in),
        previous=before,
        staffing=staffing,
        locked={id if id in known else plans.id_of(id, "a lock") for id in locked},
        owners=plans.owners,
    )
    request = RosterRequest(
        engine=engine,
        pairings=pairings,
        owners=plans.owners,
        standby=blocks,
        people=people,
        period=period,
        settings=settings,
    )
    if now:
        request = with_past(request, before, now.astimezone(UTC))
    timer = Timer(time_limit, progress, stop)
    with timer.pausing_for_compiler(), ExitStack() as stack:
        for judge, anyone in {judge_of(engine, each.roster): each.roster for each in reversed(people)}.items():
            stack.enter_context(one_revision(judge, anyone, stop))
        result = _best(request, RosterCheckpoint(checkpoint, request), timer, workers or cores(), executor)
        if result.checked:
            result = replace(result, staffing=with_open_legs(result.staffing, request, result.rosters, plans.uncovered))
    if not result.checked:
        timer.report("done")
        return result
    figures = {"objective": result.objective, "uncovered": result.penalties["uncovered"], "bound": result.bound}
    timer.report("done", **figures, bound_proven=result.bound is not None)
    return result


def _require_valid(
    settings: RosterSettings,
    work: Sequence[Work],
    crews: Sequence[Roster],
    time_limit: float | None,
    workers: int | None,
) -> None:
    if settings.award not in AWARDS:
        raise Code.UNKNOWN_NAME.error(
            f"there is no way to award called '{settings.award}'", f"choose from {', '.join(AWARDS)}"
        )
    if not work or not crews:
        raise Code.EMPTY_INPUT.error(f"there are no {('crews' if work else 'pairings')}", "give at least one")
    require_distinct([each.id for each in work], "pairings or standby blocks")
    for rank, count in settings.need.items():
        if not rank or not isinstance(count, int) or not 0 <= count <= _MOST_ABOARD:
            raise Code.BAD_VALUE.error(
                f"the need for '{rank}' is {count}", f"name a rank, and give a whole number up to {_MOST_ABOARD}"
            )
    if time_limit is not None and not time_limit > 0:
        raise Code.BAD_VALUE.error(f"the time limit is {time_limit}", "give a number of seconds above 0")
    if workers is not None and workers < 1:
        raise Code.BAD_VALUE.error(f"workers is {workers}", "give 1 or more")
    for name in ("change_penalty", "below_rank_penalty", "seed"):
        if not 0 <= (amount := getattr(settings, name)) < math.inf:
            raise Code.BAD_VALUE.error(f"{name.replace('_', ' ')} is {amount}", "give 0 or more")


@dataclass
class _SoFar:
    """The searches, the results of the groups that need none, and the number of seats."""

    searches: list[GroupSearch] = field(default_factory=list)
    results: list[GroupResult] = field(default_factory=list)
    seats: int = 0


def _best(
    request: RosterRequest, checkpoint: RosterCheckpoint, timer: Timer, workers: int, executor: Executor | None
) -> Rostering:
    so_far = _SoFar()
    try:
        with closing(Workers(workers, executor, timer, _close_sessions)) as pool, timer.halting():
            results, seats = _solve(request, checkpoint, pool, timer, so_far)
        return _checked(request, results, seats)
    except ServiceError as error:
        if not so_far.searches or not all(each.score for each in so_far.searches):
            raise
        found = unchecked(request, so_far.searches, so_far.results, so_far.seats)
        if len(found.staffing.empty_seats) == so_far.seats:
            raise
        warn_unchecked(error)
        return found


def _solve(
    request: RosterRequest, checkpoint: RosterCheckpoint, pool: Workers, timer: Timer, so_far: _SoFar
) -> tuple[list[GroupResult], int]:
    bases = bases_of(request)
    timer.report("learning the rules")
    with ExitStack() as stack:
        instances = pool.map(
            prepare, [(base,) for base in bases], [base.shared for base in bases], _LEARNING * timer.left
        )
        instances = with_quotas(instances)
        searches, results = so_far.searches, so_far.results
        so_far.seats = sum(each.seating.total for each in instances)
        for each in instances:
            stack.callback(each.oracle.close)
            results.append(needed(each))
            for people, seats in each.seating.groups(bool(each.outline.together)):
                if len(people) and len(seats):
                    searches.append(GroupSearch(group_of(each, people, seats), len(searches)))
                elif len(seats):
                    results.append(unfilled(each, dict.fromkeys(seats.tolist(), "nobody of this rank is at this base")))
        _warn_of_wishes(instances)
        sizes, stranded = [len(each.best) for each in searches], sum(each.uncovered for each in results)

        def watch() -> None:
            scores = [each.score for each in searches if each.score]
            objective, uncovered = sum(it.objective for it in scores), sum(it.uncovered for it in scores)
            timer.report("improving", objective=stranded + objective, uncovered=stranded + uncovered)
            checkpoint.keep(searches)

        timer.report("first rosters")
        jobs = [(each, checkpoint.saved(each.group)) for each in searches]
        searches[:] = pool.map(GroupSearch.begin, jobs, sizes, _BEGINNING * timer.left)
        watch()
        counts = 1, len(request.people), sum(sizes), sum(len(each.wishes) for each in request.people)
        finishing, sweeping = (
            float(np.dot(_FINISHING, counts)),
            (0.1 if request.settings.award == "seniority" else 0.02),
        )
        try:
            reserve = finishing + sweeping * timer.limit if math.isfinite(timer.limit) else 0.0
            _search(pool, instances, searches, reserve, watch)
        finally:
            checkpoint.keep(searches, now=True)
        timer.report("giving reasons")
        found = pool.map(result_of, [(each,) for each in searches], sizes, max(timer.left - finishing, 0.5))
    return [*results, *found], so_far.seats


def _search(
    pool: Workers, instances: Sequence[Instance], searches: list[GroupSearch], reserve: float, watch: Callable[[], None]
) -> None:
    """Each group alone, then those that share flights together, and alone again, until `reserve` seconds are left."""
    timer = pool.timer
    spare = share_of_time(searches) * max(timer.left - reserve, 0) if math.isfinite(timer.limit) else 0.0
    advance_all(pool, searches, reserve + spare, watch)
    complete_crews(pool, instances, searches, timer.left - reserve)
    if spare and timer.left > reserve and not timer.interrupted:
        use_time_left(searches)
    advance_all(pool, searches, reserve, watch)


def _close_sessions(arguments: Sequence[object], result: object) -> None:
    if isinstance(arguments[0], GroupSearch):
        arguments[0].group.instance.oracle.close_if_copy()
    elif isinstance(result, Instance):
        result.oracle.close()


def _warn_of_wishes(instances: Sequence[Instance]) -> None:
    problems = [
        Code.UNREAD.of(f"{it.fault}, so the wish '{it.wish}' does nothing", place=it.wish.place or it.wish.crew)
        for it in chain.from_iterable(own for each in instances for own in each.targets)
        if it.fault
    ]
    warn_of_rows(problems)


def _checked(request: RosterRequest, results: Sequence[GroupResult], seats: int) -> Rostering:
    """Check every roster once more, as a user would."""
    engine, settings = request.engine, request.settings
    made = {each.id: each for part in results for each in part.rosters}
    standings = {each.crew: each for part in results for each in part.standings}
    rosters = [made.get(each.roster.id, each.roster) for each in request.people]
    verdicts = check_together(engine, rosters, alone := engine.check(rosters))
    warn_of_defaults(alone)
    changes = [_changes(each, own) for each, own in zip(request.people, rosters, strict=True)]
    for person, own, single, verdict in zip(request.people, rosters, alone, verdicts, strict=True):
        if not verdict.legal and _work_on(own) != _work_on(person.roster):
            # People who were fixed on one pairing may break a rule on flying together, whatever else they are given.
            fixed = {leg.id for leg in person.roster.timeline.legs}
            if not single.legal or not all(fixed.issuperset(each.legs) for each in verdict.violations):
                broken = verdict.violations[0].message
                raise Code.SOLVE_FAILED.error(
                    f"the last check overturned the roster of {own.id} ({broken})", "check the plugins"
                )
    penalties = {
        "uncovered": sum(part.uncovered for part in results),
        "below_rank": settings.below_rank_penalty * sum(len(each.below_rank) for each in standings.values()),
        "changes": settings.change_penalty * sum(changes) * settings.replanning,
    }
    result = Rostering(
        rosters=tuple(rosters),
        verdicts=tuple(verdicts),
        staffing=Staffing(
            seats,
            tuple(
                _of_roster(standings.get(own.id) or _idle(each), each, own)
                for each, own in zip(request.people, rosters, strict=True)
            ),
            tuple(each for part in results for each in part.empty_seats),
            tuple(each for part in results for each in part.shortages),
            tuple(each for part in results for each in part.needs),
            _CUT_SHORT if any(part.cut_short for part in results) else "",
        ),
        award=settings.award,
        penalties=penalties,
        bound=None,
        optimal=all(part.optimal for part in results),
        changed=tuple(own.id for own, count in zip(rosters, changes, strict=True) if count and settings.replanning),
        rules=engine.choice,
    )
    result = replace(
        result,
        staffing=with_coarse_history_named(result.staffing, request, rosters),
        carried_cost=sum(each.cost for each in engine.check(carried_in(result.staffing, rosters))),
    )
    bounds = [part.bound for part in results if part.bound is not None]
    if len(bounds) < len(results) or not all(verdict.legal for verdict in verdicts):
        return result
    others = sum(verdict.cost for verdict in verdicts if verdict.id not in made) - result.carried_cost
    size = sum(abs(wish.points) for each in request.people for wish in each.wishes) + sum(penalties.values())
    size += abs(result.carried_cost)
    bound = checked_bound(sum(bounds) + others, result.objective, proven=True, size=size)
    return replace(result, bound=bound, optimal=result.optimal and bound is not None)


def _work_on(roster: Roster) -> set[object]:
    return {*map(identity, roster.pairings), *(identity(each) for each in roster.activities if not is_placed(each))}


def _changes(person: Person, roster: Roster) -> int:
    """How many items of work joined or left, and how many of those that joined lie on a day published as off."""
    if (before := person.before) is None:
        return len(_work_on(roster) - _work_on(person.roster))
    had, fixed = _work_on(before), _work_on(person.roster)
    entries: list[Work] = [*roster.pairings, *(each for each in roster.activities if not is_placed(each))]
    joined = [span_of(each) for each in entries if identity(each) not in had | fixed]
    days = [each for each in before.activities if is_placed(each)]
    on_days_off = sum(any(start < day.end and end > day.start for day in days) for start, end in joined)
    return len(had - _work_on(roster)) + len(joined) + on_days_off


def _of_roster(standing: Standing, person: Person, roster: Roster) -> Standing:
    return replace(standing, since=f"{person.since.astimezone(UTC):%Y-%m-%dT%H:%MZ}", digest=digest_of(roster))


def _idle(person: Person) -> Standing:
    """Of someone who is in no search."""
    wishes = tuple(WishResult(str(wish), wish.points, False, _NO_WORK) for wish in person.wishes)
    return Standing(person.roster.id, person.rank, 0.0, 0, 0, 0.0, wishes)
