"""The flights that a recovery may give out: those from now until some days after the last trouble."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from typing import NamedTuple

from legality import Leg, Verdict
from legality.errors import Code
from legality.tracking.day import Day, Person
from solver.recovery.request import RecoveryRequest

# Long enough for two people to swap trips, and for both to come home.
_AFTER_TROUBLE = timedelta(days=4)
# With so few legs ahead, all of them may move.
_FEW = 300
_MINUTE, _SAME_DAY = timedelta(minutes=1), timedelta(hours=20)


class Window(NamedTuple):
    """`legs` are in order of departure, and all leave before `until`. It `is_whole` unless later ones could move."""

    legs: list[Leg]
    until: datetime
    is_whole: bool


def flight_of(leg: Leg) -> tuple[str, datetime, datetime]:
    return leg.id, leg.departure, leg.arrival


def window_of(day: Day, verdicts: Sequence[Verdict], request: RecoveryRequest) -> Window:
    now, held = request.now, [it.leg for each in day.people for it in each.fates if it.leg and not it.has_left]
    ends = [*filter(None, (each.timeline.end for each in day.rosters)), *(leg.arrival for leg in held)]
    last = request.until or max([now + _MINUTE, *ends])
    known = [leg for leg in day.schedule if now <= leg.departure < last and leg.id not in day.departed]
    troubles = (at for each in zip(day.people, verdicts, strict=True) for at in _troubles(each[0], each[1], now))
    until = last if len(known) <= _FEW else min(last, max([now, *troubles]) + _AFTER_TROUBLE)
    legs = {leg.id: leg for leg in known if leg.departure < until and leg.id not in day.diverted}
    _add_missing(legs, [leg for leg in held if now <= leg.departure < until and leg.id not in day.diverted])
    return Window(sorted(legs.values(), key=lambda leg: (leg.departure, leg.id)), until, until == last)


def _troubles(person: Person, verdict: Verdict, now: datetime) -> Iterator[datetime]:
    """The departure of each leg that the person has lost, and that of the first leg to come in each violation."""
    yield from (each.published.departure for each in person.fates if each.is_vacated or not each.leg)
    departures = {leg.id: leg.departure for leg in person.roster.timeline.legs if leg.departure >= now}
    for violation in verdict.violations:
        yield from sorted(departures[id] for id in violation.legs if id in departures)[:1]


def _add_missing(legs: dict[str, Leg], held: Sequence[Leg]) -> None:
    """Where the schedule lacks a roster's leg, or has other times for it, the first roster that holds it is right."""
    given, agreed, added, stuck = dict(legs), set[str](), list[str](), list[str]()
    for leg in sorted(held, key=lambda leg: leg.id not in given or flight_of(given[leg.id]) != flight_of(leg)):
        if not (known := legs.get(leg.id)) or flight_of(known) != flight_of(leg):
            if leg.id in agreed or (known and abs(known.departure - leg.departure) >= _SAME_DAY):
                stuck.append(leg.id)
                continue
            legs[leg.id] = replace(known, departure=leg.departure, arrival=leg.arrival) if known else as_flight(leg)
            added.append(leg.id)
        agreed.add(leg.id)
    if added:
        problem = f"the schedule lacks {_some(added)} at the rosters' times, so the rosters' legs are used"
        Code.ASSUMED.warn(problem, "give the schedule that the rosters were made from, and delays as updates")
    if stuck:
        problem = f"more than one flight has the id of {_some(stuck)}, so those that differ stay with their crews"
        Code.ASSUMED.warn(problem, "give each flight its own id, as the schedule does")


def as_flight(leg: Leg) -> Leg:
    times = dict.fromkeys(("report", "release", "planned_departure", "planned_arrival", "planned_report"))
    return replace(leg, deadhead=False, carry="", notices=(), **times)  # type: ignore[arg-type]


def _some(ids: Sequence[str]) -> str:
    return ids[0] + f" and {len({*ids}) - 1:,} more" * (len({*ids}) > 1)
