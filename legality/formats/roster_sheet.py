"""Rosters as CSV: one row for each activity, and rows of special kinds for the period and the history."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace
from difflib import get_close_matches
from typing import Any

from legality.errors import InputError
from legality.formats.files import FilePath
from legality.formats.records import LegReader, require_schema
from legality.formats.roster_parts import SCHEMA, PartReader, at_place, kind_of
from legality.formats.sheet import read_rows
from legality.formats.stamps import settle_order
from legality.model.history import MEASURES, History
from legality.model.legs import Leg, Pairing
from legality.model.rosters import Activity, Roster

_Row = tuple[str, dict[str, str]]
_OF_CREW = ("crew", "base", "category", "schema")
_DATED = ("start", "end", "departure", "arrival")
_PREFIX = "crew_"
_ONCE = ("period", "acclimatised", "recovery_rest")


def read_roster_sheet(path: FilePath, legs: LegReader) -> list[Roster]:
    crews: dict[str, list[_Row]] = defaultdict(list)
    for place, row in read_rows(path, ("crew", "kind")):
        if not crews:
            _refuse_slips(path, row)
        require_schema(place, row.get("schema") or SCHEMA, SCHEMA)
        crews[row["crew"]].append((place, row))
    if not crews:
        raise InputError(f"{path}: there are no rows under the header; add one for each activity")
    if legs.order is None:
        dated = ((place, row[name]) for rows in crews.values() for place, row in rows for name in _DATED if name in row)
        legs = replace(legs, order=settle_order(dated)[0])
    return [_roster(path, rows, legs) for rows in crews.values()]


def _refuse_slips(path: FilePath, columns: Collection[str]) -> None:
    """A misspelt heading would become an attribute, and its hours or its category would be lost without a word."""
    missing = [name for name in ("category", "pairing", *MEASURES) if name not in columns]
    for column in columns:
        if close := get_close_matches(column, missing, n=1, cutoff=0.85):
            raise InputError(f"{path}: the column '{column}' looks like a slip for '{close[0]}'; rename it")


def _crew_facts(rows: Sequence[_Row]) -> dict[str, str]:
    """What is said of the crew member may stand on any rows, but must not differ between them."""
    facts: dict[str, str] = {}
    for place, row in rows:
        for name in [name for name in row if name in _OF_CREW or name.startswith(_PREFIX)]:
            text = row.pop(name)
            text = {"base": text.upper(), "category": text.lower()}.get(name, text)
            if text and facts.setdefault(name, text) != text:
                raise InputError(f"{place}: {name} is '{text}' here and '{facts[name]}' above; keep one for each crew")
    if "base" not in facts:
        raise InputError(f"{rows[0][0]}: crew {facts['crew']} has no base; give it in a column 'base'")
    return facts


def _roster(path: FilePath, rows: Sequence[_Row], legs: LegReader) -> Roster:
    facts = _crew_facts(rows)
    reader, seen = PartReader(legs, facts["base"]), set()
    period: dict[str, Any] = {}
    history: dict[str, Any] = {"totals": []}
    flights: dict[str, list[Leg]] = defaultdict(list)
    activities: list[Activity] = []
    for place, row in rows:
        with at_place(place):
            kind, pairing = kind_of(row), row.pop("pairing", "")
            if kind in _ONCE and kind in seen:
                raise InputError(f"crew {facts['crew']} has a second row of the kind {kind}; keep one")
            seen.add(kind)
            end = row.get("end") or row.get("arrival", "")
            if kind == "period":
                period["start"], period["end"] = reader.period(row)
            elif kind == "total":
                history["totals"].append(reader.total(row))
            elif kind == "acclimatised":
                history["acclimatised_to"] = _needed(row.get("airport") or row.get("origin", ""), "airport").upper()
                history["away_since"] = reader.instant(end, history["acclimatised_to"])
            elif kind == "recovery_rest":
                history["recovery_rest_end"] = reader.instant(_needed(end, "end"), closing=True)
            else:
                cells = {name: text for name, text in row.items() if name not in MEASURES}
                entry = reader.entry(cells, f"row{place.rpartition(' ')[2]}")
                if isinstance(entry, Leg):
                    flights[pairing].append(entry)
                else:
                    activities.append(entry)
    loose, base = flights.pop("", []), facts["base"]
    with at_place(f"{path}: crew {facts['crew']}"):
        past = History(**history)
    with at_place(str(path)):
        return Roster(
            facts["crew"],
            base,
            [Pairing(name, base, sorted(own, key=lambda leg: leg.departure)) for name, own in flights.items()],
            activities,
            legs=loose,
            category=facts.get("category", ""),
            history=past,
            attributes={name.removeprefix(_PREFIX): text for name, text in facts.items() if name not in _OF_CREW},
            **period,
        )


def _needed(text: str, name: str) -> str:
    if not text:
        raise InputError(f"{name} is empty; fill it in, or remove the row")
    return text
