"""`what_if_together`: changes to several rosters, with who takes whose seat and who flies together judged."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime

from legality.errors import Code
from legality.model.answers import Change, JointConsequences
from legality.model.keys import keyed
from legality.model.legs import Leg, Pairing
from legality.model.rosters import Roster
from legality.model.verdicts import Violation
from legality.questions.changes import Outcome, consequences, outcome_of, pairings_added
from legality.questions.drafts import Draft
from legality.questions.examiner import Backend
from legality.questions.roster_fit import noted
from legality.questions.seats import rank_of, require_rank, seat_of, seatings
from legality.questions.together import Aboard, check_together, flights_of, share_flight


def require_changes(changes: Sequence[Change]) -> None:
    if not changes:
        raise Code.EMPTY_INPUT.error("there are no changes", "give one for each person")
    for id, count in Counter(each.roster.id for each in changes).items():
        if count > 1:
            raise Code.DUPLICATE.error(f"roster {id} has {count} changes", "put all of one person's in one")
    for each in changes:
        if each.rank and not pairings_added(each):
            problem = f"the change to roster {each.roster.id} has a rank, but adds no pairing"
            raise Code.BAD_ARGUMENTS.error(problem, "leave it out: a person's own rank is an attribute of the roster")


def what_if_together(engine: Backend, changes: Sequence[Change]) -> JointConsequences:
    require_changes(changes)
    for change in changes:
        require_rank(engine, change.rank)
    alone = [outcome_of(engine, each) for each in changes]
    # Someone whose change does not fit stays aboard as they were.
    rosters = [_as_known_to_others(each) if each.changed else each.given for each in alone]
    before = check_together(engine.judge, [each.given for each in alone], [each.before for each in alone])
    after = check_together(engine.judge, rosters, [each.after if each.changed else each.before for each in alone])
    notes, found = _on_other_times(rosters), []
    for at, each in enumerate(alone):
        verdict = noted(after[at], notes[at]) if each.changed else each.after
        for pairing in pairings_added(each.change):
            refusal, more = _seat(engine, pairing, at, alone, rosters)
            verdict = noted(verdict, more)
            if refusal:
                verdict = replace(verdict, legal=False, violations=(refusal, *verdict.violations))
        found.append(consequences(engine, each._replace(before=before[at], after=verdict)))
    return JointConsequences(legal=all(it.after.legal for it in found), rosters=tuple(found), revision=engine.revision)


def _as_known_to_others(outcome: Outcome) -> Roster:
    """A leg that is planned anew keeps its old departure, by which it is found on a roster that does not retime it."""
    assert outcome.changed
    if not outcome.change.retime:
        return outcome.changed
    was, draft = keyed(outcome.given), Draft.of(outcome.changed)
    moved = {
        key: replace(new, planned_departure=old.departure, planned_arrival=old.arrival)
        for key, new in draft.entries.items()
        if isinstance(new, Leg) and isinstance(old := was.get(key), Leg)
        if new.departure != old.departure and not new.planned_departure
    }
    return draft.edited(moved).roster if moved else outcome.changed


def _flown(roster: Roster) -> Iterator[Leg]:
    return (leg for legs in (*(each.legs for each in roster.pairings), roster.legs) for leg in legs)


def _operates(roster: Roster, pairing: Pairing) -> bool:
    operated = [leg for leg in pairing.legs if not leg.deadhead]
    return any(share_flight(one, other) for one in _flown(roster) if not one.deadhead for other in operated)


def _on_other_times(rosters: Sequence[Roster]) -> dict[int, list[str]]:
    """A retiming changes only its own roster, so say where two people now have one flight at different times."""
    notes = defaultdict(list)
    for flight in flights_of(Aboard(crew, 0, leg) for crew, each in enumerate(rosters) for leg in _flown(each)):
        times: dict[int, tuple[datetime, datetime]] = {it.crew: (it.leg.departure, it.leg.arrival) for it in flight}
        for own in flight:
            if others := [rosters[crew].id for crew in times if times[crew] != times[own.crew]]:
                notes[own.crew].append(f"{own.leg.id} is judged at other times for {', '.join(others)}")
    return notes


def _seat(
    engine: Backend, pairing: Pairing, taker: int, outcomes: Sequence[Outcome], after: Sequence[Roster]
) -> tuple[Violation | None, list[str]]:
    """Why someone may not take the seat on an added pairing, or else what was taken for granted.

    It is that of their change's `rank`, or of anyone who gives the pairing up.
    """
    person, rank = outcomes[taker].given, outcomes[taker].change.rank
    others = [at for at in range(len(outcomes)) if at != taker]
    aboard = {at: after[at] for at in others if _operates(after[at], pairing)}
    givers = [outcomes[at].given for at in others if at not in aboard and _operates(outcomes[at].given, pairing)]
    theirs = (seat_of(engine, each) for each in givers)
    ranks = [rank] if rank else [*dict.fromkeys(theirs)]
    if all(leg.deadhead for leg in pairing.legs):
        return None, []
    if not ranks:
        return None, [f"The seat on {pairing.id} is not judged, since nobody gives it up and the change has no rank"]
    if not rank and not (all(ranks) and rank_of(person)):
        return None, [f"The seat on {pairing.id} is not judged, since a roster has no attribute 'rank'"]
    tried = [seatings(engine, pairing, each, [*aboard.values()], [person])[0] for each in ranks]
    if not (free := [each for each in tried if not each.refusal]):
        return tried[0].refusal, []
    below = all(each.below_rank for each in free)
    return None, [f"{person.id} has the rank {rank_of(person)}, and flies below it on {pairing.id}"] * below
