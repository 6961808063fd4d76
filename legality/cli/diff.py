"""`legality diff`."""

from dataclasses import asdict, replace
from pathlib import Path
from typing import Annotated

import typer

from legality.authoring.differences import Edit, VerdictChange, changes, edits
from legality.cli.inputs import PublishedFlag, noun_for
from legality.cli.verdicts import cite
from legality.formats.traces import some
from legality.model.version import ENGINE_VERSION
from legality.terminal import JsonFlag, LayerFlags, PlanFlags, plain, print_json, warn_if_other

_MOST_EDITS = 20
_NOUNS = {
    "parameters": "parameter",
    "rules": "rule",
    "define": "definition",
    "tables": "table",
    "kinds": "kind",
    "seats": "seat",
    "together": "rule on flying together",
    "runs": "run",
}


def diff(
    before: Annotated[str, typer.Argument(metavar="R1", help="The ruleset as it is.")],
    after: Annotated[str, typer.Argument(metavar="R2", help="The ruleset as it would be.")],
    on: Annotated[Path, typer.Option(metavar="FILE", help="A plan, or rosters.")],
    reading: PlanFlags,
    layers: LayerFlags,
    as_json: JsonFlag = False,
    published: PublishedFlag = None,
) -> None:
    """Show which verdicts and costs change from one ruleset to another, and why. Other flags apply to both.

    Example: legality diff acme.yaml acme-2028.yaml --on plan.json
    """
    engines = [layers.engine(rules) for rules in (before, after)]
    saved = reading.plan_or_rosters(on, layers, reading.legs(layers.zones), engines, published)
    warn_if_other(on, replace(saved.rules, ruleset=""), engines[0].choice)
    subjects = saved.subjects
    old, new = (engine.check(subjects, explain=True) for engine in engines)
    edited, changed = list(edits(engines[0].describe(), engines[1].describe())), list(changes(old, new))
    if as_json:
        sides = [
            {"ruleset": engine.name, "revision": engine.revision, "engine_version": ENGINE_VERSION}
            for engine in engines
        ]
        found = {"edits": [*map(asdict, edited)], "changes": [*map(asdict, changed)]}
        print_json({"before": sides[0], "after": sides[1], **found})
        return
    _print_edits(edited)
    for change in changed:
        _print_change(change)
    broken, mended = (sum(change.legal == sides for change in changed) for sides in ((True, False), (False, True)))
    cost = _from_to(*(sum(verdict.cost for verdict in verdicts) for verdicts in (old, new)))
    count = f"{len(changed):,} of {len(subjects):,} {noun_for(subjects)}s change"
    print(f"{count}: {broken:,} become illegal and {mended:,} become legal; cost {cost}")


def _print_edits(edited: list[Edit]) -> None:
    print("The rules differ in:" if edited else "The rules are the same.")
    edited = sorted(edited, key=lambda edit: (edit.before is None or edit.after is None, edit.section != "rules"))
    for edit in edited[:_MOST_EDITS]:
        name = f"{_NOUNS.get(edit.section, edit.section)} {edit.name}"
        if edit.before is None or edit.after is None:
            print(plain(f"  {name} is {'added' if edit.before is None else 'removed'}"))
            continue
        old, new = edit.before.split("\n"), edit.after.split("\n")
        only = ("; ".join(line for line in own if line not in other) for own, other in ((old, new), (new, old)))
        print(plain(f"  {name}: {' -> '.join(only)}"))
    if rest := [edit.name for edit in edited[_MOST_EDITS:]]:
        print(plain(f"  and {len(rest)} more, which --json lists: {some(rest)}"))


def _print_change(change: VerdictChange) -> None:
    verdict = " -> ".join(dict.fromkeys("legal" if legal else "ILLEGAL" for legal in change.legal))
    print(plain(f"{change.id}: {verdict}") + (f"; cost {_from_to(*change.cost)}" if change.accounts else ""))
    for sign, violations in (("-", change.vanished), ("+", change.appeared)):
        for violation in violations:
            print(plain(f"  {sign} {violation.message}"), plain(f"      {cite(violation)}"), sep="\n")
    for name, amounts in change.accounts.items():
        print(plain(f"  {name} {_from_to(*amounts)}"))


def _from_to(before: float, after: float) -> str:
    return f"{before:,.2f} -> {after:,.2f} ({after - before:+,.2f})"
