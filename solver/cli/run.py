"""`solver run`."""

import sys
from contextlib import AbstractContextManager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import legality
import solver
from legality.stream import Judge
from legality.terminal import LayerFlags, ServerFlags, plain, require_writable
from solver.cli.flags import WorkerFlags
from solver.cli.output import table
from solver.cli.progress import stopping_on_signal
from solver.cli.summary import COMPARED, compared


def run(
    file: Annotated[Path, Argument(help="A run file, in YAML.")],
    out: Annotated[Path, Option(metavar="FOLDER", help="Where to write a plan for each fleet and category.")],
    *,
    plugin: Annotated[list[Path] | None, Option(metavar="FILE", help="Add a Python plugin.")] = None,
    server: ServerFlags,
    work: WorkerFlags,
) -> None:
    """Solve each fleet and crew category that a run file names. Ctrl-C writes the plans begun so far.

    Example: solver run examples/fleets.run.yaml --out plans
    """
    wanted = solver.read_run(file)
    try:
        out.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise legality.InputError(f"{out}: cannot be made a folder ({error.strerror}); choose another") from None
    for part in wanted.parts:
        require_writable(out / f"{part.name}.json", file)
    plans: dict[str, solver.Plan] = {}
    errors: list[legality.DutylineError] = []
    with work.executor() as (executor, workers), stopping_on_signal() as stop:
        judge = partial(_judge, server, LayerFlags(plugin=plugin))
        for part, found in solver.solve_run(wanted, judge=judge, executor=executor, workers=workers, stop=stop):
            if isinstance(found, solver.Plan):
                found.write(out / f"{part.name}.json")
                plans[part.name] = found
            else:
                errors.append(type(found)(f"{file}: {part.name}: {found}"))
            state = "solved" if part.name in plans else f"failed: {found}"
            print(plain(f"{len(plans) + len(errors)} of {len(wanted.parts)}: {part.name} {state}"), file=sys.stderr)
    if stop.is_set():
        print(f"stopped early: {len(plans)} of {len(wanted.parts)} plans are written, as they stood", file=sys.stderr)
    if plans:
        rows = [(f"{part.name}.json", *compared(plans[part.name])) for part in wanted.parts if part.name in plans]
        print(f"{table([('Plan', *COMPARED), *rows])}\nWritten to {plain(out)}")
    if errors:
        raise errors[0]


def _judge(server: ServerFlags, layers: LayerFlags, wanted: solver.Run, category: str) -> AbstractContextManager[Judge]:
    layers = replace(
        layers,
        operator=wanted.operator,
        category=category,
        settings=[f"{name}={value}" for name, value in wanted.overrides.items()],
        derogation=wanted.derogation,
        airports=wanted.airports,
    )
    return server.judge(wanted.rules, layers)
