"""`solver roster`."""

import gc
import sys
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path
from statistics import fmean
from typing import Annotated

from typer import Argument, Option

import solver
from legality import Choice, InputError
from legality.errors import Code, within
from legality.files import read_moments
from legality.report import (
    Hours,
    Report,
    by_operator,
    calendar_files,
    flights_crewed,
    judge_named,
    signed_hours,
    spread_of,
    staffing_in,
    standby_seats,
)
from legality.stream import Judge
from legality.terminal import (
    ForceFlag,
    LayerFlags,
    OwnRulesFlag,
    PlanFlags,
    ServerFlags,
    files_and_reports,
    listed,
    plain,
    require_plugins,
    require_writable,
    rules_for,
    saved_choice,
    warn_if_other,
)
from solver.cli.flags import WorkerFlags
from solver.cli.progress import ending_early, showing_progress, started_at, stopping_on_signal, time_left
from solver.rostering.coarse_history import COARSE
from solver.rostering.model.bases import PAST, SEAM
from solver.rostering.model.plans import require_same_rules
from solver.rostering.model.standby import standby_in
from solver.rostering.model.wishes import wishes_in
from solver.running.server_loss import steady

_AGAIN, _SEATS, _LISTED, ILLEGAL = "Planning again", "Seats", 5, 1


@dataclass(frozen=True)
class SeatFlags:
    need: Annotated[
        list[str] | None, Option(metavar="RANK=N,...", help="A pairing's seats, by rank.", rich_help_panel=_SEATS)
    ] = None
    below_rank: Annotated[
        list[str] | None,
        Option(metavar="RANK=SEAT,...", help="A rank may take this lower seat.", rich_help_panel=_SEATS),
    ] = None
    below_rank_penalty: Annotated[float, Option(help="For each seat so taken.", rich_help_panel=_SEATS)] = 1000.0
    standby: Annotated[
        list[Path] | None, Option(metavar="FILE", help="Blocks to cover: base,start,end.", rich_help_panel=_SEATS)
    ] = None

    def counts(self) -> dict[str, int]:
        found: dict[str, int] = {}
        for rank, count in _pairs(self.need, "--need", "captain=1,first_officer=1"):
            is_whole = count.isascii() and count.isdigit() and len(count) < 9
            if not is_whole or found.setdefault(rank, int(count)) != int(count):
                raise Code.BAD_VALUE.error("give each rank one whole number", place=f"--need {rank}={count}")
        return found

    def lower_seats(self) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {}
        for rank, seat in _pairs(self.below_rank, "--below-rank", "captain=first_officer"):
            found.setdefault(rank, []).append(seat)
        return found


@dataclass(frozen=True)
class ReplanFlags:
    previous: Annotated[
        Path | None, Option(metavar="ROSTERS", help="Start from these rosters.", rich_help_panel=_AGAIN)
    ] = None
    now: Annotated[
        str | None, Option(metavar="TIME", help="What began before then stays as it was.", rich_help_panel=_AGAIN)
    ] = None
    lock: Annotated[
        list[str] | None, Option(metavar="C1,P2", help="Its people and work that must stay.", rich_help_panel=_AGAIN)
    ] = None
    change_penalty: Annotated[
        float | None, Option(help="For each item that joins or leaves a roster; 1000.", rich_help_panel=_AGAIN)
    ] = None
    carry_in: Annotated[
        Path | None, Option(metavar="ROSTERS", help="The rosters of the period before.", rich_help_panel=_AGAIN)
    ] = None
    checkpoint: Annotated[
        Path | None, Option(metavar="FILE", help="Save progress here; resume if it exists.", rich_help_panel=_AGAIN)
    ] = None

    def instant(self) -> datetime | None:
        if self.now is None:
            return None
        (moment,) = read_moments([("--now", self.now)])
        if not isinstance(moment, datetime) or moment.tzinfo is None:
            cure = "give a date and a time with Z or an offset, as in 2027-01-14T09:30Z"
            raise Code.BAD_TIME.error(f"'{self.now}' is not one instant at every base", cure, "--now")
        return moment


def roster(
    plan: Annotated[list[Path], Argument(help="The pairings to give out: one plan or several, or their exports.")],
    rosters: Annotated[list[Path], Option(metavar="CREWS", help="A list of crew,base,rank, or any roster file.")],
    out: Annotated[
        list[Path],
        Option(metavar="ROSTERS.json", help="Where to write them. A name in .xlsx, .csv or .html gets a report too."),
    ],
    *,
    rules: OwnRulesFlag = None,
    wishes: Annotated[list[Path] | None, Option(metavar="FILE", help="crew,wish,value,start,end,points.")] = None,
    award: Annotated[str, Option(help="points, fair or seniority.")] = "points",
    calendars: Annotated[Path | None, Option(metavar="FOLDER", help="Write an iCalendar file for each person.")] = None,
    time_limit: Annotated[float | None, Option(metavar="SECONDS", help="Stop then, with the best so far.")] = None,
    seed: Annotated[int, Option(help="With no time limit, the same seed gives the same rosters.")] = 0,
    progress: Annotated[bool | None, Option(help="Show progress; by default, only on a terminal.")] = None,
    force: ForceFlag = False,
    seats: SeatFlags,
    again: ReplanFlags,
    reading: PlanFlags,
    layers: LayerFlags,
    server: ServerFlags,
    work: WorkerFlags,
) -> int:
    """Give a plan's pairings to people, by the rules and their wishes. Ctrl-C writes the best rosters so far.

    Exits with 1 if no legal roster was found for someone.

    Example: solver roster plan.json --rosters crews.csv --wishes wishes.csv --need captain=1 --out rosters.json
    """
    began, names, given = started_at(), _names(plan), layers
    first = next((each for each in plan if saved_choice(each).ruleset), plan[0]) if rules is None else plan[0]
    name, layers = rules_for(first, rules, layers, server)
    files, reports = files_and_reports(out)
    inputs = plan, rosters, wishes, Path(name), seats, again, reading, layers, server
    for path in (*files, *reports):
        require_writable(path, "a report" if path in reports else "a roster file", inputs, force=force)
    if again.change_penalty is not None and not again.previous:
        raise Code.BAD_ARGUMENTS.error("--change-penalty needs rosters to compare with", "add --previous ROSTERS")
    legs = reading.legs(layers.zones)
    # Of several plans, each is for its own category.
    saved = {path: reading.dated_plan(path, layers, legs, any_category=len(plan) > 1) for path in plan}
    if rules is None:
        require_same_rules({str(path): _under(each.rules, given) for path, each in saved.items()})
    with (
        server.judge(name, layers) as engine,
        work.executor() as (executor, workers),
        stopping_on_signal() as stop,
        steady(engine, stop),
    ):
        for path, own in ((path, each.rules) for path, each in saved.items()):
            used = engine.choice if len(plan) == 1 else _choice_for(path, own, engine)
            if rules is None:
                require_plugins(path, own, used)
            warn_if_other(path, own, used)
        crews = reading.rosters(rosters, layers, legs, engine, as_list=True)
        if calendars:
            calendar_files(calendars, [each.id for each in crews])
        previous, carried = (
            reading.rosters([it] if it else [], layers, legs, engine) for it in (again.previous, again.carry_in)
        )
        wished = [wish for path in wishes or () for wish in wishes_in(path, reading.side_reader(layers, engine))]
        standby = [it for path in seats.standby or () for it in standby_in(path, reading.side_reader(layers, engine))]
        # All that was read lives to the end, and walking it again and again would take seconds.
        gc.freeze()
        with showing_progress(progress) as shown, ending_early(stop, shown, always=True) as show:
            found = solver.roster(
                dict(zip(names, saved.values(), strict=True)),
                crews,
                engine,
                wishes=wished,
                need=seats.counts(),
                award=award,
                standby=standby,
                below_rank=seats.lower_seats(),
                below_rank_penalty=seats.below_rank_penalty,
                carry_in=carried,
                previous=previous,
                staffing=staffing_in(again.previous) if again.previous else None,
                now=again.instant(),
                locked=listed(again.lock),
                change_penalty=1000.0 if again.change_penalty is None else again.change_penalty,
                time_limit=time_left(time_limit, began),
                seed=seed,
                checkpoint=again.checkpoint,
                workers=workers,
                executor=executor,
                progress=show,
                stop=stop,
            )
        for path in files:
            found.write(path)
        if reports or calendars:
            judge, staffing = (engine, found.staffing) if found.checked else (None, None)
            drawn = Report(found.rosters, judge, title=files[0].name, staffing=staffing, airports=layers.zones)
            for path in reports:
                drawn.write(path)
            if calendars:
                drawn.write_calendars(calendars)
    if stop.is_set():
        print("stopped early: these are the best rosters so far", file=sys.stderr)
    if uncovered := len({(it.id, it.leg and it.leg.departure) for each in saved.values() for it in each.uncovered}):
        print(
            f"warning: no roster flies the legs that the plan leaves uncovered ({uncovered:,})"
            if len(saved) == 1
            else f"warning: the legs that a plan leaves uncovered ({uncovered:,}) get none of its crew",
            file=sys.stderr,
        )
    rows = _summary(found, bool(again.previous)) if found.checked else _unchecked(found)
    print("\n".join(f"{label:<11}{plain(text)}" for label, text in rows))
    print(f"Written to {', '.join(map(plain, filter(None, [*files, *reports, calendars])))}")
    return 0 if all(verdict.legal for verdict in found.verdicts) else ILLEGAL


def _names(plans: list[Path]) -> list[str]:
    """Each file's name without its ending. Where two share that, their folders' names tell them apart."""
    stems = [each.stem for each in plans]
    names = [it.stem if stems.count(it.stem) == 1 else f"{it.resolve().parent.name}/{it.stem}" for it in plans]
    for path, name in zip(plans, names, strict=True):
        if names.count(name) > 1:
            raise Code.DUPLICATE.error("two plans have this name", "give each plan once, under a name of its own", path)
    return names


def _under(saved: Choice, flags: LayerFlags) -> Choice:
    """What a flag sets holds for every plan."""
    overrides, airports = {**saved.overrides, **flags.overrides()}, {**saved.airports, **flags.zones}
    return replace(saved, overrides=overrides, airports=airports, derogation=flags.derogation or saved.derogation)


def _choice_for(path: Path, saved: Choice, engine: Judge) -> Choice:
    """The rules of the people who will fly one of several plans."""
    try:
        own = judge_named(by_operator(engine), saved.operator or engine.operator or "")
        rules = own.describe(category=saved.category)
    except InputError as error:
        raise within(path, error) from None
    return replace(own.choice, category=rules.category, plugins=rules.plugins)


def _pairs(texts: list[str] | None, flag: str, example: str) -> Iterator[tuple[str, str]]:
    for text in listed(texts):
        name, equals, value = (part.strip() for part in text.partition("="))
        if not (name and equals and value):
            raise Code.BAD_VALUE.error("this has no '='", f"write it as in {flag} {example}", f"{flag} {text}")
        yield name, value


def _unchecked(found: solver.Rostering) -> Iterator[tuple[str, str]]:
    yield "Stopped", found.staffing.stopped
    yield "Seats", f"{found.staffing.seats - len(found.staffing.empty_seats):,} of {found.staffing.seats:,} filled"


def _summary(found: solver.Rostering, again: bool) -> Iterator[tuple[str, str]]:
    staffing, illegal = found.staffing, [each for each in found.verdicts if not each.legal]
    people, filled = staffing.standings, staffing.seats - len(staffing.empty_seats)
    yield "Rosters", f"{len(people) - len(illegal):,} of {len(people):,} legal under {found.rules.ruleset}"
    if staffing.stopped:
        yield "Stopped", staffing.stopped
    share = int(10_000 * filled / max(staffing.seats, 1)) / 10_000
    lower = sum(len(each.below_rank) for each in people)
    yield "Seats", f"{filled:,} of {staffing.seats:,} filled ({share:.2%})" + f", {lower:,} below rank" * bool(lower)
    for category, words in (crewed := flights_crewed(staffing)).items():
        yield "Flights", f"{category} crew: " * (len(crewed) > 1) + words
    if (blocks := standby_seats(staffing))[1]:
        standby, usable = sum(each.standby for each in people), sum(each.usable_standby for each in people)
        called = f"; {usable:,} of {standby:,} could be called for a usual trip" * bool(standby)
        yield "Standby", "{:,} of {:,} seats filled".format(*blocks) + called
    for rank in dict.fromkeys(each.rank for each in people):
        hours = [each.credit / 60 for each in people if each.rank == rank]
        spread = f"{Hours(min(hours))} to {Hours(max(hours))} hours, {Hours(fmean(hours))} on average"
        if gaps := spread_of([each for each in people if each.rank == rank]):
            spread += f"; {signed_hours(gaps[0])} to {signed_hours(gaps[1])} against a fair share"
        yield "Credit", f"{rank}: {spread}" if rank else spread
    if wishes := [wish for each in people for wish in each.wishes]:
        met = sum(wish.met for wish in wishes)
        yield "Wishes", f"{met:,} of {len(wishes):,} met, for {found.points:,.0f} points, awarded by {found.award}"
    terms = "".join(
        f" + {amount:,.2f} for {what.replace('_', ' ')}" for what, amount in found.penalties.items() if amount
    )
    terms += f" {'-' if found.points > 0 else '+'} {abs(found.points):,.2f} for points" if found.points else ""
    yield "Objective", f"{found.objective:,.2f}" + (f" = {found.cost:,.2f} for rosters{terms}" if terms else "")
    if found.optimal:
        yield "Bound", "no rosters are better (proven)"
    elif found.bound is not None:
        yield "Bound", f"{found.bound:,.2f} (proven)"
    if again:
        ids = f": {', '.join(found.changed[:12])}{' and more' * (len(found.changed) > 12)}" if found.changed else ""
        yield "Changed", f"{len(found.changed):,} of {len(people):,} rosters{ids}"
    # Those that can still be acted on come first.
    alike = Counter(sorted(staffing.empty_seats, key=lambda it: (PAST in it.reason, SEAM in it.reason)))
    for seat, count in (shown := [*alike.items()][:_LISTED]):
        which = seat.work + f", {seat.rank}" * bool(seat.rank) + f" ({count} seats)" * (count > 1)
        yield "Empty", f"{which}: {seat.reason}"
    if more := alike.total() - sum(count for _, count in shown):
        yield "Empty", f"and {more:,} more, listed in the roster file"
    if early := sum(SEAM in seat.reason for seat in staffing.empty_seats):
        cure = "roster both periods together, or keep people free on its last days"
        yield "Seam", f"{early:,} of the empty seats begin in the period before, whose days were fixed: {cure}"
    if coarse := sum(COARSE in seat.reason for seat in staffing.empty_seats):
        cure = "give totals of a day or two, or the last duties, before you hire"
        yield "History", f"{COARSE} of at least {coarse:,} of the empty seats: {cure}"
    for each in staffing.shortages:
        whom = (each.rank or f"{each.category} crew") + f" of {each.operator}" * bool(each.operator)
        whom += f", with {' and '.join(each.qualifications)}" * bool(each.qualifications)
        yield "Short", f"{each.crews:,} more ({whom}) at {each.base} would fill {each.seats:,} of the empty seats"
    for verdict in illegal[:_LISTED]:
        yield "ILLEGAL", f"{verdict.id}: {verdict.violations[0].message} ({verdict.violations[0].rule})"
    if len(illegal) > _LISTED:
        yield "ILLEGAL", f"and {len(illegal) - _LISTED:,} more, which legality check lists"
