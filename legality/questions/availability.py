"""`who_can_fly`: who may take a seat on a pairing and stays legal with it, and who of them is best."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import datetime

from legality.formats.text.files import without_collector
from legality.model.answers import Availability, Candidate, Limit, Order
from legality.model.legs import Pairing
from legality.model.rosters import Roster, with_kinds
from legality.questions.assignments import Assignment, assignments
from legality.questions.examiner import Backend
from legality.questions.offers import checked_contact
from legality.questions.old_breaches import already_illegal
from legality.questions.ranking import in_order, measured, require_order
from legality.questions.roster_fit import verdicts_on
from legality.questions.seats import Seating, rank_of, require_rank, seatings
from legality.questions.together import NOT_JUDGED


@without_collector()
def who_can_fly(
    engine: Backend,
    pairing: Pairing,
    rosters: Iterable[Roster],
    call_out: bool = True,
    contact: datetime | None = None,
    rank: str = "",
    aboard: Iterable[Roster] = (),
    order: Order = "given",
) -> Availability:
    contact = checked_contact([pairing], contact, call_out)
    require_order(order)
    require_rank(engine, rank)
    people, others = ([with_kinds(it, engine.examiner(it).declared.kinds) for it in some] for some in (rosters, aboard))
    seats = dict(enumerate(seatings(engine, pairing, rank, others, people))) if rank or others else {}
    refusals = {at: each.refusal for at, each in seats.items() if each.refusal}
    tried = {at: roster for at, roster in enumerate(people) if at not in refusals}
    found = dict(zip(tried, assignments(engine, pairing, [*tried.values()], call_out, contact), strict=True))
    old = already_illegal(engine, {at: it for at, it in found.items() if not (seats and seats[at].faults)}, contact)
    if seats:
        found = {at: _seated(each, seats[at], others) for at, each in found.items()}
        old = {at: (_seated(each, seats[at], others), limit) for at, (each, limit) in old.items()}
    refused = iter(verdicts_on(engine, [*refusals.values()], [people[at].id for at in refusals]) if refusals else ())
    verdicts = [found[at].verdict if at in found else next(refused) for at in range(len(people))]
    legal = {
        at: (each, each.call_out.latest_call if each.call_out else None)
        for at, each in found.items()
        if order != "given" and each.verdict.legal
    }
    return Availability(
        legal=tuple(verdict for verdict in verdicts if verdict.legal),
        illegal=tuple(verdict for verdict in verdicts if not verdict.legal),
        revision=engine.revision,
        call_outs=tuple(each.call_out for each in found.values() if each.call_out),
        ranked=_candidates(engine, legal, seats, order),
        already_illegal=_candidates(engine, old, seats, order),
    )


def _seated(each: Assignment, seat: Seating, aboard: Sequence[Roster]) -> Assignment:
    """With who flies together judged. Someone who may not fly with those aboard can be called at no time."""
    crew, verdict, call_out = each.offer.given, each.verdict, each.call_out
    names = ", ".join(other.id for other in aboard) or "nobody else"
    judged = f"Who flies together is judged only on {each.offer.trip.pairing.id}, with {names} aboard"
    notes = [judged if note == NOT_JUDGED else note for note in verdict.assumptions]
    if seat.below_rank:
        notes.insert(0, f"{crew.id} has the rank {rank_of(crew)}, and flies below it")
    violations = (*verdict.violations, *seat.faults)
    if call_out and seat.faults:
        call_out = replace(call_out, latest_call=Limit(None, seat.faults), latest_report=Limit(None, seat.faults))
    verdict = replace(verdict, legal=not violations, violations=violations, assumptions=tuple(notes))
    return replace(each, verdict=verdict, call_out=call_out)


def _candidates(
    engine: Backend, found: Mapping[int, tuple[Assignment, Limit | None]], seats: Mapping[int, Seating], order: Order
) -> tuple[Candidate, ...]:
    candidates = measured(engine, [each for each, _ in found.values()], order != "given")
    completed = (
        replace(each, below_rank=at in seats and seats[at].below_rank, latest_call=found[at][1])
        for at, each in zip(found, candidates, strict=True)
    )
    return in_order(completed, order)
