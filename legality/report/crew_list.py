"""The crew of each flight, as a table and as the page's data."""

from collections.abc import Sequence
from typing import Any

from legality.formats.tables.csv_output import Cell
from legality.model.legs import Leg
from legality.model.rosters import Roster
from legality.model.times import to_minute
from legality.questions.aboard import Flight
from legality.questions.seats import rank_of
from legality.report.tables import Table

_OF_FLIGHT = ("flight", "id", "date", "origin", "destination", "departure", "arrival", "fleet")
_OF_SEAT = ("category", "seat", "number", "crew", "rank", "role")


def crew_table(flights: Sequence[Flight], rosters: Sequence[Roster]) -> Table:
    rows: list[Sequence[Cell]] = []
    ranks = [rank_of(each) or None for each in rosters]
    for id, leg, seats in flights:
        cells: Sequence[Cell] = id, id, *[None] * (len(_OF_FLIGHT) - 2)
        if leg:
            times = leg.departure, leg.arrival
            cells = leg.flight or id, id, leg.departure.date(), leg.origin, leg.destination, *times, leg.fleet or None
        for category, rank, number, role, holder in seats:
            person = (rosters[holder.crew].id, ranks[holder.crew]) if holder else (None, None)
            rows.append((*cells, category, rank or None, number or None, *person, role))
    return Table("Crew list", (*_OF_FLIGHT, *_OF_SEAT), rows)


def crew_data(flights: Sequence[Flight], rosters: Sequence[Roster]) -> dict[str, Any]:
    """A seat is the number of its kind, and if it is held those of the roster and of the leg there.

    The chart has the legs already, so only a flight with nobody aboard needs its own, or else its id.
    """
    kinds: dict[tuple[str, str, int, str], int] = {}
    places = [{(leg.id, leg.departure): at for at, leg in enumerate(each.timeline.legs)} for each in rosters]
    listed = [
        [
            "" if any(seat.holder for seat in flight.seats) else _drawn(flight.leg) if flight.leg else flight.id,
            *(
                [kinds.setdefault(seat[:4], len(kinds))]
                + ([it.crew, places[it.crew][it.leg.id, it.leg.departure]] if (it := seat.holder) else [])
                for seat in flight.seats
            ),
        ]
        for flight in flights
    ]
    return {"flights": listed, "kinds": [*kinds], "ranks": [*map(rank_of, rosters)]}


def _drawn(leg: Leg) -> dict[str, Any]:
    texts = {name: getattr(leg, name) for name in ("id", "flight", "origin", "destination", "fleet")}
    return texts | {"start": to_minute(leg.departure), "end": to_minute(leg.arrival)}
