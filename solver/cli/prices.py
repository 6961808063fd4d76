"""`solver prices`."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import solver
from legality.errors import Code, warn
from legality.terminal import (
    ForceFlag,
    JsonFlag,
    LayerFlags,
    RulesFlag,
    ScheduleFlags,
    ServerFlags,
    listed,
    make_folder,
    plain,
    print_json,
    require_writable,
    table,
    unread_columns,
)
from solver.cli.progress import showing_progress, started_at, stopping_on_signal, time_left
from solver.runs.reading import by_fleet

_HALF = 24


def prices(
    schedule: Annotated[Path, Argument(help="The legs to fly: CSV, a workbook or SSIM.")],
    rules: RulesFlag,
    base: Annotated[list[str], Option(metavar="A,B", help="The crews' bases.")],
    *,
    vary: Annotated[
        list[str] | None, Option(metavar="NAME=V1,V2", help="The values to price. By default, each limit that binds.")
    ] = None,
    out: Annotated[Path | None, Option(metavar="PAGE.html", help="Also write the table and its plot.")] = None,
    plans: Annotated[Path | None, Option(metavar="FOLDER", help="Also write each value's plan.")] = None,
    fleet: Annotated[
        list[str] | None, Option(metavar="A,B", help="Crew only these fleets; the others carry deadheads.")
    ] = None,
    no_deadheads: Annotated[bool, Option("--no-deadheads", help="No crew rides as passengers.")] = False,
    time_limit: Annotated[float | None, Option(metavar="SECONDS", help="For all the solves together.")] = None,
    seed: Annotated[int, Option(help="Of each solve.")] = 0,
    workers: Annotated[int | None, Option(help="Solves at a time; one a core by default.")] = None,
    progress: Annotated[bool | None, Option(help="Show progress; by default, only on a terminal.")] = None,
    as_json: JsonFlag = False,
    force: ForceFlag = False,
    reading: ScheduleFlags,
    layers: LayerFlags,
    server: ServerFlags,
) -> None:
    """Show what a rule costs, by solving again with other values of its parameter.

    Example: solver prices week.csv --rules easa-short-haul --base MAD,BCN --vary max_duties=2,3,5 --out prices.html
    """
    began, values = started_at(), _values(vary or [])
    inputs = schedule, Path(rules), layers, server
    if out:
        require_writable(out, "a page", inputs, force=force)
    if plans:
        make_folder(plans)
    legs = reading.read(schedule, layers.zones)
    own, others = by_fleet(legs, listed(fleet))
    with server.judge(rules, layers) as engine, stopping_on_signal() as stop:
        if unread := unread_columns(schedule, legs, engine.describe()):
            warn(unread)
        with showing_progress(progress) as show:
            found = solver.prices(
                own,
                engine,
                listed(each.upper() for each in base),
                vary=values,
                rides=others,
                deadheads=not no_deadheads,
                time_limit=time_left(time_limit, began),
                seed=seed,
                workers=workers,
                progress=show,
                stop=stop,
            )
    if out:
        replace(found, schedule=schedule.name).write(out)
    if as_json:
        today, *others_priced = found._records()
        print_json({"today": today, "prices": others_priced, "values": dict(found.values), "notes": found.notes})
    else:
        _print(found)
    for each in (found.today, *found.prices) if plans else ():
        name = re.sub(
            r"[^\w.-]", ".", f"{'study-' * each.study}{each.parameter}-{each.value}" if each.parameter else "today"
        )
        require_writable(path := Path(plans or "") / f"{name}.json", "a plan", inputs, force=force)
        each.plan.write(path)
    if (out or plans) and not as_json:
        print(f"Written to {', '.join(plain(each) for each in (out, plans) if each)}")


def _values(texts: list[str]) -> dict[str, list[str]]:
    values: dict[str, list[str]] = {}
    for text in texts:
        name, _, own = (part.strip() for part in text.partition("="))
        if not name or not listed([own]):
            raise Code.BAD_VALUE.error("write NAME=V1,V2, as in --vary max_duties=3,5", place=f"--vary {text}")
        values.setdefault(name, []).extend(listed([own]))
    return values


def _print(found: solver.Prices) -> None:
    shown, bars = found._table(), found._bars()
    print(table([shown.headings, *shown.rows]))
    if widest := max((abs(bar.value) for bar in bars), default=0):
        marks = ["#" * round(_HALF * abs(bar.value) / widest) for bar in bars]
        rows = [
            (bar.label, f"{own * (bar.value < 0):>{_HALF}}|{own * (bar.value > 0)}")
            for bar, own in zip(bars, marks, strict=True)
        ]
        print(f"\n{table([('', 'saves '.rjust(_HALF) + '| costs'), *rows], 2)}")
    for note in found.notes:
        print(plain(f"Note: {note}."))
