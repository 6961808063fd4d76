"""What no rule can see: that a change breaks a roster's period, its order, or the continuity of its places."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from legality.model.airports import same_airport
from legality.model.legs import Leg, Pairing
from legality.model.rosters import Roster
from legality.model.times import format_instant
from legality.model.verdicts import Violation
from legality.questions.duties import Duty
from legality.questions.edits import attempt, flights_of, misfit
from legality.questions.search import Attempt


def with_pairings(roster: Roster, pairings: Sequence[Pairing], given: Roster) -> Attempt:
    """`given` is the roster before any change, which has the period that was stated."""
    if outside := outside_period(given, [pairing.legs[0] for pairing in pairings]):
        return outside
    legs = [leg for pairing in pairings for leg in pairing.legs]
    changed = attempt(roster, lambda: replace(roster, pairings=(*roster.pairings, *pairings)), legs)
    if isinstance(changed, Roster) and (first := changed.timeline.legs[0]) in legs:
        was = given.timeline.legs[:1]
        takes_over = was and was[0] not in changed.timeline.legs and same_airport(was[0].origin, first.origin)
        if not same_airport(first.origin, roster.base) and not takes_over:
            return misfit(f"The crew is at its base {roster.base}, but {first.id} leaves from {first.origin}", [first])
    return changed


def outside_period(roster: Roster, legs: Sequence[Leg]) -> Violation | None:
    for leg in legs:
        if (roster.start and leg.departure < roster.start) or (roster.end and leg.departure >= roster.end):
            return misfit(f"The roster's period does not reach {format_instant(leg.departure)}", [leg])
    return None


def period_notes(given: Roster, changed: Roster) -> Iterator[str]:
    if given.end and given.timeline.end and changed.timeline.end and changed.timeline.end > given.timeline.end:
        yield f"The change runs past the roster's end at {format_instant(given.end)}: no later duty is known"


def out_of_order(duties: Sequence[Duty], new_legs: Mapping[Leg, Leg]) -> Violation | None:
    """A whole trip may move past another, but within one nothing changes places."""
    legs = [(leg, duty.joined or at > 0) for duty in duties for at, leg in enumerate(duty.legs)]
    for (one, _), (other, same_trip) in pairwise(legs):
        one, other = new_legs.get(one, one), new_legs.get(other, other)
        if same_trip and other.departure <= one.departure:
            return misfit(f"{one.id} would begin after {other.id}, which must follow it", [one, other])
    return None


def out_of_place(given: Roster, changed: Roster, new_legs: Mapping[Leg, Leg]) -> Violation | None:
    """The first place at which the crew is not where its roster needs it, if the change is the cause."""
    before, after = [new_legs.get(leg, leg) for leg in given.timeline.legs], changed.timeline.legs
    if not before or not after:
        return None
    old, first = {(leg.id, leg.departure) for leg in before}, after[0]
    if (first.id, first.departure) in old and not connects(before[0].origin, first.origin, given.base):
        return misfit(f"The crew is at {before[0].origin}, but {first.id} begins at {first.origin}", [first])
    gaps = {(one.destination, other.origin, other.id) for one, other in pairwise(before)}
    for one, other in pairwise(after):
        is_new = (one.destination, other.origin, other.id) not in gaps
        if is_new and not connects(one.destination, other.origin, given.base):
            return misfit(f"The crew is at {one.destination}, but {other.id} begins at {other.origin}", [one, other])
    for last in flights_of(after)[-1:]:
        ends_right = same_airport(last.destination, given.base) or same_airport(
            last.destination, before[-1].destination
        )
        if last in before and not ends_right:
            return misfit(f"The crew is left at {last.destination}, with no flight to {before[-1].destination}", [last])
    return None


def connects(here: str, there: str, base: str) -> bool:
    return same_airport(here, there) or (same_airport(here, base) and same_airport(there, base))
