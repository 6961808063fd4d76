"""Following one person along their published legs: where they are stranded, and which seats they cannot take."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime, timedelta
from itertools import pairwise

from legality.model.airports import same_airport
from legality.model.legs import Leg
from legality.model.rosters import Roster
from legality.model.times import format_instant
from legality.tracking.day import Fate, Person, trips_of
from legality.tracking.findings import Finding, alert_of, lasting_name
from legality.tracking.flights import planned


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


def strandings(person: Person) -> Iterator[Finding]:
    """Those that updates cause. Each trip is taken to begin where it was to, since getting there is the last one's."""
    every = trips(person)
    for trip, following in zip(every, [*every[1:], []], strict=False):
        yield from _strandings(person.roster, trip, following)


def _strandings(roster: Roster, trip: Sequence[Fate], following: Sequence[Fate]) -> Iterator[Finding]:
    """`here` is where the person is, if that is known, and `due` where they were to be. `cause` parts the two."""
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
    needed = following[0].published.origin if following else roster.base
    is_home = same_airport(here, roster.base) and same_airport(needed, roster.base)
    if here not in ("", due, needed) and not is_home:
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


def open_seats(person: Person, turns: Mapping[int, timedelta]) -> Iterator[Finding]:
    """Legs of a trip that someone is sick for, or cannot reach. They wait, and take the next leg that they can.

    `turns` has the time that a misconnected leg needs after its arrival, by the identity of that leg.
    """
    ready: datetime | None = None
    for trip in trips(person):
        here, due = trip[0].published.origin, trip[0].published.origin
        for fate in trip:
            is_placed, due = here == due, fate.published.destination
            if not (leg := fate.leg):
                continue
            if fate.is_vacated:
                why = "is sick"
            elif not fate.has_left and not is_placed and here != leg.origin:
                why = f"is at {here or 'an airport that is not known'}"
            elif not fate.has_left and ready and leg.departure < ready:
                why = f"is not ready until {format_instant(ready)}"
            else:
                here, ready = (
                    "" if fate.lands_nowhere else leg.destination,
                    leg.arrival + turns.get(id(leg), timedelta()),
                )
                continue
            if not leg.deadhead:
                yield _open(person, leg, why)


def _open(person: Person, leg: Leg, why: str) -> Finding:
    crew, rank = person.roster.id, person.roster.attributes.get("rank", "")
    seat = f"The {rank} seat" if rank else "A seat"
    words = f"{seat} on {leg.id} ({leg.origin}-{leg.destination}) is open, since {crew} {why}"
    return Finding(
        alert_of("open", "", [leg], leg.departure, words, lasting_name(leg), crew, held_by=crew), leg.arrival
    )
