"""A crew that is called from standby or reserve to fly a pairing."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from itertools import takewhile
from typing import NamedTuple

from legality.model.legs import Pairing
from legality.model.rosters import Activity, Roster
from legality.model.times import format_instant
from legality.questions.answers import Checks, Limit
from legality.questions.attributes import Attributes
from legality.questions.duties import margins_of
from legality.questions.edits import MINUTE, ON_CALL, marked, misfit, moved, stated
from legality.questions.fitting import with_pairings
from legality.questions.search import Attempt, Search, settle

# How long after it ends a standby may still have led to a pairing, and how far back a reserve's call is looked for.
_REACH, _LONGEST_NOTICE = timedelta(days=1), timedelta(days=3)
STRIDE = 60


class Span(NamedTuple):
    """From a pairing's first report to its last release."""

    report: datetime
    release: datetime


@dataclass(frozen=True, slots=True)
class Call:
    """`on_call` are the entries in which the call may come, latest first. `given` has the period that was stated."""

    roster: Roster
    given: Roster
    pairing: Pairing
    span: Span
    on_call: Sequence[Activity]
    attributes: Attributes

    @property
    def source(self) -> Activity:
        return self.on_call[0]

    @property
    def is_stated(self) -> bool:
        return bool(stated([*self.pairing.legs, *self.on_call], "contact"))

    def first_chance(self, contact: datetime) -> datetime:
        """A crew that is not on call yet is called when it comes on call."""
        return min((max(each.start, contact) for each in self.on_call if contact <= each.end), default=contact)

    def later_by(self, minutes: int) -> "Call":
        by = minutes * MINUTE
        legs = [moved(self.attributes.replanned(leg), by) for leg in self.pairing.legs]
        span = Span(self.span.report + by, self.span.release + by)
        return replace(self, pairing=replace(self.pairing, legs=legs), span=span)

    def made_at(self, contact: datetime | None) -> Attempt:
        """The roster with the pairing. With no `contact`, a call that is stated already stands."""
        if contact and contact > self.span.report:
            problem = f"The call at {format_instant(contact)} is after the report at {format_instant(self.span.report)}"
            return misfit(problem, self.pairing.legs[:1])
        marks = self.attributes.instants(contact=contact) if contact else {}
        blank = dict.fromkeys(marks, "")
        legs = [marked(leg, blank if at else marks) for at, leg in enumerate(self.pairing.legs)]
        activities = [
            marked(kept, blank) if blank and each in self.on_call else kept
            for each in self.roster.activities
            if (kept := self._what_remains(each, contact))
        ]
        freed = replace(self.roster, activities=activities)
        return with_pairings(freed, [replace(self.pairing, legs=legs)], self.given)

    def note(self, contact: datetime | None) -> str:
        outcomes = [(each, self._what_remains(each, contact)) for each in self.roster.activities]
        changes = [
            f"{each.id} ends at {format_instant(kept.end)}" if kept else f"{each.id} is taken off"
            for each, kept in outcomes
            if kept != each
        ]
        when = f" at {format_instant(contact)}" if contact else ""
        called = f"The crew is taken to be called from {self.source.kind.replace('_', ' ')}{when}"
        return f"{called}: {', '.join(changes)}" if changes else called

    def _what_remains(self, activity: Activity, contact: datetime | None) -> Activity | None:
        """A standby lasts until the report, and a reserve until the call. The pairing replaces those in its way."""
        if activity.kind not in ON_CALL or activity.start >= self.span.release:
            return activity
        end = self.span.report
        if contact and activity.kind == "reserve" and activity in self.on_call and activity.start < end:
            end = max(contact, activity.start + MINUTE) if activity.start <= contact else contact
        if activity.end <= end:
            return activity
        return replace(activity, end=end) if activity.start < end else None

    def search_latest(self) -> Search:
        """Over the minutes on call, counted back from the last."""
        count = sum(minutes for _, minutes in self._chances())
        grid = {*range(0, count, STRIDE), count - 1}
        return Search(lambda back: self.made_at(self._before_last(back)), grid, for_legal=True)

    def latest(self, search: Search) -> Limit:
        back, reasons = search.edge
        if back is None:
            return Limit(None, search.known[max(search.known)])
        return Limit(self._before_last(back), reasons)

    def contact(self, asked: datetime | None, latest: Limit) -> datetime | None:
        """Where no time is given, a standby is called as it begins, and a reserve as late as it may be."""
        if asked:
            return self.first_chance(asked)
        if self.is_stated:
            return None
        return latest.instant if latest.instant and self.source.kind == "reserve" else self.on_call[-1].start

    def _chances(self) -> Iterator[tuple[datetime, int]]:
        for each in self.on_call:
            last = min(each.end, self.span.report)
            yield last, (last - each.start) // MINUTE + 1

    def _before_last(self, back: int) -> datetime:
        for last, minutes in self._chances():
            if back < minutes:
                return last - back * MINUTE
            back -= minutes
        raise IndexError(back)


def calls_for(
    engine: Checks, pairing: Pairing, rosters: Sequence[Roster], given: Roster | None = None
) -> dict[int, Call]:
    """By the position of each roster whose crew is on call at the pairing's report, or was last on call before it."""
    first, last = pairing.legs[0], pairing.legs[-1]
    near = {
        at: roster
        for at, roster in enumerate(rosters)
        if any(
            each.kind in ON_CALL and each.start <= first.departure < each.end + 2 * _REACH for each in roster.activities
        )
    }
    if not near:
        return {}
    attributes = Attributes(engine)
    crews = {_crew(roster): roster for roster in near.values()}
    margins = margins_of(engine, attributes, ((roster, leg) for roster in crews.values() for leg in (first, last)))
    spans = {crew: Span(margins[2 * at].report, margins[2 * at + 1].release) for at, crew in enumerate(crews)}
    return {
        at: Call(roster, given or roster, pairing, span, on_call, attributes)
        for at, roster in near.items()
        if (on_call := _on_call(roster, (span := spans[_crew(roster)]).report))
    }


def latest_calls(engine: Checks, calls: Sequence[Call]) -> list[Limit]:
    searches = [call.search_latest() for call in calls]
    settle(engine, searches)
    return [call.latest(search) for call, search in zip(calls, searches, strict=True)]


def _crew(roster: Roster) -> tuple[object, ...]:
    """All that a report time can depend on."""
    return roster.base, roster.category, *sorted(roster.attributes.items())


def _on_call(roster: Roster, report: datetime) -> list[Activity]:
    """The last entry before the report, with the reserve days or the unbroken standby that it continues."""
    activities = {each.start: each for each in roster.activities}
    earlier = [activities.get(leg.departure) for leg in reversed(roster.timeline.legs) if leg.departure <= report]
    if earlier and earlier[0] and earlier[0].kind == "reserve" and earlier[0].start == report:
        # None of it would be left, and the rules would not know that notice is due.
        del earlier[0]
    source = earlier[0] if earlier else None
    if source is None or source.kind not in ON_CALL or source.end + _REACH <= report:
        return []
    run = [source]
    for each in takewhile(lambda each: each and each.kind == source.kind, earlier[1:]):
        assert each
        if not (each.end + _LONGEST_NOTICE > report if each.kind == "reserve" else each.end == run[-1].start):
            break
        run.append(each)
    return run
