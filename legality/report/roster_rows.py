"""Rosters as the rows of an export, with all that it takes to read them back."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime

from legality.formats.plans.seats import OF_SEATS, seat_cells
from legality.formats.rosters.own_export import HEADINGS, OF_CREW, OF_ENTRY, OF_TOTAL, PUBLISHED, SCHEMA
from legality.formats.tables.csv_output import Cell
from legality.formats.tables.sheet import column_name
from legality.model.history import MEASURES, History
from legality.model.legs import PLANNED_TIMES, TEXT_FIELDS, TIME_FIELDS, Leg, SpareId
from legality.model.rosters import Activity, Roster, name_of
from legality.model.times import MINUTE, format_duration
from legality.report.lines import kind_of

Cells = dict[str, Cell]


def roster_rows(roster: Roster, duties: Sequence[int] = ()) -> Iterator[Cells]:
    """The period, the history, each entry in order of time, and then the same of the published roster.

    `duties` numbers the duty of each leg of the timeline.
    """
    whose: Cells = {"roster": roster.id, "base": roster.base}
    facts = {OF_CREW + column_name(name): text for name, text in roster.attributes.items()}
    period: Cells = {"kind": "period", "departure": roster.start, "arrival": roster.end}
    yield whose | period | {"schema": SCHEMA, "category": roster.category, **facts}
    yield from (whose | row for row in _history(roster.history))
    yield from (whose | {"kind": "unread", "reason": words} for words in roster.unread)
    yield from (whose | row for _, row in sorted(_entries(roster, duties), key=lambda entry: entry[0]))
    for row in roster_rows(roster.published) if roster.published else ():
        yield row | {"roster": roster.id, "kind": f"{PUBLISHED}{row['kind']}"}


def _history(history: History) -> Iterator[Cells]:
    for total in history.totals:
        hours = {name: format_duration(own / MINUTE) for name in MEASURES if (own := getattr(total, name)) is not None}
        amounts = {OF_TOTAL + column_name(name): text for name, text in {**hours, **total.others}.items()}
        yield {"kind": "total", "departure": total.start, "arrival": total.end, **amounts}
    if history.acclimatised_to or history.away_since:
        yield {"kind": "acclimatised", "origin": history.acclimatised_to, "arrival": history.away_since}
    if history.recovery_rest_end:
        yield {"kind": "recovery_rest", "arrival": history.recovery_rest_end}


def _entries(roster: Roster, duties: Sequence[int]) -> Iterator[tuple[datetime, Cells]]:
    trips: dict[int, Cells] = {}
    seen = Counter[str]()
    for number, pairing in enumerate(roster.pairings, 1):
        seen[name := pairing.id.strip() or f"P{number}"] += 1
        home, repeat = pairing.base * (pairing.base != roster.base), seen[name] if seen[name] > 1 else None
        cells: Cells = {"pairing": name, "pairing_base": home, "pairing_repeat": repeat, **seat_cells(pairing)}
        trips |= dict.fromkeys(map(id, pairing.legs), cells)
    for position, leg in enumerate(roster.timeline.legs):
        row: Cells = {"duty": duties[position] if duties else None, **trips.get(id(leg), {})}
        yield leg.departure, row | leg_cells(leg)
    for each in roster.timeline.days_off:
        away = each.airport * (each.airport != roster.base)
        row = {"kind": name_of(each), "origin": away, "departure": each.start, "arrival": each.end}
        yield each.start, row | _stated(each)


def leg_cells(leg: Leg) -> Cells:
    fields = {name: getattr(leg, name) for name in ("origin", "destination", *TIME_FIELDS, *TEXT_FIELDS)}
    return {"kind": kind_of(leg), **fields, "spare_id": "yes" * isinstance(leg.id, SpareId), **_stated(leg)}


def _stated(entry: Leg | Activity) -> Cells:
    planned = {name: getattr(entry, name, None) for name in PLANNED_TIMES}
    return {"id": entry.id, **planned, "notices": "; ".join(map(str, entry.notices)), **_attributes(entry.attributes)}


def _attributes(attributes: Mapping[str, str]) -> Cells:
    named = ((column_name(name), text) for name, text in attributes.items())
    prefixes = OF_CREW, OF_TOTAL, OF_ENTRY, OF_SEATS
    return {OF_ENTRY * (name in HEADINGS or name.startswith(prefixes) or not name) + name: text for name, text in named}
