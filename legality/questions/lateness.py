"""How late a duty may end, wherever the delay falls, and what that does to the duties after it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from functools import partial
from itertools import pairwise

from legality.model.history import History
from legality.model.legs import Leg, Pairing
from legality.model.rosters import Roster
from legality.model.times import DAY
from legality.model.verdicts import Violation
from legality.questions.answers import Checks, Lateness, Limit
from legality.questions.attributes import Attributes
from legality.questions.declarations import Declarations
from legality.questions.duties import Duty, as_one_pairing, duties_of, reports_in, trip_of, with_reports
from legality.questions.edits import (
    MINUTE,
    Entry,
    as_roster,
    attempt,
    edited,
    find_leg,
    keeping,
    marked,
    moved,
    retimed,
    start_of,
    until,
)
from legality.questions.next_report import earliest_report
from legality.questions.search import Attempt, Blame, Broken, Search, Standing, settle, stride_for, violations

_LONGEST_DELAY = DAY
# What a late flight leaves of a long sit.
_TURN = timedelta(hours=1)
_PLANNED, _DISCRETION = {"discretion": "false"}, {"discretion": "true", "actual": "true"}
_HOW_DELAYS_FALL = "The crew is taken to report as given, and a delay to move all that follows it in the duty"
_Counts = Callable[[Violation], bool]


def how_late(engine: Checks, subject: Pairing | Roster, leg: str, pairing: str) -> Lateness:
    roster = Declarations(engine).resolved(as_roster(subject))
    asked, [verdict] = find_leg(roster, leg, pairing), engine.check([roster], explain=True)
    duties, attributes = duties_of(roster, verdict), Attributes(engine)
    number = next(number for number, duty in enumerate(duties) if asked in duty.legs)
    duty, trip = duties[number], trip_of(duties, number)
    # The next duty's report is stated too, so that a late finish cuts its rest and does not run into it.
    near = duties[trip.start : trip_of(duties, min(number + 1, len(duties) - 1)).stop]
    held = with_reports(roster, reports_in(engine, attributes, roster, near))
    delays = _Delays(duty, roster, as_one_pairing(held, duties[trip.start : trip.stop]))
    delays = delays.running_late(attributes)
    planned = delays.marked(_PLANNED)
    latest = _latest(engine, planned)
    keeping_roster, knock_on = _later_duties(engine, planned, latest) if duties[number + 1 :] else (latest, ())
    return Lateness(
        legs=tuple(each.id for each in duty.legs),
        on_blocks=delays.last.arrival,
        latest=latest,
        latest_with_discretion=_latest(engine, delays.marked(_DISCRETION)),
        earliest_report=earliest_report(engine, attributes, roster, duties, number),
        assumptions=(*verdict.assumptions, _HOW_DELAYS_FALL),
        revision=engine.revision,
        latest_keeping_roster=replace(keeping_roster, later=()),
        knock_on=knock_on,
    )


@dataclass(frozen=True, slots=True)
class _Place:
    """Where a delay falls: on a flight, or on the ground before it."""

    flight: Leg
    in_the_air: bool

    def __str__(self) -> str:
        return f"in the air on {self.flight.id}" if self.in_the_air else f"on the ground before {self.flight.id}"


@dataclass(frozen=True, slots=True)
class _Delays:
    """A duty in its roster as `given`, and in the same roster with reports `held` by stating them."""

    duty: Duty
    given: Roster
    held: Roster

    @property
    def last(self) -> Leg:
        flights = self.duty.flights
        return next((each for each in reversed(flights) if not each.deadhead), flights[-1])

    @property
    def places(self) -> list[_Place]:
        flights = [each for each in self.duty.flights if each.departure <= self.last.departure]
        return [_Place(each, in_the_air) for each in flights for in_the_air in (False, True)]

    def changed(self, change: Callable[[Roster], Roster]) -> "_Delays":
        return _Delays(self.duty, change(self.given), change(self.held))

    def marked(self, marks: Mapping[str, str]) -> "_Delays":
        starts = {leg.departure for leg in self.duty.legs}

        def mark(entry: Entry) -> Entry:
            return marked(entry, marks) if start_of(entry) in starts else entry

        return self.changed(lambda roster: edited(roster, mark, mark))

    def running_late(self, attributes: Attributes) -> "_Delays":
        starts = {leg.departure for leg in self.duty.flights}

        def mark(leg: Leg) -> Leg:
            return attributes.running_late(leg, leg, self.duty.legs) if leg.departure in starts else leg

        return self.changed(lambda roster: edited(roster, mark, lambda each: each))

    def by(self, place: _Place, minutes: int) -> Attempt:
        """All that follows the place in the duty waits for it."""
        roster, delay = self.held if minutes > 0 else self.given, minutes * MINUTE
        leaves, ends = place.flight.departure, self.duty.legs[-1].arrival

        def change(entry: Entry) -> Entry:
            if isinstance(entry, Leg) and entry.departure == leaves:
                return retimed(entry, leaves if place.in_the_air else leaves + delay, entry.arrival + delay)
            return moved(entry, delay) if leaves < start_of(entry) < ends else entry

        return attempt(roster, lambda: edited(roster, change, change), self.duty.legs)


def _latest(engine: Checks, whole: _Delays) -> Limit:
    """Later duties are cut off, since a delay may mean planning them again."""
    delays = whole.changed(lambda roster: until(roster, whole.duty.legs[-1].departure))
    before = until(delays.given, delays.duty.legs[0].departure - MINUTE)
    counts = Blame(engine, delays.duty.legs, before, whole.given, delays.given).counts
    if earlier := _if_too_late(engine, delays, counts):
        return earlier
    searches = _search(engine, delays, counts, _LONGEST_DELAY)
    _check_also(engine, searches, set(_turns(engine, delays, min(map(_last_legal, searches.values())))))
    by_limit: dict[int, list[_Place]] = {}
    for place, search in searches.items():
        by_limit.setdefault(_last_legal(search), []).append(place)
    first, *later = (
        Limit(
            delays.last.arrival + minutes * MINUTE,
            _each_once([searches[place].edge[1] for place in places]),
            condition=f"All of the delay falls {', or '.join(map(str, places))}",
        )
        for minutes, places in sorted(by_limit.items())
    )
    return replace(first, condition=_sits_needed(engine, delays, counts, min(by_limit)), later=tuple(later))


def _sits_needed(engine: Checks, delays: _Delays, counts: _Counts, most: int) -> str:
    """A late flight may eat into the sit after it, which matters where that sit earns something, as a break does."""
    sits = [
        (one, other, slack)
        for one, other in pairwise(delays.duty.flights)
        if other.departure <= delays.last.departure and (slack := other.departure - one.arrival - _TURN) >= MINUTE
    ]

    def eaten(one: Leg, slack: timedelta) -> Attempt:
        late = delays.by(_Place(one, False), most) if most else delays.held

        def change(leg: Leg) -> Leg:
            is_it = leg.departure == one.departure + most * MINUTE
            return retimed(leg, leg.departure + slack, leg.arrival + slack) if is_it else leg

        return late if isinstance(late, Violation) else attempt(late, lambda: edited(late, change, lambda a: a), [one])

    found = violations(engine, (eaten(one, slack) for one, _, slack in sits))
    needed = [
        other.id
        for (_, other, _), broken in zip(sits, found, strict=True)
        if any(counts(each) and each.rule != "fits_roster" for each in broken)
    ]
    return f"No delay shortens the wait before {' or '.join(needed)}" if needed else ""


def _later_duties(engine: Checks, delays: _Delays, latest: Limit) -> tuple[Limit, Broken]:
    """What is broken even without this duty is not its doing."""
    if latest.instant is None:
        return latest, ()
    starts = {leg.departure for leg in delays.duty.legs}
    [anyway] = violations(engine, [keeping(delays.given, lambda start: start not in starts)])
    counts = Standing(engine, delays.given, anyway, delays.duty.legs).lacks
    most = (latest.instant - delays.last.arrival) // MINUTE
    places = delays.places if most > 0 else delays.places[-1:]
    found = violations(engine, (delays.by(place, most) for place in places))
    knock_on = tuple(filter(counts, _each_once(list(found))))
    if earlier := _if_too_late(engine, delays, counts):
        return earlier, knock_on
    searches = list(_search(engine, delays, counts, max(most, 0)).values())
    minutes = min(map(_last_legal, searches))
    reasons = _each_once([search.edge[1] for search in searches if _last_legal(search) == minutes])
    return (Limit(delays.last.arrival + minutes * MINUTE, reasons) if minutes < most else latest), knock_on


def _if_too_late(engine: Checks, delays: _Delays, counts: _Counts) -> Limit | None:
    """Where the duty is illegal as given, the arrival that the last sector would have to make."""
    last = delays.last
    most = min((last.arrival - last.departure) // MINUTE, DAY) - 1
    grid = {*range(0, most, stride_for(delays.given) // 2), most}
    search = Search(lambda minutes: delays.by(delays.places[-1], -minutes), grid, counts, for_legal=True)
    search.learn(0, *violations(engine, [delays.given]))
    settle(engine, [search])
    minutes, reasons = search.edge
    if minutes is None:
        return Limit(None, reasons)
    condition = f"{last.id} leaves as given, and makes up the time in the air"
    return Limit(last.arrival - minutes * MINUTE, reasons, condition=condition) if minutes else None


def _search(engine: Checks, delays: _Delays, counts: _Counts, most: int) -> dict[_Place, Search]:
    """The duty is known to be legal with no delay."""
    grid = {*range(0, most, stride_for(delays.given)), most}
    searches = {place: Search(partial(delays.by, place), grid, counts) for place in delays.places}
    for search in searches.values():
        search.learn(0, ())
    _check_also(engine, searches, set())
    return searches


def _check_also(engine: Checks, searches: Mapping[_Place, Search], minutes: set[int]) -> None:
    """Each place is also tried on both sides of every other's limit, since a longer delay may earn what one lacks."""
    while True:
        for search in searches.values():
            search.grid |= minutes
        settle(engine, list(searches.values()))
        limits = {search.found - side for search in searches.values() if search.found for side in (0, 1)}
        if limits <= minutes:
            return
        minutes |= limits


def _turns(engine: Checks, delays: _Delays, most: int) -> Iterator[int]:
    """The delays at which the duty, checked alone for every minute, begins to break a rule.

    No rule is taken to be monotone. A wait before the first flight takes every leg through every time of day, and a
    longer last sector takes the duty through every length.
    """
    start, end = delays.duty.legs[0].departure - DAY * MINUTE, delays.duty.legs[-1].departure
    alone = delays.changed(partial(_between, start, end))
    for place in (delays.places[0], delays.places[-1]):
        found = violations(engine, (alone.by(place, minutes) for minutes in range(most + 1)))
        broken = ({(each.rule, each.legs) for each in some} for some in found)
        yield from (minutes for minutes, (before, after) in enumerate(pairwise(broken), 1) if after - before)


def _between(first: datetime, last: datetime, roster: Roster) -> Roster:
    return replace(keeping(roster, lambda start: first <= start <= last, days_off=False), history=History())


def _last_legal(search: Search) -> int:
    return search.edge[0] or 0


def _each_once(found: Sequence[Broken]) -> Broken:
    """One violation for each rule and place in the roster, whose figures may differ with where the delay falls."""
    return tuple({(each.rule, each.legs): each for some in found for each in some}.values())
