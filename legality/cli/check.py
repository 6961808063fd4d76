"""`legality check`."""

import json
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import asdict, replace
from pathlib import Path
from typing import Annotated

import typer

from legality.cli.inputs import OnlyFlag, PublishedFlag, chosen, noun_for
from legality.cli.verdicts import print_verdicts
from legality.errors import Code, InputError, suggest
from legality.formats.plans.saved import SavedPlan
from legality.formats.rosters.roster import Saved
from legality.formats.verdicts import verdicts_as_json
from legality.model.coverage import Mismatch, check_coverage, warn_of_no_seats
from legality.model.legs import Schedule
from legality.model.rosters import Roster
from legality.model.times import format_instant
from legality.questions.aboard import Flight, FlightCrews
from legality.questions.coverage import RosterCoverage, crewing
from legality.questions.operators import by_operator, of_other_operators
from legality.questions.plan_limits import check_limits
from legality.questions.together import check_together
from legality.stream import Judge
from legality.terminal import (
    ForceFlag,
    JsonFlag,
    LayerFlags,
    OwnRulesFlag,
    PlanFlags,
    ServerFlags,
    listed,
    plain,
    require_plugins,
    require_writable,
    rules_for,
    warn_if_other,
)

ILLEGAL = 1
_MOST_LISTED, _MOST_WARNED, _MOST_SHORT = 20, 5, 10


def check(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A plan or rosters, in JSON, CSV or xlsx.")],
    *,
    rules: OwnRulesFlag = None,
    reading: PlanFlags,
    layers: LayerFlags,
    server: ServerFlags,
    explain: Annotated[bool, typer.Option("--explain", help="Show every rule's value, limit and margin.")] = False,
    trace: Annotated[str, typer.Option(metavar="RULE", help="Show how this rule got its value and its limit.")] = "",
    only: OnlyFlag = None,
    strict: Annotated[bool, typer.Option("--strict", help="Also exit with 1 where anything is undecided.")] = False,
    report: Annotated[
        list[Path] | None, typer.Option(metavar="FILE", help="Also write a report: .html, .xlsx or .csv.")
    ] = None,
    coverage: Annotated[
        bool,
        typer.Option("--coverage", help="Also find legs flown twice, dropped, short of crew or not as in --schedule."),
    ] = False,
    fleet: Annotated[
        list[str] | None, typer.Option(metavar="A,B", help="With --coverage: only these fleets need a crew.")
    ] = None,
    as_json: JsonFlag = False,
    force: ForceFlag = False,
    published: PublishedFlag = None,
) -> int:
    """Judge each pairing of a plan, or each roster. Exits with 0 if all are legal, and with 1 if any is not.

    Example: legality check plan.json --rules easa-short-haul --report plan.html
    """
    if fleet and not (coverage and reading.schedule):
        raise Code.BAD_ARGUMENTS.error("--fleet needs --coverage and --schedule FILE", "add what is missing")
    name, layers = rules_for(file, rules, layers, server)
    for path in report or ():
        require_writable(path, "a report", (file, published, Path(name), reading, layers, server), force=force)
    with server.judge(name, layers) as engine:
        judge = by_operator(engine)
        legs = reading.legs(layers.zones)
        saved = reading.plan_or_rosters(file, layers, legs, [judge], published)
        if rules is None:
            require_plugins(file, saved.rules, judge.choice)
        warn_if_other(file, saved.rules, judge.choice)
        found = _coverage(judge, saved, legs, listed(fleet)) if coverage else None
        if not coverage and legs is not None:
            _warn_of_changes(file, saved, legs)
        subjects = saved.subjects
        shown = chosen(subjects, only, file)
        if report:
            from legality.report import Report

            drawn = Report(subjects, judge, title=file.name, staffing=saved.staffing, airports=layers.zones)
            for path in report:
                drawn.write(path)
            verdicts = [each if explain else replace(each, readings=(), accounts=()) for each in drawn.verdicts]
        else:
            verdicts = judge.check(subjects, explain=explain)
            if rosters := _rosters(saved):
                verdicts = check_together(judge, rosters, verdicts)
        # All are judged, since some rules concern those who fly together.
        verdicts = [verdicts[at] for at in shown]
        if trace:
            traced = zip(verdicts, judge.check([subjects[at] for at in shown], trace=trace), strict=True)
            verdicts = [replace(verdict, traces=other.traces) for verdict, other in traced]
        limits = check_limits(judge, saved.plan.pairings, bases=saved.plan.bases) if saved.plan and not only else []
        if saved.plan and only and (names := [it.name for it in judge.describe().parts if it.section == "plan_limits"]):
            note = f"With --only, the limits on the whole plan are not judged: {', '.join(names)}"
            verdicts = [replace(each, assumptions=(*each.assumptions, note)) for each in verdicts]
        short = _short(judge, saved, shown) if as_json or not coverage else None
        if as_json:
            more = "" if found is None else f', "coverage": {json.dumps([*map(asdict, found)])}'
            more += "" if short is None else f', "empty_seats": {json.dumps([*_empty_seats(short)])}'
            standings = [asdict(each) | {"excess": each.excess, "broken": each.broken} for each in limits]
            more += f', "plan_limits": {json.dumps(standings)}' if limits else ""
            print(f"{verdicts_as_json(judge, verdicts)[:-1]}{more}}}")
        else:
            mixed = any(isinstance(each, Roster) and each.category not in ("", judge.category) for each in subjects)
            operators = of_other_operators((it for it in subjects if isinstance(it, Roster)), judge.operator)
            print_verdicts(judge, verdicts, noun_for(subjects), mixed, operators)
            for each in limits:
                print(plain(f"Limit {each}"))
            if found is not None:
                _print_coverage(found, saved.plan, legs is not None)
            elif short:
                _print_short(short, saved)
    passed = all(verdict.legal and not (strict and verdict.undecided) for verdict in verdicts)
    return 0 if passed and not found and not any(each.broken for each in limits) else ILLEGAL


def _rosters(saved: Saved) -> list[Roster]:
    return [each for each in saved.subjects if isinstance(each, Roster)]


def _short(judge: Judge, saved: Saved, shown: Sequence[int]) -> list[Flight] | None:
    """The flights with an empty seat, if seats are counted. A failure to count them stops no verdict."""
    try:
        if not (crews := FlightCrews(judge, _rosters(saved), saved.staffing)).are_counted:
            return None
        short, whose = [each for each in crews.flights() if each.empty], {*shown}
    except InputError as error:
        Code.UNREAD.warn(f"the seats cannot be counted: {error}")
        return None
    is_whole = len(whose) == len(saved.subjects)
    return [each for each in short if is_whole or any(it.holder and it.holder.crew in whose for it in each.seats)]


def _empty_seats(short: Sequence[Flight]) -> Iterator[dict[str, object]]:
    for flight in short:
        departure = format_instant(flight.leg.departure) if flight.leg else None
        for (category, rank), count in flight.empty.items():
            yield {"leg": flight.id, "departure": departure, "category": category, "rank": rank, "count": count}


def _print_short(short: Sequence[Flight], saved: Saved) -> None:
    legs = f"{len(short):,} leg{'s' * (len(short) > 1)}"
    if len(saved.subjects) == 1 and not saved.staffing:
        print(f"Seats: the file has one roster, so the rest of the crew on {legs} is not in it; --json lists the seats")
        return
    for each in short[:_MOST_SHORT]:
        print(plain(f"Empty seats: {each.name} lacks {each.lacks}"))
    more = "; --json lists them all" * (len(short) > _MOST_SHORT)
    print(f"Seats: {sum(each.empty.total() for each in short):,} empty on {legs}, among the rosters of this file{more}")


def _coverage(judge: Judge, saved: Saved, legs: Schedule | None, fleets: list[str]) -> list[Mismatch]:
    for name in {*fleets} - (known := {leg.fleet for leg in legs or ()}):
        raise Code.UNKNOWN_NAME.error(f"the schedule has no fleet '{name}'", suggest(name, known))
    if (plan := saved.plan) is None:
        if not (crews := FlightCrews(judge, _rosters(saved), saved.staffing)).are_counted:
            cure = "give the ruleset 'seats', to count them by rank"
            if legs is None:
                raise Code.BAD_ARGUMENTS.error(
                    "--coverage has no seats and no schedule to go by", f"{cure}, or add --schedule FILE"
                )
            Code.ASSUMED.warn("any one person is taken to cover a leg", cure)
        if legs is None:
            return [*crewing(crews.flights(), _rosters(saved))]
        rosters = RosterCoverage(_rosters(saved), legs)
        return [*rosters.changes(), *rosters.crewing(crews, fleets)]
    if legs is None:
        raise Code.BAD_ARGUMENTS.error("on a plan, --coverage needs --schedule FILE", "add it")
    listed, needs = [it.id for it in plan.uncovered], _needs_by_leg(judge, plan, legs)
    if needs:
        warn_of_no_seats([it for it in legs if not any(needs[it.id].values()) and (not fleets or it.fleet in fleets)])
    return check_coverage(plan.pairings, legs, listed, fleets=fleets, repeats=plan.repeats, needs=needs)


def _needs_by_leg(judge: Judge, plan: SavedPlan, legs: Schedule) -> dict[str, dict[str, int]] | None:
    if not legs or not any(part.section == "seats" for part in judge.describe().parts):
        return None
    with closing(judge.open(legs, plan.bases or [legs[0].origin])) as session:
        seats = session.outline.seats
    return {leg.id: {it.rank: it.counts[at] for it in seats} for at, leg in enumerate(legs)} if seats else None


def _warn_of_changes(file: Path, saved: Saved, legs: Schedule) -> None:
    """A verdict is on the file's own times, which the schedule may have left behind."""
    if plan := saved.plan:
        every = check_coverage(plan.pairings, legs, repeats=plan.repeats)
        found = [each for each in every if each.kind in ("retimed", "unknown")]
    else:
        found = [*RosterCoverage(_rosters(saved), legs).changes()]
    for each in found[:_MOST_WARNED]:
        Code.ASSUMED.warn(f"it is judged as it stands, but differs from the schedule: {each.message}", place=file)
    if (more := len(found) - _MOST_WARNED) > 0:
        Code.ASSUMED.warn(f"{more:,} more of its legs differ from the schedule", "--coverage lists them", place=file)


def _print_coverage(found: list[Mismatch], plan: SavedPlan | None, scheduled: bool) -> None:
    kinds = {"twice": "flown twice", "dropped": "dropped", "retimed": "retimed", "unknown": "not in the schedule"}
    kinds |= {"short": "short of crew", "over": "with too many seats"}
    counts = []
    for kind, words in kinds.items():
        own = [each for each in found if each.kind == kind]
        counts += [f"{len(own):,} {words}"] * bool(own)
        for each in own[:_MOST_LISTED]:
            print(plain(f"{words.capitalize()}: {each.message}"))
        if len(own) > _MOST_LISTED:
            print(f"{words.capitalize()}: {len(own) - _MOST_LISTED:,} more, which --json lists")
    if plan is None:
        whole = (
            "every leg has its crew, and is flown as scheduled" if scheduled else "every leg in the file has its crew"
        )
        print(f"Coverage: {', '.join(counts) or whole}")
        return
    flown = {leg.id for pairing in plan.pairings for leg in pairing.legs if not leg.deadhead}
    left = f"{sum(each.id not in flown for each in plan.uncovered):,} listed as uncovered"
    how = "with its seats" if any(each.seats for each in plan.pairings) else "once"
    print(f"Coverage: {', '.join(counts) or f'every leg is flown {how} as scheduled, or is listed'}; {left}")
