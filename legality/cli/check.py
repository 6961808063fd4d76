"""`legality check`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from legality.cli.inputs import PublishedFlag, noun_for
from legality.cli.verdicts import print_verdicts
from legality.formats.verdicts import verdicts_as_json
from legality.terminal import ForceFlag, JsonFlag, LayerFlags, PlanFlags, RulesFlag, ServerFlags, require_writable

ILLEGAL = 1


def check(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A plan in JSON, or rosters in JSON, CSV or xlsx.")],
    rules: RulesFlag,
    reading: PlanFlags,
    layers: LayerFlags,
    server: ServerFlags,
    explain: Annotated[bool, typer.Option("--explain", help="Show every rule's value, limit and margin.")] = False,
    report: Annotated[
        list[Path] | None, typer.Option(metavar="FILE", help="Also write a report: .html, .xlsx or .csv.")
    ] = None,
    as_json: JsonFlag = False,
    force: ForceFlag = False,
    published: PublishedFlag = None,
) -> int:
    """Judge each pairing of a plan, or each roster. Exits with 0 if all are legal, and with 1 if any is not.

    Example: legality check plan.json --rules easa-short-haul --report plan.html
    """
    for path in report or ():
        require_writable(path, "a report", (file, published, Path(rules), reading, layers, server), force=force)
    with server.judge(rules, layers) as judge:
        subjects = reading.plan_or_rosters(file, layers, [judge], published)
        if report:
            from legality.report import Report

            drawn = Report(subjects, judge, title=file.name, airports=layers.zones)
            for path in report:
                drawn.write(path)
            verdicts = [each if explain else replace(each, readings=(), accounts=()) for each in drawn.verdicts]
        else:
            verdicts = judge.check(subjects, explain=explain)
        if as_json:
            print(verdicts_as_json(judge, verdicts))
        else:
            print_verdicts(judge, verdicts, noun_for(subjects))
    return 0 if all(verdict.legal for verdict in verdicts) else ILLEGAL
