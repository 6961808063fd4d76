"""The pairings of a plan file."""

import json
from collections.abc import Iterable, Mapping
from typing import Any

from legality.errors import InputError
from legality.formats.files import FilePath, read_text, write_text
from legality.formats.instants import Times
from legality.formats.schedule import leg_from_cells
from legality.formats.sheet import column_name
from legality.model.airports import Airports
from legality.model.legs import TEXT_FIELDS, TIME_FIELDS, Leg, Pairing, Schedule
from legality.model.times import format_instant

SCHEMA = 1
_WHOLE = ("origin", "destination", "departure", "arrival")


def read_pairings(
    path: FilePath,
    schedule: Schedule | None = None,
    *,
    times: Times = "local",
    airports: Mapping[str, str] | None = None,
) -> list[Pairing]:
    """Read the pairings of a plan. A leg that gives only its `id` is looked up in `schedule`."""
    plan = _read_json(path)
    if not isinstance(plan, dict) or not isinstance(plan.get("pairings"), list):
        raise InputError(
            f'{path}: there is no list of pairings; write {{"pairings": [{{"base": ..., "legs": [...]}}]}}'
        )
    if plan.get("schema", SCHEMA) not in (SCHEMA, str(SCHEMA)):
        raise InputError(
            f"{path}: this Dutyline reads schema {SCHEMA}, not {plan['schema']!r}; correct it, or upgrade Dutyline"
        )
    zones = Airports(airports)
    pairings = []
    for number, entry in enumerate(plan["pairings"], 1):
        place = f"{path}: pairing {number}"
        if not isinstance(entry, dict) or not isinstance(entry.get("base"), str) or not entry["base"].strip():
            raise InputError(f'{place} has no base; add the home airport, as in "base": "MAD"')
        if not isinstance(entry.get("legs"), list) or not entry["legs"]:
            raise InputError(f'{place} has no legs; add "legs": [...], or remove the pairing')
        legs = []
        for position, leg in enumerate(entry["legs"], 1):
            try:
                legs.append(_read_leg(leg, f"L{position}", schedule, zones, times))
            except InputError as error:
                raise InputError(f"{place}, leg {position}: {error}") from None
        pairings.append(Pairing(str(entry.get("id") or f"P{number}"), entry["base"].strip().upper(), legs))
    return pairings


def write_pairings(path: FilePath, pairings: Iterable[Pairing], extra: Mapping[str, object] | None = None) -> None:
    """Write pairings as a plan file, atomically, with every leg whole. `extra` adds keys after the pairings."""
    blocks = []
    for pairing in pairings:
        head = _json({"id": pairing.id, "base": pairing.base, "cost": pairing.cost})[:-1]
        legs = ",\n".join(f"   {_json(_cells(leg) | {'deadhead': leg.deadhead})}" for leg in pairing.legs)
        blocks.append(f'\n  {head}, "legs": [\n{legs}]}}')
    tail = "".join(f",\n {_json(key)}: {_json(value)}" for key, value in (extra or {}).items())
    write_text(path, f'{{"schema": {SCHEMA},\n "pairings": [{",".join(blocks)}]{tail}}}\n')


def _json(value: object) -> str:
    return json.dumps(value, ensure_ascii=False, allow_nan=False)


def _cells(leg: Leg) -> dict[str, Any]:
    return {
        "id": leg.id,
        "origin": leg.origin,
        "destination": leg.destination,
        **{name: format_instant(instant) for name in TIME_FIELDS if (instant := getattr(leg, name))},
        **{name: text for name in TEXT_FIELDS if (text := getattr(leg, name))},
        **leg.attributes,
    }


def _read_json(path: FilePath) -> Any:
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
        raise InputError(f"{path}:{error.lineno}:{error.colno}: {error.msg}; a plan must be valid JSON") from None
    except (RecursionError, ValueError):
        raise InputError(f"{path}: the JSON nests too deeply or holds a huge number; check that it is a plan") from None


def _read_leg(entry: object, spare_id: str, schedule: Schedule | None, airports: Airports, times: Times) -> Leg:
    if isinstance(entry, str):
        entry = {"id": entry}
    if not isinstance(entry, dict):
        raise InputError('this is not a leg; write an object such as {"id": "M01"}')
    given = {column_name(key): value for key, value in entry.items() if value is not None}
    deadhead = given.pop("deadhead", False)
    if not isinstance(deadhead, bool):
        raise InputError(f"deadhead is {_json(str(deadhead))}; write true or false, without quotation marks")
    cells = {name: value.strip() if isinstance(value, str) else json.dumps(value) for name, value in given.items()}
    scheduled = schedule.get(cells.get("id", "")) if schedule else None
    cells = {"id": spare_id, **(_cells(scheduled) if scheduled else {}), **cells}
    if missing := [name for name in _WHOLE if not cells.get(name)]:
        if schedule is None:
            raise InputError(f"'{cells['id']}' has no {missing[0]}; add it, or name the schedule with --schedule")
        raise InputError(f"'{cells['id']}' is not in the schedule; correct the id, or give the leg's {missing[0]}")
    return leg_from_cells(cells, airports, times, deadhead)
