"""One person's rows of a table as a roster. Rows of special kinds give the period and the history."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from difflib import get_close_matches
from functools import lru_cache
from typing import Any

from legality.errors import Code
from legality.formats.plans.keys import TIMED
from legality.formats.plans.records import as_code
from legality.formats.rosters.crew_ids import one_spelling
from legality.formats.rosters.figures import Stated
from legality.formats.rosters.parts import PartReader, at_place, kind_of, with_one_report_each
from legality.formats.rosters.rows import Row
from legality.formats.text.doubts import Doubts
from legality.formats.text.files import FilePath
from legality.formats.text.sizes import require_within
from legality.model.airports import airports_of
from legality.model.history import MEASURES, History
from legality.model.legs import FIELDS, Leg, Pairing
from legality.model.rosters import Activity, Roster, operator_in

OF_CREW = ("crew", "base", "category", "schema")
PREFIX = "crew_"
_AMOUNT = re.compile(r"\d{1,9}(\.\d{1,9})?|\d{1,5}:[0-5]\d", re.ASCII)
_ONCE = ("period", "acclimatised", "recovery_rest")
_START, _END = ("start", "departure"), ("end", "arrival")
SPECIAL_KINDS = ("total", *_ONCE)
_READ = {
    "period": (*_START, *_END),
    "total": (*_START, *_END, *MEASURES),
    "acclimatised": ("airport", "origin", *_END),
    "recovery_rest": _END,
}


def crew_facts(rows: Sequence[Row]) -> dict[str, str]:
    """What is said of the crew member may stand on any rows, but must not differ between them."""
    facts: dict[str, str] = {}
    for place, row in ((each.place, each.cells) for each in rows):
        for name in [name for name in row if name in OF_CREW or name.startswith(PREFIX)]:
            text = row.pop(name)
            text = {"base": as_code(text), "category": text.lower()}.get(name, text)
            if text and (known := facts.setdefault(name, text)) != text:
                if name != "base" or airports_of(known) != airports_of(text):
                    raise Code.DUPLICATE.error(
                        f"{name} is '{text}' here and '{known}' above", "keep one for each crew", place
                    )
                facts[name] = min(known, text, key=lambda code: (len(code), code))
    return facts


def roster_of(
    path: FilePath, rows: Sequence[Row], facts: dict[str, str], doubts: Doubts, marked: Sequence[Activity] = ()
) -> tuple[Roster, list[Stated]]:
    """The roster, with what a crew list has `marked` beside its rows, and the hours that they state."""
    seen, stated, lines = set[str](), list[Stated](), Counter[str]()
    pairings = one_spelling((row.cells.get("pairing", "") for row in rows), "pairing", path, doubts)
    period: dict[str, Any] = {}
    history: dict[str, Any] = {"totals": []}
    flights: dict[str, list[Leg]] = defaultdict(list)
    activities, operator = list(marked), operator_in(facts)
    for place, row, legs in ((each.place, each.cells, each.reader) for each in rows):
        with at_place(place):
            kind, pairing = kind_of(row), pairings[row.pop("pairing", "")]
            reader = PartReader(legs, facts["base"], facts.get("category", ""), operator)
            others = _take_others(row) if kind == "total" else {}
            for name in _unread(kind, row):
                doubts.add(
                    f"unread {name}", place, f"nothing reads '{name}' on a row of the kind {kind}", code=Code.UNREAD
                )
            if kind in _ONCE and kind in seen:
                raise Code.DUPLICATE.error(f"crew {facts['crew']} has a second row of the kind {kind}", "keep one")
            seen.add(kind)
            end = row.get("end") or row.get("arrival", "")
            if kind == "period":
                period["start"], period["end"] = reader.period(row)
            elif kind == "total":
                history["totals"].append(reader.total(row, others))
                require_within("its history", "totals for one crew member", len(history["totals"]), "join some")
            elif kind == "acclimatised":
                history["acclimatised_to"] = as_code(_needed(row.get("airport") or row.get("origin", ""), "airport"))
                history["away_since"] = reader.instant(end, history["acclimatised_to"])
            elif kind == "recovery_rest":
                history["recovery_rest_end"] = reader.instant(_needed(end, "end"), closing=True)
            elif close := _meant(kind):
                raise Code.UNKNOWN_NAME.error(f"the kind cannot be '{kind}'", f"did you mean '{close}'?")
            else:
                cells = {name: text for name, text in row.items() if name not in MEASURES}
                spare = f"row{place.rpartition(' ')[2]}"
                lines[spare] += 1
                entry = reader.entry(cells, spare + f".{lines[spare]}" * (lines[spare] > 1), place)
                stated.append(Stated(place, entry, {name: row[name] for name in MEASURES if row.get(name)}))
                if isinstance(entry, Leg):
                    flights[pairing].append(entry)
                else:
                    activities.append(entry)
    loose, base = flights.pop("", []), facts["base"]
    with at_place(f"{path}: crew {facts['crew']}"):
        past = History(**history)
    with at_place(str(path)):
        roster = Roster(
            facts["crew"],
            base,
            [Pairing(name, base, with_one_report_each(own)) for name, own in flights.items()],
            activities,
            legs=with_one_report_each(loose),
            category=facts.get("category", ""),
            history=past,
            attributes={name.removeprefix(PREFIX): text for name, text in facts.items() if name not in OF_CREW},
            **period,
        )
    return roster, stated


@lru_cache(1024)
def _meant(kind: str) -> str:
    """The special kind that this is a slip for, if any."""
    return next((close for close in get_close_matches(kind, _READ, n=1, cutoff=0.8) if close not in kind), "")


def _take_others(row: dict[str, str]) -> dict[str, str]:
    """The amounts of the ruleset's own totals, out of a row of the kind total."""
    known = (*FIELDS, *TIMED, *_READ["total"], "kind", "airport")
    return {name: row.pop(name) for name, text in list(row.items()) if name not in known and _AMOUNT.fullmatch(text)}


def _unread(kind: str, row: dict[str, str]) -> list[str]:
    """The cells that neither this kind of row reads, nor a rule can."""
    return (
        [name for name, text in row.items() if text and name not in ("kind", "id", *_READ[kind])]
        if kind in _READ
        else []
    )


def _needed(text: str, name: str) -> str:
    if not text:
        raise Code.MISSING_VALUE.error(f"{name} is empty", "fill it in, or remove the row")
    return text
