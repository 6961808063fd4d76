"""The pairings of a plan file."""

from collections.abc import Iterable, Mapping

from legality.errors import InputError
from legality.formats.files import FilePath, write_text
from legality.formats.instants import Times
from legality.formats.records import LegReader, as_json, count_legs, leg_record, read_json, require_schema
from legality.formats.sizes import require_within
from legality.formats.stamps import DateOrder
from legality.model.airports import Airports
from legality.model.legs import Pairing, Schedule

SCHEMA = 1
_KEYS = (
    *("schema", "pairings", "uncovered", "objective", "bound", "bound_proven", "penalties", "changed", "bases"),
    *("method", "horizon", "repeats", "ruleset", "operator", "category", "revision", "stages", "limits"),
    "assumptions",
)


def read_pairings(
    path: FilePath,
    schedule: Schedule | None = None,
    *,
    times: Times = "local",
    airports: Mapping[str, str] | None = None,
    date_order: DateOrder | None = None,
) -> list[Pairing]:
    """Read the pairings of a plan. A leg that gives only its `id` is looked up in `schedule`."""
    return pairings_of(read_json(path, "a plan"), path, LegReader(schedule, Airports(airports), times, date_order))


def pairings_of(plan: object, path: FilePath, reader: LegReader) -> list[Pairing]:
    if not isinstance(plan, dict) or not isinstance(plan.get("pairings"), list):
        raise InputError(
            f'{path}: there is no list of pairings; write {{"pairings": [{{"base": ..., "legs": [...]}}]}}'
        )
    require_schema(path, plan.get("schema", SCHEMA), SCHEMA)
    require_within(path, "legs", count_legs(plan["pairings"], "legs"))
    reader.name_unread(plan, _KEYS, path)
    pairings = [
        reader.pairing(entry, f"{path}: pairing {number}", f"P{number}")
        for number, entry in enumerate(plan["pairings"], 1)
    ]
    reader.doubts.warn()
    return pairings


def write_pairings(path: FilePath, pairings: Iterable[Pairing], extra: Mapping[str, object] | None = None) -> None:
    """Write pairings as a plan file, atomically, with every leg whole. `extra` adds keys after the pairings."""
    tail = "".join(f",\n {as_json(key)}: {as_json(value)}" for key, value in (extra or {}).items())
    write_text(path, f'{{"schema": {SCHEMA},\n "pairings": [{pairings_as_json(pairings)}]{tail}}}\n')


def pairings_as_json(pairings: Iterable[Pairing]) -> str:
    """The inside of a list of pairings, with each leg on a line of its own."""
    blocks = []
    for pairing in pairings:
        head = as_json({"id": pairing.id, "base": pairing.base, "cost": pairing.cost})[:-1]
        legs = ",\n".join(f"   {as_json(leg_record(leg))}" for leg in pairing.legs)
        blocks.append(f'\n  {head}, "legs": [\n{legs}]}}')
    return ",".join(blocks)
