"""A crew office's list of people: which of its columns holds what, and which of its cells are the person's."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress

from legality.errors import Code, InputError
from legality.formats.plans.keys import TIMED, roster_names
from legality.formats.plans.records import LegReader
from legality.formats.rosters.codes import kind_of_code
from legality.formats.rosters.marks import is_day, leave_heading
from legality.formats.rosters.one_roster import OF_CREW, PREFIX
from legality.formats.rosters.parts import kind_of
from legality.formats.rosters.people import JOINS, LEAVES, rank_column
from legality.formats.rosters.rows import Row
from legality.formats.tables.headings import clockless_key, heading_key, joined
from legality.formats.tables.sheet import Sheet, column_name
from legality.formats.text.dates import has_date, read_stamp
from legality.model.history import MEASURES
from legality.model.kinds import TIME_OFF
from legality.model.legs import FIELDS

_OF_FLIGHTS = frozenset(("origin", "destination", "departure", "arrival", "pairing", "flight", "report", "release"))
# Where no other column names the person, the first of these does.
_PERSON = "id idno idnumber number no nr 3lc tlc name crewname fullname employeename staffname pilot person"
_EDGES = {
    "start": "start from datefrom fromdate firstday begin begins starts starttime",
    "end": "end to until till dateto todate through finish ends endtime",
}
_KIND = f"absence {joined('absence leave', 'type kind code reason')} dutycode rostercode code reason status event"
_OF_LEAVE = re.compile(r"\b(leave|vacations?|holidays?|absences?|days off)\b", re.IGNORECASE)
_WEEKDAY = re.compile(r"[MTWFS]|(MO|TU|WE|TH|FR|SA|SU)[A-Z]*\.?", re.IGNORECASE)
_DATED = ("start", "end", "date", "arrival_date")


def list_names(headings: Sequence[str], chosen: Mapping[str, str]) -> list[str]:
    """As `roster_names`, for a table with no flights: there FROM and TO are dates, and ID or NAME may be the person."""
    names, keys = roster_names(headings, chosen), [clockless_key(heading) for heading in headings]

    def assign(field: str, words: str) -> None:
        columns = (
            at for word in words.split() for at, key in enumerate(keys) if key == word and names[at] not in chosen
        )
        if field not in (*names, *chosen) and (column := next(columns, None)) is not None:
            names[column] = field

    spelt = [key for key, name in zip(keys, names, strict=True) if name in _OF_FLIGHTS]
    has_both = {"from", "to"} & {*keys} and {"start", "starttime"} & {*keys}
    if not has_both and {*spelt} <= {word for words in _EDGES.values() for word in words.split()}:
        for field, words in _EDGES.items():
            assign(field, words)
    if _OF_FLIGHTS.isdisjoint(names):
        marks = (_marks(each) or rank_column({each: "x"}) for each in headings)
        if not {"base", "wish"}.isdisjoint(names) or any(marks):
            assign("crew", _PERSON)
    return names


def _marks(heading: str) -> bool:
    return is_day(heading) or leave_heading(heading) is not None


def is_list(names: Sequence[str]) -> bool:
    return "crew" in names and ("kind" in names or _OF_FLIGHTS.isdisjoint(names))


def has_flights(names: Sequence[str]) -> bool:
    return not _OF_FLIGHTS.isdisjoint(names)


def settle_columns(sheet: Sheet, names: list[str], legs: LegReader) -> None:
    """Correct the names that only the cells can settle. TYPE may be an aircraft's, and ABSENCE hold the kinds."""
    if has_flights(names):
        return
    keys, chosen = [heading_key(heading) for heading in sheet.headings], legs.table.columns
    declared = legs.kinds("", "") if legs.kinds else ()
    is_dated = not {*_DATED}.isdisjoint(names)

    def has_kinds(column: int, share: float = 0.0) -> bool:
        known = [bool(kind_of_code(text, legs.table.codes, declared)) for text in sheet.values(column)]
        return any(known) and sum(known) >= share * len(known)

    if "kind" in names and "kind" not in chosen and keys[column := names.index("kind")] == "type":
        are_aircraft = not has_kinds(column) and all(re.search(r"\d\d", each) for each in sheet.values(column))
        names[column] = "type" if are_aircraft or not is_dated else "kind"
    if "kind" not in (*names, *chosen) and is_dated:
        free = [column for column, name in enumerate(names) if name not in (*OF_CREW, *_DATED, "rank")]
        free = [column for column in free if not is_day(sheet.headings[column])]
        named = [column for column in free if keys[column] in _KIND.split()]
        is_span = "start" in names or {"date", "arrival_date"} <= {*names}
        sure = [column for column in named if keys[column].startswith(("absence", "leave", *["reason"] * is_span))]
        sure += [column for column in named if has_kinds(column) or ("start" in names and "code" in keys[column])]
        # Under any other heading, AL may be someone's initials.
        if found := sure or [column for column in free if is_span and has_kinds(column, 0.5)]:
            names[found[0]] = "kind"
        elif is_span and (said := _OF_LEAVE.search(" ".join(sheet.title))) and not any(map(_marks, sheet.headings)):
            problem = f"its title speaks of {said[0]}, but its dates would be read as the time for work"
            raise Code.AMBIGUOUS.error(problem, "head them 'leave from' and 'leave to'", sheet.place)
    for column, name in enumerate(names):
        is_employment = name in ("date", "arrival_date") and "kind" not in names and name not in chosen
        if is_employment or (name in ("code", "duty", "fleet") and name not in chosen):
            names[column] = column_name(sheet.headings[column])
        if name == "date" == names[column] and is_employment:
            names[column] = PREFIX + name


def drop_weekdays(sheet: Sheet, names: Sequence[str], days: Sequence[int]) -> None:
    """A grid may have a line of weekdays under its dates."""
    cells = sheet.rows[0][1] if days and sheet.rows else []
    if cells and not cells[names.index("crew")] and all(_WEEKDAY.fullmatch(cells[day]) for day in days):
        del sheet.rows[0]


def name_people(table: Sequence[Row], sheet: Sheet, names: Sequence[str]) -> None:
    """A row with no kind is a person's, with their period if it has one. The columns that it fills are attributes."""
    _take_employment(table, sheet, names)
    rows = [(row.place, row.cells) for row in table]
    own = [(place, row) for place, row in rows if not row.get("kind") or kind_of(row) == "period"]
    known = (*OF_CREW, *TIMED, "kind", "time_zone")
    theirs = {name for _, row in own for name, text in row.items() if text and name not in known}
    theirs |= {name for name in rows[0][1] if name in ("rank", "seniority")}
    for place, row in own:
        if not row.get("kind"):
            if flown := [name for name in (*_OF_FLIGHTS, "start", "end", "date") if row.get(name) and "kind" in row]:
                raise Code.MISSING_VALUE.error(f"kind is empty, though the row has {min(flown)}", "fill it in", place)
            row["kind"] = "period" if row.get("start") or row.get("end") else ""
    people = {id(row) for _, row in own}
    for place, row in rows:
        if (text := row.get("seniority", "")) and text[-4:-3] in (".", ",") and not has_date(text):
            sheet.number("seniority", text, place)
        for name in sorted(theirs):
            if not name.startswith(PREFIX) and (id(row) in people or name not in (*FIELDS, *MEASURES, "airport")):
                row[PREFIX + name] = row.pop(name, "") or row.get(PREFIX + name, "")
    described = {row["crew"] for _, row in own}
    _take_from_time_off([row for row in table if row.cells["crew"] not in described], known)


def _take_employment(table: Sequence[Row], sheet: Sheet, names: Sequence[str]) -> None:
    """START DATE is the person's, unless it dates the row's activity. Such dates are spelt out, in no order."""
    for name, heading in zip(names, sheet.headings, strict=True):
        if heading_key(heading) not in (*JOINS, *LEAVES) or name in ("start", "end"):
            continue
        for row in table:
            cells = row.cells
            text, own = cells[name], cells.get("start" if name == "date" else "end", "")
            if name in _DATED and cells.get("kind") and (not has_date(own) or own.startswith(text)):
                continue
            # One that cannot be read is refused only where it matters.
            with suppress(InputError):
                text = str(read_stamp(text, row.reader.order).day or text)
            del cells[name]
            cells[PREFIX + column_name(heading).removeprefix(PREFIX)] = text


def _take_from_time_off(table: Sequence[Row], known: Sequence[str]) -> None:
    """No rule reads an attribute of time off. One that never differs belongs to someone with no row of their own."""
    cells_of = defaultdict[tuple[str, str], list[dict[str, str]]](list)
    for row in table:
        is_off = kind_of_code(row.cells["kind"], row.reader.table.codes, ()) in TIME_OFF
        for name, text in row.cells.items():
            is_free = name not in known and name not in (*FIELDS, *MEASURES, "airport", "arrival_date", "pairing")
            if text and is_free and not name.startswith(PREFIX) and (is_off or rank_column({name: text})):
                cells_of[row.cells["crew"], name].append(row.cells)
    for (_, name), rows in cells_of.items():
        for cells in rows if len({cells[name] for cells in rows}) == 1 else ():
            cells[PREFIX + name] = cells.pop(name)
