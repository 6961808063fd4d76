"""A plan as a table: the export, perhaps edited in a spreadsheet. Each row is a leg."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from legality.errors import Code, InputError, suggest, within
from legality.formats.plans.records import LegReader, as_code
from legality.formats.plans.saved import SavedPlan, SavedUncovered
from legality.formats.plans.seats import take_seats
from legality.formats.tables.sheet import Sheet, column_name, named_rows
from legality.formats.text.dates import has_date, read_stamp, settle_order
from legality.model.airports import airports_of
from legality.model.legs import TIME_FIELDS, Leg, Pairing

_REQUIRED = ("pairing", "base", "id")
_KINDS = ("flight", "deadhead", "uncovered")
# These are worked out again, since an edit makes them stale.
_DERIVED = ("duty", "cost", "verdict")
_MARKS = {"": False, "false": False, "no": False, "0": False, "true": True, "yes": True, "1": True}
DERIVED_SHEETS = (
    *("Pairings", "Totals", "Violations", "Cost breakdown", "Hotel nights", "Crews per base and day"),
    *("Uncovered legs", "Rosters", "People", "Empty seats", "Shortages", "Time off", "Wishes", "Crew list"),
)


def lacking_for_plan(headings: Sequence[str]) -> list[str]:
    return [name for name in _REQUIRED if name not in map(column_name, headings)]


def plan_in_sheet(sheet: Sheet, reader: LegReader) -> SavedPlan:
    """The rows may stand in any order. An export's times are UTC, also where a spreadsheet has dropped the Z."""
    names = [column_name(heading) for heading in sheet.headings]
    rows = list(named_rows(sheet, names, ()))
    times = [(place, row[name]) for place, row in rows for name in TIME_FIELDS if row.get(name)]
    reader = replace(reader, order=reader.order or settle_order(times)[0])
    if not {*_DERIVED}.isdisjoint(names):
        reader = replace(reader, times="utc")
    bases: dict[str, str] = {}
    legs: dict[str, list[Leg]] = defaultdict(list)
    seats: dict[str, dict[str, int]] = defaultdict(dict)
    uncovered = []
    for place, row in rows:
        pairing, base, reason = row.pop("pairing"), as_code(row.pop("base")), row.pop("reason", "")
        try:
            kind = _kind(row, pairing)
            take_seats(row, seats[pairing] if pairing else {})
            cells = {name.removeprefix("leg."): text for name, text in row.items() if text and name not in _DERIVED}
            _doubt_clock(cells, place, sheet, reader)
            if kind == "uncovered":
                uncovered.append(_uncovered(cells, reason, reader))
                continue
            legs[pairing].append(reader.leg(cells | {"deadhead": kind == "deadhead"}, f"row{place.split()[-1]}"))
            if base and airports_of(bases.setdefault(pairing, base)) != airports_of(base):
                raise Code.DUPLICATE.error(
                    f"the base of {pairing} is {base} here and {bases[pairing]} above", "keep one"
                )
        except InputError as error:
            raise within(place, error) from None
    if not rows:
        raise Code.EMPTY_INPUT.error("there are no rows under the header", "add one for each leg", sheet.place)
    if homeless := [id for id in legs if id not in bases]:
        raise Code.MISSING_VALUE.error(f"pairing {homeless[0]} has no base", "give it on one of its rows", sheet.place)
    reader.doubts.warn()
    pairings = (
        Pairing(id, bases[id], sorted(own, key=lambda leg: leg.departure), seats=seats[id]) for id, own in legs.items()
    )
    return SavedPlan(pairings=tuple(pairings), uncovered=tuple(uncovered))


def _kind(row: dict[str, str], pairing: str) -> str:
    kind, mark = row.pop("kind", "").lower() or "flight", row.pop("deadhead", "").lower()
    if kind not in _KINDS:
        raise Code.UNKNOWN_NAME.error(f"the kind cannot be '{kind}'", suggest(kind, _KINDS))
    if mark not in _MARKS:
        raise Code.BAD_VALUE.error("deadhead must be true or false", "correct it, or leave it empty")
    if pairing and kind == "uncovered":
        raise Code.BAD_VALUE.error(
            f"the leg is in pairing {pairing}, yet uncovered", "make its kind flight, or clear the pairing"
        )
    if not pairing and kind != "uncovered":
        raise Code.MISSING_VALUE.error("the leg is in no pairing", "name one, or make its kind uncovered")
    return "deadhead" if _MARKS[mark] and kind == "flight" else kind


def _doubt_clock(cells: dict[str, str], place: str, sheet: Sheet, reader: LegReader) -> None:
    if reader.times == "utc" and not sheet.form.startswith("workbook"):
        for text in (cells[name] for name in TIME_FIELDS if has_date(cells.get(name, ""))):
            if read_stamp(text, reader.order).offset is None:
                reader.doubts.add(
                    "clock", place, f"'{text}' is read as UTC, as an export's times are", "or add an offset"
                )


def _uncovered(cells: dict[str, str], reason: str, reader: LegReader) -> SavedUncovered:
    if "id" not in cells:
        raise Code.MISSING_VALUE.error("the uncovered leg has no id", "fill it in, or remove the row")
    if "departure" in cells:
        return SavedUncovered(cells["id"], reason, reader.leg(cells, cells["id"]))
    return SavedUncovered(cells["id"], reason, reader.schedule.get(cells["id"]) if reader.schedule else None)
