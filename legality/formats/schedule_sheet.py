"""A schedule with a row for each dated leg."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from datetime import timedelta
from difflib import get_close_matches
from functools import cache
from operator import itemgetter

from legality.errors import InputError
from legality.formats.files import FilePath
from legality.formats.gathering import Gathering
from legality.formats.headings import REQUIRED, candidates, layout
from legality.formats.leg_times import LegTimes
from legality.formats.options import Options
from legality.formats.sheet import Sheet, column_name, read_sheet
from legality.model.legs import FIELDS, TEXT_FIELDS, Leg

_OF_PAIRINGS = ("deadhead", "report", "release")
_OF_DATES = ("date", "arrival_date", "arrival_days", "year", "month", "day")
# Two legs whose tails are both "NA" are not known to share an aircraft.
_NOTHING = {"\\N", "NA", "N/A", "#N/A", "NULL", "NONE", "NAN", "-", "--", "?", "TBA", "TBD", "TBN", "UNKNOWN"}
_LONGEST = timedelta(hours=20)


def gather_sheet(path: FilePath, data: bytes, options: Options) -> Gathering:
    def lacking(headings: Sequence[str]) -> list[str]:
        found = candidates(headings, options.columns)
        return [options.columns.get(field) or field for field in REQUIRED if field not in found]

    cure = ", or name the column with --column, as in --column departure=Leaves"
    sheet = read_sheet(path, data, lacking, encoding=options.encoding, name=options.sheet, cure=cure)
    try:
        columns = layout(sheet.headings, options.columns)
    except InputError as error:
        raise InputError(f"{sheet.at(sheet.header_row)}: {error}") from None
    legs, times = Gathering(sheet.place), LegTimes(sheet, columns, options)
    rows = _Rows(sheet, columns, times, legs, options)
    for number, cells in sheet.rows:
        try:
            rows.read(number, cells)
        except InputError as error:
            raise InputError(f"{sheet.at(number)}: {error}") from None
    if times.local and (word := re.search(r"\b(UTC|GMT|ZULU)\b", sheet.title.upper())):
        legs.doubt("title", None, f"its title says {word[0]}, but times were read as local; if not, pass --times utc")
    for name, _ in _attributes(sheet, columns, times.dated):
        if close := get_close_matches(name, [field for field in TEXT_FIELDS if field not in columns], 1, 0.85):
            legs.doubt(name, sheet.header_row, f"'{name}' is read as an attribute; rename it if it is the {close[0]}")
    legs.notes[:0] = _notes(sheet, columns, times)
    return legs


class _Rows:
    def __init__(
        self, sheet: Sheet, columns: dict[str, int], times: LegTimes, legs: Gathering, options: Options
    ) -> None:
        self._columns, self._times, self._legs, self._options = columns, times, legs, options
        self._others = {dated: _attributes(sheet, columns, dated) for dated in (False, True)}
        self._required = itemgetter(*(columns[field] for field in REQUIRED))
        # A field with no column reads the empty cell that is added to each row.
        self._optional = itemgetter(*(columns.get(field, -1) for field in ("id", "carrier", *TEXT_FIELDS)))
        self._airport, self._known = cache(_airport), cache(lambda text: "" if text.upper() in _NOTHING else text)

    def read(self, row: int, cells: list[str]) -> None:
        if not all(needed := self._required(cells)):
            if not any(needed):
                raise InputError(f"'{next(filter(None, cells))}' has no airports or times; remove a total or a remark")
            raise InputError(f"{REQUIRED[needed.index('')]} is empty; fill it in, or remove the row")
        if not self._options.wants(day := self._times.day(cells)):
            self._legs.outside += 1
            return
        origin, destination = self._airport(needed[0]), self._airport(needed[1])
        departure, arrival = self._times.read(cells, day, origin, destination)
        own_id, carrier, *texts = self._optional([*cells, ""])
        flight, fleet, tail, carry = map(self._known, texts)
        if len(carrier) in (2, 3) and flight.isdigit():
            flight = carrier + flight
        leg = Leg(
            own_id or self._legs.new_id(flight, day, origin),
            origin,
            destination,
            departure,
            arrival,
            flight=flight,
            fleet=fleet,
            tail=tail,
            carry=carry.lower(),
            attributes=self._attributes(cells) if self._others[False] else {},
        )
        if self._times.inferred and arrival - departure > _LONGEST:
            self._legs.doubt("long", row, f"leg {leg.id} lasts over 20 hours; check its times, and --times")
        self._legs.add(row, leg, own_id=bool(own_id))

    def _attributes(self, cells: list[str]) -> dict[str, str]:
        attributes = {name: cells[column] for name, column in self._others[self._times.dated] if cells[column]}
        if marks := [name for name in _OF_PAIRINGS if name in attributes]:
            raise InputError(f"'{marks[0]}' belongs in a pairing and not in a schedule; rename the column")
        return attributes


def _attributes(sheet: Sheet, columns: dict[str, int], dated: bool) -> list[tuple[str, int]]:
    """The columns that no field uses. One that was passed over for a field of its own name gets another name."""
    used = {column for field, column in columns.items() if field in FIELDS or (dated and field in _OF_DATES)}
    names = [(column_name(heading), column) for column, heading in enumerate(sheet.headings) if column not in used]
    return [
        (f"source_{name}" if name in FIELDS and name not in _OF_PAIRINGS else name, column)
        for name, column in names
        if name
    ]


def _airport(text: str) -> str:
    code = unicodedata.normalize("NFKC", text).upper()
    if not (code[0].isalnum() and code[-1].isalnum() and code.isprintable()) or ":" in code:
        raise InputError(f"'{text}' is not an airport's code; write one such as MAD or LEMD, or check --column")
    return code


def _notes(sheet: Sheet, columns: dict[str, int], times: LegTimes) -> Iterator[tuple[str, str]]:
    yield "Format", f"{sheet.form}, with the header on row {sheet.header_row}"
    used = {field: sheet.headings[column] for field, column in columns.items() if times.dated or field not in _OF_DATES}
    yield (
        "Columns",
        ", ".join(field if column_name(name) == field else f"{field}={name}" for field, name in used.items()),
    )
    if others := _attributes(sheet, columns, times.dated):
        yield "Attributes", ", ".join(name for name, _ in others)
    if "id" not in columns:
        yield "Ids", "made from flight, date and origin" if "flight" in columns else "numbered in the file's order"
    if times.order:
        yield "Date order", f"{times.order}, {times.proof}"
    clock = "local at each airport, where no offset is given" if times.local else "UTC, where no offset is given"
    yield "Times", clock + ("; an arrival with no date is the first after departure" if times.inferred else "")
