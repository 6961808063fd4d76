"""Verdicts as JSON."""

import json
from collections.abc import Sequence
from dataclasses import asdict

from legality.model.verdicts import Verdict
from legality.stream import Judge

SCHEMA = 1


def verdicts_as_json(judge: Judge, verdicts: Sequence[Verdict]) -> str:
    """One result for each verdict, in order, and each on a line of its own."""
    revisions = {verdict.revision for verdict in verdicts}
    head = {
        "schema": SCHEMA,
        "ruleset": judge.name,
        "operator": judge.operator,
        "category": judge.category,
        "revision": revisions.pop() if len(revisions) == 1 else judge.revision,
        "legal": all(verdict.legal for verdict in verdicts),
    }
    results = ",".join(f"\n  {json.dumps(_result(verdict), allow_nan=False)}" for verdict in verdicts)
    return f'{json.dumps(head)[:-1]}, "results": [{results}]}}'


def _result(verdict: Verdict) -> dict[str, object]:
    result = asdict(verdict)
    readings, accounts = result.pop("readings"), result.pop("accounts")
    return result | ({"readings": readings, "accounts": dict(accounts)} if readings else {})
