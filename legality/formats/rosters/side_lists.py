"""The lists that go with a crew list, which are wishes and standby. Their times are read as those of rosters are."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date, datetime
from typing import NamedTuple

from legality.errors import Code
from legality.formats.plans.keys import TIMED
from legality.formats.plans.records import LegReader, as_code
from legality.formats.rosters.codes import as_kind, kind_of_code, unknown_code
from legality.formats.rosters.crew_lists import list_names
from legality.formats.rosters.marks import HOURS, as_time
from legality.formats.rosters.parts import PartReader, at_place
from legality.formats.rosters.rows import Row
from legality.formats.rosters.time_columns import RosterTimes
from legality.formats.tables.dating import CLOCKS, complete_dates, order_of, times_of
from legality.formats.tables.headings import clock_of, clockless_key
from legality.formats.tables.sheet import column_name, named_rows, read_sheet
from legality.formats.text.dates import Stamp, has_date, read_stamp
from legality.formats.text.files import FilePath, as_path, read_bytes
from legality.formats.text.frames import DataFrame
from legality.formats.text.time_zones import Clock
from legality.formats.text.titles import Title
from legality.model.airports import Airports

Moment = date | datetime
_DATED = ("start", "end", "date", "arrival_date")
_OF_TIMES = (*_DATED, "hours", "time_zone")


class Form(NamedTuple):
    """The fields that a list must have and may have, besides its times, and each one's other headings."""

    required: tuple[str, ...]
    others: Mapping[str, str]

    def names(self, headings: Sequence[str], chosen: Mapping[str, str]) -> list[str]:
        keys = [clockless_key(heading) for heading in headings]
        picked = {heading.lower(): field for field, heading in chosen.items()}
        own = {at: picked[each.lower()] for at, each in enumerate(headings) if each and each.lower() in picked}
        for field, words in {**self.others, "hours": "time times"}.items():
            columns = (at for word in (field, *words.split()) for at, key in enumerate(keys) if key == word)
            if field not in chosen and (column := next((at for at in columns if at not in own), None)) is not None:
                own[column] = field
        names = list_names([own.get(at, heading) for at, heading in enumerate(headings)], {})
        names = [own.get(at, name) for at, name in enumerate(names)]
        return ["" if name not in (*self.required, *self.others, *_OF_TIMES) else name for name in names]

    def lacking(self, headings: Sequence[str], chosen: Mapping[str, str]) -> list[str]:
        names = self.names(headings, chosen)
        return [name for name in self.required if name not in names and (name != "start" or "date" not in names)]


WISHES = Form(
    ("crew", "wish"),
    {
        "wish": "request bid preference wishtype requesttype bidtype type kind",
        "value": "",
        "points": "weight score pts",
    },
)
STANDBY = Form(
    ("base", "start"),
    {
        "base": "homebase crewbase domicile station airport",
        "id": "standbyid blockid",
        "kind": "type code activity dutytype",
        "rank": "role position pos function",
        "count": "number needed required quantity qty headcount people",
    },
)


class SideList:
    """`rows` hold their cells under the names of the form's fields. Call `close` when all are read."""

    def __init__(self, path: FilePath | DataFrame, form: Form, legs: LegReader) -> None:
        path, options = as_path(path), legs.table
        self._sheet = sheet = read_sheet(
            path,
            read_bytes(path),
            lambda headings: form.lacking(headings, options.columns),
            encoding=options.encoding,
            name=options.sheet,
        )
        self.place = sheet.place
        self._names = names = form.names(sheet.headings, options.columns)
        title = Title(sheet.title, sheet.place, legs.order)
        dated = [column for column, name in enumerate(names) if name in _DATED]
        for column in dated:
            complete_dates(sheet, column, title, bare="date" in names[column])
        self._timed = [column for column, name in enumerate(names) if name in (*TIMED, "hours")]
        times = times_of(sheet, self._timed, title, legs.times, legs.doubts)
        self._legs = replace(legs, times=times, order=legs.order or order_of(sheet, dated, title)[0])
        self._times = RosterTimes(
            sheet, ["start" if each == "hours" else each for each in names], self._legs, exported=False
        )
        self.clock = self._times.legs.clock("departure").times
        self._codes: dict[str, None] = {}
        unread = [column for column, name in enumerate(names) if not name and sheet.headings[column]]
        if unread := [column for column in unread if sheet.values(column)]:
            problem = "nothing reads " + ", ".join(f"'{column_name(sheet.headings[column])}'" for column in unread)
            known = ", ".join(dict.fromkeys((*form.required, *form.others, "date", "start", "end")))
            Code.UNREAD.warn(problem, f"the columns are {known}", place=sheet.at(sheet.header_row))
        required = [name for name in form.required if name in names and (name != "start" or "date" not in names)]
        self.rows = list(named_rows(sheet, names, required))

    def number(self, place: str, cells: Mapping[str, str], name: str) -> float:
        """An empty cell is 1."""
        return self._sheet.number(name, cells.get(name) or "1", place)

    def kind(self, place: str, code: str) -> str:
        """One that is no code may be a kind that the ruleset declares."""
        legs = self._legs
        kind = kind_of_code(code, legs.table.codes, legs.kinds("", "") if legs.kinds else None)
        if kind is None and code.isupper() and legs.kinds:
            with at_place(place):
                raise unknown_code(code)
        if kind and kind != as_kind(code):
            self._codes[f"{code} is {kind}"] = None
        return kind or as_kind(code)

    def span(self, place: str, cells: Mapping[str, str], base: str) -> tuple[datetime, datetime]:
        """When a row begins and ends at a base."""
        row = self._settled(place, cells, base := as_code(base))
        with at_place(place):
            return PartReader(row.reader, base).period(row.cells)

    def moments(self, place: str, cells: Mapping[str, str]) -> tuple[Moment | None, Moment | None]:
        """The same where the base is not known yet. A date stays one, and a time on the base's clock is naive."""
        # The clock of UTC never changes, so it stands in for that of any base.
        row = self._settled(place, cells, "UTC")
        reader, start, end = PartReader(row.reader, "UTC"), row.cells.get("start", ""), row.cells.get("end", "")
        with at_place(place):
            if text := next((each for each in (start, end * (not start)) if each and not has_date(each)), ""):
                raise Code.BAD_TIME.error(f"'{text}' is not a date", "write it as 2027-01-11, or as 2027-01-11T07:00")
            if start and end:
                first, last = reader.period(row.cells)
                return self._moment(row, start, first, "departure"), self._moment(row, end, last, "arrival")
            instant = reader.instant(start or end, closing=bool(end))
            found = instant and self._moment(row, start or end, instant, "arrival" if end else "departure")
            return (None, found) if end else (found, None)

    def _moment(self, row: Row, text: str, instant: datetime, name: str) -> Moment:
        stamp, clock = read_stamp(text, row.reader.order), row.reader.clock(name)
        if stamp.minute is None:
            return stamp.day or instant.date()
        is_wall = clock.is_local(stamp) and clock.zone in (None, clock.airports.zone("UTC"))
        return instant.replace(tzinfo=None) if is_wall else instant

    def _settled(self, place: str, cells: Mapping[str, str], base: str) -> Row:
        own = {name: text for name in _OF_TIMES if (text := cells.get(name))}
        if hours := own.pop("hours", ""):
            if not (found := HOURS.fullmatch(hours)) or "start" in own or "end" in own:
                cure = "write them as 06:00-14:00 beside a date, or else in start and end"
                raise Code.BAD_TIME.error(f"the hours '{hours}' cannot be read", cure, place)
            own["start"], own["end"] = map(as_time, found.groups())
        self._times.settle([row := Row(place, own | {"kind": "standby"}, self._legs)], base)
        return row

    def close(self) -> None:
        """Give the warnings, and the reader's notes."""
        self._legs.notes.extend(self._notes())
        self._legs.doubts.warn()

    def _notes(self) -> Iterator[tuple[str, str]]:
        sheet = self._sheet
        yield "Format", f"{sheet.form}, with the header on row {sheet.header_row}"
        named = any(clock_of(sheet.headings[column]) for column in self._timed)
        clock = CLOCKS["utc" if self.clock == "utc" else "base"]
        yield "Times", f"{clock}, {'as the headings say' if named else 'unless a cell says otherwise'}"
        if self._legs.order:
            yield "Dates", self._legs.order.replace("-", " ")
        pairs = [(name, own) for name, own in zip(self._names, sheet.headings, strict=True) if name]
        yield "Columns", ", ".join(name if name == own else f"'{own}' as {name}" for name, own in pairs)
        if self._codes:
            yield "Codes", ", ".join(self._codes)


def require_on_clock(moment: Moment | None, base: str, airports: Mapping[str, str]) -> None:
    """Refuse a naive time that a clock change at the base skips or repeats."""
    if isinstance(moment, datetime) and not moment.tzinfo and (zones := Airports(airports)).zone(base):
        Clock(zones, "local").instant(moment.date(), Stamp(None, 60 * moment.hour + moment.minute), base)
