"""What if, and who can fly."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from legality.errors import InputError, suggest
from legality.model.legs import Leg, Pairing
from legality.model.rosters import Activity, Roster
from legality.model.times import format_instant
from legality.model.verdicts import Violation
from legality.questions.answers import Availability, Checks, Consequences, Retiming
from legality.questions.edits import attempt, edited, find_leg, judge, misfit, retimed


def what_if(
    engine: Checks, roster: Roster, add: Sequence[Pairing], remove: Sequence[str], retime: Sequence[Retiming]
) -> Consequences:
    kept = without(roster, remove)
    new_legs = retimings(kept, retime)
    changed = attempt(roster, lambda: edited(kept, lambda leg: new_legs.get(leg, leg), lambda a: a), [*new_legs])
    if isinstance(changed, Roster) and add:
        changed = _with(changed, add, roster)
    before, after = judge(engine, [roster, changed], [roster.id] * 2)
    # A roster that could not be made was not judged, so nothing is known to have vanished from it.
    remaining = before.violations if isinstance(changed, Violation) else after.violations
    return Consequences(
        before=before,
        after=after,
        appear=tuple(each for each in after.violations if each not in before.violations),
        vanish=tuple(each for each in before.violations if each not in remaining),
        revision=engine.revision,
    )


def who_can_fly(engine: Checks, pairing: Pairing, rosters: Iterable[Roster]) -> Availability:
    rosters = list(rosters)
    verdicts = judge(engine, [_with(roster, [pairing], roster) for roster in rosters], [each.id for each in rosters])
    return Availability(
        legal=tuple(verdict for verdict in verdicts if verdict.legal),
        illegal=tuple(verdict for verdict in verdicts if not verdict.legal),
        revision=engine.revision,
    )


def without(roster: Roster, ids: Sequence[str]) -> Roster:
    """The time that is freed stays known to be free, even at an end of the roster."""
    entries: list[Pairing | Leg | Activity] = [*roster.pairings, *roster.legs, *roster.activities]
    known = [each.id for each in entries]
    for id in ids:
        if id not in known:
            raise InputError(
                f"roster {roster.id} has no pairing, loose leg or activity '{id}'; {suggest(id, set(known))}"
            )
        if known.count(id) > 1:
            raise InputError(f"roster {roster.id} has {known.count(id)} entries '{id}'; give each its own id")
    return replace(
        roster,
        pairings=[each for each in roster.pairings if each.id not in ids],
        legs=[each for each in roster.legs if each.id not in ids],
        activities=[each for each in roster.activities if each.id not in ids],
        start=roster.timeline.start,
        end=roster.timeline.end,
    )


def retimings(roster: Roster, retime: Sequence[Retiming]) -> dict[Leg, Leg]:
    new_legs: dict[Leg, Leg] = {}
    for each in retime:
        leg = find_leg(roster, each.leg, each.pairing)
        if leg in new_legs:
            raise InputError(f"leg {leg.id} is retimed twice; keep one")
        new_legs[leg] = retimed(leg, each.departure, each.arrival)
    return new_legs


def _with(roster: Roster, pairings: Sequence[Pairing], given: Roster) -> Roster | Violation:
    """No rule can see that a roster says nothing of a day, or that a crew is not where its first flight leaves."""
    for pairing in pairings:
        leaves = pairing.legs[0].departure
        if (given.start and leaves < given.start) or (given.end and leaves >= given.end):
            return misfit(f"The roster's period does not reach {format_instant(leaves)}", pairing.legs)
    legs = [leg for pairing in pairings for leg in pairing.legs]
    changed = attempt(roster, lambda: replace(roster, pairings=(*roster.pairings, *pairings)), legs)
    if isinstance(changed, Roster):
        first = changed.timeline.legs[0]
        if first.origin != roster.base and first in legs:
            return misfit(f"The crew is at its base {roster.base}, but {first.id} leaves from {first.origin}", [first])
    return changed
