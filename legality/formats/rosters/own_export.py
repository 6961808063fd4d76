"""Dutyline's export of rosters, perhaps edited in a spreadsheet. Its headings are exact, so none is guessed at."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from legality.errors import Code
from legality.formats.plans.planned import PLAN_CELLS
from legality.formats.plans.records import LegReader, as_code, require_schema
from legality.formats.plans.seats import take_seats
from legality.formats.rosters.codes import FLIGHTS
from legality.formats.rosters.crew_ids import doubt_twins
from legality.formats.rosters.parts import PartReader, at_place, kind_of
from legality.formats.tables.sheet import Sheet, column_name, named_rows
from legality.formats.text.dates import has_date, read_stamp, settle_order
from legality.formats.text.sizes import require_within
from legality.model.history import MEASURES, History
from legality.model.legs import FIELDS, PLANNED_TIMES, TIME_FIELDS, Leg, Pairing
from legality.model.rosters import Activity, Roster, operator_in

SCHEMA = 2
# Before the kind, on the rows of the roster as it was published.
PUBLISHED = "published "
# Before the name of an attribute or an amount, in a heading.
OF_CREW, OF_TOTAL, OF_ENTRY = "crew.", "total.", "leg."
_DERIVED = ("duty", "cost", "verdict")
_OF_PAIRING = ("pairing", "pairing_base", "pairing_repeat")
_OF_ENTRY = (*FIELDS, *PLAN_CELLS)
# An attribute with such a name is written after `OF_ENTRY`.
HEADINGS = (
    *("roster", "crew", "base", "kind", "reason", "schema", "category", "spare_id"),
    *(*_DERIVED, *_OF_PAIRING, *_OF_ENTRY),
)
_ONCE = ("period", "acclimatised", "recovery_rest")
_Rows = list[tuple[str, dict[str, str]]]


def is_own_export(headings: Sequence[str]) -> bool:
    names = {*map(column_name, headings)}
    return {"roster", "base", "kind"} <= names and "crew" not in names and bool(names & {"schema", "verdict"})


def rosters_in_export(sheet: Sheet, legs: LegReader) -> list[Roster]:
    """The rows may stand in any order. Times are UTC, also where a spreadsheet has dropped the Z."""
    if "schema" not in (names := [*map(column_name, sheet.headings)]):
        problem = "this export is of version 1, which lacks the rosters' history and days off"
        raise Code.WRONG_KIND_OF_FILE.error(problem, "use the roster file, or export that again", sheet.place)
    if not (rows := [*named_rows(sheet, names, ("roster", "kind"))]):
        raise Code.EMPTY_INPUT.error("there are no rows under the header", "add one for each activity", sheet.place)
    replace(legs.table, sheet=None, encoding=None).warn_unread(sheet.place)
    order = legs.order or settle_order(_times(rows))[0]
    legs = replace(legs, times="utc", order=order)
    _settle_clock(rows, sheet, legs)
    people: dict[str, tuple[_Rows, _Rows]] = defaultdict(lambda: ([], []))
    for place, row in rows:
        require_schema(place, row.pop("schema") or SCHEMA, SCHEMA)
        kind = row["kind"].lower()
        cells = {name: text for name, text in row.items() if text and name not in _DERIVED}
        cells["kind"] = kind_of({"kind": kind.removeprefix(PUBLISHED)})
        people[cells.pop("roster")][kind.startswith(PUBLISHED)].append((place, cells))
    doubt_twins(people, sheet.place, legs.doubts)
    stray = [f"the file, as {each.problem} ({each.cure})" for each in sheet.unheaded]
    rosters = []
    for id, (own, published) in people.items():
        roster = _roster(id, own, sheet.place, legs)
        twin = _roster(id, published, sheet.place, legs, roster) if published else None
        rosters.append(replace(roster, published=twin, unread=[*roster.unread, *stray]) if twin or stray else roster)
    form = f"{sheet.form}, with the header on row {sheet.header_row}"
    legs.notes.extend([("Format", form), ("Layout", "Dutyline's export"), ("Times", "UTC")])
    legs.doubts.warn()
    return rosters


def _times(rows: _Rows) -> Iterator[tuple[str, str]]:
    return ((place, row[name]) for place, row in rows for name in (*TIME_FIELDS, *PLANNED_TIMES) if row.get(name))


def _settle_clock(rows: _Rows, sheet: Sheet, legs: LegReader) -> None:
    if sheet.form.startswith("workbook"):
        # A workbook's column that holds nothing but midnights comes as dates alone.
        for name in (*TIME_FIELDS, *PLANNED_TIMES):
            filled = [row for _, row in rows if row.get(name)]
            if all(len(row[name]) == len("2027-01-11") and row[name][4] == "-" for row in filled):
                for row in filled:
                    row[name] += "T00:00Z"
        return
    for place, text in _times(rows):
        with at_place(place):
            if not text.endswith("Z") and has_date(text) and read_stamp(text, legs.order).offset is None:
                legs.doubts.add(
                    "clock", place, f"'{text}' is read as UTC, as an export's times are", "or add an offset"
                )


def _roster(id: str, rows: _Rows, owner: str, legs: LegReader, twin_of: Roster | None = None) -> Roster:
    facts = _facts(rows)
    if "base" not in facts:
        raise Code.MISSING_VALUE.error(f"roster {id} has no base", "give it on one of its rows", owner)
    base, own_category = facts.pop("base"), facts.pop("category", "")
    category, attributes = (twin_of.category, twin_of.attributes) if twin_of else ("", facts)
    reader, seen = PartReader(legs, base, own_category or category, operator_in(attributes)), set[str]()
    whole: dict[str, Any] = {"legs": [], "activities": [], "unread": []}
    history: dict[str, Any] = {"totals": []}
    trips: dict[tuple[str, ...], list[Leg]] = defaultdict(list)
    seats: dict[tuple[str, ...], dict[str, int]] = defaultdict(dict)
    for place, row in rows:
        with at_place(place):
            if "pairing" in row:
                take_seats(row, seats[tuple(row.get(name, "") for name in _OF_PAIRING)])
            # An activity has an id, which tells it from these rows if a ruleset gives its kind one of their names.
            kind = "" if "id" in row else row["kind"]
            if kind in _ONCE and kind in seen:
                raise Code.DUPLICATE.error(f"roster {id} has a second row of the kind {kind}", "keep one")
            seen.add(kind)
            if kind == "period":
                whole["start"] = reader.instant(row.pop("departure", ""))
                whole["end"] = reader.instant(row.pop("arrival", ""), closing=True)
            elif kind == "total":
                others = _take(row, [name for name in row if name.startswith(OF_TOTAL)], OF_TOTAL)
                cells = _take(row, ("departure", "arrival")) | _take(others, MEASURES)
                history["totals"].append(reader.total(cells, others))
                require_within("its history", "totals for one crew member", len(history["totals"]), "join some")
            elif kind == "acclimatised":
                history["acclimatised_to"] = as_code(row.pop("origin", ""))
                history["away_since"] = reader.instant(row.pop("arrival", ""))
            elif kind == "recovery_rest":
                history["recovery_rest_end"] = reader.instant(row.pop("arrival", ""), closing=True)
            elif kind == "unread":
                whole["unread"] += _take(row, ("reason",)).values()
            elif isinstance(entry := _entry(row, place, reader), Activity):
                whole["activities"].append(entry)
            elif "pairing" in row:
                trips[tuple(row.pop(name, "") for name in _OF_PAIRING)].append(entry)
            else:
                whole["legs"].append(entry)
        for name in (name for name in row if name != "kind"):
            problem, cure = f"nothing reads '{name}' on a row of the kind {row['kind']}", "move it, or clear the cell"
            legs.doubts.add(f"unread {name}", place, problem, cure, Code.UNREAD)
            whole["unread"].append(f"row {place.split()[-1]}, where {problem} ({cure})")
    with at_place(owner):
        pairings = [
            Pairing(name, as_code(home) or base, sorted(own, key=lambda leg: leg.departure), seats=seats[name, home, n])
            for (name, home, n), own in trips.items()
        ]
        attributes = {name.removeprefix(OF_CREW): text for name, text in facts.items()}
        return Roster(
            id, base, pairings, category=own_category, history=History(**history), attributes=attributes, **whole
        )


def _facts(rows: _Rows) -> dict[str, str]:
    """What is said of the crew member, out of whichever rows say it."""
    facts: dict[str, str] = {}
    for place, row in rows:
        for name in [name for name in row if name in ("base", "category") or name.startswith(OF_CREW)]:
            text = row.pop(name)
            text = {"base": as_code(text), "category": text.lower()}.get(name, text)
            if facts.setdefault(name, text) != text:
                raise Code.DUPLICATE.error(f"{name} is '{text}' here and '{facts[name]}' above", "keep one", place)
    return facts


def _entry(row: dict[str, str], place: str, reader: PartReader) -> Leg | Activity:
    """Out of `row`. Attributes keep their text, since a time in one may be local."""
    spare = row.pop("id", "") if row.pop("spare_id", "") else ""
    own = [name for name in row if name not in HEADINGS and not name.startswith(OF_TOTAL)]
    attributes, cells = _take(row, own, OF_ENTRY), _take(row, _OF_ENTRY) | {"kind": row["kind"]}
    if spare and row["kind"] not in FLIGHTS:
        cells["id"] = spare
    entry = reader.entry(cells, spare or f"row{place.split()[-1]}", place)
    return replace(entry, attributes={**entry.attributes, **attributes}) if attributes else entry


def _take(row: dict[str, str], names: Sequence[str], prefix: str = "") -> dict[str, str]:
    return {name.removeprefix(prefix): row.pop(name) for name in names if name in row}
