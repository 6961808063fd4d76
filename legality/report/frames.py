"""Plans, rosters and verdicts as data frames."""

from collections.abc import Iterable, Iterator
from importlib import import_module
from typing import Any, Literal

from legality.arguments import forgiving
from legality.display import Row
from legality.errors import Code
from legality.formats.plans.seats import seat_cells
from legality.model.legs import Leg, Pairing
from legality.model.rosters import Roster, name_of
from legality.model.verdicts import Verdict
from legality.report.listings import OF_LEG, STATED


@forgiving
def to_frame(
    items: Iterable[Leg | Pairing | Roster | Verdict | Row], library: Literal["pandas", "polars"] = "pandas"
) -> Any:
    """A row for each leg of a schedule, pairing or roster, for each other entry of a roster, or for each verdict.

    Times are in UTC. The frames of legs and of pairings can be read back. That of rosters leaves out their history.

    Args:
        items: Legs, pairings, rosters or verdicts. A mapping is a row as it stands.
        library: `pandas` or `polars`, which must be installed.
    """
    if library not in ("pandas", "polars"):
        raise Code.UNKNOWN_NAME.error(f"there is no library '{library}'", "choose pandas or polars")
    try:
        module = import_module(library)
    except ImportError:
        raise Code.MISSING_PACKAGE.error(f"this needs {library}", f"install it with pip install {library}") from None
    rows = [row for item in items for row in _rows(item)]
    names = dict.fromkeys(name for row in rows for name in row)
    return module.DataFrame({name: [row.get(name) for row in rows] for name in names})


def _rows(item: Leg | Pairing | Roster | Verdict | Row) -> Iterator[Row]:
    if isinstance(item, Leg):
        stated = {name: value for name in STATED if (value := getattr(item, name))}
        yield {name: getattr(item, name) for name in OF_LEG} | stated | dict(item.attributes)
    elif isinstance(item, Pairing):
        for number, leg in enumerate(item.legs):
            cost = None if number or item.cost is None else float(item.cost)
            yield {"pairing": item.id, "base": item.base, **_flown(leg), "cost": cost, **seat_cells(item)}
    elif isinstance(item, Roster):
        yield from _of_roster(item)
    elif isinstance(item, Verdict):
        yield {
            "id": item.id,
            "legal": item.legal,
            "cost": float(item.cost),
            "broken": ", ".join(dict.fromkeys(each.rule for each in item.violations)),
            "violations": "; ".join(each.message for each in item.violations),
            "warnings": "; ".join(each.message for each in item.warnings),
        }
    else:
        yield item


def _flown(leg: Leg) -> Row:
    return {"kind": "deadhead" if leg.deadhead else "flight", **next(_rows(leg))}


def _of_roster(roster: Roster) -> Iterator[Row]:
    facts = {f"crew_{name}": text for name, text in roster.attributes.items()}
    crew = {"crew": roster.id, "base": roster.base, "category": roster.category, **facts, "pairing": ""}
    if roster.start and roster.end:
        yield {**crew, "kind": "period", "departure": roster.start, "arrival": roster.end}
    flown = (*((each.id, leg) for each in roster.pairings for leg in each.legs), *(("", leg) for leg in roster.legs))
    entries = [(leg.departure, {"pairing": id, **_flown(leg)}) for id, leg in flown]
    for each in roster.activities:
        times = {"origin": each.airport, "departure": each.start, "arrival": each.end}
        entries.append((each.start, {"kind": name_of(each), "id": each.id, **times, **each.attributes}))
    yield from (crew | row for _, row in sorted(entries, key=lambda entry: entry[0]))
