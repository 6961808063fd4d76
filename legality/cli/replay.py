"""`legality replay`."""

import json
import sys
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from legality.cli.inputs import PluginFlag
from legality.engine.revision import data_versions
from legality.errors import Code
from legality.model.version import ENGINE_VERSION
from legality.terminal import plain
from legality.terminal.printing import SCHEMA

if TYPE_CHECKING:
    from legality.service.replay import ChangedAnswer

CHANGED, INCOMPLETE = 1, 2
_MOST_COMPLAINTS, _MOST_LINES = 10, 5


def replay(
    log: Annotated[Path, typer.Argument(metavar="LOG", help="A file that 'legality serve --decision-log' wrote.")],
    rules: Annotated[
        str | None, typer.Option(metavar="R", help="Judge by this ruleset, and not the shipped one that each names.")
    ] = None,
    only: Annotated[str | None, typer.Option(metavar="NAME", help="Only the decisions of this ruleset.")] = None,
    plugin: PluginFlag = None,
    airports: Annotated[Path | None, typer.Option(metavar="FILE", help="A CSV file of code,zone.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the changes as JSON.")] = False,
    decision: Annotated[str, typer.Option(metavar="ID", help="Only the decision with this id.")] = "",
) -> int:
    """Make logged decisions again. Exits with 0 if all are as they were, and with 1 if any changes.

    Example: legality replay decisions.jsonl --rules acme.yaml
    """
    from legality.service.replay import Replay

    run = Replay(rules, only, plugin or (), airports, decision)
    totals = run.totals

    def complain(problem: str) -> None:
        if totals.failed <= _MOST_COMPLAINTS:
            print(f"error: {plain(problem)}", file=sys.stderr)

    changes = list(run.run(log, complain))
    by_id: dict[str, list[ChangedAnswer]] = {}
    for change in changes:
        by_id.setdefault(change.id, []).append(change)
    if not (totals.decisions or totals.failed):
        cure = "check the name after --only" if only else "bulk streams are logged only as totals"
        cure = "check the id after --decision, which only an answer that is logged has here" if decision else cure
        raise Code.EMPTY_INPUT.error("there is no decision to replay", cure, log)
    if as_json:
        print(json.dumps({"schema": SCHEMA, **asdict(totals), "changes": [*map(asdict, changes)]}, indent=1))
    else:
        for id, own in by_id.items():
            _print_changes(id, own)
        print(
            f"{totals.decisions - totals.changed:,} of {totals.decisions:,} decisions reproduced, "
            f"{totals.changed:,} changed; {totals.same_revision:,} ran under the revision that made them"
            + (f"; {totals.failed:,} could not be replayed" if totals.failed else "")
        )
        if totals.unknown_data:
            print(
                f"Note: {totals.unknown_data:,} were logged before revisions covered the time zone and airport data, "
                "so their revision differs even under the same rules."
            )
        if totals.other_engine:
            print(f"Note: {totals.other_engine:,} do not name this engine, dutyline {ENGINE_VERSION}, as their own.")
        if totals.other_data:
            print(
                f"Note: {totals.other_data:,} were made with other data than {data_versions()}; see 'data' in the log."
            )
    return INCOMPLETE if totals.failed else CHANGED if totals.changed else 0


def _print_changes(id: str, changes: "list[ChangedAnswer]") -> None:
    """A tracking system asks about the same person all day. Each outcome is told once, and so is each violation."""
    outcomes: dict[tuple[str, str, str], list[ChangedAnswer]] = {}
    for change in changes:
        part = "" if change.subject == id else change.subject.removeprefix(f"{id}, ")
        outcomes.setdefault((part, change.before, change.after), []).append(change)
    for number, ((part, before, after), same) in enumerate(outcomes.items()):
        subject = f"  {part or 'also'}" if number else f"{id}, {part}" if part else id
        lines = [*dict.fromkeys(str(each.line) for each in same)]
        more = f" and {len(lines) - _MOST_LINES:,} more" * (len(lines) > _MOST_LINES)
        where = f"line{'s' * (len(lines) > 1)} {', '.join(lines[:_MOST_LINES])}{more}"
        asked = f"{', '.join(dict.fromkeys(each.method for each in same))}, {where}, last at {same[-1].time}"
        print(plain(f"{subject}: was {before}; now {after} ({asked})"))
    for sign, found in (("+", (each.appear for each in changes)), ("-", (each.vanish for each in changes))):
        for message in dict.fromkeys(message for messages in found for message in messages):
            print(plain(f"    {sign} {message}"))
