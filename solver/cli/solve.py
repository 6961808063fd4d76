"""`solver solve`."""

import sys
import time
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import solver
from legality.terminal import LayerFlags, RulesFlag, ScheduleFlags, ServerFlags, plain, require_writable
from solver.cli.flags import AgainFlags, LimitFlags, MultistartFlags, WorkerFlags, listed
from solver.cli.progress import showing_progress, stopping_on_signal
from solver.cli.summary import comparison, summary
from solver.horizons import HORIZONS
from solver.methods import METHODS
from solver.runs.filters import by_fleet

_LONGEST_START = 2.0


def solve(
    schedule: Annotated[Path, Argument(help="The legs to fly: CSV, a workbook or SSIM.")],
    rules: RulesFlag,
    base: Annotated[str, Option(metavar="A,B", help="The crews' home airports.")],
    out: Annotated[Path, Option(metavar="PLAN.json", help="Where to write the plan.")],
    *,
    method: Annotated[str, Option(help=f"One of {', '.join(METHODS)}.")] = "priced",
    horizon: Annotated[str, Option(help=f"One of {', '.join(HORIZONS)}.")] = "dated",
    alternatives: Annotated[
        int, Option(metavar="N", max=100, help="Keep N plans that differ: PLAN.2.json and so on.")
    ] = 1,
    fleet: Annotated[str, Option(metavar="A,B", help="Crew only these fleets; the others carry deadheads.")] = "",
    no_deadheads: Annotated[bool, Option("--no-deadheads", help="No crew rides as passengers.")] = False,
    time_limit: Annotated[float | None, Option(metavar="SECONDS", help="Stop then, with the best plan so far.")] = None,
    rounds: Annotated[int | None, Option(help="Stop after this many windows of improvement.")] = None,
    seed: Annotated[int, Option(help="The same seed gives the same plan, unless time cuts the run short.")] = 0,
    progress: Annotated[bool | None, Option(help="Show progress; by default, only on a terminal.")] = None,
    reading: ScheduleFlags,
    layers: LayerFlags,
    server: ServerFlags,
    multistart: MultistartFlags,
    limits: LimitFlags,
    again: AgainFlags,
    work: WorkerFlags,
) -> None:
    """Build the cheapest legal pairings for a schedule. Ctrl-C writes the best plan so far.

    Example: solver solve week.csv --rules easa-short-haul --base MAD,BCN --out plan.json
    """
    # The time limit is for the whole command, and starting Python is nearly all processor time.
    began = time.monotonic() - min(time.process_time(), _LONGEST_START)
    paths = [out, *(out.with_name(f"{out.stem}.{number}{out.suffix}") for number in range(2, alternatives + 1))]
    for path in paths:
        require_writable(path, schedule, again.checkpoint, limits.crews, limits.credit, layers.airports, Path(rules))
    legs = reading.read(schedule, layers.zones())
    own, others = by_fleet(legs, listed(fleet))
    with (
        server.judge(rules, layers) as engine,
        work.executor() as (executor, workers),
        stopping_on_signal() as stop,
    ):
        arguments = {"limits": limits.limits(reading), **again.arguments(legs, layers.zones())}
        if time_limit is not None and time_limit > 0:
            time_limit = max(time_limit - (time.monotonic() - began), time_limit / 2)
        with showing_progress(progress) as show:
            plan = solver.solve(
                own,
                engine,
                listed(base.upper()),
                method=method,
                multistart=multistart.settings(),
                horizon=horizon,
                alternatives=alternatives,
                rides=others,
                deadheads=not no_deadheads,
                time_limit=time_limit,
                rounds=rounds,
                seed=seed,
                workers=workers,
                executor=executor,
                progress=show,
                stop=stop,
                **arguments,
            )
        plans = dict(zip(paths, (plan, *plan.alternatives), strict=False))
        for path, each in plans.items():
            each.write(path)
    if stop.is_set():
        print("stopped early: this is the best plan so far", file=sys.stderr)
    if len(plans) < alternatives:
        print(f"warning: found only {len(plans)} of {alternatives} plans that really differ", file=sys.stderr)
    print(summary(plan))
    if plan.alternatives:
        print(f"\n{comparison(plans)}\n")
    print(f"Written to {', '.join(map(plain, plans))}")
