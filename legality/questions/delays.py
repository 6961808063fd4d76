"""What a retiming means for each duty that it touches: what was planned, what the crew was told, and its report."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from functools import cached_property
from itertools import dropwhile, pairwise

from legality.errors import Code
from legality.model import notices
from legality.model.answers import NoticeGiven
from legality.model.keys import Entry, Key, span_of
from legality.model.kinds import AT_WORK
from legality.model.legs import Leg
from legality.model.times import MINUTE, format_instant
from legality.model.verdicts import Violation
from legality.questions.drafts import Draft
from legality.questions.examiner import Backend, Duty
from legality.questions.planned_times import called, new_plan, states, with_plan, without_calls
from legality.questions.report_times import reports_in, with_reports
from legality.questions.roster_fit import told_too_late
from legality.questions.variants import Family, Variant, trials

# A duty that moves this far is another day's work, unless the caller says otherwise.
_NEW_PLAN = timedelta(days=1)


@dataclass(frozen=True, slots=True)
class _RetimedDuty:
    """A duty with a retimed flight. Its first flight, at `key`, was `old` and is `new`."""

    duty: Duty
    key: Key
    old: Leg
    new: Leg

    @property
    def delay(self) -> timedelta:
        return self.new.departure - self.old.departure

    @property
    def is_delayed(self) -> bool:
        return self.delay > timedelta()

    @property
    def report(self) -> datetime:
        """The one that the crew had."""
        return self.duty.briefings[self.key].report

    @property
    def new_report(self) -> datetime:
        """The one that goes with the new departure."""
        if self.old.report:
            return self.old.report + self.delay
        return self.new.departure - self.duty.briefings[self.key].usual


class RetimedDuties:
    """The `duties` of a draft as `given`, and its `new_duties` once `retimed`. The crew hears at the `contact`.

    Duties that are `presumed_legal` as given are not judged here.
    """

    def __init__(
        self,
        engine: Backend,
        given: Draft,
        duties: Sequence[Duty],
        retimed: Draft,
        new_duties: Sequence[Duty],
        contact: datetime | None,
        presumed_legal: bool,
    ) -> None:
        self._engine, self._given, self._retimed, self._contact = engine, given, retimed, contact
        self._declared = engine.examiner(given.crew).declared
        self._touched = [
            _RetimedDuty(duty, first, given.leg(first), retimed.leg(first))
            for duty in duties
            if any(
                retimed.leg(key) is not given.leg(key) and retimed.leg(key) != given.leg(key) for key in duty.flights
            )
            for first in duty.flights[:1]
        ]
        self._duties, self._presumed_legal = new_duties, presumed_legal
        self._after_rest = [*self._new_duties()]

    @property
    def ids(self) -> set[str]:
        """Of all the entries of the duties that are retimed."""
        return {key.id for each in self._touched for key in each.duty.keys}

    def _new_duties(self) -> Iterator[Key]:
        """The entries that begin a duty only because the wait before them has grown."""
        firsts = {duty.keys[0] for duty in self._duties}
        for one, other in (pair for each in self._touched for pair in pairwise(each.duty.keys)):
            was, now = (
                span_of(it.entries[other])[0] - span_of(it.entries[one])[1] for it in (self._given, self._retimed)
            )
            if other in firsts and now > was:
                yield other

    @cached_property
    def _illegal(self) -> set[Key]:
        """The first flights of the duties that break a rule on their own."""
        if self._presumed_legal:
            return set()
        [trial] = trials(self._engine, [Variant(Family(self._given))])
        broken = [{*each.keys} for each in trial.breaches if each.keys and not each.figures]
        return {each.key for each in self._touched if any(keys <= {*each.duty.keys} for keys in broken)}

    def readings(self, notice: NoticeGiven) -> list[NoticeGiven]:
        """What the crew is taken to know of each duty. It has not reported for any after the first that is delayed."""
        first = next((at for at, each in enumerate(self._touched) if each.is_delayed), 0)
        return [
            self._reading(each, "unknown" if at > first and notice == "reported" else notice)
            for at, each in enumerate(self._touched)
        ]

    def _reading(self, touched: _RetimedDuty, notice: NoticeGiven) -> NoticeGiven:
        contact, report = self._contact, touched.report
        has_reported = bool(contact and contact > report)
        if notice == "new_plan":
            return notice
        if not touched.is_delayed:
            return "reported" if has_reported or notice == "reported" else "told"
        if notice == "told" and contact and has_reported:
            raise Code.TIMES_OUT_OF_ORDER.error(
                f"the contact at {format_instant(contact)} is after the report for {touched.old.id}, "
                "so the crew was not told in time",
                "give the notice 'reported'",
            )
        if notice == "unknown" and (touched.old.report or has_reported):
            return "reported"
        if notice == "unknown" and touched.delay >= _NEW_PLAN:
            return "new_plan"
        leading = touched.duty.keys[: touched.duty.keys.index(touched.key)]
        return "reported" if any(self._given.kind(key) in AT_WORK for key in leading) else notice

    def too_late(self, readings: Sequence[NoticeGiven]) -> Violation | None:
        """Nobody can make a new report that has passed when they hear of it."""
        moved = (each for each, it in zip(self._touched, readings, strict=True) if each.delay and it != "reported")
        return next(filter(None, (told_too_late(self._contact, it.new_report, it.new.id) for it in moved)), None)

    def applied(self, readings: Sequence[NoticeGiven]) -> Draft:
        """The retimed draft, with what the rules must be told of each duty."""
        changes: dict[Key, Entry] = {}
        held: dict[Key, datetime] = {}
        for each, reading in zip(self._touched, readings, strict=True):
            changes |= self._planned(each, reading)
            if each.is_delayed and reading == "reported":
                held |= {} if each.old.report else {each.key: each.report}
            elif each.is_delayed:
                first = changes[each.key]
                assert isinstance(first, Leg)
                changes[each.key] = first = replace(first, report=each.old.report and each.new_report)
                if reading != "new_plan":
                    changes |= self._told(each, first, changes)
        changed = self._retimed.edited(changes)
        return self._holding(changed, held) if held else changed

    def notes(self, readings: Sequence[NoticeGiven]) -> Iterator[str]:
        for each, reading in zip(self._touched, readings, strict=True):
            was, now = format_instant(each.report), format_instant(each.new_report)
            if not each.is_delayed:
                continue
            if reading == "reported":
                yield f"The crew is taken to have reported for {each.old.id} as planned, and to wait on duty"
            elif reading == "new_plan":
                yield f"The report for {each.old.id} at {now} is judged as a new plan, and not as a delay from {was}"
            else:
                when = "before it leaves its rest"
                if not self._contact and (at := self._heard_at(each)):
                    when = f"at {format_instant(at)} for want of a contact"
                yield f"The crew is taken to be told, {when}, that the report at {was} is now {now}"
        for key in self._after_rest:
            yield f"The wait before {key.id} is so long that the crew is taken to be released for a rest"

    def _planned(self, touched: _RetimedDuty, reading: NoticeGiven) -> dict[Key, Entry]:
        """The duty's entries with their plan.

        A crew that is told in time also hears which flights are delayed less than its report, and one that is sent to
        rest hears of all that follows. Those times are the plan from then on, unless that would mend an illegal one.
        """
        duty, declared = touched.duty, self._declared
        entries = {key: self._retimed.entries[key] for key in duty.keys}
        if reading == "new_plan":
            return {key: new_plan(declared, entry) for key, entry in entries.items()}
        resumed = [*dropwhile(lambda key: key not in self._after_rest, duty.keys)]
        told = touched.delay if touched.is_delayed and reading != "reported" else timedelta()
        for key in duty.flights:
            old, new = self._given.leg(key), self._retimed.leg(key)
            gained = told - (new.departure - old.departure)
            if key in resumed and touched.key not in self._illegal:
                entries[key] = new_plan(declared, new, same_block=True)
            elif told and gained > timedelta() and touched.key not in self._illegal:
                earlier = replace(old, departure=old.departure - gained, arrival=old.arrival - gained, report=None)
                entries[key] = with_plan(declared, new, earlier, duty)
            elif told or reading == "reported" or new.departure > old.departure or new.arrival > old.arrival:
                entries[key] = self._released_before(key, with_plan(declared, new, old, duty), duty)
        return entries

    def _released_before(self, key: Key, leg: Leg, duty: Duty) -> Leg:
        """A crew that is sent to rest is told when to come back."""
        if key not in self._after_rest or leg.report:
            return leg
        report = leg.departure - duty.briefings[key].usual
        _, released = span_of(self._retimed.entries[duty.keys[duty.keys.index(key) - 1]])
        return replace(leg, notices=[*leg.notices, notices.Notice("delay", min(released, report), report)])

    def _told(self, touched: _RetimedDuty, first: Leg, entries: Mapping[Key, Entry]) -> dict[Key, Entry]:
        """What the roster says of an earlier delay stands."""
        duty, declared, contact = touched.duty, self._declared, self._contact
        if not any(states(declared, entries[key], "planned_report") for key in duty.keys):
            first = replace(first, planned_report=duty.planned_report)
        first = replace(first, notices=self._notices(touched))
        if declared.reads_delay_notice or not {"call", "planned_report"} <= {*declared.fields.values()}:
            return {touched.key: first}
        # These rules know of delays, and of only one kind of notice: the last call.
        uncalled = {key: without_calls(declared, first if key == touched.key else entries[key]) for key in duty.keys}
        return uncalled | ({touched.key: called(declared, [first], contact)[0]} if contact else {})

    def _heard_at(self, touched: _RetimedDuty) -> datetime | None:
        """With no contact, the rules take the notice to be in time by their own measure.

        That will not do for a plan that is illegal, or where another notice could pass for this one. Then the crew
        hears a minute before its first report, or of a second delay at that report.
        """
        duty, given = touched.duty, touched.old.notices
        is_second = duty.planned_report < duty.report
        is_open = self._declared.reads_delay_notice and (is_second or duty.calls or touched.key in self._illegal)
        if not (self._contact or given or is_open):
            return None
        latest = max([self._contact or duty.planned_report - MINUTE * (not is_second), *(each.at for each in given)])
        return min(latest, touched.report)

    def _notices(self, touched: _RetimedDuty) -> list[notices.Notice]:
        """An earlier delay gets the report that it gave, and a notice if it has none."""
        duty, listed = touched.duty, [*touched.old.notices]
        if not (at := self._heard_at(touched)):
            return listed
        if duty.planned_report < duty.report:
            last = next((each for each in reversed(listed) if each.kind == "delay"), None)
            listed = [each for each in listed if each is not last]
            then = last.at if last else duty.planned_report - MINUTE
            listed.append(notices.Notice("delay", min(then, at), touched.report))
        return [*listed, notices.Notice("delay", at, touched.new_report)]

    def _holding(self, draft: Draft, held: Mapping[Key, datetime]) -> Draft:
        """A pairing that states one report must state all, or its duties would run into one."""
        homes = {draft.homes[key] for key in held if key in draft.homes}
        others = [duty for duty in self._duties if any(draft.homes.get(key) in homes for key in duty.flights)]
        later = (each for each in self._touched if each.is_delayed and not each.old.report)
        told = {each.key: each.new_report for each in later if draft.homes.get(each.key) in homes}
        return with_reports(draft, reports_in(draft, others) | told | dict(held))
