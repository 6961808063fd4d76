"""`legality check`."""

from pathlib import Path
from typing import Annotated, cast

import typer

from legality.cli.inputs import JsonFlag, ReadingFlags, noun_for
from legality.cli.verdicts import print_verdicts
from legality.engine.engine import Engine
from legality.formats.verdicts import verdicts_as_json
from legality.terminal import LayerFlags, RulesFlag, ServerFlags

ILLEGAL = 1


def check(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A plan in JSON, or rosters in JSON or CSV.")],
    rules: RulesFlag,
    reading: ReadingFlags,
    layers: LayerFlags,
    server: ServerFlags,
    explain: Annotated[bool, typer.Option("--explain", help="Show every rule's value, limit and margin.")] = False,
    as_json: JsonFlag = False,
) -> int:
    """Judge each pairing of a plan, or each roster. Exits with 0 if all are legal, and with 1 if any is not."""
    subjects = reading.read(file, layers)
    with server.judge(rules, layers) as judge:
        # A client checks all that an engine does, though a solver's Judge needs only pairings.
        judge_all = cast(Engine, judge).check
        verdicts = judge_all(subjects, explain=True) if explain else judge_all(subjects)
        if as_json:
            print(verdicts_as_json(judge, verdicts))
        else:
            print_verdicts(judge, verdicts, noun_for(subjects))
    return 0 if all(verdict.legal for verdict in verdicts) else ILLEGAL
