"""Verdicts as JSON, and their readings as people read them."""

import json
import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict
from itertools import groupby

from legality.model.values import Type, format_quantity
from legality.model.verdicts import Reading, Verdict
from legality.model.version import ENGINE_VERSION
from legality.stream import Judge

SCHEMA = 1
_MOST_RULES, _MOST_FACTS = 3, 6


def verdicts_as_json(judge: Judge, verdicts: Sequence[Verdict]) -> str:
    """One result for each verdict, in order, and each on a line of its own."""
    revisions = {verdict.revision for verdict in verdicts}
    head = {
        "schema": SCHEMA,
        "ruleset": judge.name,
        "operator": judge.operator,
        "category": judge.category,
        "revision": revisions.pop() if len(revisions) == 1 else judge.revision,
        "engine_version": verdicts[0].engine_version if verdicts else ENGINE_VERSION,
        "legal": all(verdict.legal for verdict in verdicts),
    }
    results = ",".join(f"\n  {json.dumps(_result(verdict), allow_nan=False)}" for verdict in verdicts)
    return f'{json.dumps(head)[:-1]}, "results": [{results}]}}'


def _result(verdict: Verdict) -> dict[str, object]:
    result = asdict(verdict)
    readings, accounts = result.pop("readings"), result.pop("accounts")
    del result["decision_id"], result["payments"]
    if not verdict.traces:
        del result["traces"]
    return result | ({"readings": readings, "accounts": dict(accounts)} if readings else {})


def undecided_in_a_line(verdicts: Sequence[Verdict], noun: str) -> str:
    """The commonest undecided rules, and the facts that would settle them. It is empty if there are none."""
    if not (count := sum(bool(verdict.undecided) for verdict in verdicts)):
        return ""
    undecided = [each for verdict in verdicts for each in verdict.undecided]
    # What the file has and nobody read is never lost among the rest.
    unread = [each for each in undecided if each.rule == "unread_column"][:1]
    undecided = [*unread * len(undecided), *undecided]
    rules = _commonest((each.rule for each in undecided), _MOST_RULES)
    facts = _commonest((fact for each in undecided for fact in each.missing.split(", ")), _MOST_FACTS)
    return f"Undecided on {count:,} {noun}{'s' * (count > 1)}: {rules}, for want of {facts}"


def _commonest(names: Iterable[str], most: int) -> str:
    ranked = [name for name, _ in Counter(names).most_common()]
    *first, last = ranked if len(ranked) <= most + 1 else (*ranked[:most], f"{len(ranked) - most} more")
    return f"{', '.join(first)} and {last}" if first else last


def by_rule(readings: Iterable[Reading]) -> Iterator[list[Reading]]:
    """The readings of each rule that applied somewhere."""
    for _, group in groupby((reading for reading in readings if reading.legs), key=lambda reading: reading.rule):
        yield list(group)


def closest(readings: Sequence[Reading]) -> Reading:
    """Where a rule came nearest to its limit, or went furthest beyond it."""
    return min(readings, key=lambda reading: math.inf if reading.margin is None else reading.margin)


def figures(reading: Reading) -> tuple[str, str, str]:
    """The value, the limit and the margin. A minimum is kept while time that the roster lacks could still meet it."""
    if not reading.unit:
        return "", "", ""
    unit = Type(reading.unit)
    actual, limit = (
        "none" if side is None else format_quantity(side, unit) for side in (reading.actual, reading.limit)
    )
    if reading.kept and reading.margin is not None and reading.margin < 0:
        return actual, limit, "in reach"
    apart = Type.NUMBER if unit in (Type.NUMBER, Type.DATE) else Type.DURATION
    return actual, limit, "" if reading.margin is None else format_quantity(reading.margin, apart)
