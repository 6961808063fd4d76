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
from legality.questions.operators import judge_of
from legality.stream import Judge, RosterOutline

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
            categories[judge_of(judge, roster).operator, roster.category or judge.category].append(number)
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


class Aboard(NamedTuple):
    """Someone aboard: the numbers of their roster and of their pairing, and the leg as their roster has it."""

    crew: int
    item: int
    leg: Leg


def flights_of(seats: Iterable[Aboard]) -> list[list[Aboard]]:
    """Those aboard each flight. One roster may know of a delay that another does not."""
    flights: list[list[Aboard]] = []
    leaving: dict[datetime, list[list[Aboard]]] = defaultdict(list)
    for seat in seats:
        times = _departures(seat.leg)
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


def pairings_of(roster: Roster) -> Iterator[Pairing]:
    """Each loose leg stands alone, and so does each leg of a pairing that overlaps itself."""
    loose = [*roster.legs]
    for pairing in roster.pairings:
        if roster.timeline.overlaps and Roster(roster.id, roster.base, [pairing]).timeline.overlaps:
            loose += pairing.legs
        else:
            yield pairing
    yield from (Pairing(leg.id, roster.base, [leg]) for leg in loose)


def share_flight(one: Leg, other: Leg) -> bool:
    """Whether the legs of two rosters are one flight."""
    return not _departures(one).isdisjoint(_departures(other)) and _is_one_flight(one, other)


def _departures(leg: Leg) -> set[datetime]:
    return {leg.departure, leg.planned_departure or leg.departure}


def seats_of(pairings: Iterable[Iterable[Pairing]]) -> tuple[list[Pairing], list[Aboard]]:
    """From each crew's pairings: the distinct ones, and who operates each of their legs."""
    work: dict[Pairing, int] = {}
    seats: list[Aboard] = []
    for crew, own in enumerate(pairings):
        for pairing in own:
            item = work.setdefault(pairing, len(work))
            seats += (Aboard(crew, item, leg) for leg in pairing.legs if not leg.deadhead)
    return [*work], seats


class Teams:
    """The seats of some work, and the rules on who of some crews may fly it together. All are of one category."""

    def __init__(self, judge: Judge, crews: Sequence[Roster], work: Sequence[Pairing]) -> None:
        with closing(judge.open_rosters(crews, work)) as session:
            self.outline: RosterOutline = session.outline
        self._judge, self._anyone, self._work = judge, crews[0], work
        self._ids, self._counted = [each.id for each in crews], [{*rule.counted} for rule in self.outline.together]

    def faults(self, flights: Iterable[Sequence[Aboard]]) -> Iterator[tuple[int, Violation]]:
        """Each is given once for each crew aboard, after that crew's number."""
        flights = [*flights] if self.outline.together else []
        teams: dict[tuple[tuple[tuple[int, int], ...], int], list[dict[int, str]]] = defaultdict(list)
        for flight, size in zip(flights, self._sizes(flights), strict=True):
            members = tuple({seat.crew: seat.item for seat in flight}.items())
            teams[members, size].append({seat.crew: seat.leg.id for seat in flight})
        for rule, counted in zip(self.outline.together, self._counted, strict=True):
            for (members, size), legs in teams.items():
                people, items = zip(*members, strict=True)
                count, spare = len(counted.intersection(people)), max(size - len(people), 0)
                least, most = max(rule.least[item] for item in items), min(rule.most[item] for item in items)
                if count > most or count + spare < least:
                    limit, words = (most, "at most") if count > most else (least, "at least")
                    names = ", ".join(self._ids[crew] for crew in people)
                    text = f"Of those aboard ({names}), {count} count for {rule.name}, which asks for {words} {limit}"
                    fault = partial(Violation, rule=rule.name, source=rule.source, actual=count, limit=limit)
                    for crew in people:
                        yield crew, fault(legs=tuple(ids[crew] for ids in legs), message=text)

    def _sizes(self, flights: Sequence[Sequence[Aboard]]) -> list[int]:
        """Each flight's seats. Pairings that state their own each bring a part, and one may have nobody aboard yet."""
        seats, work = self.outline.seats, self._work
        sizes = [min(sum(each.counts[it.item] for each in seats) for it in flight) for flight in flights]
        shared = [at for at, flight in enumerate(flights) if any(work[it.item].seats for it in flight)]
        for at in shared:
            sizes[at] = sum({work[it.item].id: sum(work[it.item].seats.values()) for it in flights[at]}.values())
        if shared and any(each.by_leg for each in seats):
            legs = [Pairing("", self._anyone.base, [flights[at][0].leg]) for at in shared]
            with closing(self._judge.open_rosters([self._anyone], legs)) as session:
                for number, at in enumerate(shared):
                    sizes[at] = max(sizes[at], sum(each.counts[number] for each in session.outline.seats))
        return sizes


def _faults(judge: Judge, rosters: Sequence[Roster]) -> Iterable[tuple[int, Violation]]:
    work, seats = seats_of(map(pairings_of, rosters))
    if not seats:
        return ()
    known = next(each.timeline for each in rosters if each.timeline.legs)
    crews = [
        replace(each, start=each.timeline.start or known.start, end=each.timeline.end or known.end) for each in rosters
    ]
    return Teams(judge, crews, work).faults(flights_of(seats))
