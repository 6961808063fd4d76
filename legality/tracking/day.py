"""Rosters and a schedule as the updates leave them."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence, Set
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from itertools import chain, islice
from typing import NamedTuple

from legality.formats.rosters.open_ends import LAST_DAY
from legality.model.airports import same_airport
from legality.model.description import Description
from legality.model.legs import Leg, Schedule
from legality.model.rosters import Activity, Roster, flights_in
from legality.model.times import parse_duration
from legality.model.updates import HAS_LEFT, Sickness, Update
from legality.questions.operators import judge_of
from legality.stream import Judge
from legality.tracking.duties import duty_flights, duty_spans
from legality.tracking.feed import Feed
from legality.tracking.flights import planned
from legality.tracking.legs import retimed, trip_after
from legality.tracking.reports import AT_HOME, Wait, before_report, waits_in
from legality.tracking.silences import silences

_LANDS_NOWHERE = "where {} was diverted to; give its destination in an update"
_LONGEST_LAYOVER = timedelta(days=1)


class Fate(NamedTuple):
    """One published leg of one person. `leg` is None if it is cancelled.

    `is_vacated` says that it still flies, but that sickness takes this person off it.
    """

    published: Leg
    leg: Leg | None
    update: Update | None
    is_vacated: bool = False

    @property
    def has_left(self) -> bool:
        """Whether an update or the roster says so."""
        return self.update.status in HAS_LEFT if self.update else self.published.attributes.get("actual") == "true"

    @property
    def lands_nowhere(self) -> bool:
        """Whether it was diverted to an airport that is not known. It then keeps its published destination."""
        return bool(self.update and self.update.status == "diverted" and not self.update.destination)


class Person(NamedTuple):
    """The `roster` as it now stands, and the `fates` of the published legs: the pairings' in order, then the loose.

    The legs of the fates are the very objects that the two rosters hold.
    """

    published: Roster
    roster: Roster
    fates: list[Fate]


@dataclass(frozen=True)
class Day:
    """What `apply_updates` gives.

    Attributes:
        people: One for each roster, in order.
        schedule: The legs that still fly, at their best known times. It is empty if none was given.
        departed: The ids of those of the schedule's legs that an update says have left.
        diverted: The ids of those of them that land at an airport that is not known.
        cancelled: The ids that no longer stand for any flight.
        unmatched: A sentence for each update that matched nothing.
        warnings: One for each thing that the updates leave in doubt at `now`.
    """

    people: list[Person]
    schedule: Schedule
    departed: frozenset[str]
    diverted: frozenset[str]
    cancelled: frozenset[str]
    unmatched: list[str]
    warnings: list[str]

    @property
    def rosters(self) -> list[Roster]:
        return [each.roster for each in self.people]

    @property
    def unplaced(self) -> list[str]:
        """The ids of the people whose place is unknown after a diversion."""
        return [each.roster.id for each in self.people if any(it.lands_nowhere for it in each.fates)]


def apply_updates(
    judge: Judge,
    rosters: Sequence[Roster],
    updates: Iterable[Update | Sickness],
    schedule: Sequence[Leg] = (),
    now: datetime | None = None,
) -> Day:
    """Nothing that is given is changed. The `judge` only says where duties begin and end.

    Without `now`, only a cancellation's `issued` can show that the crew had reported.
    """
    feed = Feed(rosters, schedule)
    unmatched = feed.add(updates).unmatched
    news = [(leg, feed.latest(feed.flights.of(leg))) for leg in schedule]
    return Day(
        Applier(judge, feed).people(range(len(rosters)), now),
        Schedule(retimed(leg, it) if it else leg for leg, it in news if not it or it.status != "cancelled"),
        frozenset(leg.id for leg, it in news if it and it.status in HAS_LEFT),
        frozenset(leg.id for leg, it in news if Fate(leg, leg, it).lands_nowhere),
        _cancelled(feed, schedule),
        unmatched,
        [*silences(feed, now)] if now else [],
    )


def cancelled_ids(rosters: Sequence[Roster], updates: Iterable[Update | Sickness], schedule: Sequence[Leg]) -> Set[str]:
    """As a `Day` has them, with no rosters made."""
    (feed := Feed(rosters, schedule)).add(updates)
    return _cancelled(feed, schedule)


def _cancelled(feed: Feed, schedule: Sequence[Leg]) -> frozenset[str]:
    legs = [(leg, feed.flights.of(leg)) for leg in schedule]
    legs += ((leg, feed.flights.of(leg, at)) for at, roster in enumerate(feed.rosters) for leg in flights_in(roster))
    flying = {leg.id for leg, flight in legs if not (news := feed.latest(flight)) or news.status != "cancelled"}
    return frozenset(leg.id for leg, _ in legs) - flying


class Applier:
    """Always starts from the published rosters, so the result depends only on what the feed holds, and the time."""

    def __init__(self, judge: Judge, feed: Feed) -> None:
        self._judge, self._feed = judge, feed
        self._descriptions: dict[tuple[str | None, str], Description] = {}
        self._waits: dict[int, list[Wait]] = {}

    def outdated(self, before: datetime, now: datetime) -> set[int]:
        """The people whose rosters differ between these two times."""
        waits = ((number, each) for number, own in self._waits.items() for each in own)
        return {number for number, each in waits if each.as_work(before) != each.as_work(now)}

    def people(self, numbers: Iterable[int], now: datetime | None) -> list[Person]:
        people = {number: self._flown(number) for number in numbers}
        moved = {
            at: it for at, it in people.items() if it.roster is not it.published and self._has_no_report(it.roster)
        }
        people.update(zip(moved, _starting_late(self._judge, [*moved.values()]), strict=True))
        for number, person in people.items():
            self._waits.pop(number, None)
            if waits := self._waits_of(number, person):
                self._waits[number] = waits
                person = _with_work(person, filter(None, (each.as_work(now) for each in waits)))
            for sickness in self._feed.sickness.get(number, ()):
                person = _fallen_sick(self._judge, person, sickness)
            given = person.published
            if person.roster is not given and not given.published and self._described(given).reads_published:
                person = person._replace(roster=replace(person.roster, published=given))
            people[number] = person
        return [*people.values()]

    def _flown(self, number: int) -> Person:
        feed, roster = self._feed, self._feed.rosters[number]
        fates: dict[int, Fate] = {}
        for legs in trips_of(roster):
            updates = [feed.latest(feed.flights.of(leg, number)) for leg in legs]
            fates.update((id(it[0]), Fate(*it)) for it in zip(legs, trip_after(legs, updates), updates, strict=True))
        person = Person(roster, roster, [fates[id(leg)] for leg in flights_in(roster)])
        if not any(each.update for each in person.fates):
            return person
        known = {_LANDS_NOWHERE.format(each.published.id) for each in person.fates if each.update}
        unknown = [_LANDS_NOWHERE.format(each.published.id) for each in person.fates if each.lands_nowhere]
        return _rebuilt(person, person.fates, unread=[*(it for it in roster.unread if it not in known), *unknown])

    def _waits_of(self, number: int, person: Person) -> list[Wait]:
        given = person.published
        if all(each.leg for each in person.fates) or self._has_no_report(given):
            return []
        legs = {id(each.published): each.leg for each in person.fates}
        issued = {id(each.published): each.update.issued if each.update else None for each in person.fates}
        lost = (each.published for each in person.fates if not each.leg)
        delays = {id(leg): self._feed.delay(self._feed.flights.of(leg, number)) for leg in lost}
        return [*waits_in(duty_spans(self._judge, given), legs, issued, delays, given.activities)]

    def _described(self, roster: Roster) -> Description:
        judge = judge_of(self._judge, roster)
        if (key := (judge.operator, roster.category)) not in self._descriptions:
            self._descriptions[key] = judge.describe(category=roster.category)
        return self._descriptions[key]

    def _has_no_report(self, roster: Roster) -> bool:
        parts = self._described(roster).parts
        return any((it.section, it.name) == ("duties", "report") and parse_duration(it.value) == 0 for it in parts)


def trips_of(roster: Roster) -> Iterator[Sequence[Leg]]:
    """The pairings' legs, and the loose legs in runs that each end at base."""
    yield from (pairing.legs for pairing in roster.pairings)
    run: list[Leg] = []
    for leg in sorted(roster.legs, key=planned):
        if (
            run
            and same_airport(run[-1].destination, roster.base)
            and leg.departure - run[-1].arrival > _LONGEST_LAYOVER
        ):
            yield run
            run = []
        run.append(leg)
    if run:
        yield run


def _rebuilt(
    person: Person, fates: list[Fate], activities: Sequence[Activity] | None = None, unread: Sequence[str] | None = None
) -> Person:
    legs = iter([None if each.is_vacated else each.leg for each in fates])
    pairings = [
        given if [*map(id, kept)] == [*map(id, given.legs)] else replace(given, legs=kept, cost=None)
        for given in person.published.pairings
        if (kept := tuple(filter(None, islice(legs, len(given.legs)))))
    ]
    roster = replace(
        person.roster,
        pairings=pairings,
        legs=[*filter(None, legs)],
        activities=person.roster.activities if activities is None else activities,
        unread=person.roster.unread if unread is None else unread,
    )
    return Person(person.published, roster, fates)


def _changed(person: Person, change: Callable[[Leg], Leg]) -> Person:
    return _rebuilt(person, [each._replace(leg=each.leg and change(each.leg)) for each in person.fates])


def on_time(person: Person) -> Roster:
    """The published roster, marked as the updates mark it, but with no leg moved or lost."""
    fates, legs = {id(each.published): each for each in person.fates}, dict[int, Leg | None]()
    for trip in trips_of(person.published):
        own = (fates[id(leg)] for leg in trip)
        updates = [it.update and Update(it.update.id, "departed" if it.has_left else "expected") for it in own]
        legs.update(zip(map(id, trip), trip_after(trip, updates), strict=True))
    unmoved = [Fate(each.published, legs[id(each.published)], None) for each in person.fates]
    return _rebuilt(person._replace(roster=person.published), unmoved).roster


def without(person: Person, legs: Collection[int]) -> Roster:
    """The roster less the legs with these identities."""
    return _rebuilt(person, [it._replace(leg=None) if id(it.leg) in legs else it for it in person.fates]).roster


def _with_work(person: Person, reports: Iterable[Activity]) -> Person:
    """A report ends any standby at home."""
    activities = [*person.roster.activities]
    for work in reports:
        parts = (_outside(it, work.start, work.end) if it.kind in AT_HOME else [it] for it in activities)
        activities = [*chain.from_iterable(parts), work]
    return _rebuilt(person, person.fates, activities)


def _starting_late(judge: Judge, people: Sequence[Person]) -> Iterator[Person]:
    """Rules that set no time to report count a duty from its first departure, so a delay of that moves the report."""

    def bare(leg: Leg) -> Leg:
        return replace(leg, planned_departure=None, planned_arrival=None) if leg.planned_departure else leg

    for person, duties in zip(people, duty_flights(judge, [_changed(it, bare).roster for it in people]), strict=True):
        firsts = {(legs[0].id, legs[0].departure) for legs in duties}

        def moved(leg: Leg, firsts: set[tuple[str, datetime]] = firsts) -> Leg:
            if leg.report or leg.notices or leg.planned_report not in (None, leg.planned_departure):
                return leg
            is_late = (leg.id, leg.departure) in firsts and planned(leg) < leg.departure
            report = leg.planned_departure if is_late else None
            return leg if report == leg.planned_report else replace(leg, planned_report=report)

        yield _changed(person, moved)


def _fallen_sick(judge: Judge, person: Person, sickness: Sickness) -> Person:
    """Work that was done stays. A trip loses all that is left of it, and an activity what lies inside the sickness."""
    start, end, duties = sickness.start, sickness.end, duty_spans(judge, person.roster)
    if end.year == LAST_DAY.year:
        end = max(person.published.timeline.end or start, start)
    reports = {id(leg): duty.report for duty in duties for leg in duty.flights}
    fates, served = {id(each.published): each for each in person.fates}, []
    for trip in trips_of(person.published):
        is_off = False
        for key, fate in ((id(leg), fates[id(leg)]) for leg in trip):
            if fate.leg and not fate.is_vacated and not fate.has_left and fate.leg.departure >= start:
                is_off = is_off or reports[id(fate.leg)] < end
                fates[key] = fate._replace(is_vacated=is_off)
    left = {id(each.leg): key for key, each in fates.items() if not each.is_vacated}
    for duty in (each for each in duties if each.report < end):
        flown = [leg for leg in duty.flights if id(leg) in left]
        if len(flown) == len(duty.flights):
            start = max(start, duty.release)
        elif flown:
            last, key = flown[-1], left[id(flown[-1])]
            start = max(start, last.arrival + (duty.release - duty.flights[-1].arrival))
            fates[key] = fates[key]._replace(leg=replace(last, release=start))
        else:
            work = [it.end for it in person.roster.activities if it.start < start and it.kind not in AT_HOME]
            for each in (
                *before_report(duty, start),
                Wait(f"report for {duty.flights[0].id}", duty.report, start, start),
            ):
                if (since := max([each.start, *work])) < (until := min(each.end, start)):
                    served.append(Activity(each.id, each.kind, since, until))
    kept = [part for each in person.roster.activities for part in _outside(each, min(start, sickness.start), end)]
    sick = [Activity("SICK", "sick", start, end)] if start < end else []
    person = _with_work(_rebuilt(person, [fates[id(each.published)] for each in person.fates], kept), served)
    return _rebuilt(person, person.fates, [*person.roster.activities, *sick])


def _outside(activity: Activity, start: datetime, end: datetime) -> Iterator[Activity]:
    if activity.end <= start or activity.start >= end:
        yield activity
        return
    if activity.start < start:
        yield replace(activity, end=start)
    if activity.end > end:
        yield replace(activity, start=end, notices=(), planned_report=None)
