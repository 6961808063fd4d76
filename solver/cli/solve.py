"""`solver solve`."""

import os
import sys
import time
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import legality
import solver
from legality.terminal import LayerFlags, RulesFlag, ServerFlags, TimesFlag, plain
from solver.cli.flags import AgainFlags, LimitFlags, WorkerFlags, listed
from solver.cli.progress import showing_progress, stopping_on_signal
from solver.cli.summary import summary
from solver.methods import METHODS

_LONGEST_START = 2.0


def solve(
    schedule: Annotated[Path, Argument(help="The legs to fly, as CSV.")],
    rules: RulesFlag,
    base: Annotated[str, Option(metavar="A,B", help="The crews' home airports.")],
    out: Annotated[Path, Option(metavar="PLAN.json", help="Where to write the plan.")],
    *,
    method: Annotated[str, Option(help=f"One of {', '.join(METHODS)}.")] = "priced",
    no_deadheads: Annotated[bool, Option("--no-deadheads", help="No crew rides as passengers.")] = False,
    time_limit: Annotated[float | None, Option(metavar="SECONDS", help="Stop then, with the best plan so far.")] = None,
    rounds: Annotated[int | None, Option(help="Stop after this many windows of improvement.")] = None,
    seed: Annotated[int, Option(help="The same seed gives the same plan, unless time cuts the run short.")] = 0,
    times: TimesFlag = "local",
    progress: Annotated[bool | None, Option(help="Show progress; by default, only on a terminal.")] = None,
    layers: LayerFlags,
    server: ServerFlags,
    limits: LimitFlags,
    again: AgainFlags,
    work: WorkerFlags,
) -> None:
    """Build the cheapest legal pairings for a schedule. Ctrl-C writes the best plan so far.

    Example: solver solve week.csv --rules easa-short-haul --base MAD,BCN --out plan.json
    """
    # The time limit is for the whole command, and starting Python is nearly all processor time.
    began = time.monotonic() - min(time.process_time(), _LONGEST_START)
    _require_writable(out, schedule, again.checkpoint, limits.crews, limits.credit, layers.airports, Path(rules))
    legs = legality.read_schedule(schedule, times=times, airports=layers.zones())
    with (
        server.judge(rules, layers) as engine,
        work.executor() as (executor, workers),
        stopping_on_signal() as stop,
    ):
        arguments = {"limits": limits.limits(), **again.arguments(legs, layers.zones())}
        if time_limit is not None and time_limit > 0:
            time_limit = max(time_limit - (time.monotonic() - began), time_limit / 2)
        with showing_progress(progress) as show:
            plan = solver.solve(
                legs,
                engine,
                listed(base.upper()),
                method=method,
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
        plan.write(out)
    if stop.is_set():
        print("stopped early: this is the best plan so far", file=sys.stderr)
    print(f"{summary(plan)}\nWritten to {plain(out)}")


def _require_writable(out: Path, *inputs: Path | None) -> None:
    """Better now than after the solve."""
    if out.is_dir() or not (os.access(out, os.W_OK) if out.exists() else os.access(out.resolve().parent, os.W_OK)):
        raise legality.InputError(f"{out}: cannot be written; name a file in a folder that exists and is writable")
    if any(path and path.resolve() == out.resolve() for path in inputs):
        raise legality.InputError(f"{out}: the plan would replace an input; give --out another name")
