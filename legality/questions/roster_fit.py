"""The built-in rule `fits_roster`: a change may not make an overlap, leave the period, or strand the crew.

A *misfit* is a violation of it.
"""

from bisect import bisect_left
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from itertools import pairwise

from legality.errors import InputError
from legality.model.airports import same_airport
from legality.model.keys import Key, span_of
from legality.model.legs import Leg, Pairing
from legality.model.pieces import pieces_of
from legality.model.rosters import GroundLeg, Overlap, Roster, flights_in
from legality.model.splicing import first_overlap, spliced
from legality.model.times import format_instant
from legality.model.verdicts import Verdict, Violation
from legality.questions.examiner import Backend

FITS_ROSTER = "fits_roster"
RosterOrMisfit = Roster | Violation


def misfit(problem: str, ids: Iterable[str]) -> Violation:
    return Violation(rule=FITS_ROSTER, source="built-in", actual=None, limit=None, legs=tuple(ids), message=problem)


def attempt(make: Callable[[], Roster], excused: Collection[frozenset[str]], about: Iterable[str]) -> RosterOrMisfit:
    """A change that cannot be made, or makes an overlap, is an answer and not the caller's mistake."""
    try:
        roster = make()
    except InputError as error:
        return misfit(str(error), about)
    return _new_overlap(_overlaps(roster, roster.timeline.legs), excused, about) or roster


def overlaps_in(roster: Roster) -> set[frozenset[str]]:
    """The ids of each two entries that overlap."""
    return {frozenset(each[:2]) for each in _overlaps(roster, roster.timeline.legs)}


def with_pairing(roster: Roster, pairing: Pairing) -> RosterOrMisfit:
    """The same as adding it to a draft, and quicker."""
    ids = [leg.id for leg in pairing.legs]
    if not (changed := spliced(roster, pairing)) and (overlap := first_overlap(roster, pairing)):
        return misfit(overlap.words, ids)
    try:
        changed = changed or replace(roster, pairings=[*roster.pairings, pairing])
    except InputError as error:
        return misfit(str(error), ids)
    found = [*_overlaps(changed, pairing.legs)]
    return _new_overlap(found, overlaps_in(roster) if found else (), ids) or changed


def _new_overlap(
    found: Iterable[Overlap], excused: Collection[frozenset[str]], about: Iterable[str]
) -> Violation | None:
    return next((misfit(each.words, about) for each in found if frozenset(each[:2]) not in excused), None)


def _overlaps(roster: Roster, legs: Iterable[Leg]) -> Iterator[Overlap]:
    """The timeline's own, and those of these legs with time off."""
    yield from roster.timeline.overlaps
    days_off = roster.timeline.days_off
    starts = [off.start for off in days_off]
    for leg in legs if days_off else ():
        start, end = span_of(leg)
        if (at := bisect_left(starts, end)) and (off := days_off[at - 1]).end > start:
            (_, ends, first), (begins, _, second) = sorted([(start, end, leg.id), (off.start, off.end, off.id)])
            words = f"{second} begins at {format_instant(begins)}, before {first} ends at {format_instant(ends)}"
            yield Overlap(first, second, words)


def outside_period(roster: Roster, id: str, departure: datetime) -> Violation | None:
    if (roster.start and departure < roster.start) or (roster.end and departure >= roster.end):
        return misfit(f"The roster's period does not reach {format_instant(departure)}", [id])
    return None


def period_notes(given: Roster, changed: Roster) -> Iterator[str]:
    if given.end and given.timeline.end and changed.timeline.end and changed.timeline.end > given.timeline.end:
        yield f"The change runs past the roster's end at {format_instant(given.end)}: no later duty is known"


def left_away(changed: Roster, added: Pairing) -> Iterator[str]:
    """A trip that is added as the last may be meant to end away from base, since its way home can be planned later."""
    last = added.legs[-1]
    if not same_airport(last.destination, changed.base) and all(
        leg.departure <= last.departure for leg in flights_in(changed)
    ):
        yield f"{added.id} leaves the crew at {last.destination}, and the roster has no flight home to {changed.base}"


def told_too_late(contact: datetime | None, report: datetime, id: str) -> Violation | None:
    if contact and contact > report:
        return misfit(f"The call at {format_instant(contact)} is after the report at {format_instant(report)}", [id])
    return None


def away_from_base(given: Roster, changed: Roster, added: Sequence[Leg]) -> Violation | None:
    """A pairing that begins the roster begins at base, or where the entry that it replaces did."""
    first = pieces_of(changed.timeline.legs)[0]
    if same_airport(first.origin, given.base) or (first := changed.timeline.legs[0]) not in added:
        return None
    was = given.timeline.legs[:1]
    if was and was[0] not in changed.timeline.legs and same_airport(was[0].origin, first.origin):
        return None
    return misfit(f"The crew is at its base {given.base}, but {first.id} leaves from {first.origin}", [first.id])


def out_of_place(base: str, before: Mapping[Key, Leg], after: Mapping[Key, Leg]) -> Violation | None:
    """The first place at which the crew is not where its roster needs it, if the change is the cause.

    The two timelines have their legs in order.
    """
    if not before or not after:
        return None
    was, (key, first) = [*before.values()], next(iter(after.items()))
    if key in before and not connects(was[0].origin, first.origin, base):
        return misfit(f"The crew is at {was[0].origin}, but {first.id} begins at {first.origin}", [first.id])
    gaps = {(one.destination, other.origin, other.id) for one, other in pairwise(was)}
    for one, other in pairwise(after.values()):
        if (one.destination, other.origin, other.id) not in gaps and not connects(one.destination, other.origin, base):
            problem = f"The crew is at {one.destination}, but {other.id} begins at {other.origin}"
            return misfit(problem, [one.id, other.id])
    for key, last in [(key, leg) for key, leg in after.items() if not isinstance(leg, GroundLeg)][-1:]:
        if key in before and not any(same_airport(last.destination, end) for end in (base, was[-1].destination)):
            return misfit(f"The crew is left at {last.destination}, with no flight to {was[-1].destination}", [last.id])
    return None


def connects(here: str, there: str, base: str) -> bool:
    return same_airport(here, there) or (same_airport(here, base) and same_airport(there, base))


def verdicts_on(engine: Backend, attempts: Sequence[RosterOrMisfit], ids: Sequence[str]) -> list[Verdict]:
    """A roster that could not be made is illegal for that reason alone."""
    checked = iter(engine.check([each for each in attempts if isinstance(each, Roster)]))
    return [
        next(checked)
        if isinstance(each, Roster)
        else Verdict(
            id=id, legal=False, cost=0.0, violations=(each,), warnings=(), assumptions=(), revision=engine.revision
        )
        for each, id in zip(attempts, ids, strict=True)
    ]


def noted(verdict: Verdict, notes: Sequence[str]) -> Verdict:
    return replace(verdict, assumptions=(*verdict.assumptions, *notes)) if notes else verdict
