"""JSON files, and the legs and pairings that plans and rosters both hold."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from legality.errors import InputError
from legality.formats.files import FilePath, read_text
from legality.formats.instants import Times, read_instant
from legality.formats.options import require_choices
from legality.formats.sheet import column_name
from legality.formats.stamps import DateOrder
from legality.model.airports import Airports
from legality.model.legs import FIELDS, TEXT_FIELDS, TIME_FIELDS, Leg, Pairing, Schedule
from legality.model.times import format_instant

_WHOLE = ("origin", "destination", "departure", "arrival")


def read_json(path: FilePath, noun: str) -> Any:
    def refuse_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        found = dict(pairs)
        if len(found) < len(pairs):
            keys = [key for key, _ in pairs]
            twice = next(key for key in keys if keys.count(key) > 1)
            owner = f"the object with id '{found['id']}'" if "id" in found else "an object"
            raise InputError(f"{path}: {owner} has the key '{twice}' twice; keep one")
        return found

    try:
        return json.loads(read_text(path), object_pairs_hook=refuse_repeats)
    except json.JSONDecodeError as error:
        raise InputError(f"{path}:{error.lineno}:{error.colno}: {error.msg}; {noun} must be valid JSON") from None
    except (RecursionError, ValueError):
        raise InputError(f"{path}: the JSON nests too deeply or holds a huge number; check that it is {noun}") from None


def require_schema(place: object, found: object, schema: int) -> None:
    if found not in (schema, str(schema)):
        raise InputError(
            f"{place}: this Dutyline reads schema {schema}, not {found!r}; correct it, or upgrade Dutyline"
        )


def as_json(value: object) -> str:
    return json.dumps(value, ensure_ascii=False, allow_nan=False)


def as_cells(record: Mapping[str, object]) -> dict[str, str]:
    """An object's values as text, under the names that rules read."""
    given = ((column_name(key), value) for key, value in record.items() if value is not None)
    return {name: value.strip() if isinstance(value, str) else json.dumps(value) for name, value in given}


def leg_record(leg: Leg) -> dict[str, Any]:
    return _leg_cells(leg) | {"deadhead": leg.deadhead}


def _leg_cells(leg: Leg) -> dict[str, str]:
    return {
        "id": leg.id,
        "origin": leg.origin,
        "destination": leg.destination,
        **{name: format_instant(instant) for name in TIME_FIELDS if (instant := getattr(leg, name))},
        **{name: text for name in TEXT_FIELDS if (text := getattr(leg, name))},
        **leg.attributes,
    }


@dataclass(frozen=True, slots=True)
class LegReader:
    """A leg that gives only its `id` is looked up in `schedule`."""

    schedule: Schedule | None
    airports: Airports
    times: Times
    order: DateOrder | None = None

    def __post_init__(self) -> None:
        require_choices(self.times, self.order)

    def instant(self, text: str, airport: str) -> datetime:
        return read_instant(text, airport, self.airports, self.times, self.order)

    def pairing(self, entry: object, place: str, spare_id: str, spare_base: str = "") -> Pairing:
        base = entry.get("base", spare_base) if isinstance(entry, dict) else None
        if not isinstance(entry, dict) or not isinstance(base, str) or not base.strip():
            raise InputError(f'{place} has no base; add the home airport, as in "base": "MAD"')
        if not isinstance(entry.get("legs"), list) or not entry["legs"]:
            raise InputError(f'{place} has no legs; add "legs": [...], or remove the pairing')
        name = spare_id if entry.get("id") in (None, "") else str(entry["id"])
        legs = []
        for position, leg in enumerate(entry["legs"], 1):
            try:
                legs.append(self.leg(leg, f"{name}.{position}" if spare_base else f"L{position}"))
            except InputError as error:
                raise InputError(f"{place}, leg {position}: {error}") from None
        return Pairing(name, base.strip().upper(), legs)

    def leg(self, entry: object, spare_id: str) -> Leg:
        if isinstance(entry, str):
            entry = {"id": entry}
        if not isinstance(entry, dict):
            raise InputError('this is not a leg; write an object such as {"id": "M01"}')
        deadhead = next((value for key, value in entry.items() if column_name(key) == "deadhead"), None)
        if not isinstance(deadhead, bool | None):
            raise InputError(f"deadhead is {as_json(str(deadhead))}; write true or false, without quotation marks")
        cells = as_cells(entry)
        scheduled = self.schedule.get(cells.get("id", "")) if self.schedule else None
        cells = {"id": spare_id, **(_leg_cells(scheduled) if scheduled else {}), **cells}
        if missing := [name for name in _WHOLE if not cells.get(name)]:
            if self.schedule is None:
                raise InputError(f"'{cells['id']}' has no {missing[0]}; add it, or name the schedule with --schedule")
            raise InputError(f"'{cells['id']}' is not in the schedule; correct the id, or give the leg's {missing[0]}")
        origin, destination = cells["origin"].upper(), cells["destination"].upper()
        return Leg(
            cells["id"],
            origin,
            destination,
            self.instant(cells["departure"], origin),
            self.instant(cells["arrival"], destination),
            deadhead=bool(deadhead),
            flight=cells.get("flight", ""),
            fleet=cells.get("fleet", ""),
            tail=cells.get("tail", ""),
            carry=cells.get("carry", "").lower(),
            report=self.instant(cells["report"], origin) if cells.get("report") else None,
            release=self.instant(cells["release"], destination) if cells.get("release") else None,
            attributes={name: value for name, value in cells.items() if value and name not in FIELDS},
        )
