"""What added sickness does to the entries that it overlaps."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from itertools import dropwhile, groupby
from typing import NamedTuple

from legality.model.answers import NoticeGiven
from legality.model.keys import Entry, Key, free_key, span_of
from legality.model.rosters import Activity, Roster
from legality.model.times import MINUTE, format_instant
from legality.questions.begun import heard_at, time_at_work, with_time_at_work
from legality.questions.drafts import Draft
from legality.questions.examiner import Backend, Duty
from legality.questions.planned_times import is_marked_actual


class Cleared(NamedTuple):
    """A draft with room for the `sickness`, which may begin later than it was given."""

    draft: Draft
    sickness: Activity
    taken_off: list[str]
    notes: list[str]


def cleared_for(
    engine: Backend, given: Draft, sickness: Activity, notice: NoticeGiven, contact: datetime | None
) -> Cleared:
    """Work that was done stays. An activity keeps what lies outside the sickness, and a trip loses all that is left."""
    examiner, end, notes = engine.examiner(given.crew), sickness.end, []
    [duties] = examiner.duties([given.roster], first_work=notice != "new_plan")
    if (start := _after_work_done(given, duties, sickness, notice, contact)) > sickness.start:
        cure = "the notice 'new_plan' takes it off"
        if start >= end:
            return Cleared(given, sickness, [], [f"The work during {sickness.id} has taken place, so it stays; {cure}"])
        sickness = replace(sickness, start=start)
        notes.append(f"The work until {format_instant(start)} has taken place, so {sickness.id} begins then; {cure}")
    changes: dict[Key, Entry | None] = dict.fromkeys(_lost_with_trips(given, duties, sickness))
    for key, each in given.entries.items():
        if isinstance(each, Activity) and each.start < end and each.end > start and key not in changes:
            parts = [replace(each, end=start)] if each.start < start else []
            parts += [replace(each, start=end, notices=(), planned_report=None)] if each.end > end else []
            changes[key] = parts[0] if parts else None
            changes |= {free_key(given.entries, "", each.id): part for part in parts[1:]}
            notes += [f"{each.id} keeps only what lies outside {sickness.id}"] if parts else []
    taken_off = [key.id for key in given.entries if key in changes and not changes[key]]
    draft = given.edited(changes)
    left = examiner.duties([draft.made])[0] if isinstance(draft.made, Roster) else []
    if under_way := next((duty for duty in left if duty.report < start < duty.release < end), None):
        sickness = replace(sickness, start=under_way.release)
        notes.append(f"{sickness.id} is taken to begin at the release, at {format_instant(under_way.release)}")
    lost = [key for key, part in changes.items() if not part]
    spent = [each for each in time_at_work(given, duties, lost, start) if each.start < start]
    draft, counted = with_time_at_work(engine, draft, spent)
    notes += counted
    if taken_off:
        notes.insert(0, f"{sickness.id} takes off {', '.join(taken_off)}")
    return Cleared(draft, sickness, taken_off, notes)


def _lost_with_trips(given: Draft, duties: Sequence[Duty], sickness: Activity) -> Iterator[Key]:
    """From the first duty that loses a flight to the trip's last flight: all that has not begun."""
    legs = given.timeline

    def loses_flight(duty: Duty) -> bool:
        return duty.report < sickness.end and any(legs[key].departure >= sickness.start for key in duty.flights)

    for _, trip in groupby(duties, key=lambda duty: duty.trip):
        left = [*dropwhile(lambda duty: not loses_flight(duty), trip)]
        while left and not left[-1].flights:
            left.pop()
        yield from (key for duty in left for key in duty.keys if legs[key].departure >= sickness.start)


def _after_work_done(
    given: Draft, duties: Sequence[Duty], sickness: Activity, notice: NoticeGiven, contact: datetime | None
) -> datetime:
    """When the sickness can begin, since it cannot undo the work that the crew is known to have begun."""
    start = sickness.start
    met = [it for it in duties if start < it.release and _begins(given, it) < sickness.end]
    if notice == "new_plan" or not met:
        return start
    # Sickness that begins after the report says by itself how long the crew was at work.
    ahead = met[0].keys if start <= met[0].report else ()
    known = [heard.at] if (heard := heard_at(given, duties, ahead, notice, contact)) else []
    if not contact:
        flown = (key for duty in met for key in duty.keys if is_marked_actual(given.entries[key]))
        known += (given.timeline[key].arrival for key in flown)
        known += (duty.first_work[1] for duty in met if duty.first_work)
    ends = (
        min(now + MINUTE * (now == duty.report), duty.release)
        for now in known
        for duty in met
        if start < now and (_begins(given, duty) < now or duty.report == now)
    )
    return max([start, *ends])


def _begins(given: Draft, duty: Duty) -> datetime:
    return min(duty.report, span_of(given.entries[duty.keys[0]])[0], *(duty.first_work or ()))
