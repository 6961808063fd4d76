"""What a later first flight means for its duty's report."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from legality.errors import InputError
from legality.formats.text.time_zones import read_instant
from legality.model.airports import Airports
from legality.model.legs import Leg
from legality.model.rosters import Roster
from legality.model.times import format_instant
from legality.questions.answers import Checks, Notice
from legality.questions.attributes import Attributes
from legality.questions.duties import Duty, duties_of, margins_of, reports_in, with_reports
from legality.questions.edits import Entry, edited, kind_of, marked, start_of, stated

# A duty that moves this far is another day's work, unless the caller says otherwise.
_NEW_PLAN = timedelta(days=1)
_OF_THE_OLD_PLAN = (
    "scheduled_report",
    "scheduled_arrival",
    "planned_arrival",
    "scheduled_block",
    "first_delayed_report",
    "second_notice",
)


@dataclass(frozen=True, slots=True)
class _Delayed:
    """A duty whose first flight was `old` and is `new`. `report` is the one that the crew had."""

    duty: Duty
    old: Leg
    new: Leg
    report: datetime

    @property
    def delay(self) -> timedelta:
        return self.new.departure - self.old.departure

    @property
    def led_by(self) -> set[str]:
        return {kind_of(leg) for leg in self.duty.legs if leg.departure < self.old.departure}


class DelayedReports:
    """The duties of a roster whose first flights are to leave later."""

    def __init__(self, engine: Checks, roster: Roster, duties: Sequence[Duty], new_legs: Mapping[Leg, Leg]) -> None:
        self._engine, self._attributes, self._new_legs = engine, Attributes(engine), new_legs
        firsts = [(duty, duty.flights[0]) for duty in duties if duty.flights]
        later = [(duty, leg) for duty, leg in firsts if new_legs.get(leg, leg).departure > leg.departure]
        margins = margins_of(engine, self._attributes, ((roster, leg) for _, leg in later))
        self._delayed = [
            _Delayed(duty, leg, new_legs[leg], each.report) for (duty, leg), each in zip(later, margins, strict=True)
        ]

    def readings(self, notice: Notice, contact: datetime | None) -> list[Notice]:
        """What the crew is taken to know of each duty. Only the first can have been reported for."""
        return [
            self._reading(each, "unknown" if at and notice == "reported" else notice, contact)
            for at, each in enumerate(self._delayed)
        ]

    def _reading(self, delayed: _Delayed, notice: Notice, contact: datetime | None) -> Notice:
        if notice == "new_plan":
            return notice
        if notice == "told" and contact and contact > delayed.report:
            raise InputError(
                f"the contact at {format_instant(contact)} is after the report for {delayed.old.id}, so the crew was "
                "not told in time; give the notice 'reported'"
            )
        if notice == "unknown" and (delayed.old.report or (contact and contact > delayed.report)):
            return "reported"
        if notice == "unknown" and delayed.delay >= _NEW_PLAN:
            return "new_plan"
        return "reported" if delayed.led_by & {"ground", "airport_standby"} else notice

    def applied(self, retimed: Roster, readings: Sequence[Notice], contact: datetime | None) -> Roster:
        """The retimed roster, with what the rules must be told of each delay."""
        marks: dict[datetime, Mapping[str, str]] = {}
        reports: dict[datetime, datetime] = {}
        held: dict[Leg, datetime] = {}
        for each, reading in zip(self._delayed, readings, strict=True):
            if reading == "reported":
                held |= {} if each.old.report else {each.new: each.report}
                continue
            own = dict.fromkeys(_OF_THE_OLD_PLAN, "") if reading == "new_plan" else self._marks(each, contact)
            marks |= {self._new_legs.get(leg, leg).departure: dict.fromkeys(own, "") for leg in each.duty.legs}
            marks[each.new.departure] = own
            reports |= {each.new.departure: each.old.report + each.delay} if each.old.report else {}

        def mark(entry: Entry) -> Entry:
            if isinstance(entry, Leg) and entry.departure in reports:
                entry = replace(entry, report=reports[entry.departure])
            return marked(entry, marks[start_of(entry)]) if start_of(entry) in marks else entry

        changed = edited(retimed, mark, mark)
        return self._holding(changed, held) if held else changed

    def notes(self, readings: Sequence[Notice]) -> Iterator[str]:
        for each, reading in zip(self._delayed, readings, strict=True):
            was, now = format_instant(each.report), format_instant(each.report + each.delay)
            if reading == "reported":
                yield f"The crew is taken to have reported for {each.old.id} as planned, and to wait on duty"
            elif reading == "new_plan":
                yield f"The report for {each.old.id} at {now} is judged as a new plan, and not as a delay from {was}"
            else:
                yield f"The crew is taken to be told, before it leaves its rest, that the report at {was} is now {now}"

    def _marks(self, delayed: _Delayed, contact: datetime | None) -> dict[str, str]:
        """What the roster says of an earlier delay stands. A second notice of unknown time is taken to come early."""
        instants = {"scheduled_report": delayed.report}
        if scheduled := _scheduled(delayed):
            instants = {"first_delayed_report": delayed.report, "second_notice": contact or scheduled}
        marks = self._attributes.instants(**instants)
        marks = {name: value for name, value in marks.items() if not stated(delayed.duty.legs, name)}
        # A ruleset with attributes of its own for notices keeps `contact` for the call from standby or reserve.
        if self._attributes.has("scheduled_report") and not self._attributes.has("second_notice"):
            marks |= {"contact": ""} | (self._attributes.instants(contact=contact) if contact else {})
        return marks

    def _holding(self, roster: Roster, held: Mapping[Leg, datetime]) -> Roster:
        """A pairing that states one report must state all, or its duties would run into one."""
        fellows = {leg for each in roster.pairings if not held.keys().isdisjoint(each.legs) for leg in each.legs}
        duties = duties_of(roster, *self._engine.check([roster], explain=True)) if fellows else []
        others = [duty for duty in duties if not fellows.isdisjoint(duty.legs)]
        return with_reports(roster, reports_in(self._engine, self._attributes, roster, others) | dict(held))


def _scheduled(delayed: _Delayed) -> datetime | None:
    """The report before an earlier delay, if the roster states one."""
    if not (text := stated(delayed.duty.legs, "scheduled_report")):
        return None
    try:
        scheduled = read_instant(text, delayed.old.origin, Airports())
    except InputError:
        return delayed.report
    return scheduled if scheduled < delayed.report else None
