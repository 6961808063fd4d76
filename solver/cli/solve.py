"""`solver solve`."""

import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import solver
from legality.errors import warn
from legality.terminal import (
    ForceFlag,
    LayerFlags,
    RulesFlag,
    ScheduleFlags,
    ServerFlags,
    files_and_reports,
    listed,
    plain,
    require_writable,
    unread_columns,
)
from solver.cli.flags import LimitFlags, MultistartFlags, ReplanningFlags, WorkerFlags
from solver.cli.progress import ending_early, showing_progress, started_at, stopping_on_signal, time_left
from solver.cli.summary import comparison, costless, summary, unfinished
from solver.pairing.horizons import HORIZONS
from solver.pairing.methods.choices import METHODS
from solver.running.server_loss import steady
from solver.runs.reading import by_fleet


def solve(
    schedule: Annotated[Path, Argument(help="The legs to fly: CSV, a workbook or SSIM.")],
    rules: RulesFlag,
    base: Annotated[
        list[str], Option(metavar="A,B", help="The crews' bases. Write one of several airports as JFK+LGA+EWR.")
    ],
    out: Annotated[
        list[Path],
        Option(metavar="PLAN.json", help="Where to write the plan. A name in .xlsx, .csv or .html gets a report too."),
    ],
    *,
    method: Annotated[str, Option(help=f"One of {', '.join(METHODS)}.")] = "priced",
    horizon: Annotated[str, Option(help=f"One of {', '.join(HORIZONS)}.")] = "dated",
    alternatives: Annotated[
        int, Option(metavar="N", max=100, help="Keep N plans that differ: PLAN.2.json and so on.")
    ] = 1,
    fleet: Annotated[
        list[str] | None, Option(metavar="A,B", help="Crew only these fleets; the others carry deadheads.")
    ] = None,
    no_deadheads: Annotated[bool, Option("--no-deadheads", help="No crew rides as passengers.")] = False,
    team_penalty: Annotated[
        float, Option(help="With seats by leg: for each further pairing that operates a leg.")
    ] = 0.0,
    time_limit: Annotated[float | None, Option(metavar="SECONDS", help="Stop then, with the best plan so far.")] = None,
    rounds: Annotated[int | None, Option(help="Stop after solving this many neighbourhoods again.")] = None,
    seed: Annotated[int, Option(help="The same seed gives the same plan, unless time cuts the run short.")] = 0,
    progress: Annotated[bool | None, Option(help="Show progress; by default, only on a terminal.")] = None,
    force: ForceFlag = False,
    reading: ScheduleFlags,
    layers: LayerFlags,
    server: ServerFlags,
    multistart: MultistartFlags,
    limits: LimitFlags,
    again: ReplanningFlags,
    work: WorkerFlags,
) -> int:
    """Build the cheapest legal pairings for a schedule. Ctrl-C writes the best plan so far.

    Example: solver solve week.csv --rules easa-short-haul --base MAD,BCN --out plan.json
    """
    began = started_at()
    (first, *copies), reports = files_and_reports(out)
    paths = [first, *(first.with_name(f"{first.stem}.{n}{first.suffix}") for n in range(2, alternatives + 1))]
    inputs = schedule, Path(rules), layers, server, limits, again
    for path in (*paths, *copies, *reports):
        require_writable(path, "a report" if path in reports else "a plan", inputs, force=force)
    legs = reading.read(schedule, layers.zones)
    own, others = by_fleet(legs, listed(fleet))
    with (
        server.judge(rules, layers) as engine,
        work.executor() as (executor, workers),
        stopping_on_signal() as stop,
        steady(engine, stop),
    ):
        arguments = {"limits": limits.limits(reading, layers, engine), **again.arguments(legs, layers, reading)}
        if unread := unread_columns(schedule, legs, engine.describe()):
            warn(unread)
        with showing_progress(progress) as shown, ending_early(stop, shown) as show:
            plan = solver.solve(
                own,
                engine,
                listed(each.upper() for each in base),
                method=method,
                multistart=solver.Multistart(**vars(multistart)),
                horizon=horizon,
                alternatives=alternatives,
                rides=others,
                deadheads=not no_deadheads,
                time_limit=time_left(time_limit, began),
                team_penalty=team_penalty,
                rounds=rounds,
                seed=seed,
                workers=workers,
                executor=executor,
                progress=show,
                stop=stop,
                **arguments,
            )
        if error := unfinished(plan):
            raise error
        plans = dict(zip(paths, (plan, *plan.alternatives), strict=False))
        for path, each in (written := plans | dict.fromkeys(copies, plan)).items():
            each.write(path)
        if reports:
            from legality.report import Report

            judge = engine if plan.checked else None
            drawn = Report(plan.pairings, judge, title=first.name, outcome=plan, airports=layers.zones)
            for path in reports:
                drawn.write(path)
    if stop.is_set():
        print("stopped early: this is the best plan so far", file=sys.stderr)
    if len(plans) < alternatives:
        print(f"warning: found only {len(plans)} of {alternatives} plans that really differ", file=sys.stderr)
    if words := costless(plan):
        print(f"warning: {plain(words)}", file=sys.stderr)
    print(summary(plan))
    if plan.alternatives:
        print(f"\n{comparison(plans)}\n")
    print(f"Written to {', '.join(map(plain, [*written, *reports]))}")
    return int(any(each.broken for each in plan.plan_limits))
