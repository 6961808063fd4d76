"""`legality eval`."""

from pathlib import Path
from typing import Annotated

import typer

from legality.cli.inputs import OnlyFlag, PublishedFlag, chosen
from legality.formats.traces import shown, site_of, step_lines, values_as_json
from legality.model.traces import Values
from legality.questions.operators import by_operator
from legality.terminal import JsonFlag, LayerFlags, OwnRulesFlag, PlanFlags, ServerFlags, plain, rules_for


def eval(
    expression: Annotated[str, typer.Argument(metavar="EXPRESSION", help="In the rule language, in quotes.")],
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A plan or rosters, in JSON, CSV or xlsx.")],
    *,
    rules: OwnRulesFlag = None,
    reading: PlanFlags,
    layers: LayerFlags,
    server: ServerFlags,
    trace: Annotated[bool, typer.Option("--trace", help="Show how each value was worked out.")] = False,
    only: OnlyFlag = None,
    as_json: JsonFlag = False,
    published: PublishedFlag = None,
) -> int:
    """Show an expression's value at each place in each pairing or roster.

    Example: legality eval 'duty.sum(leg.block)' plan.json --rules easa-short-haul
    """
    name, layers = rules_for(file, rules, layers, server)
    with server.judge(name, layers) as judge:
        saved = reading.plan_or_rosters(file, layers, reading.legs(layers.zones), [judge], published)
        subjects = [saved.subjects[at] for at in chosen(saved.subjects, only, file)]
        results = by_operator(judge).evaluate(expression, subjects, trace=trace)
        if as_json:
            print(values_as_json(expression, judge.revision, results))
        else:
            for each in results:
                _print_values(each)
    return 0


def _print_values(result: Values) -> None:
    print(plain(f"{result.id}:{'' if result.values else f' it has no {result.level}'}"))
    width = max((len(shown(each)) for each in result.values), default=0)
    for value in result.values:
        print(plain(f"  {shown(value):>{width}}  {site_of(value)}"))
        for line in step_lines(value.steps, " " * (width + 4)):
            print(plain(line))
