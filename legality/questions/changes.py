"""`what_if`: the violations that a change to a roster brings and takes away."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta
from itertools import pairwise
from typing import NamedTuple, get_args

from legality.errors import Code, suggest
from legality.model.answers import Change, Consequences, NoticeGiven, Retiming
from legality.model.keys import Entry, Key, free_key, is_time_off, span_of
from legality.model.legs import Leg, Pairing
from legality.model.rosters import Activity, Roster, with_kinds
from legality.model.verdicts import Verdict, Violation
from legality.questions.begun import Removal, with_time_at_work
from legality.questions.call_outs import call_for
from legality.questions.carried_delays import carried_on
from legality.questions.delays import RetimedDuties
from legality.questions.drafts import Draft
from legality.questions.examiner import Backend, Duty
from legality.questions.offers import OfferedPairing, checked_contact
from legality.questions.roster_fit import (
    away_from_base,
    left_away,
    misfit,
    noted,
    out_of_place,
    outside_period,
    period_notes,
    told_too_late,
    verdicts_on,
)
from legality.questions.search import run
from legality.questions.sickness import cleared_for


class _Changed(NamedTuple):
    """A changed draft that fits, or why there is none, and what it takes for granted."""

    draft: Draft | Violation
    notes: Sequence[str] = ()
    taken_off: Sequence[str] = ()


class Outcome(NamedTuple):
    """A change once it is judged. `changed` is None if no roster could be made."""

    change: Change
    given: Roster
    changed: Roster | None
    before: Verdict
    after: Verdict
    retimed: Sequence[Retiming]
    taken_off: Sequence[str]


def what_if(engine: Backend, change: Change) -> Consequences:
    return consequences(engine, outcome_of(engine, change))


def outcome_of(engine: Backend, change: Change) -> Outcome:
    require_notice(change.notice)
    declared = engine.examiner(change.roster).declared
    roster = with_kinds(change.roster, declared.kinds)
    own_twin = not roster.published and declared.reads_published
    edit = _Edit(engine, replace(roster, published=roster) if own_twin else roster, change)
    # A retimed duty is nearly always legal as given. The verdict `before` shows it, and spares a call of the engine.
    for presumed in (not change.remove, False):
        readings = edit.readings(presumed)
        attempts = [each.draft.made if isinstance(each.draft, Draft) else each.draft for each in readings]
        before, *verdicts = verdicts_on(engine, [roster, *attempts], [roster.id] * (1 + len(attempts)))
        if not (presumed and edit.may_break_a_retimed_duty(before)):
            break
    chosen, after = _worse([*map(edit.completed, readings, verdicts)])
    after = noted(after, ["The roster as given is taken for the published one"] if own_twin else [])
    changed = made if isinstance(made := attempts[chosen], Roster) else None
    retimed = edit.times() if change.carry_delay else ()
    return Outcome(change, roster, changed, before, after, retimed, readings[chosen].taken_off)


def consequences(engine: Backend, outcome: Outcome) -> Consequences:
    before, after, period_rules = outcome.before, outcome.after, engine.examiner(outcome.given).declared.period_rules
    # A roster that could not be made was not judged, so nothing is known to have vanished from it.
    remaining = after.violations if outcome.changed else before.violations

    def identity(it: Violation) -> object:
        """A period's entries may change while its violation stays the same."""
        is_of_period = it.rule in period_rules and it.actual is not None
        return replace(it, legs=()) if is_of_period else it

    old, kept = {*map(identity, before.violations)}, {*map(identity, remaining)}
    return Consequences(
        before=before,
        after=after,
        appear=tuple(each for each in after.violations if identity(each) not in old),
        vanish=tuple(each for each in before.violations if identity(each) not in kept),
        revision=engine.revision,
        notice=outcome.change.notice,
        retimed=tuple(outcome.retimed),
        taken_off=tuple(outcome.taken_off),
    )


def _worse(verdicts: Sequence[Verdict]) -> tuple[int, Verdict]:
    """Of the readings of an unknown notice. A delay keeps the first report's limit, so a new plan can be the worse."""
    if len(verdicts) == 1 or not verdicts[0].legal:
        return 0, verdicts[0]
    told, planned, waiting = verdicts
    if not planned.legal:
        return 1, planned
    notes = [f"This is illegal if the crew has reported already: {each.message}" for each in waiting.violations[:1]]
    return 0, replace(noted(told, notes), undecided=tuple(dict.fromkeys((*told.undecided, *planned.undecided))))


def require_notice(notice: str) -> None:
    if notice not in get_args(NoticeGiven):
        raise Code.UNKNOWN_NAME.error(f"the notice cannot be '{notice}'", suggest(notice, get_args(NoticeGiven)))


def without(roster: Roster, ids: Sequence[str]) -> Draft:
    """The time that is freed stays known to be free, even at an end of the roster."""
    entries: list[Pairing | Leg | Activity] = [*roster.pairings, *roster.legs, *roster.activities]
    known = [each.id for each in entries]
    for id in ids:
        if id not in known:
            raise Code.UNKNOWN_NAME.error(
                f"roster {roster.id} has no pairing, loose leg or activity '{id}'", suggest(id, set(known))
            )
        if known.count(id) > 1:
            raise Code.DUPLICATE.error(
                f"roster {roster.id} has {known.count(id)} entries '{id}'", "give each its own id"
            )
    if not ids and (roster.start, roster.end) == (roster.timeline.start, roster.timeline.end):
        return Draft.of(roster)
    kept = replace(
        roster,
        pairings=[each for each in roster.pairings if each.id not in ids],
        legs=[each for each in roster.legs if each.id not in ids],
        activities=[each for each in roster.activities if each.id not in ids],
        start=roster.timeline.start,
        end=roster.timeline.end,
    )
    return Draft.of(kept)


def retimings(draft: Draft, retime: Sequence[Retiming]) -> dict[Key, Leg]:
    """A crew that was told when to report still does, unless the leg now leaves earlier. Release follows arrival."""
    new_legs: dict[Key, Leg] = {}
    for each in retime:
        if (key := draft.find(each.leg, each.pairing)) in new_legs:
            raise Code.DUPLICATE.error(f"leg {key.id} is retimed twice", "keep one")
        leg = draft.leg(key)
        report = leg.report and leg.report + min(each.departure - leg.departure, timedelta())
        release = leg.release and leg.release + (each.arrival - leg.arrival)
        new_legs[key] = replace(leg, departure=each.departure, arrival=each.arrival, report=report, release=release)
    return new_legs


def pairings_added(change: Change) -> list[Pairing]:
    return [each for each in change.add if isinstance(each, Pairing)]


class _Edit:
    """Entries are removed, then legs retimed, then activities added, and then pairings."""

    def __init__(self, engine: Backend, roster: Roster, change: Change) -> None:
        pairings = sorted(pairings_added(change), key=lambda pairing: pairing.legs[0].departure)
        self._engine, self._given, self._notice = engine, roster, change.notice
        self._contact = checked_contact(pairings, change.contact)
        self._kept = without(roster, change.remove)
        given = Draft.of(roster) if change.remove else self._kept
        self._was, self._at_work = given.timeline, list[Activity]()
        self._moved: dict[Key, Entry] = {**(new_legs := retimings(self._kept, change.retime))}
        self._added = [OfferedPairing.of(engine, pairing, roster) for pairing in pairings]
        examiner, self._notes, self._retimed_ids = engine.examiner(roster), list[str](), set[str]()
        activities = [each for each in change.add if isinstance(each, Activity)]
        if activities:
            activities = [
                *with_kinds(Roster(roster.id, roster.base, (), activities), examiner.declared.kinds).activities
            ]
        # Sickness comes first, so that it takes off nothing that is added with it.
        self._activities = sorted(activities, key=lambda each: (each.kind != "sick", each.start))
        if change.carry_delay and new_legs:
            carried, self._notes = carried_on(engine, self._kept, examiner.duties([self._kept.roster])[0], new_legs)
            self._moved |= carried
        if change.remove and change.notice != "new_plan":
            work: list[OfferedPairing | Activity] = [*self._added, *(it for it in activities if not is_time_off(it))]
            removal = Removal(engine, given, self._kept, self._moved, work, change.notice, self._contact)
            self._kept, self._at_work, self._notes = removal.draft, removal.at_work, [*self._notes, *removal.notes]

    def times(self) -> list[Retiming]:
        moved = ((key, self._moved[key]) for key in self._kept.order if key in self._moved)
        return [
            Retiming(key.id, *((it.departure, it.arrival) if isinstance(it, Leg) else span_of(it)), pairing=key.pairing)
            for key, it in moved
        ]

    def may_break_a_retimed_duty(self, verdict: Verdict) -> bool:
        return any(not self._retimed_ids.isdisjoint(each.legs) for each in verdict.violations)

    def readings(self, presumed_legal: bool) -> list[_Changed]:
        """The change as the notice has it. One that is unknown is read as told, as a new plan, and as reported."""
        if not self._moved:
            return [self._finished(self._kept, ())]
        retimed = replace(self._kept.edited(self._moved), about=[key.id for key in self._moved])
        made = [] if isinstance(retimed.made, Violation) else [retimed.made]
        duties, *new_duties = self._engine.examiner(self._given).duties([self._kept.roster, *made])
        if isinstance(fault := self._out_of_order(duties) or self._outside_period() or retimed.made, Violation):
            return [_Changed(fault)]
        delays = RetimedDuties(self._engine, self._kept, duties, retimed, new_duties[0], self._contact, presumed_legal)
        self._retimed_ids = delays.ids
        readings = [first := delays.readings(self._notice)]
        if "unknown" in first:
            readings += (["new_plan" if each == "unknown" else each for each in first], delays.readings("reported"))
        return [self._finished(delays.too_late(it) or delays.applied(it), [*delays.notes(it)]) for it in readings]

    def completed(self, changed: _Changed, verdict: Verdict) -> Verdict:
        """With what no rule can see."""
        draft, notes = changed.draft, [*self._notes, *changed.notes]
        if isinstance(draft, Draft):
            notes = [*notes, *period_notes(self._given, draft.roster)]
            notes += (note for each in self._added for note in left_away(draft.roster, each.pairing))
            if astray := out_of_place(self._given.base, self._was, draft.timeline):
                verdict = replace(verdict, legal=False, violations=(astray, *verdict.violations))
        return noted(verdict, notes)

    def _out_of_order(self, duties: Sequence[Duty]) -> Violation | None:
        """A whole trip may move past another, but within one nothing changes places."""
        entries = {**self._kept.entries, **self._moved}
        leaves = {key: it.departure if isinstance(it, Leg) else it.start for key, it in entries.items()}
        for (one, trip), (other, same) in pairwise((key, duty.trip) for duty in duties for key in duty.keys):
            is_moved = one in self._moved or other in self._moved
            if trip == same and is_moved and leaves[other] <= leaves[one]:
                return misfit(f"{one.id} would begin after {other.id}, which must follow it", [one.id, other.id])
        return None

    def _outside_period(self) -> Violation | None:
        for key, leg in ((key, it) for key, it in self._moved.items() if isinstance(it, Leg)):
            was_inside = not outside_period(self._given, key.id, self._kept.leg(key).departure)
            if was_inside and (outside := outside_period(self._given, key.id, leg.departure)):
                return outside
        return None

    def _finished(self, draft: Draft | Violation, notes: Sequence[str]) -> _Changed:
        if self._at_work and isinstance(draft, Draft):
            draft, spent = with_time_at_work(self._engine, draft, self._at_work)
            notes = [*notes, *spent]
        taken_off: list[str] = []
        for activity in self._activities:
            if isinstance(draft := _or_misfit(draft), Draft):
                draft, more, ids = self._with_activity(draft, activity)
                notes, taken_off = [*notes, *more], [*taken_off, *ids]
        for offer in self._added:
            if isinstance(draft := _or_misfit(draft), Draft):
                draft, more, _ = self._with(draft, offer)
                notes = [*notes, *more]
        return _Changed(_or_misfit(draft), notes, taken_off)

    def _with_activity(self, draft: Draft, activity: Activity) -> _Changed:
        """Only sickness makes room for itself. Nobody can begin work before they hear of it."""
        contact = None if is_time_off(activity) else self._contact
        fault = outside_period(self._given, activity.id, activity.start)
        if fault := fault or told_too_late(contact, activity.start, activity.id):
            return _Changed(fault)
        ids, notes = list[str](), list[str]()
        if activity.kind == "sick":
            draft, activity, ids, notes = cleared_for(self._engine, draft, activity, self._notice, self._contact)
        added = draft.edited({free_key(draft.entries, "", activity.id): activity})
        return _Changed(replace(added, about=[activity.id]), notes, ids)

    def _with(self, draft: Draft, offer: OfferedPairing) -> _Changed:
        is_new = self._notice == "new_plan"
        if is_new or not (call := call_for(self._engine, offer, draft, self._given, self._contact)):
            pairing = offer.for_crew_off_call(draft.roster, None if is_new else self._contact)
            added, _ = draft.adding(pairing)
            made = offer.misfit(self._given, draft.roster, self._contact) or added.made
            fault = made if isinstance(made, Violation) else away_from_base(self._given, made, pairing.legs)
            return _Changed(fault or added, offer.notes)
        latest = run(self._engine, call.latest_call()).instant if call.needs_latest(self._contact) else None
        contact = call.contact(self._contact, latest)
        return _Changed(call.made_at(contact), [*offer.notes, call.note(contact)])


def _or_misfit(draft: Draft | Violation) -> Draft | Violation:
    return draft.made if isinstance(draft, Draft) and isinstance(draft.made, Violation) else draft
