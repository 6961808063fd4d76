"""Which legs of the rosters and the schedule are one flight, and which flight an update means. Ids may repeat."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta

from legality.model.legs import Leg
from legality.model.rosters import Roster, feed_id, flights_in
from legality.model.updates import Update

_SCHEDULE = -1
_HALF_DAY = timedelta(hours=12)
# Of a daily flight, an update means the one that it makes less than so early, and less than so late.
_EARLY, _LATE = timedelta(hours=2), timedelta(hours=22)


def planned(leg: Leg) -> datetime:
    return leg.planned_departure or leg.departure


@dataclass(eq=False, slots=True)
class Flight:
    """`leg` is the copy that was planned first. `aboard` has each copy, by the number of its roster."""

    leg: Leg
    aboard: dict[int, Leg] = field(default_factory=dict)

    @property
    def people(self) -> Iterator[int]:
        return (number for number in self.aboard if number != _SCHEDULE)


class Flights:
    """The legs that share an id are sorted into flights only when that id is first asked for."""

    def __init__(self, rosters: Sequence[Roster], schedule: Iterable[Leg]) -> None:
        self._legs = defaultdict[str, list[tuple[int, Leg]]](list)
        self._sorted: dict[str, list[Flight]] = {}
        self._ids = defaultdict[str, set[str]](set)
        for number, legs in ((_SCHEDULE, schedule), *enumerate(map(flights_in, rosters))):
            for leg in legs:
                self._legs[feed_id(leg)].append((number, leg))
                if leg.flight:
                    self._ids[leg.flight].add(feed_id(leg))

    def named(self, id: str) -> Sequence[Flight]:
        if id in self._legs:
            flights = self._sorted[id] = []
            for number, leg in sorted(self._legs.pop(id), key=lambda each: planned(each[1])):
                flight = next(
                    (it for it in reversed(flights) if number not in it.aboard and _is_one(it.leg, leg)), None
                )
                if flight is None:
                    flights.append(flight := Flight(leg))
                flight.aboard[number] = leg
        return self._sorted.get(id, ())

    def of(self, leg: Leg, roster: int = _SCHEDULE) -> Flight:
        return next(each for each in self.named(feed_id(leg)) if each.aboard.get(roster) is leg)

    def _numbered(self, number: str) -> list[Flight]:
        flights = (each for id in sorted(self._ids.get(number, ())) for each in self.named(id))
        return [each for each in flights if any(leg.flight == number for leg in each.aboard.values())]

    def meant_by(self, update: Update) -> Flight | str:
        """The flight, or else why there is none."""
        if not (found := self.named(update.id) or self._numbered(update.id)):
            return "no leg has this id"
        found = [each for each in found if update.origin in ("", each.leg.origin)]
        if near := update.planned_departure:
            if len(exact := [each for each in found if planned(each.leg) == near]) == 1:
                return exact[0]
            found = exact or [each for each in found if -_HALF_DAY <= planned(each.leg) - near < _HALF_DAY]
        if update.departure or update.arrival:
            early, late = (_EARLY, _LATE) if len(found) > 1 else (_HALF_DAY, timedelta.max)
            found = [each for each in found if -early <= _delay(update, each.leg) < late]
            found = [each for each in found if not _delay(update, each.leg)] or found
        if len(found) > 1:
            return f"{len(found)} flights have this id; give its date, origin or planned_departure"
        return found[0] if found else "no leg with this id fits its date and origin"


def _is_one(leg: Leg, other: Leg) -> bool:
    """Someone who was given a flight when it was late already has another planned time than the rest."""
    is_near = planned(other) - planned(leg) < _HALF_DAY or leg.departure == other.departure
    return is_near and leg.origin == other.origin


def _delay(update: Update, leg: Leg) -> timedelta:
    if update.departure:
        return update.departure - planned(leg)
    assert update.arrival
    return update.arrival - (leg.planned_arrival or leg.arrival)
