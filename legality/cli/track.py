"""`legality track`."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict
from datetime import datetime, timedelta
from pathlib import Path
from typing import Annotated

import typer

from legality.cli.inputs import PublishedFlag
from legality.errors import Code
from legality.formats.rosters.roster import write_rosters
from legality.model.alerts import KINDS, Alert, missing_facts
from legality.model.rosters import Roster
from legality.model.staffing import without_legs
from legality.model.times import format_instant, parse_duration
from legality.questions.operators import by_operator, notes_of
from legality.terminal import (
    ForceFlag,
    JsonFlag,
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
from legality.terminal.printing import print_json
from legality.tracking.day import cancelled_ids
from legality.tracking.silences import warn_of
from legality.tracking.tracker import Tracker


def track(
    file: Annotated[Path, typer.Argument(metavar="ROSTERS", help="The published rosters, in JSON, CSV or xlsx.")],
    updates: Annotated[list[Path], typer.Option(metavar="FILE", help="Updates to flights, or sickness. Repeatable.")],
    now: Annotated[str, typer.Option(metavar="TIME", help="The present time, as in 2027-01-11T09:30Z.")],
    *,
    rules: OwnRulesFlag = None,
    close: Annotated[
        str, typer.Option(metavar="H:MM", help="Warn where updates leave a limit no more than this to spare.")
    ] = "0:30",
    strict: Annotated[bool, typer.Option("--strict", help="Also exit with 1 where anything is undecided.")] = False,
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="Write the updated rosters, as JSON.")] = None,
    report: Annotated[Path | None, typer.Option(metavar="FILE", help="Write the controller's page, as HTML.")] = None,
    as_json: JsonFlag = False,
    force: ForceFlag = False,
    published: PublishedFlag = None,
    reading: PlanFlags,
    layers: LayerFlags,
    server: ServerFlags,
) -> int:
    """Apply the day's updates to published rosters, and list the alerts. Exits with 1 if there is any but close.

    Example: legality track rosters.json --updates updates.csv --now 2027-01-11T09:30Z --report day.html
    """
    if (margin := parse_duration(close)) is None:
        raise Code.BAD_TIME.error(f"'{close}' is not a duration", "write it as 0:30", "--close")
    name, layers = rules_for(file, rules, layers, server)
    inputs = file, updates, published, Path(name), reading, layers, server
    if out:
        require_writable(out, "a roster file", inputs, force=force)
    if report:
        require_writable(report, "a page", inputs, force=force)
    with server.judge(name, layers) as engine:
        judge = by_operator(engine)
        saved = reading.plan_or_rosters(file, layers, legs := reading.legs(layers.zones), [judge], published)
        if not (rosters := [each for each in saved.subjects if isinstance(each, Roster)]):
            raise Code.WRONG_KIND_OF_FILE.error("it holds no rosters, and alerts are a person's", "give rosters", file)
        if rules is None:
            require_plugins(file, saved.rules, judge.choice)
        warn_if_other(file, saved.rules, judge.choice)
        instant = reading.now(now, layers, rosters)
        news = reading.updates(updates, layers, legs, rosters)
        with Tracker(judge, rosters, instant, updates=news, schedule=legs, margin=timedelta(minutes=margin)) as tracker:
            warn_of(tracker.unmatched, "updates are not applied", "--json lists them, and --schedule adds known legs")
            warn_of(tracker.warnings, "warnings are about the updates", "--json lists them")
            notes = notes_of(judge, rosters)
            if out:
                left = saved.staffing and without_legs(saved.staffing, cancelled_ids(rosters, news, legs or ()))
                staffing = {"staffing": asdict(left)} if left else {}
                write_rosters(out, tracker.rosters(), judge.choice.as_record(out) | staffing)
            if report:
                from legality.report.day_page import write_day_page

                write_day_page(report, tracker, file.name, judge.name, notes)
    if as_json:
        print_json(_as_record(tracker, judge.name, notes))
    else:
        _print(tracker, len(rosters), judge.name, notes)
    return int(any(each.kind != "close" for each in tracker.alerts) or (strict and bool(tracker.undecided)))


def _as_record(tracker: Tracker, ruleset: str, notes: Sequence[str]) -> dict[str, object]:
    def plainly(alert: Alert) -> dict[str, object]:
        return {name: format_instant(it) if isinstance(it, datetime) else it for name, it in asdict(alert).items()}

    return {
        "alerts": [*map(plainly, tracker.alerts)],
        "undecided": [*map(asdict, tracker.undecided)],
        "unmatched": [*dict.fromkeys(tracker.unmatched)],
        "warnings": tracker.warnings,
        "now": format_instant(tracker.now),
        "ruleset": ruleset,
        "revision": tracker.revision,
        "notes": notes,
    }


def _print(tracker: Tracker, people: int, ruleset: str, notes: Sequence[str]) -> None:
    """What can still be prevented comes first."""
    ahead, past = ([each for each in tracker.alerts if each.past is is_past] for is_past in (False, True))
    width = max((len(each.crew) for each in tracker.alerts), default=0)
    for heading, alerts in (("", ahead), ("Already past:", past)):
        if heading and alerts:
            print(heading)
        for each in alerts:
            words = each.message
            if each.kind in ("illegal", "close") and each.legs:
                words = f"{' to '.join(dict.fromkeys((each.legs[0], each.legs[-1])))}: {words}"
            rule = f" [{each.rule}]" if each.rule and each.rule not in words else ""
            print(plain(f"{format_instant(each.at)}  {each.kind:10}  {each.crew:{width}}  {words}{rule}"))
    counts = Counter(each.kind for each in ahead)
    found = ", ".join(f"{counts[kind]:,} {kind}" for kind in KINDS if counts[kind]) or "no alert ahead"
    found += f"; {len(past):,} past" * bool(past)
    print(plain(f"{people:,} rosters under {ruleset} at {format_instant(tracker.now)}: {found}"))
    if doubts := tracker.undecided:
        missing = missing_facts(doubts)
        print(plain(f"Undecided on {len(doubts):,} of them, for want of {missing}; --json lists each"))
    for note in notes:
        print(plain(note))
