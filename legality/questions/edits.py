"""Changed copies of a roster."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from typing import TypeVar

from legality.errors import InputError, suggest
from legality.model.legs import Leg, Pairing
from legality.model.rosters import Activity, Roster
from legality.model.verdicts import Verdict, Violation
from legality.questions.answers import Checks

Entry = TypeVar("Entry", Leg, Activity)


def start_of(entry: Leg | Activity) -> datetime:
    """Entries never overlap, so this tells them apart even where their ids do not."""
    return entry.departure if isinstance(entry, Leg) else entry.start


def as_roster(subject: Pairing | Roster) -> Roster:
    return subject if isinstance(subject, Roster) else Roster(subject.id, subject.base, [subject])


def find_leg(roster: Roster, id: str, pairing: str = "") -> Leg:
    legs = [leg for each in roster.pairings if pairing in ("", each.id) for leg in each.legs]
    legs += () if pairing else roster.legs
    found = [leg for leg in legs if leg.id == id]
    if not found:
        where = f"pairing '{pairing}' of roster {roster.id}" if pairing else f"roster {roster.id}"
        raise InputError(f"{where} has no leg '{id}'; {suggest(id, {leg.id for leg in legs})}")
    if len(found) > 1:
        raise InputError(f"roster {roster.id} has {len(found)} legs '{id}'; name the pairing, or give each its own id")
    return found[0]


def retimed(leg: Leg, departure: datetime, arrival: datetime) -> Leg:
    """A crew that was told when to report still does, unless the leg now leaves earlier. Release follows arrival."""
    report = leg.report and leg.report + min(departure - leg.departure, timedelta())
    release = leg.release and leg.release + (arrival - leg.arrival)
    return replace(leg, departure=departure, arrival=arrival, report=report, release=release)


def moved(entry: Entry, by: timedelta) -> Entry:
    if isinstance(entry, Activity):
        return replace(entry, start=entry.start + by, end=entry.end + by)
    report, release = (instant and instant + by for instant in (entry.report, entry.release))
    return replace(entry, departure=entry.departure + by, arrival=entry.arrival + by, report=report, release=release)


def edited(
    roster: Roster, on_leg: Callable[[Leg], Leg | None], on_activity: Callable[[Activity], Activity | None]
) -> Roster:
    """The roster with each entry replaced, or left out where its function gives None."""
    pairings = [
        Pairing(each.id, each.base, legs)
        for each in roster.pairings
        if (legs := [*filter(None, map(on_leg, each.legs))])
    ]
    activities = [*filter(None, map(on_activity, roster.activities))]
    return replace(roster, pairings=pairings, activities=activities, legs=[*filter(None, map(on_leg, roster.legs))])


def misfit(problem: str, legs: Sequence[Leg]) -> Violation:
    ids = tuple(leg.id for leg in legs)
    return Violation(rule="fits_roster", source="built-in", actual=None, limit=None, legs=ids, message=problem)


def attempt(roster: Roster, change: Callable[[], Roster], legs: Sequence[Leg]) -> Roster | Violation:
    """A change that cannot be made at all, such as one that overlaps, is an answer and not the caller's mistake."""
    try:
        return change()
    except InputError as error:
        return misfit(str(error).removeprefix(f"roster {roster.id}: ").partition("; ")[0], legs)


def judge(engine: Checks, attempts: Sequence[Roster | Violation], ids: Sequence[str]) -> list[Verdict]:
    checked = iter(engine.check([each for each in attempts if isinstance(each, Roster)]))
    return [
        next(checked)
        if isinstance(each, Roster)
        else Verdict(
            id=id, legal=False, cost=0.0, violations=(each,), warnings=(), assumptions=(), revision=engine.revision
        )
        for each, id in zip(attempts, ids, strict=True)
    ]
