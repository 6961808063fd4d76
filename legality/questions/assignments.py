"""A pairing given to each of some people, with those on call called out for it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime

from legality.model.answers import CallOut
from legality.model.legs import Pairing
from legality.model.rosters import Roster
from legality.model.verdicts import Verdict
from legality.questions.call_outs import OnCallCrew, call_for
from legality.questions.drafts import Draft
from legality.questions.examiner import Backend
from legality.questions.limits import in_words
from legality.questions.offers import OfferedPairing
from legality.questions.roster_fit import (
    RosterOrMisfit,
    away_from_base,
    left_away,
    noted,
    period_notes,
    verdicts_on,
    with_pairing,
)
from legality.questions.search import interleave, run


@dataclass(frozen=True, slots=True)
class Offer:
    """A pairing for one person, who hears of it at the `contact`. They have a `call` if they are called out."""

    given: Roster
    trip: OfferedPairing
    call: OnCallCrew | None
    contact: datetime | None

    def made(self) -> RosterOrMisfit:
        if self.call:
            family, minute = self.call.variant(self.contact)
            return family.made_at(minute)
        roster, pairing = self.given, self.trip.for_crew_off_call(self.given, self.contact)
        changed = self.trip.misfit(roster, roster, self.contact) or with_pairing(roster, pairing)
        return (away_from_base(roster, changed, pairing.legs) or changed) if isinstance(changed, Roster) else changed


@dataclass(frozen=True, slots=True)
class Assignment:
    """An offer, the roster that it makes, and the verdict on that. `cost_before` is there if it has been needed."""

    offer: Offer
    changed: RosterOrMisfit
    verdict: Verdict
    call_out: CallOut | None = None
    cost_before: float | None = None


def assignments(
    engine: Backend, pairing: Pairing, rosters: Sequence[Roster], call_out: bool, contact: datetime | None
) -> list[Assignment]:
    trips = OfferedPairing.for_each(engine, pairing, rosters)
    calls: dict[int, OnCallCrew] = {
        at: call
        for at, (roster, each) in enumerate(zip(rosters, trips, strict=True))
        if call_out
        and each.follows_call(roster)
        and (call := call_for(engine, each, Draft.of(roster), roster, contact))
    }
    latest = dict(zip(calls, run(engine, interleave(call.latest_call() for call in calls.values())), strict=True))
    contacts = {at: call.contact(contact, latest[at].instant) for at, call in calls.items()}
    found = judged(
        engine, [Offer(it, trips[at], calls.get(at), contacts.get(at, contact)) for at, it in enumerate(rosters)]
    )
    reports = run(
        engine, interleave(call.latest_report(contacts[at], found[at].verdict.legal) for at, call in calls.items())
    )
    limits = iter(in_words(engine, [edge for pair in zip(latest.values(), reports, strict=True) for edge in pair]))
    for at, call in calls.items():
        own = CallOut(
            roster=call.given.id, activity=call.source.id, latest_call=next(limits), latest_report=next(limits)
        )
        found[at] = replace(found[at], call_out=own)
    return found


def judged(engine: Backend, offers: Sequence[Offer]) -> list[Assignment]:
    attempts, found = [each.made() for each in offers], []
    verdicts = verdicts_on(engine, attempts, [each.given.id for each in offers])
    for offer, changed, verdict in zip(offers, attempts, verdicts, strict=True):
        notes = [*offer.trip.notes, *([offer.call.note(offer.contact)] if offer.call else [])]
        if isinstance(changed, Roster):
            notes += (*period_notes(offer.given, changed), *left_away(changed, offer.trip.pairing))
        found.append(Assignment(offer, changed, noted(verdict, notes)))
    return found
