"""What `solver recover` prints: the options side by side, and then the first one's calls and what it leaves open."""

from collections.abc import Iterator, Sequence
from datetime import datetime

from legality import Roster
from legality.report import missing_facts, rank_of
from legality.report.recovery_page import flight_in_words, time_in_words
from legality.terminal import plain, table
from solver.recovery.result import Reassignment, Recovery, Repair, figures_of, steps_of

_MOST_LISTED, _MOST_STEPS = 8, 10
_REST = "which --report and --json list"


def print_recovery(found: Recovery, wanted: int, asked_until: datetime | None, notes: Sequence[str]) -> None:
    """`wanted` is the number of options that were asked for."""
    count = f"{len(found.broken):,} of {len(found.before):,} rosters"
    print(plain(f"{count} were broken under {found.rules.ruleset} at {time_in_words(found.now)}"), end="\n\n")
    figures = [*map(figures_of, found.options)]
    rows = [["Option", *range(1, len(figures) + 1)], *([name, *(it[name] for it in figures)] for name in figures[0])]
    print(table(rows), end="\n\n")
    for line in (*_aims(found), "", *_details(found.best), *_caveats(found, wanted, asked_until), *notes):
        print(plain(line))


def _aims(found: Recovery) -> Iterator[str]:
    for number, repair in enumerate(found.options, 1):
        yield f"Option {number}: {', '.join(repair.aims)}" + " (proven)" * (found.optimal and number == 1)


def _details(repair: Repair) -> Iterator[str]:
    rosters = {each.id: each for each in repair.rosters}
    for heading, urgent in (("call now", True), ("can wait", False)):
        calls = [[*_call(each, rosters[each.crew])] for each in repair.reassignments if each.urgent == urgent]
        yield from _section(heading, calls)
    seats = [[f"{flight_in_words(it.leg)}{f', {it.rank}' * bool(it.rank)}: {it.reason}"] for it in repair.open_seats]
    yield from _section("seats open", seats)
    for heading, past in (("UNRESOLVED", False), ("broken only in the past", True)):
        yield from _section(heading, [[f"{it.crew}: {it.reason}"] for it in repair.unresolved if it.past == past])
    if doubts := repair.undecided:
        yield f"Undecided on {len(doubts):,} rosters, for want of {missing_facts(doubts)}; --json lists each"


def _call(change: Reassignment, roster: Roster) -> Iterator[str]:
    who = ", ".join(filter(None, (rank_of(roster), roster.base)))
    yield f"{change.crew} ({who}), by {time_in_words(change.call_by)}"
    yield from _cut([[f"  {verb:<12}{what}"] for verb, what in steps_of(change)], _MOST_STEPS, "  ")


def _section(heading: str, items: Sequence[Sequence[str]]) -> Iterator[str]:
    if items:
        yield f"In option 1, {heading} ({len(items):,}):"
        yield from (f"  {line}" for line in _cut(items, _MOST_LISTED))
        yield ""


def _cut(items: Sequence[Sequence[str]], most: int, indent: str = "") -> Iterator[str]:
    yield from (line for item in items[:most] for line in item)
    if len(items) > most:
        yield f"{indent}and {len(items) - most:,} more, {_REST}"


def _caveats(found: Recovery, wanted: int, asked_until: datetime | None) -> Iterator[str]:
    if found.stopped:
        yield f"Stopped {found.stopped}"
    if len(found.options) < wanted:
        why = "no other repair was found that is better for any aim"
        yield f"Only {len(found.options)} of the {wanted} options that were asked for: {why}"
    if (last := asked_until or _end_of(found.before)) and found.until < last:
        yield (
            f"Only legs before {time_in_words(found.until)} were searched, and not all before {time_in_words(last)}, "
            "since the trouble ends days earlier"
        )


def _end_of(rosters: Sequence[Roster]) -> datetime | None:
    return max(filter(None, (each.timeline.end for each in rosters)), default=None)
