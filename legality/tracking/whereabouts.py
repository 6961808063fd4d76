"""Following one person along their published legs: where they are stranded, and which seats they cannot take."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import datetime, timedelta
from itertools import pairwise
from typing import NamedTuple

from legality.model.airports import same_airport
from legality.model.legs import Leg
from legality.model.rosters import Roster
from legality.model.times import format_instant
from legality.tracking.day import Fate, Person, trips_of
from legality.tracking.findings import Finding, alert_of, lasting_name
from legality.tracking.flights import planned

# Someone who is left in the wrong place is taken to be brought to any trip that begins so much later.
_FETCHED = timedelta(hours=48)


class Step(NamedTuple):
    """A leg that still flies, and `why` the person is not on it, if they are not. They are `here` before it.

    `missed` says that they are at its airport, but too late.
    """

    fate: Fate
    leg: Leg
    here: str
    why: str = ""
    missed: bool = False


class Way(NamedTuple):
    """How a person gets through one trip. `ends_astray` says that it leaves them in the wrong place."""

    trip: list[Fate]
    following: list[Fate]
    steps: list[Step]
    ends_astray: bool


def trips(person: Person) -> list[list[Fate]]:
    """In the published order, which no delay changes."""
    fates = {id(each.published): each for each in person.fates}
    found = [[fates[id(leg)] for leg in sorted(legs, key=planned)] for legs in trips_of(person.published)]
    return sorted(found, key=lambda trip: planned(trip[0].published))


def flown_in_order(person: Person) -> list[Leg]:
    return [each.leg for trip in trips(person) for each in trip if each.leg and not each.is_vacated]


def overtaken(person: Person) -> Iterator[tuple[Leg, Leg]]:
    """Each leg that lands after the next one leaves, with that one."""
    return ((one, other) for one, other in pairwise(flown_in_order(person)) if other.departure < one.arrival)


def ways(person: Person, turns: Mapping[int, timedelta]) -> Iterator[Way]:
    """Someone who cannot reach a leg waits, and takes the next that they can.

    `turns` has the time that a misconnected leg needs after its arrival, by the identity of that leg.
    """
    every, here = trips(person), ""
    last: Leg | None = None
    fetched: datetime | None = None
    for trip, following in zip(every, [*every[1:], []], strict=False):
        due, steps = trip[0].published.origin, list[Step]()
        if not fetched or fetched <= trip[0].published.departure:
            here, fetched = due, None
        for fate in trip:
            is_placed, due = here == due, fate.published.destination
            if not (leg := fate.leg):
                continue
            # A flight that has left is taken to have its crew, unless they cannot have been there.
            ready = last and last.arrival + (timedelta() if fate.has_left else turns.get(id(last), timedelta()))
            if fate.is_vacated:
                steps.append(Step(fate, leg, here, "is sick"))
            elif not is_placed and here != leg.origin and (here or not fate.has_left):
                steps.append(Step(fate, leg, here, f"is at {here or 'an airport that is not known'}"))
            elif ready and leg.departure < ready:
                steps.append(Step(fate, leg, here, f"is not ready until {format_instant(ready)}", missed=True))
            else:
                steps.append(Step(fate, leg, here))
                here, last, fetched = "" if fate.lands_nowhere else leg.destination, leg, None
        is_astray = _is_astray(person.roster, here, due, following)
        fetched = (fetched or _end_of(trip) + _FETCHED) if is_astray else None
        yield Way(trip, following, steps, is_astray)


def _is_astray(roster: Roster, here: str, due: str, following: Sequence[Fate]) -> bool:
    needed = following[0].published.origin if following else roster.base
    return here not in (due, needed) and not (same_airport(here, roster.base) and same_airport(needed, roster.base))


def strandings(roster: Roster, every: Iterable[Way]) -> Iterator[Finding]:
    """Those that updates cause. One that its own trip does not mend lasts through the next trip."""
    for way in every:
        for each in (*_strandings(roster, way.trip, way.following), *_left_behind(roster, way)):
            if way.ends_astray and each.over:
                each.over = _end_of(way.following) if way.following else None
            yield each


def _left_behind(roster: Roster, way: Way) -> Iterator[Finding]:
    """Each flight that is missed away from base."""
    for before, step in zip((None, *way.steps), way.steps, strict=False):
        if step.missed and not same_airport(step.here, roster.base):
            leg, last = step.leg, [before.leg] if before and not before.why else []
            words = f"The crew misses {leg.id}, so it is left at {step.here}, and not at {leg.destination}"
            alert = alert_of("stranded", roster.id, [*last, leg], leg.departure, words, lasting_name(leg), "missed")
            yield Finding(alert, _end_of(way.trip))


def _strandings(roster: Roster, trip: Sequence[Fate], following: Sequence[Fate]) -> Iterator[Finding]:
    """The gaps in a trip, were it begun in the right place and every leg that is left of it flown.

    `here` is where the person is, if that is known, and `due` where they were to be. `cause` parts the two.
    """
    here = due = trip[0].published.origin
    last, cause = list[Leg](), trip[0]
    for fate in trip:
        if (leg := fate.leg) and not fate.is_vacated:
            if here not in ("", due, leg.origin):
                words = f"{_why(cause)}, so the crew is at {here} when {leg.id} leaves {leg.origin}"
                alert = alert_of("stranded", roster.id, [*last, leg], leg.departure, words, lasting_name(leg))
                yield Finding(alert, _end_of(trip))
            here, last, cause = "" if fate.lands_nowhere else leg.destination, [leg], fate
            if not here:
                words = f"{leg.id} is diverted, and nothing says where to, so the crew's place is unknown"
                alert = alert_of("stranded", roster.id, last, leg.departure, words, lasting_name(leg), "unknown")
                yield Finding(alert, None)
        elif here == due:
            cause = fate
        due = fate.published.destination
    if here and _is_astray(roster, here, due, following):
        lost = cause.leg or cause.published
        legs, words = [*dict.fromkeys((*last, lost))], f"{_why(cause)}, so the crew is left at {here}, and not at {due}"
        at = max([lost.departure, *(each.arrival for each in last)])
        alert = alert_of("stranded", roster.id, legs, at, words, lasting_name(trip[-1].published), "end")
        yield Finding(alert, _end_of(following) if following else None)


def _why(cause: Fate) -> str:
    if cause.is_vacated:
        return f"Sickness takes the crew off {cause.published.id}"
    return f"{cause.published.id} is {'diverted' if cause.leg else 'cancelled'}"


def _end_of(trip: Sequence[Fate]) -> datetime:
    return max((each.leg or each.published).arrival for each in trip)


def open_seats(person: Person, steps: Iterable[Step]) -> Iterator[Finding]:
    """Legs that someone is sick for, or cannot reach. One that has left had somebody else."""
    return (_open(person, it.leg, it.why) for it in steps if it.why and not it.leg.deadhead and not it.fate.has_left)


def _open(person: Person, leg: Leg, why: str) -> Finding:
    crew, rank = person.roster.id, person.roster.attributes.get("rank", "")
    seat = f"The {rank} seat" if rank else "A seat"
    words = f"{seat} on {leg.id} ({leg.origin}-{leg.destination}) is open, since {crew} {why}"
    return Finding(
        alert_of("open", "", [leg], leg.departure, words, lasting_name(leg), crew, held_by=crew), leg.arrival
    )
