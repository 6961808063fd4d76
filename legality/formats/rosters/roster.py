"""Roster files."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from functools import partial
from typing import Any, NamedTuple

from legality.arguments import forgiving
from legality.errors import Code, suggest
from legality.formats.plans.choice import KEYS, read_choice
from legality.formats.plans.keys import require_roster_fields, roster_names
from legality.formats.plans.message_form import is_message
from legality.formats.plans.plan import is_json, pairings_as_json, plan_of
from legality.formats.plans.planned import plan_cells
from legality.formats.plans.records import (
    LegReader,
    TableOptions,
    as_cells,
    as_code,
    as_json,
    count_legs,
    leg_record,
    read_json,
    require_schema,
)
from legality.formats.plans.saved import SavedPlan
from legality.formats.plans.table import DERIVED_SHEETS, lacking_for_plan, plan_in_sheet
from legality.formats.rosters.aims import aims_columns
from legality.formats.rosters.codes import read_codes
from legality.formats.rosters.crew_ids import doubt_twins
from legality.formats.rosters.layouts import DutyRows
from legality.formats.rosters.open_ends import with_ends
from legality.formats.rosters.own_export import is_own_export
from legality.formats.rosters.parts import SCHEMA, PartReader, at_place
from legality.formats.rosters.staffing import read_staffing
from legality.formats.rosters.table import lacking_for_rosters, rosters_in_sheet
from legality.formats.tables.sheet import Lacking, Sheet, read_sheet
from legality.formats.text.dates import DateOrder
from legality.formats.text.files import FilePath, as_path, read_bytes, without_collector, write_text
from legality.formats.text.frames import DataFrame
from legality.formats.text.sizes import require_within
from legality.formats.text.time_zones import Times
from legality.model.airports import Airports
from legality.model.description import Choice
from legality.model.history import MEASURES, History, Total
from legality.model.legs import Leg, Pairing, Schedule
from legality.model.rosters import Activity, GroundLeg, Roster, name_of, operator_in
from legality.model.staffing import Staffing
from legality.model.times import format_duration, format_instant

_ROSTER = (
    "id",
    "base",
    "category",
    "start",
    "end",
    "attributes",
    "history",
    "pairings",
    "activities",
    "unread",
    "published",
)
_OF_THE_SOLVER = ("award", "objective", "bound", "penalties", "changed", "checked", "staffing", "recovery")
_KEYS = ("schema", "rosters", *_OF_THE_SOLVER, *KEYS)
_TOTAL = ("start", "end", *MEASURES, "others")
_HISTORY = ("acclimatised_to", "away_since", "recovery_rest_end")


class Saved(NamedTuple):
    """What a plan or a roster file holds. Only one that the solver wrote has `rules` or `staffing`."""

    subjects: list[Pairing] | list[Roster]
    rules: Choice
    plan: SavedPlan | None = None
    staffing: Staffing | None = None


@forgiving
def read_rosters(
    path: FilePath | DataFrame,
    schedule: Schedule | None = None,
    *,
    times: Times = "local",
    date_order: DateOrder | None = None,
    airports: Mapping[str, str] | None = None,
    crew: str = "",
    base: str = "",
    codes: Mapping[str, str] | FilePath | DataFrame | None = None,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> list[Roster]:
    """Read rosters from JSON, CSV, a workbook, a frame or a crew system's export.

    Args:
        path: A file, or a pandas or Polars frame.
        schedule: Where a leg that gives only its `id` is looked up.
        times: Whether a time with no `Z` or offset is `local` at its airport, `utc`, or `base` time.
        date_order: `day-first` or `month-first`, for dates such as 01/02/2027.
        airports: Time zones by airport code, to add to the published ones or replace them.
        crew: Whose the rows are, where the table does not say.
        base: The home airport, where the table does not say.
        codes: The kind that each of the airline's codes stands for, or a table of `code,kind`.
        columns: The heading of a field's column, where it is not recognised, or "" for none.
        sheet: The sheet of a workbook.
        encoding: A legacy code page, such as `cp1251`.
    """
    table = TableOptions(crew, base, read_codes(codes), columns or {}, sheet, encoding)
    return rosters_in(as_path(path), LegReader(schedule, Airports(airports), times, date_order, table=table))


@forgiving
def read_crew_list(
    path: FilePath | DataFrame,
    schedule: Schedule | None = None,
    *,
    times: Times = "local",
    date_order: DateOrder | None = None,
    airports: Mapping[str, str] | None = None,
    crew: str = "",
    base: str = "",
    codes: Mapping[str, str] | FilePath | DataFrame | None = None,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> list[Roster]:
    """As `read_rosters`, but a row with no `kind` names a person, and its other cells are that person's attributes.

    A grid of dates and columns of leave give their activities. An open end, as 9999-12-31, is read as 2199-12-30.

    Args:
        path: A file, or a pandas or Polars frame.
        schedule: Where a leg that gives only its `id` is looked up.
        times: Whether a time with no `Z` or offset is `local` at its airport, `utc`, or `base` time.
        date_order: `day-first` or `month-first`, for dates such as 01/02/2027.
        airports: Time zones by airport code, to add to the published ones or replace them.
        crew: Whose the rows are, where the table does not say.
        base: The home airport, where the table does not say.
        codes: The kind that each of the airline's codes stands for, or a table of `code,kind`.
        columns: The heading of a field's column, where it is not recognised, or "" for none.
        sheet: The sheet of a workbook.
        encoding: A legacy code page, such as `cp1251`.
    """
    table = TableOptions(crew, base, read_codes(codes), columns or {}, sheet, encoding)
    return rosters_in(
        as_path(path), LegReader(schedule, Airports(airports), times, date_order, table=table), as_list=True
    )


@without_collector()
def rosters_in(path: FilePath, reader: LegReader, *, as_list: bool = False) -> list[Roster]:
    """A crew list keeps its open ends, since rostering knows the period."""
    if is_json(path):
        reader.table.warn_unread(path)
        file = read_json(path, "a roster file")
        if reader.read_message and is_message(file):
            found = _as_rosters(*reader.read_message(file, path)[1:])
        else:
            found = _rosters_of(file, path, reader)
    else:
        lacking = partial(lacking_for_rosters, options=reader.table, as_list=as_list)
        table = _sheet(path, reader.table, lacking, lambda _: as_list)
        found = rosters_in_sheet(path, *table, reader, as_list=as_list)
    return found if as_list else [*map(with_ends, found)]


@without_collector()
def read_plan_or_rosters(path: FilePath, reader: LegReader) -> Saved:
    if is_json(path):
        reader.table.warn_unread(path)
        found = read_json(path, "a plan or roster file")
        if reader.read_message and is_message(found):
            rules, pairings, rosters = reader.read_message(found, path)
            if rosters:
                return Saved(_as_rosters(pairings, rosters), rules)
            return Saved(pairings, rules, SavedPlan(pairings=tuple(pairings), rules=rules))
        if isinstance(found, dict) and "rosters" in found:
            staffing = read_staffing(found["staffing"], path) if found.get("staffing") else None
            return Saved([*map(with_ends, _rosters_of(found, path, reader))], read_choice(found, path), None, staffing)
        plan = plan_of(found, path, reader)
    else:
        is_plan = partial(_is_plan, options=reader.table)
        sheet, rows = _sheet(
            path,
            reader.table,
            lambda names: lacking_for_plan(names) if is_plan(names) else lacking_for_rosters(names, reader.table),
            is_plan,
        )
        if not is_plan(sheet.headings):
            return Saved([*map(with_ends, rosters_in_sheet(path, sheet, rows, reader))], Choice())
        replace(reader.table, sheet=None, encoding=None).warn_unread(path)
        plan = plan_in_sheet(sheet, reader)
    return Saved(list(plan.pairings), plan.rules, plan)


def _as_rosters(pairings: Iterable[Pairing], rosters: Iterable[Roster]) -> list[Roster]:
    """A request's pairing is judged as a roster that holds only it."""
    return [*(Roster(each.id, each.base, [each]) for each in pairings), *rosters]


def _sheet(
    path: FilePath, options: TableOptions, lacking: Lacking, whole: Callable[[Sequence[str]], bool]
) -> tuple[Sheet, DutyRows]:
    """`whole` tells from the headings that every row counts, since the table is no crew system's export."""
    require_roster_fields(options.columns)
    duties = DutyRows(options.columns)
    sheet = read_sheet(
        path,
        read_bytes(path),
        lacking,
        encoding=options.encoding,
        name=options.sheet,
        cure=", or name its column with --column",
        derived=DERIVED_SHEETS,
        body=lambda headings, rows: rows if is_own_export(headings) or whole(headings) else duties(headings, rows),
    )
    return sheet, duties


def _is_plan(headings: Sequence[str], options: TableOptions) -> bool:
    """A table that names people is never a plan, since their other hours would go unjudged."""
    names = roster_names(headings, options.columns)
    return "pairing" in names and not ("crew" in names or "roster" in names or options.crew or aims_columns(headings))


def _rosters_of(file: object, path: FilePath, legs: LegReader) -> list[Roster]:
    if not isinstance(file, dict) or not isinstance(file.get("rosters"), list):
        raise Code.WRONG_KIND_OF_FILE.error(
            "there is no list of rosters", 'write {"rosters": [{"base": ..., "activities": []}]}', path
        )
    require_schema(path, file.get("schema", SCHEMA), SCHEMA)
    entries = file["rosters"]
    every: list[Any] = [*entries, *(each.get("published") for each in entries if isinstance(each, dict))]
    listed = sum(count_legs(each["pairings"], "legs") for each in every if count_legs([each], "pairings"))
    require_within(path, "legs", len(entries) + listed + count_legs(every, "activities"))
    legs.name_unread(file, _KEYS, path)
    rosters = [_roster(entry, path, number, legs) for number, entry in enumerate(entries, 1)]
    doubt_twins((roster.id for roster in rosters), path, legs.doubts)
    legs.doubts.warn()
    return rosters


def _roster(entry: Any, path: FilePath, number: int, legs: LegReader) -> Roster:
    place = f"{path}: roster {number}"
    roster = _one_version(entry, place, str(path), legs, f"R{number}")
    if entry.get("published") is None:
        return roster
    with at_place(place := f"{place}: published"):
        twin = {"id": roster.id, "base": roster.base} | _object(entry["published"], "it", _ROSTER[:-1])
    return replace(roster, published=_one_version(twin, place, place, legs, roster.id, roster))


def _one_version(
    entry: Any, place: str, owner: str, legs: LegReader, spare_id: str, twin_of: Roster | None = None
) -> Roster:
    """A fault of the whole roster names its id, and so needs only `owner` for a place."""
    with at_place(place):
        entry = _object(entry, "it", _ROSTER)
        cells = as_cells({key: entry.get(key) for key in _ROSTER[:5]})
        if not isinstance(entry.get("base"), str) or not cells["base"]:
            raise Code.MISSING_VALUE.error("it has no base", 'add the home airport, as in "base": "MAD"')
        legs = legs.at_base(as_code(cells["base"]))
        attributes = legs.attributes(as_cells(_object(entry.get("attributes"), "'attributes'")))
        category = (twin_of.category if twin_of else "") or cells.get("category", "").lower()
        operator = operator_in(twin_of.attributes if twin_of else attributes)
        reader = PartReader(legs, as_code(cells["base"]), category, operator)
        trips = _list(entry, "pairings")
    pairings = [
        legs.pairing(pairing, f"{place}: pairing {position}", f"P{position}", reader.base)
        for position, pairing in enumerate(trips, 1)
    ]
    with at_place(place):
        entries = []
        for position, each in enumerate(_list(entry, "activities"), 1):
            with at_place(f"activity {position}"):
                record = {"id": each} if isinstance(each, str) else _object(each, "it")
                entries.append(reader.entry(as_cells(record), f"A{position}", f"{place}: activity {position}"))
        with at_place("history"):
            history = _history(_object(entry.get("history"), "it", ("totals", *_HISTORY)), reader)
        start, end = reader.instant(cells.get("start", "")), reader.instant(cells.get("end", ""), closing=True)
    with at_place(owner):
        return Roster(
            cells.get("id") or spare_id,
            reader.base,
            pairings,
            [each for each in entries if isinstance(each, Activity)],
            legs=[each for each in entries if isinstance(each, Leg)],
            category=cells.get("category", "").lower(),
            history=history,
            start=start,
            end=end,
            attributes=attributes,
            unread=[*map(str, _list(entry, "unread"))],
        )


def _history(record: dict[str, Any], reader: PartReader) -> History:
    cells, totals = as_cells({key: record.get(key) for key in _HISTORY}), []
    require_within("its totals", "totals for one crew member", len(_list(record, "totals")), "join some")
    for position, total in enumerate(_list(record, "totals"), 1):
        with at_place(f"total {position}"):
            totals.append(_total(_object(total, "it"), reader))
    airport = as_code(cells.get("acclimatised_to", ""))
    return History(
        totals=totals,
        acclimatised_to=airport,
        away_since=reader.instant(cells.get("away_since", ""), airport),
        recovery_rest_end=reader.instant(cells.get("recovery_rest_end", ""), closing=True),
    )


def _total(record: dict[str, Any], reader: PartReader) -> Total:
    for key in (key for key in record if key not in _TOTAL):
        own = f"""a total of the ruleset's own goes in "others": {{"{key[:40]}": ...}}"""
        raise Code.UNKNOWN_NAME.error(f"unknown key '{key}'", f"{suggest(key[:40], _TOTAL)} ({own})")
    others = as_cells(_object(record.get("others"), "'others'"))
    return reader.total(as_cells({key: record.get(key) for key in _TOTAL[:-1]}), others)


def _object(value: object, what: str, keys: Collection[str] | None = None) -> dict[str, Any]:
    """A key that is not known is refused, since a misspelt one would drop hours without a word."""
    if not isinstance(value, dict | None):
        raise Code.FILE_SYNTAX.error(f"{what} is not an object", "write its keys and values in {...}")
    for key in value or ():
        if keys is not None and key not in keys:
            raise Code.UNKNOWN_NAME.error(f"unknown key '{key}'", suggest(key[:40], keys))
    return value or {}


def _list(record: Mapping[str, Any], key: str) -> list[Any]:
    if not isinstance(record.get(key), list | None):
        raise Code.FILE_SYNTAX.error(f"'{key}' is not a list", "write it in [...]")
    return record.get(key) or []


@forgiving
def write_rosters(path: FilePath, rosters: Iterable[Roster], extra: Mapping[str, object] | None = None) -> None:
    """Write rosters as JSON, atomically, with every leg whole.

    Args:
        path: The file to replace.
        rosters: What to write, in order.
        extra: Further keys, to follow the rosters.
    """
    if not is_json(path):
        raise Code.WRONG_KIND_OF_FILE.error("rosters are written as JSON", "give a name that ends in .json", path)
    tail = "".join(f",\n {as_json(key)}: {as_json(value)}" for key, value in (extra or {}).items())
    write_text(path, f'{{"schema": {SCHEMA},\n "rosters": [{",".join(map(_roster_as_json, rosters))}]{tail}}}\n')


def _roster_as_json(roster: Roster) -> str:
    totals = [_fields(total, _TOTAL) for total in roster.history.totals]
    history = _fields(roster.history, _HISTORY) | ({"totals": totals} if totals else {})
    head = _fields(roster, _ROSTER[:6]) | ({"history": history} if history else {})
    head |= {"unread": list(roster.unread)} if roster.unread else {}
    airports = {leg.departure: leg.origin for leg in roster.timeline.legs if isinstance(leg, GroundLeg)}
    records = [leg_record(leg) for leg in roster.legs] + [
        {"airport": airports.get(each.start, roster.base)}
        | _fields(each, ("id", "kind", "airport", "start", "end"))
        | {"kind": name_of(each)}
        | dict(each.attributes)
        | plan_cells(each)
        for each in roster.activities
    ]
    lines = ",".join(f"\n   {as_json(record)}" for record in records)
    entries = f'"pairings": [{pairings_as_json(roster.pairings)}],\n  "activities": [{lines}]'
    twin = f',\n  "published":{_roster_as_json(roster.published)}' if roster.published else ""
    return f"\n {as_json(head)[:-1]},\n  {entries}{twin}}}"


def _fields(item: object, names: Iterable[str]) -> dict[str, Any]:
    """Those fields that are set, as files write them."""

    def written(value: Any) -> Any:
        if isinstance(value, timedelta):
            return format_duration(value / timedelta(minutes=1))
        return (
            format_instant(value) if isinstance(value, datetime) else value if isinstance(value, str) else dict(value)
        )

    return {name: written(value) for name in names if (value := getattr(item, name)) not in (None, "", {})}
