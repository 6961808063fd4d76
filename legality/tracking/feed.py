"""Merging updates, so that what is kept does not grow with their number."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from legality.errors import Code
from legality.model.legs import Leg
from legality.model.rosters import Roster
from legality.model.updates import Sickness, Update
from legality.tracking.flights import Flight, Flights, planned

# A flight that was diverted has left too. A cancellation has no rank, so between it and another the later row wins.
_RANKS = {"expected": 0, "departed": 1, "flown": 2, "diverted": 2}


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
        self._rows: dict[Flight, list[Update]] = {}
        self.sickness: dict[int, list[Sickness]] = {}

    def add(self, updates: Iterable[Update | Sickness]) -> Added:
        added = Added(set(), [], [])
        for each in updates:
            if isinstance(each, Sickness):
                self._add_sickness(each, added)
            elif isinstance(flight := self.flights.meant_by(each), str):
                added.unmatched.append(f"the update of {each.id} is not applied: {flight}")
            else:
                before = self.latest(flight)
                added.matched.extend(_named_exactly(flight, [each]))
                self._rows[flight] = _with(self._rows.get(flight, []), each)
                if self.latest(flight) != before:
                    added.touched.update(flight.people)
        return added

    def latest(self, flight: Flight) -> Update | None:
        """The update that wins. If it gives no departure, it takes that of one that says `departed`."""
        if not (rows := self._rows.get(flight)):
            return None
        newest = max((each.issued for each in rows if each.issued), default=None)
        current = [each for each in rows if each.issued in (None, newest)]
        top = max(_RANKS.get(each.status, 0) for each in current)
        won = [each for each in current if _RANKS.get(each.status, top) == top][-1]
        left = [each.departure for each in rows if each.status == "departed" and each.departure]
        if left and not won.departure and _RANKS.get(won.status) and (not won.arrival or left[-1] < won.arrival):
            return replace(won, departure=left[-1])
        return won

    def merged(self) -> Iterator[Update | Sickness]:
        """Updates that bring a new feed to this state, even one that knows no schedule."""
        for flight, rows in self._rows.items():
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
    return [replace(each, origin=leg.origin, planned_departure=planned(leg)) for leg in first for each in rows]


def _with(rows: Sequence[Update], new: Update) -> list[Update]:
    """Of each status, only the last row with an `issued` and the last without one can still count."""
    alike = [each for each in rows if each.status == new.status and bool(each.issued) == bool(new.issued)]
    if any(each.issued and new.issued and each.issued > new.issued for each in alike):
        return [*rows]
    return [*(each for each in rows if each not in alike), new]
