"""Telling protobuf's JSON form, in which the service is asked, from Dutyline's own, which is much like it."""

import re
from collections.abc import Iterator
from typing import Any

_SECONDS = re.compile(r"-?[\d.]+s")
_INSTANT = re.compile(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d.*(Z|[+-]\d\d:\d\d)")
_PLANNED = ("plannedDeparture", "plannedArrival", "plannedReport")


def request_in(found: Any) -> Any:
    """A line of a decision log stands for its request."""
    return found["request"] if isinstance(found, dict) and "method" in found and "request" in found else found


def names_rules(found: Any) -> bool:
    """Whether it chooses rules as a request does."""
    return isinstance(found, dict) and isinstance(found.get("rules"), dict) and "ruleset" in found["rules"]


def is_lone_roster(found: Any) -> bool:
    keys = found.keys() if isinstance(found, dict) else set()
    is_plan = "pairings" in keys and not keys & {"id", "activities", "legs", "history"}
    if "base" not in keys or is_plan or keys & {"schema", "rosters"}:
        return False
    # Another program's plan may have such keys too, and its times need no zone.
    legs = (leg for pairing in _objects(found, "pairings") for leg in _objects(pairing, "legs"))
    first = next(legs, None)
    return _INSTANT.fullmatch(str(first.get("departure"))) is not None if first else not found.get("pairings")


def is_message(found: Any) -> bool:
    """Only by what our own form never has. A file that is in both forms means the same in each."""
    if isinstance(found := request_in(found), list):
        return bool(found) and all(map(is_lone_roster, found))
    if not isinstance(found, dict) or "schema" in found:
        return False
    if names_rules(found) or is_lone_roster(found):
        return True
    if not found.keys() & {"rosters", "pairings"}:
        return bool(found.keys() & {"roster", "pairing"})
    return _has_marks(found) or any(map(_has_marks, _objects(found, "rosters")))


def _has_marks(roster: dict[str, Any]) -> bool:
    if "base" in roster and "legs" in roster:
        return True
    for history in _objects(roster, "history"):
        amounts = (total.get(name) for total in _objects(history, "totals") for name in ("duty", "block", "fdp"))
        if history.keys() & {"acclimatisedTo", "awaySince", "recoveryRestEnd"}:
            return True
        if any(isinstance(each, str) and _SECONDS.fullmatch(each) for each in amounts):
            return True
    legs = (leg for pairing in _objects(roster, "pairings") for leg in _objects(pairing, "legs"))
    for entry in (*legs, *_objects(roster, "activities"), *_objects(roster, "legs")):
        if isinstance(entry.get("attributes"), dict) or isinstance(entry.get("notices"), list):
            return True
        if any(_INSTANT.fullmatch(str(entry[name])) for name in _PLANNED if name in entry):
            return True
    return any(map(_has_marks, _objects(roster, "published")))


def _objects(record: dict[str, Any], key: str) -> Iterator[dict[str, Any]]:
    value = record.get(key)
    return (each for each in (value if isinstance(value, list) else [value]) if isinstance(each, dict))
