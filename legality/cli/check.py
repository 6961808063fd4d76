"""`legality check`."""

from pathlib import Path
from typing import Annotated

import typer

from legality.cli.verdicts import print_verdicts
from legality.formats.plan import read_pairings
from legality.formats.schedule import read_schedule
from legality.formats.verdicts import verdicts_as_json
from legality.terminal import LayerFlags, RulesFlag, ServerFlags, TimesFlag

ILLEGAL = 1


def check(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A plan, in JSON.")],
    rules: RulesFlag,
    layers: LayerFlags,
    server: ServerFlags,
    schedule: Annotated[Path | None, typer.Option(metavar="FILE", help="Where to look up legs given by id.")] = None,
    times: TimesFlag = "local",
    as_json: Annotated[bool, typer.Option("--json", help="Print the verdicts as JSON.")] = False,
) -> int:
    """Judge each pairing of a plan. Exits with 0 if all are legal, and with 1 if any is not."""
    zones = layers.zones()
    legs = read_schedule(schedule, times=times, airports=zones) if schedule else None
    pairings = read_pairings(file, legs, times=times, airports=zones)
    with server.judge(rules, layers) as judge:
        verdicts = judge.check(pairings)
        if as_json:
            print(verdicts_as_json(judge, verdicts))
        else:
            print_verdicts(judge, verdicts, "pairing")
    return 0 if all(verdict.legal for verdict in verdicts) else ILLEGAL
