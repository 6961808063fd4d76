"""Telling a breach that a pairing causes or worsens from one that was there before, and that it does not touch."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import datetime

from legality.model.answers import Limit
from legality.model.keys import Key, span_of
from legality.model.rosters import Roster
from legality.model.verdicts import Violation
from legality.questions.assignments import Assignment, Offer, judged
from legality.questions.drafts import Draft
from legality.questions.examiner import Backend, Breach
from legality.questions.limits import in_words
from legality.questions.roster_fit import noted
from legality.questions.search import BreachFilter, interleave, run
from legality.questions.variants import Family, Variant, trials

_NO_NEW_BREACH = "This roster was illegal already. The pairing adds no violation, and touches none of those it had"
_LEFT_ASIDE = "The violations that the roster had already are left aside"


def already_illegal(
    engine: Backend, found: Mapping[int, Assignment], contact: datetime | None
) -> dict[int, tuple[Assignment, Limit | None]]:
    """Those that are illegal only as they were before, each with its latest call if it is on call."""
    offers = {at: each.offer for at, each in found.items() if _may_be_old(each, contact)}
    old = {at: own for at, own in zip(offers, _untouched(engine, [*offers.values()]), strict=True) if own}
    calls = {at: call for at in old if (call := offers[at].call)}
    edges = run(engine, interleave(call.latest_call(_other_than(old[at])) for at, call in calls.items()))
    limits = {at: replace(it, condition=_LEFT_ASIDE) for at, it in zip(calls, in_words(engine, edges), strict=True)}
    # A search sees where a rule is broken, but not by how much. So `check` has the last word, on the limit too.
    latest = {at: replace(offers[at], contact=limit.instant) for at, limit in limits.items() if limit.instant}
    for at, each in zip(latest, judged(engine, [*latest.values()]), strict=True):
        if new := _new(each, old[at]):
            limits[at] = Limit(None, new)
    for at, call in calls.items():
        offers[at] = replace(offers[at], contact=call.contact(contact, limits[at].instant))
    return {
        at: (replace(each, verdict=noted(each.verdict, [_NO_NEW_BREACH])), limits.get(at))
        for at, each in zip(old, judged(engine, [offers[at] for at in old]), strict=True)
        if not each.verdict.legal and not _new(each, old[at])
    }


def _may_be_old(each: Assignment, contact: datetime | None) -> bool:
    """Most are ruled out by a violation that names the pairing, unless a call at another time may mend that."""
    if each.verdict.legal or not isinstance(each.changed, Roster):
        return False
    ids = {leg.id for leg in each.offer.trip.pairing.legs}
    elsewhere = [ids.isdisjoint(it.legs) for it in each.verdict.violations]
    if all(elsewhere) or (each.offer.call and each.offer.call.needs_latest(contact) and any(elsewhere)):
        return True
    return any(leg.id in ids for leg in each.offer.given.timeline.legs)


def _untouched(engine: Backend, offers: Sequence[Offer]) -> Iterator[list[Breach]]:
    """The breaches of each roster as given that lie outside the duties which the pairing makes.

    One with no figures cannot show that it has grown worse, so the work before the pairing must be enough to cause it.
    """
    drafts = [each.call.draft if each.call else Draft.of(each.given) for each in offers]
    earlier = (
        draft.keeping(key for key in draft.order if span_of(draft.entries[key])[1] <= each.trip.report)
        for draft, each in zip(drafts, offers, strict=True)
    )
    found = trials(engine, [Variant(Family(each)) for each in (*drafts, *earlier)], in_words=True)
    for offer, draft, whole, cut in zip(offers, drafts, found, found[len(drafts) :], strict=False):
        sure = [it for it in whole.breaches if it in cut.breaches or (it.violation and it.violation.actual is not None)]
        touched = _touched(engine, offer, draft) if sure else set()
        yield [each for each in sure if touched.isdisjoint(each.keys)]


def _touched(engine: Backend, offer: Offer, given: Draft) -> set[Key]:
    """The entries that share a duty with the pairing, and those that it is called from."""
    changed = offer.made()
    assert isinstance(changed, Roster)
    [duties] = engine.examiner(changed).duties([changed])
    own = (duty.keys for duty in duties if any(key not in given.entries for key in duty.keys))
    return {key for keys in own for key in keys}.union(offer.call.on_call if offer.call else ())


def _other_than(old: Sequence[Breach]) -> BreachFilter:
    places = {each[:3] for each in old}
    return lambda each: each[:3] not in places


def _new(assignment: Assignment, old: Sequence[Breach]) -> tuple[Violation, ...]:
    """Ids may repeat, so one old violation excuses only one."""
    had = Counter(each.violation for each in old if each.violation)
    return tuple(Counter(assignment.verdict.violations) - had)
