"""`solver report`."""

import sys
from contextlib import ExitStack
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import legality
from legality.report import Report
from legality.terminal import ForceFlag, LayerFlags, PlanFlags, ServerFlags, plain, require_writable


def report(
    file: Annotated[Path, Argument(metavar="PLAN.json", help="The plan to show.")],
    out: Annotated[list[Path], Option(metavar="FILE", help="A name in .html, .xlsx or .csv. May be repeated.")],
    *,
    rules: Annotated[str | None, Option(metavar="R", help="Judge by these rules, and not the plan's own.")] = None,
    title: Annotated[str | None, Option(help="The heading; by default, the plan's file name.")] = None,
    force: ForceFlag = False,
    reading: PlanFlags,
    layers: LayerFlags,
    server: ServerFlags,
) -> None:
    """Draw a plan as a page that needs no network, or export it as a workbook or CSV.

    Example: solver report plan.json --out plan.html --out plan.xlsx
    """
    for path in out:
        require_writable(path, "a report", (file, Path(rules or ""), reading, layers, server), force=force)
    plan = reading.plan(file, layers, reading.legs(layers.zones))
    if rules is None or rules == plan.ruleset:
        category = plan.category if plan.category and layers.category == LayerFlags.category else layers.category
        layers = layers.changed(operator=layers.operator or plan.operator, category=category)
    with ExitStack() as stack:
        judge = None
        try:
            if name := rules or (plan.ruleset if server.server else _find(plan.ruleset, file)):
                judge = stack.enter_context(server.judge(name, layers))
            drawn = Report(plan.pairings, judge, title=title or file.name, outcome=plan, airports=layers.zones)
        except legality.InputError as error:
            if rules or layers.settings or layers.plugin:
                raise
            print(f"warning: the plan's own rules cannot judge it: {plain(error)}", file=sys.stderr)
            drawn = Report(plan.pairings, title=title or file.name, outcome=plan, airports=layers.zones)
    for notice in drawn.notices:
        print(f"warning: {plain(notice)}", file=sys.stderr)
    if illegal := sum(not verdict.legal for verdict in drawn.verdicts):
        print(f"warning: {illegal:,} of {len(drawn.verdicts):,} pairings are illegal", file=sys.stderr)
    for path in out:
        drawn.write(path)
        print(f"Written to {plain(path)}")


def _find(ruleset: str, plan: Path) -> str:
    """A plan names its ruleset but not the file, which is likeliest to lie beside the plan or in this folder."""
    files = (folder / f"{ruleset}{suffix}" for folder in (plan.parent, Path()) for suffix in (".yaml", ".yml"))
    return next((str(file) for file in files if ruleset and file.is_file()), ruleset)
