"""Who flies together: the rules that no one roster can be judged by."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from datetime import datetime
from functools import partial
from typing import NamedTuple

from legality.arguments import forgiving
from legality.model.airports import same_airport
from legality.model.legs import Leg, Pairing, SpareId, plain_name
from legality.model.rosters import Roster
from legality.model.verdicts import Verdict, Violation
from legality.questions.declarations import Declarations
from legality.stream import Judge

NOT_JUDGED = "Who flies together is not judged on one roster; legality check and check_together judge it"


@forgiving
def check_together(judge: Judge, rosters: Sequence[Roster], verdicts: Sequence[Verdict]) -> list[Verdict]:
    """The rosters' verdicts again, with the rules under `together` applied to those of a category who share a flight.

    Args:
        judge: The `Engine` or `Client` that gave the verdicts.
        rosters: Everyone who may be aboard.
        verdicts: What `judge.check(rosters)` returned.
    """
    categories, declared = defaultdict(list), Declarations(judge)
    for number, (roster, verdict) in enumerate(zip(rosters, verdicts, strict=True)):
        if NOT_JUDGED in verdict.assumptions:
            categories[roster.category or judge.category].append(number)
    found = list(verdicts)
    for numbers in categories.values():
        more = defaultdict(list)
        for crew, violation in _faults(judge, [declared.resolved(rosters[number]) for number in numbers]):
            more[crew].append(violation)
        for crew, number in enumerate(numbers):
            notes = tuple(note for note in found[number].assumptions if note != NOT_JUDGED)
            violations = *found[number].violations, *more[crew]
            found[number] = replace(found[number], legal=not violations, violations=violations, assumptions=notes)
    return found


class _Seat(NamedTuple):
    """Someone aboard: the numbers of their roster and of their pairing, and the leg as their roster has it."""

    crew: int
    item: int
    leg: Leg


def _flights(seats: Iterable[_Seat]) -> list[list[_Seat]]:
    """Those aboard each flight. One roster may know of a delay that another does not."""
    flights: list[list[_Seat]] = []
    leaving: dict[datetime, list[list[_Seat]]] = defaultdict(list)
    for seat in seats:
        times = {seat.leg.departure, seat.leg.planned_departure or seat.leg.departure}
        near = (flight for time in sorted(times) for flight in leaving[time])
        flight = next((each for each in near if all(_is_one_flight(seat.leg, it.leg) for it in each)), [])
        if not flight:
            flights.append(flight)
        flight.append(seat)
        for time in times:
            leaving[time].append(flight)
    return flights


def _is_one_flight(one: Leg, other: Leg) -> bool:
    """Of two legs that leave together. On the same route they are, unless their numbers, ids or tails differ."""
    have_ids = all(leg.id and not isinstance(leg.id, SpareId) for leg in (one, other))
    if have_ids and one.id == other.id:
        return True
    if not same_airport(one.origin, other.origin) or not same_airport(one.destination, other.destination):
        return False
    if one.flight and other.flight:
        return _flight_number(one) == _flight_number(other)
    return not have_ids and (one.tail == other.tail or not one.tail or not other.tail)


def _flight_number(leg: Leg) -> str:
    """What `XX 0101` and `xx101` have in common."""
    return re.sub(r"(?<!\d)0+", "", plain_name(leg.flight))


def _pairings_of(roster: Roster) -> Iterator[Pairing]:
    """Each loose leg stands alone, and so does each leg of a pairing that overlaps itself."""
    loose = [*roster.legs]
    for pairing in roster.pairings:
        if roster.timeline.overlaps and Roster(roster.id, roster.base, [pairing]).timeline.overlaps:
            loose += pairing.legs
        else:
            yield pairing
    yield from (Pairing(leg.id, roster.base, [leg]) for leg in loose)


def _faults(judge: Judge, rosters: Sequence[Roster]) -> Iterator[tuple[int, Violation]]:
    work: dict[Pairing, int] = {}
    seats: list[_Seat] = []
    for crew, roster in enumerate(rosters):
        for pairing in _pairings_of(roster):
            item = work.setdefault(pairing, len(work))
            seats += (_Seat(crew, item, leg) for leg in pairing.legs if not leg.deadhead)
    if not seats:
        return
    known = next(each.timeline for each in rosters if each.timeline.legs)
    crews = [
        replace(each, start=each.timeline.start or known.start, end=each.timeline.end or known.end) for each in rosters
    ]
    with closing(judge.open_rosters(crews, list(work))) as session:
        outline = session.outline
    teams: dict[tuple[tuple[int, int], ...], list[dict[int, str]]] = defaultdict(list)
    for flight in _flights(seats):
        members = tuple({seat.crew: seat.item for seat in flight}.items())
        teams[members].append({seat.crew: seat.leg.id for seat in flight})
    for rule in outline.together:
        counted = {*rule.counted}
        for members, flights in teams.items():
            people, items = zip(*members, strict=True)
            who = [rosters[crew].id for crew in people if crew in counted]
            least, most = max(rule.least[item] for item in items), min(rule.most[item] for item in items)
            spare = max(min(sum(each.counts[item] for each in outline.seats) for item in items) - len(people), 0)
            if len(who) > most or len(who) + spare < least:
                limit, words = (most, "at most") if len(who) > most else (least, "at least")
                names = ", ".join(rosters[crew].id for crew in people)
                message = f"Of those aboard ({names}), {len(who)} count for {rule.name}, which asks for {words} {limit}"
                fault = partial(Violation, rule=rule.name, source=rule.source, actual=len(who), limit=limit)
                for crew in people:
                    yield crew, fault(legs=tuple(ids[crew] for ids in flights), message=message)
