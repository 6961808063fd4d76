"""The days that a crew list marks in its columns: a grid of dates, or the first and last days of leave."""

import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date, timedelta
from itertools import groupby, pairwise
from typing import NamedTuple, get_args

from legality.errors import Code, InputError
from legality.formats.plans.records import LegReader
from legality.formats.rosters.codes import FLIGHTS, common_kind, kind_of_code, unknown_code
from legality.formats.rosters.parts import PartReader, at_place
from legality.formats.tables.headings import clockless_key
from legality.formats.tables.sheet import Sheet
from legality.formats.text.dates import DateOrder, Stamp, has_date, read_stamp, settle_order, written
from legality.formats.text.sizes import require_within
from legality.formats.text.time_zones import Clock
from legality.formats.text.titles import Title
from legality.model.kinds import KINDS, TIME_OFF
from legality.model.rosters import Activity

_TIME = r"\d\d?[:.h]?\d\d(?: ?[AP]M)?[ZL]?"
HOURS = re.compile(rf"({_TIME}) ?(?:[-\u2013\u2014]|to) ?({_TIME}(?: ?\(?\+\d\)?)?)", re.IGNORECASE)
_TIMED_CODE = re.compile(rf"(.*?)[\s:(]*(?<!\d){HOURS.pattern}\)?[\s;,/]*", re.IGNORECASE | re.DOTALL)
_DAY_NUMBER = re.compile(r"(?:d(?:ay)? ?)?(\d\d?)(?:st|nd|rd|th|\.)?", re.IGNORECASE)
_OF_LEAVE = re.compile(
    r"(from|start|first)?(.+?)\d?(?:(from|start|begin|first)|(to|until|till|end|last))?(?:dates?|day)?\d?"
)
_RANGE = re.compile(r" ?(?:[\u2013\u2014]|\.\.| - | to | until ) ?|(?<=[./]\d{4})-|(?<=[./]\d\d)-|(?<=-\d\d)/", re.I)
_BLANK, _GOES_ON = ("", "-", "--", ".", "\u2013", "\u2014"), (">", "->", "\u2192", '"')
# The kind of a code that marks a day as open for work.
AVAILABLE = "available"


class Mark(NamedTuple):
    """`heading` is that of the column in which it begins."""

    code: str
    start: str
    end: str
    heading: str


def is_day(heading: str) -> bool:
    """Whether it is a date, or a part of one such as `Mon 11`."""
    try:
        return has_date(heading) or Title((), "").day(_short(heading)) is not None
    except InputError:
        return True


def leave_heading(heading: str) -> tuple[str, str, bool] | None:
    """For one such as `Leave 2 to`: the kind, what it shares with its twin, and whether it is the end."""
    found = _OF_LEAVE.fullmatch(key := clockless_key(heading))
    kind = common_kind(key) or (found and ("leave" if found[2] in ("absence", "absent") else common_kind(found[2])))
    # ON and OFF are also the times of a duty or a flight.
    if not found or kind not in TIME_OFF or key == "off":
        return None
    return kind, kind + "".join(filter(str.isdigit, key)) + found[2] * bool(found[3] or found[4]), bool(found[4])


class Marks:
    """`columns` are those that it reads, and `dated` those of them whose cells hold dates."""

    def __init__(self, sheet: Sheet, free: Sequence[int], title: Title, order: DateOrder | None) -> None:
        self._sheet, self._title, self.order = sheet, title, order
        self.days = self._days([column for column in free if is_day(sheet.headings[column])])
        self._spans = self._pairs([column for column in free if column not in self.days])
        self.dated = [column for _, *pair in self._spans for column in pair if column is not None]
        self.columns = [*self.days, *self.dated]
        self.codes: dict[str, None] = {}
        self._made: dict[tuple[str, str, str, Mark], Activity | None] = {}
        self._rows = {sheet.at(number): cells for number, cells in sheet.rows} if self.columns else {}
        count = sum(bool(cells[column]) for cells in self._rows.values() for column in self.columns)
        require_within(sheet.place, "marked days", count)
        self._fill_merged(count)
        self._dates = [(column, str(day), sheet.headings[column]) for column, day in self.days.items()]
        self._follows = {str(day): str(day + timedelta(1)) for day in self.days.values()}

    def _days(self, columns: Sequence[int]) -> dict[int, date]:
        sheet, days = self._sheet, dict[int, date]()
        place, texts = sheet.at(sheet.header_row), [sheet.headings[column] for column in columns]
        # One column that is headed by a number is no grid.
        if len(texts) == 1 and not has_date(texts[0]) and not self._title.days:
            return {}
        whole = [text for text in texts if has_date(text)]
        self.order = self.order or settle_order((place, text) for text in whole)[0] or self._order_of_run(whole)
        title = self._title
        is_unsure = title.days and (
            (title.days[1] - title.days[0]).days > 62 or (title.months[1:] and not title.period)
        )
        if is_unsure and (bare := [text for text in texts if _short(text).isdigit()]):
            cure = "name one month in the title, or head the columns with whole dates"
            raise Code.AMBIGUOUS.error(f"the title has several months, so '{bare[0]}' is no one day", cure, place)
        with at_place(place):
            for column, text in zip(columns, texts, strict=True):
                since = max(days.values(), default=None)
                day = read_stamp(text, self.order).day if has_date(text) else self._title.day(_short(text), since)
                assert day is not None
                if day in days.values():
                    raise Code.DUPLICATE.error(f"two columns are for {day}", "correct or remove one")
                days[column] = day
        return dict(sorted(days.items(), key=lambda pair: pair[1]))

    def _order_of_run(self, texts: Sequence[str]) -> DateOrder | None:
        """The one order in which the dates follow day by day."""
        fitting = []
        for order in get_args(DateOrder):
            with suppress(InputError):
                days = [read_stamp(text, order).day or date.min for text in texts]
                fitting += [order] * any((after - day).days == 1 for day, after in pairwise(days))
        return fitting[0] if len(fitting) == 1 else self._title.order

    def _pairs(self, columns: Sequence[int]) -> list[tuple[str, int, int | None]]:
        """Each kind of time off with the column of its first day, and that of its last if it has one."""
        sheet = self._sheet
        named = {column: found for column in columns if (found := leave_heading(sheet.headings[column]))}
        ends = {twin: column for column, (_, twin, is_end) in named.items() if is_end}
        pairs: list[tuple[str, int, int | None]] = []
        for column, (kind, twin, is_end) in named.items():
            end = None if is_end else ends.pop(twin, None)
            # A column that stands alone may hold a number of days.
            is_dated = any(has_date(_RANGE.split(re.split("[;,\n]", text)[0])[0]) for text in sheet.values(column))
            pairs += [(kind, column, end)] * (not is_end and (is_dated or end is not None))
        for column in (column for column in ends.values() if sheet.values(column)):
            problem = f"no column gives the first day for '{sheet.headings[column]}'"
            raise Code.MISSING_VALUE.error(problem, "add one such as 'leave from'", sheet.at(sheet.header_row))
        return pairs

    def _fill_merged(self, count: int) -> None:
        """A cell that is merged across days marks each of them."""
        sheet = self._sheet
        last = sheet.rows[-1][0] if sheet.rows else 0
        for rows, columns in sheet.merged if self.days else ():
            first, days = self._rows.get(sheet.at(rows[0])), [column for column in self.days if column in columns]
            if first and columns[0] in self.days and first[columns[0]]:
                numbers = range(rows[0], min(rows[-1], last) + 1)
                require_within(sheet.place, "marked days", count := count + len(numbers) * len(days))
                for cells in filter(None, (self._rows.get(sheet.at(number)) for number in numbers)):
                    for column in days:
                        cells[column] = first[columns[0]]

    def activities(self, places: Sequence[str], reader: PartReader, declared: Collection[str] | None) -> list[Activity]:
        """What one person's rows mark. People of one base share each activity, so that it is read once."""
        found: dict[int, Activity] = {}
        for place in places if self.columns else ():
            with at_place(place):
                marks = [*self._in_grid(self._rows[place], reader.legs, declared), *self._in_spans(place, reader.legs)]
            for mark in marks:
                if (key := (reader.base, reader.category, reader.operator, mark)) not in self._made:
                    with at_place(f"{place}, under '{mark.heading}'"):
                        self._made[key] = self._activity(mark, reader, declared, place)
                if made := self._made[key]:
                    found[id(made)] = made
        return _apart([*found.values()])

    def _in_grid(self, cells: Sequence[str], legs: LegReader, declared: Collection[str] | None) -> Iterator[Mark]:
        """A run of days with one code for time off is one mark."""
        marked: list[tuple[str, str, str]] = []
        for column, day, heading in self._dates:
            if (text := cells[column]) in _GOES_ON and marked and self._follows[marked[-1][1]] == day:
                text = marked[-1][0]
            if text not in _BLANK:
                marked.append((text, day, heading))
        for text, run in groupby(marked, lambda each: each[0]):
            is_off = _kind(text, legs, declared) in TIME_OFF
            marks: list[Mark] = []
            for _, day, heading in run:
                if is_off and marks and self._follows[marks[-1].end] == day:
                    marks[-1] = Mark(text, marks[-1].start, day, marks[-1].heading)
                elif is_off or not (timed := _timed(text)):
                    marks.append(Mark(text, day, day, heading))
                else:
                    marks += (Mark(code, f"{day} {start}", end, heading) for code, start, end in timed)
            yield from marks

    def _in_spans(self, place: str, legs: LegReader) -> Iterator[Mark]:
        cells = self._rows[place]
        for kind, first, last in self._spans:
            start, end = (cells[at] if at is not None and cells[at] not in _BLANK else "" for at in (first, last))
            heading = self._sheet.headings[first]
            if end and not start:
                raise Code.MISSING_VALUE.error(f"{heading} is empty", "give the first day too")
            if start and last is not None:
                if not end:
                    cure = "give its last day, or 9999-12-31 if that is not known"
                    legs.doubts.add("one day", place, f"this {kind} has no end, and is read as one day", cure)
                yield Mark(kind, start, end, heading)
            elif start:
                for span in filter(None, map(str.strip, re.split(r"[;\n]|,(?! ?\d{4}(?![-/.]))", start))):
                    start, *ends = _RANGE.split(span, 1)
                    yield Mark(kind, start, "".join(ends), heading)

    def _activity(
        self, mark: Mark, reader: PartReader, declared: Collection[str] | None, place: str
    ) -> Activity | None:
        legs, (code, start, end, _) = reader.legs, mark
        if (kind := _kind(code, legs, declared)) is None:
            raise unknown_code(code, AVAILABLE)
        if kind in FLIGHTS:
            raise Code.BAD_VALUE.error(f"'{code}' is a flight", "give it a row with its airports and times")
        if kind != code.lower():
            self.codes[f"{code} is {kind}"] = None
        if kind == AVAILABLE and kind not in (declared or ()):
            return None
        start, end = (self._whole(text) for text in (start, end))
        if (opening := read_stamp(start, legs.order)).minute is None:
            # A whole day is one at the base, on whatever clock the times are.
            legs = replace(legs, clocks={"": Clock(legs.airports, "base")})
            if kind in KINDS and kind not in TIME_OFF:
                cure = f"if it is shorter, write its times, as in {code} 06:00-14:00"
                legs.doubts.add("whole day", place, f"{code} has no times, and is read as the whole day", cure)
        cells = {"kind": kind, "start": start, "end": end}
        name = f"{kind}_{written(Stamp(opening.day, opening.minute)) if opening.day else start}"
        made = replace(reader, legs=legs.at_base(reader.base)).entry(cells, name, place)
        assert isinstance(made, Activity)
        return made

    def _whole(self, text: str) -> str:
        """With its month and year, if the title has them."""
        return text if has_date(text) or not self._title.days else str(self._title.day(text) or text)

    def notes(self) -> Iterator[tuple[str, str]]:
        if days := [*self.days.values()]:
            yield "Grid", f"{len(days):,} columns, from {days[0]} to {days[-1]}"
        for kind, *pair in self._spans:
            headings = (f"'{self._sheet.headings[column]}'" for column in pair if column is not None)
            yield "Time off", f"{' and '.join(headings)} as {kind}"


def _short(heading: str) -> str:
    return found[1] if (found := _DAY_NUMBER.fullmatch(heading)) else heading


def _kind(code: str, legs: LegReader, declared: Collection[str] | None) -> str | None:
    return kind_of_code(code, legs.table.codes, declared or ())


def _timed(text: str) -> list[tuple[str, str, str]]:
    """Each code in a cell with its start and end, if the cell holds nothing else."""
    found, at = [], 0
    while len(text) < 200 and (match := _TIMED_CODE.match(text, at)) and match[1]:
        found.append((match[1], as_time(match[2]), as_time(match[3])))
        at = match.end()
    return found if at == len(text) else []


def as_time(text: str) -> str:
    """In a pair of times, 06.00 is no decimal."""
    return text.replace(".", ":")


def _apart(marked: list[Activity]) -> list[Activity]:
    """In order of time. Time off that is marked twice, as in a grid and in columns of leave, is kept once."""
    marked.sort(key=lambda each: each.start)
    kept, until = [], None
    for each in marked:
        if each.kind in TIME_OFF:
            if until and each.end <= until:
                continue
            each, until = replace(each, start=until) if until and each.start < until else each, each.end
        kept.append(each)
    return kept
