"""What each changed person is told, and by when. Their new roster holds only if they hear of it in time."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from typing import NamedTuple

import numpy as np

from legality import Activity, Leg, Notice, Roster, Violation, airports_of
from legality.lists import ON_CALL, flights_in, from_minute
from legality.stream import Batch, Judge, Piece
from legality.tracking.duties import duty_flights
from solver.recovery.group import Group
from solver.recovery.lines import Lines
from solver.recovery.result import Reassignment

_URGENT, _MINUTE = timedelta(hours=4), timedelta(minutes=1)
# For so long after a standby or reserve, `what_if` shows the rules the call for a new trip.
_AFTER_CALL = timedelta(days=1)
_OF_A_DUTY = "duty.legs", "duty.report", "min(duty.report, duty.planned_report)", "duty.release"


class _Duty(NamedTuple):
    """One that holds work. Its `first_report` is that before any delay."""

    flights: list[Leg]
    report: datetime
    first_report: datetime
    release: datetime

    @property
    def key(self) -> object:
        return tuple(map(_key, self.flights)), self.report, self.release


class _Change(NamedTuple):
    """One person's rosters and duties, `before` and `after`. `blocks` are the standby and reserve that they had."""

    before: Roster
    after: Roster
    old: list[_Duty]
    new: list[_Duty]
    blocks: list[Activity]


def reassignments(group: Group, lines: Lines, written: Mapping[int, Roster]) -> Iterator[Reassignment]:
    """`written` has the changed people's rosters. Whoever could not legally be told as late as that is told now."""
    changes, request = _changes(group, written), group.request
    moves = {person: {*lines.batch.take([person]).moves.tolist()} for person in changes}
    times = {
        person: max(min(_by_the_legs(group, person, moves[person]), *_deadlines(group, person, it)), request.now)
        for person, it in changes.items()
    }
    times |= {person: request.now for person, _, _ in _breaches(group.judge, changes, times)}

    def legs(own: set[int]) -> tuple[Leg, ...]:
        return tuple(replace(group.window.legs[move >> 1], deadhead=bool(move & 1)) for move in sorted(own))

    for person, change in changes.items():
        published, sources = {*group.published[person]}, [*_called_from(change)]
        yield Reassignment(
            crew=change.after.id,
            call_by=times[person],
            urgent=times[person] < request.now + _URGENT,
            loses=legs(published - moves[person]),
            gains=legs(moves[person] - published),
            called_out=tuple(each.id for each in change.blocks if each in sources),
            taken_off=tuple(each.id for each, _ in _cut_short(change) if each not in sources),
            released=_released(group, person, change),
        )


def too_late_to_tell(group: Group, written: Mapping[int, Roster]) -> Iterator[tuple[int, Leg, Violation]]:
    """Each person who could not legally be told of a new trip even now, with its first leg and the breach."""
    changes = _changes(group, {at: it for at, it in written.items() if _may_be_on_call(group.rosters[at], it)})
    return _breaches(group.judge, changes, dict.fromkeys(changes, group.request.now))


def _may_be_on_call(before: Roster, after: Roster) -> bool:
    """A test that spares most people the engine's. No report lies a day before its flight."""
    new = {*map(_key, flights_in(after))} - {*map(_key, flights_in(before))}
    return any(it.start < leaves < it.end + 2 * _AFTER_CALL for it in after.activities for _, leaves, _ in new)


def _changes(group: Group, written: Mapping[int, Roster]) -> dict[int, _Change]:
    if not written:
        return {}
    before, after = [group.rosters[person] for person in written], [*written.values()]
    duties = _duties(group.judge, [*before, *after])
    each = zip(written, before, after, duties, duties[len(before) :], _blocks(group.judge, before), strict=False)
    return {person: _Change._make(own) for person, *own in each}


def _duties(judge: Judge, rosters: Sequence[Roster]) -> list[list[_Duty]]:
    found, columns = [], (judge.evaluate(each, rosters) for each in _OF_A_DUTY)
    for flights, *facts in zip(map(iter, duty_flights(judge, rosters)), *columns, strict=True):
        rows = zip(*([each.number or 0 for each in fact.values] for fact in facts), strict=True)
        own = (_Duty(next(flights) if legs else [], *map(from_minute, times)) for legs, *times in rows)
        found.append([each for each in own if each.report < each.release])
    return found


def _blocks(judge: Judge, rosters: Sequence[Roster]) -> Iterator[list[Activity]]:
    """Only the engine knows what a kind that the ruleset declares counts as."""
    is_on_call = " or ".join(f'leg.kind == "{kind}"' for kind in ON_CALL)
    asked = [each for each in rosters if each.activities]
    found = iter(judge.evaluate(f"leg.departure if {is_on_call} else leg.arrival", asked) if asked else ())
    for roster in rosters:
        starts = {(*it.legs, from_minute(it.number or 0)) for it in next(found).values} if roster.activities else set()
        yield [each for each in roster.activities if (each.id, each.start) in starts]


def _by_the_legs(group: Group, person: int, moves: set[int]) -> datetime:
    """The notice before the report for the first leg that changes, or for the duty that had it."""
    first, start, problem = min(moves ^ {*group.published[person]}), group.starts[person], group.problem
    earlier = [start.current[at] for at in start.current_duties[:-1] if start.current[at] <= first]
    heads = Batch.of([[move & ~1] for move in (first, *earlier[-1:] * (first in start.current))], person)
    report = np.fmin(problem.preview(heads, Piece.DUTY_START).report, problem.departure[first >> 1] + problem.epoch)
    return from_minute(float(report.min())) - group.request.notice


def _deadlines(group: Group, person: int, change: _Change) -> Iterator[datetime]:
    """Each call that the new roster was judged with, and each instant at which it parts from the old one."""
    now, notice = group.request.now, group.request.notice
    yield from (at for _, at in _new_calls(change))
    yield from (end if end > each.start else end - notice for each, end in _cut_short(change))
    same = {each.key for each in change.old} & {each.key for each in change.new}
    for duty in (each for each in (*change.old, *change.new) if each.key not in same):
        yield duty.release if duty.report < now else duty.first_report - notice
    yield now if _is_waiting(group, person, change) else group.window.until


def _is_waiting(group: Group, person: int, change: _Change) -> bool:
    """Whether the new roster has them at work for a flight until now. That lasts until they are told."""
    given = {(each.id, each.end) for each in group.people[person].published.activities}
    entered = (each for each in change.after.activities if (each.id, each.end) not in given)
    return any(each.kind == "ground" and abs(each.end - group.request.now) <= _MINUTE for each in entered)


def _released(group: Group, person: int, change: _Change) -> datetime | None:
    now = group.request.now
    was, duty = (next((it for it in reversed(own) if it.report < now), None) for own in (change.old, change.new))
    if not duty or any(leg.departure >= now for leg in duty.flights):
        return None
    release = max(duty.release, now)
    return release if (was and was.release > release) or _is_waiting(group, person, change) else None


def _cut_short(change: _Change) -> Iterator[tuple[Activity, datetime]]:
    """Each block that ends sooner, with its end. One that is taken off whole ends as it begins."""
    ends = {(each.id, each.start): each.end for each in change.after.activities}
    return ((it, end) for it in change.blocks if (end := ends.get((it.id, it.start), it.start)) < it.end)


def _new_calls(change: _Change) -> Iterator[tuple[Leg, datetime]]:
    known = {at for leg in flights_in(change.before) for at in _calls_on(leg)}
    return ((leg, at) for leg in flights_in(change.after) for at in _calls_on(leg) if at not in known)


def _called_from(change: _Change) -> Iterator[Activity]:
    """The blocks that they serve from a new call until its flight."""
    kept = {(each.id, each.start) for each in change.after.activities}
    for leg, at in _new_calls(change):
        yield from (
            it for it in change.blocks if (it.id, it.start) in kept and at <= it.end and it.start < leg.departure
        )


def _breaches(
    judge: Judge, changes: Mapping[int, _Change], times: Mapping[int, datetime]
) -> Iterator[tuple[int, Leg, Violation]]:
    """What each person would break if the calls that their new roster does not state came at their time."""
    trips = [(person, leg) for person, change in changes.items() for leg in _without_a_call(change)]
    told = [_told(changes[person].after, leg, times[person]) for person, leg in trips]
    verdicts = judge.check([*told, *(changes[person].after for person, _ in trips)]) if trips else []
    for (person, leg), verdict, untold in zip(trips, verdicts, verdicts[len(trips) :], strict=False):
        known = {(each.rule, each.legs) for each in untold.violations}
        yield from [(person, leg, it) for it in verdict.violations if (it.rule, it.legs) not in known][:1]


def _without_a_call(change: _Change) -> Iterator[Leg]:
    """The first leg of each new duty that states no call, if it begins a trip soon after a block, or follows one."""
    had, homes = {*map(_key, flights_in(change.before))}, airports_of(change.after.base)
    ids = {each.id for each in change.blocks}
    blocks = [each for each in change.after.activities if each.kind in ON_CALL or each.id in ids]
    for before, duty in zip((None, *change.new), change.new, strict=False):
        if not duty.flights or _key(head := duty.flights[0]) in had or any(map(_calls_on, duty.flights)):
            continue
        recent = (each.end for each in blocks if each.start < duty.report < each.end + _AFTER_CALL)
        if any(head.origin in homes or not before or before.release <= end for end in recent):
            yield head


def _told(roster: Roster, first: Leg, at: datetime) -> Roster:
    def with_call(legs: Sequence[Leg]) -> list[Leg]:
        return [replace(leg, notices=[*leg.notices, Notice("call", at)]) if leg == first else leg for leg in legs]

    pairings = [replace(each, legs=with_call(each.legs)) for each in roster.pairings]
    return replace(roster, pairings=pairings, legs=with_call(roster.legs))


def _calls_on(leg: Leg) -> list[datetime]:
    return [each.at for each in leg.notices if each.kind == "call"]


def _key(leg: Leg) -> tuple[str, datetime, bool]:
    return leg.id, leg.departure, leg.deadhead
