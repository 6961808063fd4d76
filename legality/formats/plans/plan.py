"""Plan files: their pairings, and what the solver said of them."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from legality.arguments import forgiving
from legality.errors import Code, InputError, within
from legality.formats.plans.choice import KEYS, read_choice
from legality.formats.plans.message_form import is_message
from legality.formats.plans.records import LegReader, as_json, count_legs, leg_record, read_json, require_schema
from legality.formats.plans.saved import SavedPlan, SavedUncovered
from legality.formats.plans.table import DERIVED_SHEETS, lacking_for_plan, plan_in_sheet
from legality.formats.tables.sheet import read_sheet
from legality.formats.text.dates import DateOrder
from legality.formats.text.files import FilePath, as_path, read_bytes, without_collector, write_text
from legality.formats.text.frames import DataFrame
from legality.formats.text.sizes import require_within
from legality.formats.text.time_zones import Times
from legality.model.airports import Airports
from legality.model.legs import Pairing, Schedule

# A plan whose pairings state seats has the later schema, since a release that knows none would give each a whole crew.
SCHEMA, _WITH_SEATS = 1, 1.1
_KEYS = (
    *("schema", "pairings", "uncovered", "objective", "bound", "bound_proven", "penalties", "changed", "bases"),
    *("method", "horizon", "repeats", "stages", "stopped", "checked", "limits", "assumptions", *KEYS),
)
_TABLES = {".csv", ".tsv", ".txt", ".xlsx", ".xls", ".html", ".htm"}


@forgiving
def read_pairings(
    path: FilePath | DataFrame,
    schedule: Schedule | None = None,
    *,
    times: Times = "local",
    airports: Mapping[str, str] | None = None,
    date_order: DateOrder | None = None,
) -> list[Pairing]:
    """Read the pairings of a plan, in JSON or exported as a table. Those in JSON keep the `cost` that they state.

    Args:
        path: A file, or a pandas or Polars frame.
        schedule: Where a leg that gives only its `id` is looked up.
        times: Whether a time with no `Z` or offset is `local` at its airport, or `utc`.
        date_order: `day-first` or `month-first`, for dates such as 01/02/2027.
        airports: Time zones by airport code, to add to the published ones or replace them.
    """
    path, reader = as_path(path), LegReader(schedule, Airports(airports), times, date_order)
    if is_json(path):
        return pairings_of(read_json(path, "a plan"), path, reader)
    return list(read_plan(path, reader).pairings)


def pairings_of(plan: object, path: FilePath, reader: LegReader) -> list[Pairing]:
    if not isinstance(plan, dict) or not isinstance(plan.get("pairings"), list):
        raise Code.WRONG_KIND_OF_FILE.error(
            "there is no list of pairings", 'write {"pairings": [{"base": ..., "legs": [...]}]}', path
        )
    if plan.get("schema") != _WITH_SEATS:
        require_schema(path, plan.get("schema", SCHEMA), SCHEMA)
    require_within(path, "legs", count_legs(plan["pairings"], "legs"))
    reader.name_unread(plan, _KEYS, path)
    pairings = [
        reader.pairing(entry, f"{path}: pairing {number}", f"P{number}")
        for number, entry in enumerate(plan["pairings"], 1)
    ]
    reader.doubts.warn()
    costs = (
        _amount(entry.get("cost"), f"{path}: the cost of {it.id}")
        for it, entry in zip(pairings, plan["pairings"], strict=True)
    )
    return [it if cost is None else replace(it, cost=cost) for it, cost in zip(pairings, costs, strict=True)]


@forgiving
def write_pairings(path: FilePath, pairings: Iterable[Pairing], extra: Mapping[str, object] | None = None) -> None:
    """Write pairings as JSON, atomically, with every leg whole.

    Args:
        path: The file to replace.
        pairings: What to write, in order.
        extra: Further keys, to follow the pairings.
    """
    if not is_json(path) and not os.fspath(path).endswith(".txt"):
        cure = "give a name that ends in .json; legality.report.Report(pairings).write makes a table or a page"
        raise Code.WRONG_KIND_OF_FILE.error("pairings are written as JSON", cure, path)
    tail = "".join(f",\n {as_json(key)}: {as_json(value)}" for key, value in (extra or {}).items())
    pairings = [*pairings]
    schema = _WITH_SEATS if any(each.seats for each in pairings) else SCHEMA
    write_text(path, f'{{"schema": {schema},\n "pairings": [{pairings_as_json(pairings)}]{tail}}}\n')


def pairings_as_json(pairings: Iterable[Pairing]) -> str:
    """The inside of a list of pairings, with each leg on a line of its own."""
    blocks = []
    for pairing in pairings:
        seats = {"seats": dict(pairing.seats)} if pairing.seats else {}
        head = as_json({"id": pairing.id, "base": pairing.base, "cost": pairing.cost, **seats})[:-1]
        legs = ",\n".join(f"   {as_json(leg_record(leg))}" for leg in pairing.legs)
        blocks.append(f'\n  {head}, "legs": [\n{legs}]}}')
    return ",".join(blocks)


def is_json(path: FilePath) -> bool:
    """By its name, so that a pipe is read only once. Any file not named as a table is JSON."""
    name = os.fspath(path)
    return not _TABLES & set(Path(name.lower()).suffixes[-2:]) or name.endswith(".json")


@without_collector()
def read_plan(path: FilePath, reader: LegReader) -> SavedPlan:
    if not is_json(path):
        return plan_in_sheet(read_sheet(path, read_bytes(path), lacking_for_plan, derived=DERIVED_SHEETS), reader)
    return plan_of(read_json(path, "a plan"), path, reader)


def plan_of(plan: Any, path: FilePath, reader: LegReader) -> SavedPlan:
    if reader.read_message and is_message(plan):
        rules, asked, rosters = reader.read_message(plan, path)
        if rosters:
            raise Code.WRONG_KIND_OF_FILE.error("this holds rosters", "give a plan, or a request with pairings", path)
        return SavedPlan(pairings=tuple(asked), rules=rules)
    pairings = pairings_of(plan, path, reader)

    def part(key: str, kind: type, words: str) -> Any:
        if not isinstance(plan.get(key), kind | None):
            raise Code.BAD_VALUE.error(f"'{key}' is not {words}", "correct it, or leave it out", path)
        return plan.get(key) or kind()

    require_within(path, "legs", len(part("uncovered", list, "a list")))
    return SavedPlan(
        pairings=tuple(pairings),
        uncovered=tuple(
            _uncovered(entry, reader, f"{path}: uncovered leg {number}")
            for number, entry in enumerate(part("uncovered", list, "a list"), 1)
        ),
        objective=_amount(plan.get("objective"), f"{path}: the objective"),
        bound=_amount(plan.get("bound"), f"{path}: the bound"),
        stopped=part("stopped", str, "text"),
        bases=tuple(map(str, part("bases", list, "a list"))),
        bound_proven=part("bound_proven", bool, "true or false"),
        penalties={
            name: _amount(amount, f"{path}: the penalty for {name}") or 0.0
            for name, amount in part("penalties", dict, "an object").items()
        },
        rules=read_choice(plan, path),
        repeats=bool(plan.get("repeats")),
    )


def _amount(value: Any, what: str) -> float | None:
    if value is not None and (type(value) not in (int, float) or not -1e300 < value < 1e300):
        raise Code.BAD_VALUE.error(f"{what} is not a number", "write one without quotation marks, or leave it out")
    return None if value is None else float(value)


def _uncovered(entry: object, reader: LegReader, place: str) -> SavedUncovered:
    record = {"id": entry} if isinstance(entry, str) else entry
    if not isinstance(record, dict) or "id" not in record:
        raise Code.FILE_SYNTAX.error(f"{place} has no id", 'write it as {"id": "M07", "reason": "..."}')
    id, reason, edge = (str(record.get(key) or "") for key in ("id", "reason", "edge"))
    if "departure" not in record:
        return SavedUncovered(id, reason, reader.schedule.get(id) if reader.schedule else None, edge)
    try:
        cells = {key: value for key, value in record.items() if key not in ("reason", "edge")}
        return SavedUncovered(id, reason, reader.leg(cells, id), edge)
    except InputError as error:
        raise within(place, error) from None
