"""`solver recover`."""

import gc
from collections.abc import Iterator, Sequence
from datetime import timedelta
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import solver
from legality import Leg, Roster
from legality.errors import Code
from legality.lists import parse_duration
from legality.report import by_operator
from legality.terminal import (
    ForceFlag,
    LayerFlags,
    OwnRulesFlag,
    PlanFlags,
    ServerFlags,
    plain,
    require_plugins,
    require_writable,
    rules_for,
    warn_if_other,
)
from solver.cli.progress import ending_early, showing_progress, started_at, stopping_on_signal, time_left

UNRESOLVED, _LISTED = 1, 8


def recover(
    file: Annotated[Path, Argument(metavar="ROSTERS", help="The published rosters, in JSON, CSV or xlsx.")],
    updates: Annotated[list[Path], Option(metavar="FILE", help="Updates to flights, or sickness. Repeatable.")],
    now: Annotated[str, Option(metavar="TIME", help="The present time, as in 2027-01-11T09:30Z.")],
    out: Annotated[Path, Option(metavar="ROSTERS.json", help="Where to write them. Option 2 goes to NAME-2.json.")],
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
    paths = [out, *(out.with_stem(f"{out.stem}-{number}") for number in range(2, min(options, 10) + 1))]
    for path in paths:
        require_writable(path, "a roster file", (file, updates, Path(name), reading, layers, server), force=force)
    with server.judge(name, layers) as engine, stopping_on_signal() as stop:
        saved = reading.plan_or_rosters(file, layers, legs, [by_operator(engine)], None)
        if not (rosters := [each for each in saved.subjects if isinstance(each, Roster)]):
            raise Code.WRONG_KIND_OF_FILE.error("it holds no rosters, and a repair is of people", "give rosters", file)
        if rules is None:
            require_plugins(file, saved.rules, engine.choice)
        warn_if_other(file, saved.rules, engine.choice)
        news, instant = reading.updates(updates, layers, legs, rosters), reading.now(now, layers, rosters)
        # All that was read lives to the end, and walking it again and again would take seconds.
        gc.freeze()
        with showing_progress(progress) as shown, ending_early(stop, shown) as show:
            found = solver.recover(
                *(rosters, legs, engine),
                updates=news,
                now=instant,
                until=reading.now(until, layers, rosters, "--until") if until else None,
                notice=timedelta(minutes=minutes),
                change_penalty=change_penalty,
                leg_penalty=leg_penalty,
                options=options,
                time_limit=time_left(time_limit, began),
                seed=seed,
                progress=show,
                stop=stop,
            )
    for number, path in enumerate(paths := paths[: len(found.options)], 1):
        found.write(path, number)
    print("\n".join(f"{label:<11}{plain(text)}" for label, text in _summary(found, options)))
    print(f"Written to {', '.join(map(plain, paths))}")
    return UNRESOLVED * any(not each.past for each in found.best.unresolved)


def _summary(found: solver.Recovery, wanted: int) -> Iterator[tuple[str, str]]:
    best = found.best
    yield "Broken", f"{len(found.broken):,} of {len(found.before):,} rosters under {found.rules.ruleset}"
    if found.stopped:
        yield "Stopped", found.stopped
    terms = "".join(
        f" + {amount:,.2f} for {what.replace('_', ' ')}" for what, amount in best.penalties.items() if amount
    )
    yield "Objective", f"{best.objective:,.2f}" + (f" = {best.cost:,.2f} for rosters{terms}" if terms else "")
    if found.optimal:
        yield "Bound", "no repair is better (proven)"
    yield "Changed", f"{len(best.reassignments):,} people; {len(best.open_seats):,} seats are open"
    for each in best.reassignments:
        words = f"loses {_route(each.loses)}, gains {_route(each.gains)}"
        yield (
            "Call now" if each.urgent else "Can wait",
            f"{each.crew} by {each.call_by:%d %H:%MZ}: {words}",
        )
    for seat in best.open_seats:
        yield "Open", f"{seat.leg.id} {seat.rank}: {seat.reason}"
    for person in best.unresolved:
        yield "Past" if person.past else "UNRESOLVED", f"{person.crew}: {person.reason}"
    for number, it in enumerate(found.options if wanted > 1 else (), 1):
        yield f"Option {number}", f"{it.aims} {len(it.reassignments)} {len(it.open_seats)} {it.objective:,.0f}"


def _route(legs: Sequence[Leg]) -> str:
    return " ".join(f"{'~' * leg.deadhead}{leg.origin}-{leg.destination}" for leg in legs) or "nothing"
