"""`how_late`: how late a duty may end, wherever the delay falls, and what that does to the duties after it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import Any

from legality.formats.text.files import without_collector
from legality.model.answers import Lateness
from legality.model.history import History
from legality.model.keys import Key, span_of
from legality.model.kinds import ON_CALL
from legality.model.legs import Pairing
from legality.model.retimings import Minutes
from legality.model.rosters import Roster, with_kinds
from legality.model.times import DAY, MINUTE
from legality.questions.drafts import Draft
from legality.questions.examiner import Assessment, Backend, Declared, Duty
from legality.questions.late_duty import TURN, DelayPoint, LateDuty
from legality.questions.limits import RawLimit, in_words
from legality.questions.next_report import earliest_report
from legality.questions.planned_times import states
from legality.questions.releases import as_release, shorter_tail
from legality.questions.report_times import as_one_pairing, reports_in, with_reports
from legality.questions.search import (
    BreachFilter,
    Task,
    ThresholdSearch,
    breaches_caused,
    interleave,
    new_since,
    run,
    stride_for,
)
from legality.questions.variants import Family, Shifts, Variant

_LONGEST_DELAY = DAY
_PLANNED, _DISCRETION = {"discretion": "false"}, {"discretion": "true", "actual": "true"}
_HOW_DELAYS_FALL = "The crew is taken to report as given, and a delay to move all that follows it in the duty"
_NO_PLAN = "The duty is too late already and states no planned times: discretion takes it to have been legal as planned"


def as_roster(subject: Pairing | Roster) -> Roster:
    return subject if isinstance(subject, Roster) else Roster(subject.id, subject.base, [subject])


@without_collector()
def how_late(engine: Backend, subject: Pairing | Roster, leg: str, pairing: str) -> Lateness:
    roster = as_roster(subject)
    declared = engine.examiner(roster).declared
    given = Draft.of(with_kinds(roster, declared.kinds))
    asked, [verdict] = given.find(leg, pairing, activities=True), engine.check([given.roster])
    [duties] = engine.examiner(roster).duties([given.roster])
    number = _duty_of(asked, given, duties)
    duty, later = duties[number], duties[number + 1 :]
    # The next duty's report is stated too, so that a late finish cuts its rest and does not run into it.
    near = [each for each in duties if each.trip in (duty.trip, (later or [duty])[0].trip)]
    held = with_reports(given, reports_in(given, near))
    held = as_one_pairing(held, [each for each in near if each.trip == duty.trip]).settled()
    notes = [*verdict.assumptions, _HOW_DELAYS_FALL]
    tasks = [
        _limits(declared, LateDuty(duty, given, held), later[0].keys[0] if later else None, notes),
        _listed(earliest_report(declared, given, duties, number)),
    ]
    edges = [edge for some in run(engine, interleave(tasks)) for edge in some]
    edges[1] = as_release(engine, duty, edges[1])
    latest, release, with_discretion, keeping_roster, knock_on, earliest = in_words(engine, edges)
    return Lateness(
        legs=tuple(key.id for key in duty.keys),
        on_blocks=LateDuty(duty, given, held).last.arrival,
        latest=latest,
        latest_with_discretion=with_discretion,
        earliest_report=earliest,
        assumptions=tuple(notes),
        revision=engine.revision,
        latest_keeping_roster=replace(keeping_roster, later=()),
        knock_on=knock_on.reasons,
        release=duty.release,
        latest_release=release,
    )


def _duty_of(asked: Key, given: Draft, duties: Sequence[Duty]) -> int:
    """Its number. A standby or reserve that is a duty of its own stands for the next, if that was called from it."""
    number = next(number for number, duty in enumerate(duties) if asked in duty.keys)
    if given.kind(asked) not in ON_CALL or duties[number].flights or number + 1 == len(duties):
        return number
    start, end = span_of(given.entries[asked])
    return number + any(start <= call <= end for call in duties[number + 1].calls.values())


def _listed(task: Task[RawLimit]) -> Task[list[RawLimit]]:
    return [(yield from task)]


def _limits(declared: Declared, delays: LateDuty, following: Key | None, notes: list[str]) -> Task[list[RawLimit]]:
    """The latest arrival, that for the release, that with discretion, that which keeps the roster, and the knock-on."""
    duty = delays.duty
    delays = delays.changed(lambda it: replace(it, about=[key.id for key in duty.keys]))
    planned, discretion = delays.marked(_PLANNED).with_plan(declared), delays.marked(_DISCRETION)
    (counts, is_legal), marked, later = yield from interleave(
        [_as_given(planned), _as_given(discretion), _for_later_duties(planned)]
    )
    # Times that are illegal already may be those of a delay, and then they do not show the plan.
    if is_legal:
        discretion = discretion.with_plan(declared)
    elif not states(declared, delays.last, "planned_arrival"):
        notes.append(_NO_PLAN)

    def without_discretion() -> Task[list[RawLimit]]:
        latest = yield from _latest(planned, counts, is_legal)
        if not following:
            return [latest, latest, RawLimit(None)]
        return [latest, *(yield from _later_duties(planned, latest, following, *later))]

    def with_discretion() -> Task[list[RawLimit]]:
        return [(yield from _latest(discretion, *marked))]

    def to_release() -> Task[list[RawLimit]]:
        return [(yield from _latest(replace(planned, to_release=True), counts, is_legal))] if planned.tail else []

    (latest, *others), [extended], tail = yield from interleave([without_discretion(), with_discretion(), to_release()])
    return [latest, tail[0] if tail else latest, extended, *others]


def _as_given(delays: LateDuty) -> Task[tuple[BreachFilter, bool]]:
    """What counts against the duty, and whether it is legal with no delay."""
    keys, given = delays.duty.keys, delays.given
    before = given.keeping(given.order[: given.order.index(keys[0])])
    counts, as_cut = yield from breaches_caused(keys, before, given, given.until(keys[-1]))
    return counts, not any(map(counts, as_cut))


def _for_later_duties(delays: LateDuty) -> Task[tuple[BreachFilter, bool]]:
    """The same with the duties after it: all counts that is not broken without this duty."""
    keys, given = delays.duty.keys, delays.given
    without = given.keeping(key for key in given.order if key not in keys)
    anyway, as_given = yield [Variant(Family(without)), Variant(Family(given))]
    counts = new_since(anyway.breaches, keys)
    return counts, not any(map(counts, as_given.breaches))


def _latest(whole_roster: LateDuty, counts: BreachFilter, is_legal: bool) -> Task[RawLimit]:
    """Later duties are cut off, since a delay may mean planning them again."""
    kept = whole_roster.given.until(whole_roster.duty.keys[-1]).order
    delays = whole_roster.changed(lambda draft: draft.keeping(kept))
    if not is_legal:
        sooner = (yield from shorter_tail(delays, counts)) if delays.to_release else None
        return sooner or (yield from _too_late(delays, counts))
    searches = yield from _search(delays, counts, _LONGEST_DELAY)
    # Further checks can only lower the limit, and seldom do. So what depends on it is asked in the same round.
    likely = min(map(_last_legal, searches.values()))
    further: list[Task[Any]] = [_onsets(delays, likely), _sits_needed(delays, counts, likely)]
    further.append(_check_also(searches, set()))
    onsets, condition, _ = yield from interleave(further)
    most = min(map(_last_legal, searches.values()))
    yield from _check_also(searches, {each for each in onsets if each <= most})
    by_limit: dict[int, list[DelayPoint]] = {}
    for place, search in searches.items():
        by_limit.setdefault(_last_legal(search), []).append(place)
    first, *later = (
        RawLimit.of(
            delays.last.arrival + minutes * MINUTE,
            [searches[place] for place in places],
            f"All of the delay falls {', or '.join(map(str, places))}",
        )
        for minutes, places in sorted(by_limit.items())
    )
    if (most := min(by_limit)) < likely:
        condition = yield from _sits_needed(delays, counts, most)
    return replace(first, legal=[delays.by(place, most) for place in delays.places], condition=condition, later=later)


def _sits_needed(delays: LateDuty, counts: BreachFilter, most: int) -> Task[str]:
    """A late flight may eat into the sit after it, which matters where that sit earns something, as a break does."""

    def eaten(one: Key, slack: int, minutes: Minutes) -> Shifts:
        own = dict.fromkeys(("departure", "arrival", "release"), minutes + slack)
        return {**delays.later(DelayPoint(one, False), minutes), one: own}

    leg = delays.given.leg
    sits = {
        other.id: Variant(Family(delays.held, partial(eaten, one, slack)), most)
        for one, other in pairwise(delays.sectors)
        if (slack := (leg(other).departure - leg(one).arrival - TURN) // MINUTE) > 0
    }
    found = (yield [*sits.values()]) if sits else ()
    needed = [id for id, trial in zip(sits, found, strict=True) if trial.fits and any(map(counts, trial.breaches))]
    return f"No delay shortens the wait before {' or '.join(needed)}" if needed else ""


class _JoinSearch(ThresholdSearch):
    """Only counts a variant in which the watched entry no longer begins a duty."""

    def is_legal(self, minute: int, trial: Assessment) -> bool:
        return trial.start is not None or super().is_legal(minute, trial)


def _later_duties(
    delays: LateDuty, latest: RawLimit, following: Key, counts: BreachFilter, is_legal: bool
) -> Task[tuple[RawLimit, RawLimit]]:
    """The latest arrival that keeps them, and what `latest` breaks that is not broken without this duty."""
    if latest.instant is None:
        return latest, RawLimit(None)
    most = (latest.instant - delays.last.arrival) // MINUTE
    knock_on = RawLimit(None, illegal=[delays.by(place, most) for place in delays.places], counts=counts)
    if not is_legal:
        return (yield from _too_late(delays, counts)), knock_on
    by_place = yield from _search(delays, counts, max(most, 0))
    yield from _check_also(by_place, set())
    searches = [*by_place.values()]
    minutes = min(map(_last_legal, searches))
    # A stated report keeps the next duty apart. As given, too short a rest may join it to this one.
    grid = {*range(0, minutes, stride_for(delays.given)), minutes}
    joined = _JoinSearch(partial(Variant, delays.unheld(following)), grid, counts, ahead=len(grid))
    joined.learn(0, True)
    yield from joined.settle()
    if joined.found is not None:
        searches, minutes = [joined], _last_legal(joined)
        knock_on = replace(knock_on, illegal=[*knock_on.illegal, joined.variant(most)])
    legal = [delays.by(place, min(minutes, most)) for place in delays.places]
    if minutes >= most:
        return replace(latest, legal=legal), knock_on
    edge = RawLimit.of(delays.last.arrival + minutes * MINUTE, [it for it in searches if _last_legal(it) == minutes])
    return replace(edge, legal=legal), knock_on


def _too_late(delays: LateDuty, counts: BreachFilter) -> Task[RawLimit]:
    """For a duty that is illegal as given, the arrival that the last sector would have to make."""
    last = delays.last
    most = min((last.arrival - last.departure) // MINUTE, DAY) - 1
    grid = {*range(0, most, stride_for(delays.given) // 2), most}
    search = ThresholdSearch(lambda minutes: delays.by(delays.last_sector, -minutes), grid, counts, for_legal=True)
    search.learn(0, False)
    yield from search.settle()
    if search.found is None:
        return RawLimit.of(None, [search])
    how = "leaves as given, and makes up the time in the air" if delays.duty.flights else "is cut short"
    condition = f"{last.id} {how}"
    return RawLimit.of(last.arrival - search.found * MINUTE, [search], condition)


def _search(delays: LateDuty, counts: BreachFilter, most: int) -> Task[dict[DelayPoint, ThresholdSearch]]:
    """The duty is known to be legal with no delay."""
    grid = {*range(0, most, stride_for(delays.given)), most}
    searches = {place: ThresholdSearch(delays.at(place), grid, counts) for place in delays.places}
    for search in searches.values():
        search.learn(0, True)
    yield from interleave(search.settle() for search in searches.values())
    return searches


def _check_also(searches: Mapping[DelayPoint, ThresholdSearch], minutes: set[int]) -> Task[None]:
    """Each place is also tried on both sides of every other's limit, since a longer delay may earn what one lacks."""
    while True:
        for search in searches.values():
            search.grid |= minutes
        yield from interleave(search.settle() for search in searches.values())
        limits = {search.found - side for search in searches.values() if search.found for side in (0, 1)}
        if limits <= minutes:
            return
        minutes |= limits


def _onsets(delays: LateDuty, most: int) -> Task[set[int]]:
    """The delays at which the duty, checked alone for every minute, begins to break a rule.

    No rule is taken to be monotone. A wait before the first flight takes every leg through every time of day, and a
    longer last sector takes the duty through every length.
    """
    given = delays.given
    since = span_of(given.entries[delays.duty.keys[0]])[0] - DAY * MINUTE
    near = [key for key in given.order if span_of(given.entries[key])[0] >= since]
    alone = delays.changed(partial(_alone, near))
    onsets: set[int] = set()
    ends = [*dict.fromkeys((delays.places[0], delays.last_sector, delays.places[-1]))]
    found = yield [variant for place in ends for variant in map(alone.at(place), range(most + 1))]
    for own in (found[first : first + most + 1] for first in range(0, len(found), most + 1)):
        for minutes, (before, after) in enumerate(pairwise(trial.breaches for trial in own), 1):
            if after != before and {each[:2] for each in after} - {each[:2] for each in before}:
                onsets.add(minutes)
    return onsets


def _alone(keys: Sequence[Key], draft: Draft) -> Draft:
    """Only these entries, with no history and no days off."""
    crew = replace(draft.crew, pairings=(), activities=(), legs=(), history=History())
    return replace(draft.keeping(keys, days_off=False), crew=crew)


def _last_legal(search: ThresholdSearch) -> int:
    return search.boundary[0] or 0
