"""What added sickness does to the entries that it overlaps."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from itertools import dropwhile, groupby
from typing import NamedTuple

from legality.model.keys import Entry, Key, free_key, span_of
from legality.model.kinds import AT_WORK
from legality.model.rosters import Activity, Roster
from legality.model.times import format_instant
from legality.questions.drafts import Draft
from legality.questions.examiner import Backend, Duty


class Cleared(NamedTuple):
    """A draft with room for the `sickness`, which may begin later than it was given."""

    draft: Draft
    sickness: Activity
    taken_off: list[str]
    notes: list[str]


def cleared_for(engine: Backend, given: Draft, sickness: Activity) -> Cleared:
    """Work that was done stays. An activity keeps what lies outside the sickness, and a trip loses all that is left."""
    examiner, start, end = engine.examiner(given.crew), sickness.start, sickness.end
    [duties] = examiner.duties([given.roster])
    changes: dict[Key, Entry | None] = dict.fromkeys(_lost_with_trips(given, duties, sickness))
    notes = []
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
    for duty in () if under_way else duties:
        if duty.report < start < duty.release and any(key in changes for key in duty.flights):
            draft = draft.edited(_served(given, duty, start))
            notes.append(f"The crew has reported at {format_instant(duty.report)}, and is on duty until it falls sick")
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


def _served(given: Draft, duty: Duty, sick: datetime) -> dict[Key, Entry | None]:
    """The wait for a flight that is taken off was duty, from the report or from the last arrival."""
    begun = [key for key in duty.keys if given.timeline[key].departure < sick]
    since = max([duty.report, *(span_of(given.entries[key])[1] for key in begun)])
    if since >= sick:
        return {}
    if begun and begun[-1] in duty.flights:
        return {begun[-1]: replace(given.leg(begun[-1]), release=sick)}
    if begun and given.kind(begun[-1]) in AT_WORK and isinstance(last := given.entries[begun[-1]], Activity):
        return {begun[-1]: replace(last, end=sick)}
    id = f"report for {duty.flights[0].id}"
    return {free_key(given.entries, "", id): Activity(id, "ground", since, sick)}
