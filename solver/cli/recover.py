"""`solver recover`."""

import gc
from datetime import timedelta
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import solver
from legality import Roster
from legality.errors import Code
from legality.lists import parse_duration
from legality.report import by_operator, notes_of
from legality.terminal import (
    ForceFlag,
    JsonFlag,
    LayerFlags,
    OwnRulesFlag,
    PlanFlags,
    ServerFlags,
    plain,
    print_json,
    require_plugins,
    rules_for,
    warn_if_other,
)
from solver.cli.progress import ending_early, showing_progress, started_at, stopping_on_signal, time_left
from solver.cli.recovery_files import RecoveryFiles, record_in
from solver.cli.recovery_summary import print_recovery
from solver.recovery.result import record_of

UNRESOLVED = 1


def recover(
    file: Annotated[Path, Argument(metavar="ROSTERS", help="The published rosters, in JSON, CSV or xlsx.")],
    updates: Annotated[list[Path], Option(metavar="FILE", help="Updates to flights, or sickness. Repeatable.")],
    now: Annotated[str, Option(metavar="TIME", help="The present time, as in 2027-01-11T09:30Z.")],
    out: Annotated[
        list[Path],
        Option(
            metavar="ROSTERS.json",
            help="Where to write them. Option 2 goes to NAME-2.json. A name in .html gets the page, "
            "and one in .xlsx or .csv an export of option 1.",
        ),
    ],
    *,
    rules: OwnRulesFlag = None,
    until: Annotated[str | None, Option(metavar="TIME", help="Later legs stay; by default, none do.")] = None,
    notice: Annotated[str, Option(metavar="H:MM", help="The least warning of a new leg or report.")] = "1:00",
    change_penalty: Annotated[float, Option(help="For each person whose work changes.")] = 500.0,
    leg_penalty: Annotated[float, Option(help="For each leg that is new to a person.")] = 50.0,
    options: Annotated[int, Option(metavar="N", help="Seek so many different repairs.")] = 1,
    time_limit: Annotated[float | None, Option(metavar="SECONDS", help="Stop then, with the best so far.")] = None,
    seed: Annotated[int, Option(help="With no time limit, the same seed gives the same repairs.")] = 0,
    progress: Annotated[bool | None, Option(help="Show progress; by default, only on a terminal.")] = None,
    report: Annotated[Path | None, Option(metavar="PAGE", help="Write the options, before and after, as HTML.")] = None,
    as_json: JsonFlag = False,
    force: ForceFlag = False,
    reading: PlanFlags,
    layers: LayerFlags,
    server: ServerFlags,
) -> int:
    """Repair rosters on a disrupted day, changing few people. Ctrl-C writes the best repair so far.

    Exits with 1 if someone is left illegal, misconnected or stranded in what is still to fly.

    Example: solver recover rosters.json --schedule week.csv --updates late.csv --now 2027-01-11T09:30Z --out new.json
    """
    began, (name, layers) = started_at(), rules_for(file, rules, layers, server)
    if (minutes := parse_duration(notice)) is None:
        raise Code.BAD_TIME.error(f"'{notice}' is not a duration", "write it as 1:30", "--notice")
    if (legs := reading.legs(layers.zones)) is None:
        raise Code.BAD_ARGUMENTS.error("a repair needs the flights", "add --schedule FILE")
    files = RecoveryFiles(file, out, report)
    files.require_writable(options, (file, updates, Path(name), reading, layers, server), force)
    with server.judge(name, layers) as engine, stopping_on_signal() as stop:
        saved = reading.plan_or_rosters(file, layers, legs, [by_operator(engine)], None)
        if not (rosters := [each for each in saved.subjects if isinstance(each, Roster)]):
            raise Code.WRONG_KIND_OF_FILE.error("it holds no rosters, and a repair is of people", "give rosters", file)
        if rules is None:
            require_plugins(file, saved.rules, engine.choice)
        warn_if_other(file, saved.rules, engine.choice)
        news, instant = reading.updates(updates, layers, legs, rosters), reading.now(now, layers, rosters)
        last = reading.now(until, layers, rosters, "--until") if until else None
        _warn_of_open_seats(file)
        # All that was read lives to the end, and walking it again and again would take seconds.
        gc.freeze()
        with showing_progress(progress) as shown, ending_early(stop, shown) as show:
            found = solver.recover(
                *(rosters, legs, engine),
                updates=news,
                now=instant,
                until=last,
                notice=timedelta(minutes=minutes),
                change_penalty=change_penalty,
                leg_penalty=leg_penalty,
                options=options,
                time_limit=time_left(time_limit, began),
                seed=seed,
                progress=show,
                stop=stop,
            )
        notes = notes_of(engine, rosters)
        files.write(found, engine, saved.staffing, layers.zones)
    notes += files.set_aside(len(found.options))
    paths, chosen = files.paths(len(found.options)), found.rules
    if as_json:
        records = [{"file": str(paths[at]), **record_of(found, at + 1)} for at in range(len(found.options))]
        print_json({"options": records, "ruleset": chosen.ruleset, "revision": chosen.revision, "notes": notes})
    else:
        print_recovery(found, options, last, notes)
        print(f"Written to {', '.join(map(plain, paths))}")
    return UNRESOLVED * any(not each.past for each in found.best.unresolved)


def _warn_of_open_seats(file: Path) -> None:
    if isinstance(seats := record_in(file).get("open_seats"), list) and seats:
        problem = f"an earlier repair left seats open ({len(seats):,}), and only seats that someone holds are sought"
        Code.ASSUMED.warn(problem, "fill them by hand, or repair the published rosters with all the updates", file)
