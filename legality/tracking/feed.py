"""Merging updates, so that what is kept does not grow with their number."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import timedelta
from itertools import islice
from typing import NamedTuple

from legality.errors import Code
from legality.model.legs import Leg
from legality.model.rosters import Roster, feed_id
from legality.model.updates import Sickness, Update
from legality.tracking.flights import Flight, Flights, planned
from legality.tracking.legs import retimed
from legality.tracking.merging import merged, with_row


class Added(NamedTuple):
    """`touched` has the numbers of the rosters that some updates changed. `matched` are those updates that concern a
    roster, each naming its flight beyond doubt. `unmatched` has a sentence for each that matched nothing.
    """

    touched: set[int]
    matched: list[Update | Sickness]
    unmatched: list[str]


class Feed:
    """All that updates have said of these rosters and this schedule."""

    def __init__(self, rosters: Sequence[Roster], schedule: Iterable[Leg] = ()) -> None:
        self.rosters, self.flights = rosters, Flights(rosters, schedule)
        self._numbers = {roster.id: number for number, roster in enumerate(rosters)}
        if len(self._numbers) < len(rosters):
            twice = Counter(roster.id for roster in rosters).most_common(1)[0][0]
            raise Code.DUPLICATE.error(f"two rosters have the id '{twice}'", "give each person one roster")
        self.rows: dict[Flight, list[Update]] = {}
        self.sickness: dict[int, list[Sickness]] = {}

    def add(self, updates: Iterable[Update | Sickness]) -> Added:
        added = Added(set(), [], [])
        for each in updates:
            if isinstance(each, Sickness):
                self._add_sickness(each, added)
            elif isinstance(flight := self.flights.meant_by(each), str):
                added.unmatched.append(f"the update of {each.id} is not applied: {flight}")
            else:
                before = self.latest(flight), self.delay(flight)
                added.matched.extend(_named_exactly(flight, [each]))
                self.rows[flight] = with_row(self.rows.get(flight, []), each)
                if (self.latest(flight), self.delay(flight)) != before:
                    added.touched.update(flight.people)
        return added

    def latest(self, flight: Flight) -> Update | None:
        """What its rows say together."""
        rows = self.rows.get(flight)
        return merged(rows, flight.leg.arrival - flight.leg.departure) if rows else None

    def delay(self, flight: Flight) -> timedelta:
        """How late it was last expected to land, even if it was then cancelled."""
        leg, rows = flight.leg, [each for each in self.rows.get(flight, ()) if each.status != "cancelled"]
        lands = retimed(leg, merged(rows, leg.arrival - leg.departure)).arrival if rows else leg.arrival
        return max(lands - leg.arrival, timedelta())

    def merged(self) -> Iterator[Update | Sickness]:
        """Updates that bring a new feed to this state, even one that knows no schedule."""
        for flight, rows in self.rows.items():
            yield from _named_exactly(flight, rows)
        for spells in self.sickness.values():
            yield from spells

    def spells_with(self, updates: Iterable[Update | Sickness]) -> dict[str, int]:
        """For each person who is sick in these updates, the most spells that they would then have."""
        new = Counter(each.crew for each in {each for each in updates if isinstance(each, Sickness)})
        return {crew: count + len(self.sickness.get(self._numbers.get(crew, -1), ())) for crew, count in new.items()}

    def _add_sickness(self, new: Sickness, added: Added) -> None:
        """Spells that touch are one."""
        if (number := self._numbers.get(new.crew)) is None:
            added.unmatched.append(f"the sickness of {new.crew} is not applied: no roster has this id")
            return
        added.matched.append(new)
        before = self.sickness.get(number, [])
        joined = [new, *(each for each in before if each.start <= new.end and new.start <= each.end)]
        whole = Sickness(new.crew, min(each.start for each in joined), max(each.end for each in joined))
        if whole not in before:
            self.sickness[number] = sorted([whole, *(it for it in before if it not in joined)], key=lambda it: it.start)
            added.touched.add(number)


def _named_exactly(flight: Flight, rows: Sequence[Update]) -> list[Update]:
    """None if the flight is on no roster."""
    first = [flight.aboard[number] for number in islice(flight.people, 1)]
    return [
        replace(each, id=feed_id(leg), origin=leg.origin, planned_departure=planned(leg))
        for leg in first
        for each in rows
    ]
