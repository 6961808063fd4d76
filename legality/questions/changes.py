"""What a change to a roster brings and takes away."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from itertools import pairwise
from typing import NamedTuple, get_args

from legality.errors import InputError, suggest
from legality.model.legs import Leg, Pairing
from legality.model.rosters import Activity, Roster
from legality.model.times import in_utc
from legality.model.verdicts import Verdict, Violation
from legality.questions.answers import Checks, Consequences, Notice, Retiming
from legality.questions.attributes import Attributes
from legality.questions.call_outs import calls_for, latest_calls
from legality.questions.declarations import Declarations, figures_of
from legality.questions.delayed_reports import DelayedReports
from legality.questions.duties import Duty, duties_of, margins_of
from legality.questions.edits import ON_CALL, attempt, edited, find_leg, retimed
from legality.questions.fitting import out_of_order, out_of_place, outside_period, period_notes, with_pairings
from legality.questions.search import Attempt, judge


class _Outcome(NamedTuple):
    roster: Attempt
    verdict: Verdict


def what_if(
    engine: Checks,
    roster: Roster,
    add: Sequence[Pairing],
    remove: Sequence[str],
    retime: Sequence[Retiming],
    notice: Notice = "unknown",
    contact: datetime | None = None,
) -> Consequences:
    require_notice(notice)
    declared = Declarations(engine)
    roster = declared.resolved(roster)
    own_twin = not roster.published and declared.reads_published(roster.category)
    published = replace(roster, published=roster) if own_twin else roster
    change = _Change(engine, published, add, remove, retime, notice, contact and in_utc(contact, "the contact"))
    [before], (changed, after) = engine.check([roster]), change.outcome()
    after = _noted(after, ["The roster as given is taken for the published one"] if own_twin else [])
    # A roster that could not be made was not judged, so nothing is known to have vanished from it.
    remaining = before.violations if isinstance(changed, Violation) else after.violations
    same = declared.of_periods(roster, before.violations) & {*map(figures_of, remaining)}
    return Consequences(
        before=before,
        after=after,
        appear=tuple(
            each for each in after.violations if each not in before.violations and figures_of(each) not in same
        ),
        vanish=tuple(each for each in before.violations if each not in remaining and figures_of(each) not in same),
        revision=engine.revision,
        notice=notice,
    )


def require_notice(notice: str) -> None:
    if notice not in get_args(Notice):
        raise InputError(f"the notice cannot be '{notice}'; {suggest(notice, get_args(Notice))}")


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


class _Change:
    """Entries are removed, then legs retimed, and then pairings added."""

    def __init__(
        self,
        engine: Checks,
        roster: Roster,
        add: Sequence[Pairing],
        remove: Sequence[str],
        retime: Sequence[Retiming],
        notice: Notice,
        contact: datetime | None,
    ) -> None:
        self._engine, self._given, self._notice, self._contact = engine, roster, notice, contact
        self._add = sorted(add, key=lambda pairing: pairing.legs[0].departure)
        self._kept = without(roster, remove)
        self._removed = [each for each in roster.activities if each.id in remove and each.kind in ON_CALL]
        self._new_legs = retimings(self._kept, retime)

    def outcome(self) -> _Outcome:
        if not self._new_legs:
            return self._finished(self._kept, ())
        duties = duties_of(self._kept, *self._engine.check([self._kept], explain=True))
        if self._notice != "new_plan":
            self._new_legs |= self._running_late(duties)
        changed = self._retimed(duties)
        if isinstance(changed, Violation):
            return self._judged(changed, ())
        delays = DelayedReports(self._engine, self._kept, duties, self._new_legs)
        rests = [*self._new_rests(duties, changed)]

        def read_as(readings: Sequence[Notice]) -> _Outcome:
            made = attempt(changed, lambda: delays.applied(changed, readings, self._contact), self._new_legs)
            notes = [*delays.notes(readings), *rests]
            return self._finished(made, notes) if isinstance(made, Roster) else self._judged(made, notes)

        readings = delays.readings(self._notice, self._contact)
        outcome = read_as(readings)
        if "unknown" not in readings or not outcome.verdict.legal:
            return outcome
        # A delay keeps the limit of the first report, which may be the higher one, so a new plan can be the worse.
        planned = read_as(["new_plan" if each == "unknown" else each for each in readings])
        if not planned.verdict.legal:
            return planned
        waiting = read_as(delays.readings("reported", self._contact)).verdict.violations
        notes = [f"This is illegal if the crew has reported already: {each.message}" for each in waiting[:1]]
        return outcome._replace(verdict=_noted(outcome.verdict, notes))

    def _running_late(self, duties: Sequence[Duty]) -> dict[Leg, Leg]:
        attributes = Attributes(self._engine)
        return {
            old: attributes.running_late(new, old, duty.legs)
            for duty in duties
            for old in duty.flights
            if (new := self._new_legs.get(old, old)).arrival > old.arrival
        }

    def _retimed(self, duties: Sequence[Duty]) -> Attempt:
        roster, new_legs = self._kept, self._new_legs
        inside = [new for old, new in new_legs.items() if not outside_period(self._given, [old])]
        return (
            out_of_order(duties, new_legs)
            or outside_period(self._given, inside)
            or attempt(roster, lambda: edited(roster, lambda leg: new_legs.get(leg, leg), lambda each: each), new_legs)
        )

    def _new_rests(self, duties: Sequence[Duty], changed: Roster) -> Iterator[str]:
        sits = (pair for duty in duties for pair in pairwise(duty.legs))
        within = {
            after
            for one, other in sits
            if (after := self._new_legs.get(other, other)).departure - self._new_legs.get(one, one).arrival
            > other.departure - one.arrival
        }
        for duty in duties_of(changed, *self._engine.check([changed], explain=True)) if within else ():
            if duty.legs[0] in within:
                yield f"The wait before {duty.legs[0].id} is so long that the crew is taken to be released for a rest"

    def _finished(self, roster: Roster, notes: Sequence[str]) -> _Outcome:
        changed: Attempt = roster
        if self._removed and self._notice != "new_plan":
            served = [*self._served()]
            changed = attempt(roster, lambda: replace(roster, activities=[*roster.activities, *served]), ())
            notes = [*notes, *self._removal_notes(served)]
        for pairing in self._add:
            if isinstance(changed, Roster):
                changed, more = self._with(changed, pairing)
                notes = [*notes, *more]
        return self._judged(changed, notes)

    def _served(self) -> Iterator[Activity]:
        """Removing a standby cannot undo the part that has been served. One that runs to a report calls for it."""
        firsts = ((self._given, pairing.legs[0]) for pairing in self._add)
        reports = [each.report for each in margins_of(self._engine, Attributes(self._engine), firsts)]
        for each in self._removed:
            if self._contact and self._contact <= each.start:
                continue
            if any(each.start < report <= each.end for report in reports):
                yield each
            elif self._contact and not any(report <= each.start for report in reports):
                yield replace(each, end=min(each.end, self._contact))

    def _removal_notes(self, served: Sequence[Activity]) -> Iterator[str]:
        ends = {each.id: each.end for each in served}
        for each in self._removed:
            if each.id not in ends:
                yield f"{each.id} is taken never to have begun"
            else:
                by = "the contact" if self._contact else "the report"
                yield f"{each.id} has begun by {by}, so the part served still counts; the notice 'new_plan' removes it"

    def _with(self, roster: Roster, pairing: Pairing) -> tuple[Attempt, list[str]]:
        call = None if self._notice == "new_plan" else calls_for(self._engine, pairing, [roster], self._given).get(0)
        if not call:
            return with_pairings(roster, [pairing], self._given), []
        contact = call.contact(self._contact, *latest_calls(self._engine, [call]))
        return call.made_at(contact), [call.note(contact)]

    def _judged(self, changed: Attempt, notes: Sequence[str]) -> _Outcome:
        [verdict] = judge(self._engine, [changed], [self._given.id])
        if isinstance(changed, Roster):
            notes = [*notes, *period_notes(self._given, changed)]
            if astray := out_of_place(self._given, changed, self._new_legs):
                verdict = replace(verdict, legal=False, violations=(astray, *verdict.violations))
        return _Outcome(changed, _noted(verdict, notes))


def _noted(verdict: Verdict, notes: Sequence[str]) -> Verdict:
    return replace(verdict, assumptions=(*verdict.assumptions, *notes))
