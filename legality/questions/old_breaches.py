"""Telling a breach that a pairing causes or worsens from one that was there before, and that it does not touch."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import datetime, timedelta

from legality.model.answers import Limit
from legality.model.keys import span_of
from legality.model.pieces import ids_between
from legality.model.rosters import Roster
from legality.model.verdicts import Violation
from legality.questions.assignments import Assignment, Offer, judged
from legality.questions.drafts import Draft
from legality.questions.examiner import Backend, Examiner
from legality.questions.limits import in_words
from legality.questions.roster_fit import noted
from legality.questions.search import BreachFilter, interleave, run

# An entry further than this from a pairing shares no duty with it.
_NEAR = timedelta(days=3)
_NO_NEW_BREACH = "This roster was illegal already. The pairing adds no violation, and touches none of those it had"
_LEFT_ASIDE = "The violations that the roster had already are left aside"


def already_illegal(
    engine: Backend, found: Mapping[int, Assignment], contact: datetime | None
) -> dict[int, tuple[Assignment, Limit | None]]:
    """Those that are illegal only as they were before, each with its latest call if it is on call."""
    doubted = {at: each for at, each in found.items() if _may_be_old(each, contact)}
    if not doubted:
        return {}
    before = dict(zip(doubted, engine.check([each.offer.given for each in doubted.values()]), strict=True))
    had = {at: _caused_before(engine, each, before[at].violations) for at, each in doubted.items()}
    touched = _touched(engine, doubted, had)
    old = {at: own for at in doubted if (own := [it for it in had[at] if touched[at].isdisjoint(it.legs)])}
    limits = _latest_calls(engine, {at: doubted[at].offer for at in old}, old)
    # A reserve that is given no contact is called as late as it may be.
    later = {
        at: replace(offer, contact=call.contact(contact, limit.instant))
        for at, limit in limits.items()
        if (call := (offer := doubted[at].offer).call) and call.needs_latest(contact)
    }
    doubted |= zip(later, judged(engine, [*later.values()]), strict=True)
    return {
        at: (replace(each, verdict=noted(each.verdict, [_NO_NEW_BREACH]), cost_before=before[at].cost), limits.get(at))
        for at, each in doubted.items()
        if at in old and not each.verdict.legal and not _new(each, old[at])
    }


def _may_be_old(each: Assignment, contact: datetime | None) -> bool:
    """Most are ruled out by a violation that names the pairing, unless a call at another time may mend that."""
    if each.verdict.legal or not isinstance(each.changed, Roster):
        return False
    ids, call = {leg.id for leg in each.offer.trip.pairing.legs}, each.offer.call
    elsewhere = [ids.isdisjoint(it.legs) for it in each.verdict.violations]
    return any(elsewhere) if call and call.needs_latest(contact) else all(elsewhere)


def _caused_before(engine: Backend, each: Assignment, had: Sequence[Violation]) -> Sequence[Violation]:
    """One with no figures cannot show that it has grown worse, so the work before the pairing must be its cause."""
    if all(it.actual is not None for it in had):
        return had
    draft, report = Draft.of(each.offer.given), each.offer.trip.report
    earlier = draft.keeping(key for key in draft.order if span_of(draft.entries[key])[1] <= report)
    [cut] = engine.check([earlier.settled().roster])
    return [it for it in had if it.actual is not None or it in cut.violations]


def _touched(
    engine: Backend, found: Mapping[int, Assignment], had: Mapping[int, Sequence[Violation]]
) -> dict[int, set[str]]:
    """The ids in the duties which the pairing makes, and of the entries that it is called from.

    Duties are sought only where a violation lies near.
    """
    touched, close = dict[int, set[str]](), defaultdict[Examiner, dict[int, Roster]](dict)
    for at, each in found.items():
        given, trip, call = each.offer.given, each.offer.trip, each.offer.call
        touched[at] = {leg.id for leg in trip.pairing.legs}.union(it.id for it in (call.on_call if call else ()))
        near = {*ids_between(given.timeline.legs, trip.report - _NEAR, trip.release + _NEAR)}
        is_near = any(touched[at].isdisjoint(it.legs) and not near.isdisjoint(it.legs) for it in had[at])
        if is_near and isinstance(each.changed, Roster):
            close[engine.examiner(given)][at] = each.changed
    for examiner, rosters in close.items():
        for at, duties in zip(rosters, examiner.duties([*rosters.values()]), strict=True):
            trip = found[at].offer.trip
            own = (duty for duty in duties if duty.report < trip.release and duty.release > trip.report)
            touched[at].update(key.id for duty in own for key in duty.keys)
    return touched


def _latest_calls(
    engine: Backend, offers: Mapping[int, Offer], old: Mapping[int, Sequence[Violation]]
) -> dict[int, Limit]:
    """A search sees where a rule is broken, but not by how much. So `check` has the last word on each limit."""
    calls = {at: each.call for at, each in offers.items() if each.call}
    edges = run(engine, interleave(call.latest_call(_other_than(old[at])) for at, call in calls.items()))
    limits = {at: replace(it, condition=_LEFT_ASIDE) for at, it in zip(calls, in_words(engine, edges), strict=True)}
    latest = {at: replace(offers[at], contact=limit.instant) for at, limit in limits.items() if limit.instant}
    for at, each in zip(latest, judged(engine, [*latest.values()]), strict=True):
        if new := _new(each, old[at]):
            limits[at] = Limit(None, new)
    return limits


def _other_than(old: Sequence[Violation]) -> BreachFilter:
    """A period's violation names its time off too, which its breach does not."""
    return lambda each: not any(it.rule == each.rule and {key.id for key in each.keys} <= {*it.legs} for it in old)


def _new(assignment: Assignment, old: Sequence[Violation]) -> tuple[Violation, ...]:
    """Ids may repeat, so one old violation excuses only one."""
    return tuple(Counter(assignment.verdict.violations) - Counter(old))
