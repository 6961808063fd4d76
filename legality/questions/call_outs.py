"""A crew that is called from standby or reserve to fly a pairing."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from functools import partial

import numpy as np

from legality.model.keys import Entry, Key
from legality.model.kinds import ON_CALL
from legality.model.retimings import Minutes
from legality.model.rosters import Activity, Roster
from legality.model.times import DAY, MINUTE, format_instant, to_minute
from legality.model.verdicts import Violation
from legality.questions.drafts import Draft
from legality.questions.examiner import Backend
from legality.questions.limits import RawLimit
from legality.questions.offers import REACH, OfferedPairing
from legality.questions.planned_times import called, movable, states_call, without_calls
from legality.questions.roster_fit import outside_period, told_too_late
from legality.questions.search import BreachFilter, Task, ThresholdSearch, everything
from legality.questions.variants import Family, Shifts, Variant, shift_all

# How far back a reserve's call is looked for.
_LONGEST_NOTICE = timedelta(days=3)
_STRIDE = 60


@dataclass(frozen=True)
class OnCallCrew:
    """A crew that is offered a pairing while on call.

    `on_call` are the entries in which the call may come, latest first, and `earlier` the calls that they state.
    `given` has the period that was stated.
    """

    draft: Draft
    given: Roster
    offer: OfferedPairing
    on_call: Mapping[Key, Activity]
    earlier: Mapping[Key, datetime]
    _families: dict[tuple[Key, ...], Family] = field(default_factory=dict, init=False)

    @property
    def source(self) -> Activity:
        return next(iter(self.on_call.values()))

    @property
    def is_stated(self) -> bool:
        entries: tuple[Entry, ...] = (*self.offer.pairing.legs, *self.on_call.values())
        return any(states_call(self.offer.declared, each) for each in entries)

    def needs_latest(self, asked: datetime | None) -> bool:
        return not asked and not self.is_stated and self.source.kind == "reserve"

    def contact(self, asked: datetime | None, latest: datetime | None) -> datetime | None:
        """A crew that is not on call yet is called when it comes on call.

        Where no time is given or stated, a standby is called as it begins, and a reserve as late as it may be.
        """
        if asked:
            return min((max(it.start, asked) for it in self.on_call.values() if asked <= it.end), default=asked)
        if self.is_stated:
            return None
        return latest if latest and self.source.kind == "reserve" else min(it.start for it in self.on_call.values())

    def variant(self, contact: datetime | None) -> Variant:
        """The roster with the pairing. With no `contact`, a call that is stated already stands."""
        if contact is None:
            draft, _ = self.draft.adding(self.offer.pairing)
            return Variant(Family(draft, lambda zero: self._cut(zero, None), veto=lambda _: self._misfit(None, 0)))
        replaced = tuple(key for key in self.on_call if key in self.earlier and self.earlier[key] >= contact)
        if replaced not in self._families:
            self._families[replaced] = self._by_contact(replaced)
        return Variant(self._families[replaced], to_minute(contact) - to_minute(self.offer.report))

    def made_at(self, contact: datetime | None) -> Draft | Violation:
        family, minute = self.variant(contact)
        return self._misfit(contact, 0) or family.at(minute)

    def note(self, contact: datetime | None) -> str:
        changes = []
        for key, times in self._cut(np.zeros(1, np.int64), np.array([to_minute(contact)]) if contact else None).items():
            each = self.draft.entries[key]
            assert isinstance(each, Activity)
            if (end := each.end + int(times["arrival"][0]) * MINUTE) < each.end:
                changes.append(
                    f"{each.id} ends at {format_instant(end)}" if end > each.start else f"{each.id} is taken off"
                )
        when = f" at {format_instant(contact)}" if contact else ""
        called = f"The crew is taken to be called from {self.source.kind.replace('_', ' ')}{when}"
        return f"{called}: {', '.join(changes)}" if changes else called

    def latest_call(self, counts: BreachFilter = everything) -> Task[RawLimit]:
        """Over the minutes on call, counted back from the last."""
        count = sum(minutes for _, minutes in self._chances())
        grid = {*range(0, count, _STRIDE), count - 1}
        search = ThresholdSearch(lambda it: self.variant(self._before_last(it)), grid, counts, for_legal=True, ahead=2)
        yield from search.settle()
        if search.found is None:
            return RawLimit(None, illegal=[search.variant(count - 1)], counts=counts)
        return RawLimit.of(self._before_last(search.found), [search])

    def latest_report(self, contact: datetime | None, legal: bool) -> Task[RawLimit]:
        """Later from a report that is legal, and earlier from one that is not, but never to before the call."""
        report, sign = self.offer.report, 1 if legal else -1
        first = max(self.source.start + MINUTE, contact or self.source.start)
        most = DAY if legal else min(max((report - first) // MINUTE, 0), DAY)
        moved, given = self._by_report(contact), self.variant(contact)
        grid = {*range(0, most, _STRIDE // 2), most}
        search = ThresholdSearch(
            lambda by: Variant(moved, sign * by) if by else given, grid, for_legal=not legal, ahead=24
        )
        search.learn(0, legal)
        yield from search.settle()
        if (minutes := search.boundary[0]) is None:
            return RawLimit.of(None, [search])
        when = f", and the crew is called at {format_instant(contact)}" if contact else ""
        return RawLimit.of(report + sign * minutes * MINUTE, [search], f"The pairing is moved whole{when}")

    def _by_contact(self, replaced: Sequence[Key]) -> Family:
        """For a call so many minutes after the report. The calls that came before it stay."""
        report = self.offer.report
        draft, keys = self._with_pairing(self.offer, report, replaced)

        def later(minutes: Minutes) -> Shifts:
            return {keys[0]: {"call": minutes}, **self._cut(0 * minutes, to_minute(report) + minutes)}

        return Family(draft, later, veto=lambda minute: self._misfit(report + minute * MINUTE, 0))

    def _by_report(self, contact: datetime | None) -> Family:
        """For the whole pairing so many minutes later."""
        pairing = self.offer.pairing
        legs = [*map(partial(movable, self.offer.declared), pairing.legs)]
        replaced = [key for key, call in self.earlier.items() if contact and call >= contact]
        draft, keys = self._with_pairing(replace(self.offer, pairing=replace(pairing, legs=legs)), contact, replaced)

        def later(minutes: Minutes) -> Shifts:
            calls = np.full(len(minutes), to_minute(contact)) if contact else None
            return {**dict.fromkeys(keys, shift_all(minutes)), **self._cut(minutes, calls)}

        return Family(draft, later, veto=partial(self._misfit, contact))

    def _with_pairing(
        self, offer: OfferedPairing, contact: datetime | None, replaced: Sequence[Key]
    ) -> tuple[Draft, list[Key]]:
        pairing, declared = offer.pairing, offer.declared
        draft = self.draft.edited({key: without_calls(declared, self.on_call[key]) for key in replaced})
        return draft.adding(replace(pairing, legs=called(declared, pairing.legs, contact)) if contact else pairing)

    def _misfit(self, contact: datetime | None, later: int) -> Violation | None:
        first, by = self.offer.pairing.legs[0], later * MINUTE
        too_late = told_too_late(contact, self.offer.report + by, first.id)
        return too_late or outside_period(self.given, first.id, first.departure + by)

    def _cut(self, later: Minutes, contacts: Minutes | None) -> Shifts:
        """A standby lasts until the report, and a reserve until the call. The pairing replaces those in its way."""
        report, release = (to_minute(edge) + later for edge in (self.offer.report, self.offer.release))
        # No search moves the pairing by more than a day, or looks further back for a call.
        since, until = self.offer.report - _LONGEST_NOTICE - REACH, self.offer.release + DAY * MINUTE
        cuts = {}
        for key, each in self.draft.entries.items():
            if isinstance(each, Activity) and each.kind in ON_CALL and each.start < until and each.end > since:
                start, end, stop = to_minute(each.start), to_minute(each.end), report
                if contacts is not None and each.kind == "reserve" and key in self.on_call:
                    at_call = np.where(start <= contacts, np.maximum(contacts, start + 1), contacts)
                    stop = np.where(start < report, at_call, report)
                cuts[key] = {"arrival": np.where(start < release, np.minimum(stop - end, 0), 0)}
        return cuts

    def _chances(self) -> Iterator[tuple[datetime, int]]:
        """For each entry on call, latest first: the last instant at which a call can come, and its minutes."""
        for each in self.on_call.values():
            last = min(each.end, self.offer.report)
            yield last, (last - each.start) // MINUTE + 1

    def _before_last(self, back: int) -> datetime:
        """The instant that lies `back` minutes on call before the last one."""
        for last, minutes in self._chances():
            if back < minutes:
                return last - back * MINUTE
            back -= minutes
        raise IndexError(back)


def call_for(
    engine: Backend, offer: OfferedPairing, draft: Draft, given: Roster, contact: datetime | None
) -> OnCallCrew | None:
    """None if the crew is not on call before the report, or has gone off call by the `contact`."""
    if not (on_call := _on_call(draft, offer.report, contact)):
        return None
    (key, source), examiner = next(iter(on_call.items())), engine.examiner(given)
    if source.kind != "reserve" and source.end < offer.report:
        # A standby that ended so long ago that it is a duty of its own does not lead to the pairing.
        both, _ = draft.keeping([key], days_off=False).adding(offer.pairing)
        if isinstance(both.made, Roster) and len(examiner.duties([both.made])[0][0].keys) == 1:
            return None
    is_stated = any(states_call(offer.declared, each) for each in on_call.values())
    duties = examiner.duties([draft.roster])[0] if is_stated else []
    earlier = {key: at for duty in duties for key, at in duty.calls.items() if key in on_call}
    return OnCallCrew(draft, given, offer, on_call, earlier)


def _on_call(draft: Draft, report: datetime, contact: datetime | None) -> dict[Key, Activity]:
    """The last entry before the report, with the reserve days or the unbroken standby that it continues."""
    earlier = [(key, draft.entries[key]) for key, leg in reversed(draft.timeline.items()) if leg.departure < report]
    run: dict[Key, Activity] = {}
    for key, each in earlier:
        if not isinstance(each, Activity) or each.kind not in ON_CALL:
            break
        if run:
            last = [*run.values()][-1]
            continues = each.end + _LONGEST_NOTICE > report if each.kind == "reserve" else each.end == last.start
            if each.kind != last.kind or not continues:
                break
        elif each.end + REACH <= report or (contact and each.end < min(contact, report)):
            break
        run[key] = each
    return run
