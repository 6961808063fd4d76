"""The schedule CSV."""

from collections.abc import Mapping

from legality.errors import InputError
from legality.formats.files import FilePath
from legality.formats.instants import Times, read_instant
from legality.formats.sheet import read_rows
from legality.model.airports import Airports
from legality.model.legs import FIELDS, Leg, Schedule


def read_schedule(path: FilePath, *, times: Times = "local", airports: Mapping[str, str] | None = None) -> Schedule:
    """Read a schedule from a CSV file, gzipped or not.

    A time with no `Z` or offset is local at its airport, unless `times` is "utc". `airports` supplies or
    overrides time zones by airport code.
    """
    if times not in ("local", "utc"):
        raise InputError(f"times is '{times}'; choose local or utc")
    zones = Airports(airports)
    legs: list[Leg] = []
    places: dict[str, str] = {}
    for place, row in read_rows(path, ("origin", "destination", "departure", "arrival")):
        try:
            if marks := [name for name in ("deadhead", "report", "release") if row.get(name)]:
                raise InputError(f"'{marks[0]}' belongs in a pairing and not in a schedule; rename the column")
            leg = leg_from_cells({**row, "id": row.get("id") or f"L{len(legs) + 1}"}, zones, times)
        except InputError as error:
            raise InputError(f"{place}: {error}") from None
        if places.setdefault(leg.id, place) != place:
            row_before = places[leg.id].rpartition(" ")[2]
            raise InputError(f"{place}: the id '{leg.id}' is also on row {row_before}; give each leg its own")
        legs.append(leg)
    if not legs:
        raise InputError(f"{path}: there are no legs under the header; add a row for each")
    return Schedule(legs)


def leg_from_cells(cells: Mapping[str, str], airports: Airports, times: Times, deadhead: bool = False) -> Leg:
    """A leg from its fields as text. Cells under other names become its attributes."""
    origin, destination = cells["origin"].upper(), cells["destination"].upper()
    report, release = cells.get("report"), cells.get("release")
    return Leg(
        cells["id"],
        origin,
        destination,
        read_instant(cells["departure"], origin, airports, times),
        read_instant(cells["arrival"], destination, airports, times),
        deadhead=deadhead,
        flight=cells.get("flight", ""),
        fleet=cells.get("fleet", ""),
        tail=cells.get("tail", ""),
        carry=cells.get("carry", "").lower(),
        report=read_instant(report, origin, airports, times) if report else None,
        release=read_instant(release, destination, airports, times) if release else None,
        attributes={name: value for name, value in cells.items() if value and name not in FIELDS},
    )
