"""The rosters as they stand: which entries are fixed, which may move, and the forms that each can take."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from legality.engine.columns.atlas import Atlas
from legality.engine.columns.crews import Crews
from legality.engine.evaluation.evaluator import Evaluation, with_stand_in
from legality.engine.search.continuations import entries as forms
from legality.engine.search.continuations.entries import Entries
from legality.model.airports import same_airport
from legality.model.keys import keyed, timeline_keys
from legality.model.kinds import AWAITING_CALL, ON_CALL
from legality.model.legs import Leg, plain_name
from legality.model.rosters import LOOSE, Activity, GroundLeg, Roster, with_kinds
from legality.model.times import DAY, MINUTE, from_minute, to_minute
from legality.questions.examiner import Declared
from legality.questions.planned_times import is_marked_actual
from legality.rules.compiling.program import Program
from legality.rules.compiling.scope import BUILT_IN
from legality.rules.graph.frames import Frame
from legality.rules.graph.nodes import Node
from legality.rules.graph.values import Column, Rows

NONE, FIRST = -1, -2
# More minutes than any instant has, so that one sorted column serves many rosters.
STRETCH = 2**32


class DutyNodes(NamedTuple):
    start: Node
    report: Node
    first_report: Node
    release: Node
    first_work_start: Node
    first_work_end: Node
    on_hold_since: Node
    brief: Node
    debrief: Node
    own_brief: Node

    @classmethod
    def of(cls, program: Program) -> "DutyNodes":
        of_duty = "duty.start", f"{BUILT_IN}duty.work_report", f"{BUILT_IN}duty.planned_report", "duty.release"
        earlier = f"{BUILT_IN}duty.first_work_start", f"{BUILT_IN}duty.first_work_end", "duty.on_hold_since"
        of_leg = f"{BUILT_IN}leg.usual_brief", "leg.debrief", "leg.brief"
        return cls(*(program.scope.known(name).node for name in (*of_duty, *earlier, *of_leg)))


class Duty(NamedTuple):
    """A duty of a roster as it stands, whose legs are `places` in its timeline.

    Each has its `briefs`, by role, and one of the `debriefs`.
    """

    places: range
    start: int
    report: int
    first_report: int
    release: int
    first_work_start: int
    first_work_end: int
    on_hold_since: int
    briefs: list[list[float]]
    debriefs: list[float]

    def served(self, now: int) -> tuple[str, int, int] | None:
        """The kind, start and end of the time that the crew has given to it by now, before any flight."""
        if self.report < now:
            return "ground", self.report, now
        if self.first_work_start < min(self.report, now):
            home = max(self.first_work_end, self.first_work_start + 1)
            return "ground", self.first_work_start, now if self.on_hold_since < now else min(home, now)
        return ("standby", self.on_hold_since, now) if self.on_hold_since < now else None


@dataclass(slots=True)
class Own:
    """An entry of one person. Each field that is a number or a truth is also a column of `People`.

    `before` and `flight_before` number the entry and the flight before it: `FIRST` if there is none, and `NONE` for an
    entry that the roster does not have yet. `row` is its form as it stands, `changed` that in a duty that changes, and
    `operating` or `riding` that at the head of such a duty. `leg` is its place in the schedule if it is movable.
    """

    source: Leg | Activity | None
    row: int
    changed: int
    start: int
    end: int
    departure: int
    arrival: int
    person: int
    before: int = NONE
    flight_before: int = NONE
    leg: int = NONE
    operating: int = NONE
    riding: int = NONE
    pairing: int = LOOSE
    trip: int = LOOSE
    is_flight: bool = False
    is_deadhead: bool = False
    is_past: bool = False
    is_block: bool = False
    is_settled: bool = False
    is_delayed: bool = False
    floats: bool = False
    intrudes: bool = False
    begins_duty: bool = True
    ends_duty: bool = True
    begins_trip: bool = False
    ends_trip: bool = False


class Person(NamedTuple):
    """`own` numbers the entries of the timeline. `reported` is one more, for a report that no entry shows yet.

    That entry is needless in a continuation that begins with the leg of `reported_for`. Moves depart within `period`.
    `wait` is the time on duty since the entry `waits_after`. Only a continuation that ends the duty there has it.
    """

    given: Roster
    roster: Roster
    own: range
    duties: list[Duty]
    fixed: list[int]
    movable: list[int]
    stand_in: int
    reported: int
    reported_for: int
    wait: int
    waits_after: int
    period: tuple[int, int]


class Columns:
    """The fields of some records, as columns with one more row at the end, for `NONE`."""

    def __init__(self, records: Sequence[object], blank: object) -> None:
        self._records = [*records, blank]

    def __getattr__(self, name: str) -> Column:
        column = self.__dict__[name] = np.array([getattr(each, name) for each in self._records])
        return column


class People:
    """The first rows of `entries` are the schedule's legs, as they are given out."""

    def __init__(
        self,
        program: Program,
        nodes: DutyNodes,
        declared: Declared,
        atlas: Atlas,
        rosters: Sequence[Roster],
        schedule: Sequence[Leg],
        now: datetime,
        until: datetime | None,
    ) -> None:
        self.program, self.nodes, self.declared, self.schedule, self.now = program, nodes, declared, schedule, now
        self._atlas, self.minute = atlas, to_minute(now)
        self._until = to_minute(until or max([now, *(leg.departure for leg in schedule)]) + MINUTE)
        self._numbers = {_flight(leg): number for number, leg in enumerate(schedule)}
        self._legs = [forms.given_out(declared, leg) for leg in schedule]
        self.records: list[Own] = []
        given = [*map(self._with_period, rosters)]
        own = [self._as_judged(each) for each in given]
        twins = [with_kinds(each.published, declared.kinds) if each.published else None for each in given]
        duties, published = (
            self._duties(own),
            self._duties([self._if_cancelled(*it) for it in zip(twins, own, strict=True)]),
        )
        self.people = [
            self._person(*each) for each in zip(range(len(own)), given, own, duties, twins, published, strict=True)
        ]
        self.entries = Entries(self._legs, atlas)
        self.own = Columns(self.records, Own(None, NONE, NONE, 0, 0, 0, 0, NONE))
        self.each = Columns(self.people, self.people[0])
        self.crews = Crews(self.entries.table, [it.base for it in own], own, [it.timeline for it in own])
        self.fixed, self.movable = (_ragged([getattr(it, name) for it in self.people]) for name in ("fixed", "movable"))
        self.is_open = np.array([not is_marked_actual(leg) for leg in schedule], bool)

    @cached_property
    def ends(self) -> Column:
        """Until when each roster is complete, whatever work it has."""
        rosters = self.crews.rosters
        edges = ([it.end or it.start, *(off.end for off in it.timeline.days_off)] for it in rosters)
        return np.array([max(map(to_minute, filter(None, own)), default=0) for own in edges], float)

    @cached_property
    def has_plan(self) -> Column:
        """For each of a person's entries, whether its duty may have been planned otherwise than it stands."""
        names = self.declared.flown | self.declared.fields.keys()

        def differs(leg: Leg) -> bool:
            times = leg.planned_departure or leg.departure, leg.planned_arrival or leg.arrival
            is_told = leg.planned_report or leg.notices or not names.isdisjoint(map(plain_name, leg.attributes))
            return bool(is_told) or times != (leg.departure, leg.arrival)

        return np.array([*(differs(self._legs[each.row]) for each in self.records), False])

    def _with_period(self, roster: Roster) -> Roster:
        """A roster with no past is known from now, and for a day at least."""
        timeline = roster.timeline
        if any(leg.departure < self.now for leg in timeline.legs) or (roster.start and roster.end):
            return roster
        start = roster.start or min(filter(None, (self.now, timeline.start, roster.end and roster.end - MINUTE)))
        end = max(filter(None, (start + DAY * MINUTE, timeline.end, from_minute(self._until))))
        return replace(roster, start=start, end=roster.end or end)

    def _as_judged(self, roster: Roster) -> Roster:
        """A roster with no published one counts as published itself."""
        if self.declared.reads_published and not roster.published:
            roster = replace(roster, published=roster)
        return with_kinds(roster, self.declared.kinds)

    def _if_cancelled(self, twin: Roster | None, roster: Roster) -> Roster | None:
        """The published roster, if a flight of it within a day of now is gone."""
        near = [leg for leg in (twin.timeline.legs if twin else ()) if abs(leg.departure - self.now) < DAY * MINUTE]
        return twin if any(self._is_cancelled(leg, roster) for leg in near) else None

    def _is_cancelled(self, leg: Leg, roster: Roster) -> bool:
        flies = leg.id in self._ids or any(each.id == leg.id for each in roster.timeline.legs)
        return not (flies or isinstance(leg, GroundLeg))

    @cached_property
    def _ids(self) -> set[str]:
        return {leg.id for leg in self.schedule}

    def _duties(self, rosters: Sequence[Roster | None]) -> list[list[Duty]]:
        found: list[list[Duty]] = [[] for _ in rosters]
        if not (busy := {at: each for at, each in enumerate(rosters) if each and each.timeline.legs}):
            return found
        numbers, nodes, own = [*busy], self.nodes, [*busy.values()]
        with Evaluation.of(self.program, self._atlas, own, [each.timeline for each in own]) as it:
            frames, batch, briefs = it.frames, it.batch, []
            for role in (0, 1):
                with Evaluation(
                    self.program, it.table, batch._replace(moves=batch.moves & ~1 | role), it.crews
                ) as all_:
                    briefs.append(all_.on(nodes.brief, Frame.LEG))
            by_role, offsets = np.column_stack(briefs).tolist(), batch.offsets.tolist()
            debriefs = it.on(nodes.debrief, Frame.LEG).tolist()
            edges = pairwise([*frames.starts(Frame.LEG, Frame.DUTY).tolist(), len(batch.moves)])
            times = np.column_stack([it.on(node, Frame.DUTY) for node in nodes[:-3]]).astype(np.int64).tolist()
            owners = frames.owners(Frame.DUTY, Frame.ROSTER).tolist()
        for (first, stop), row, own_times in zip(edges, owners, times, strict=True):
            places = range(first - offsets[row], stop - offsets[row])
            found[numbers[row]].append(Duty._make((places, *own_times, by_role[first:stop], debriefs[first:stop])))
        return found

    def _person(
        self, number: int, given: Roster, roster: Roster, duties: list[Duty], twin: Roster | None, published: list[Duty]
    ) -> Person:
        first, timeline, sources = len(self.records), roster.timeline, keyed(given)
        keys = timeline_keys(keyed(roster))
        holders = {id(leg): at for at, pairing in enumerate(given.pairings) for leg in pairing.legs}
        flight = FIRST
        for at, (leg, key, group) in enumerate(zip(timeline.legs, keys, timeline.groups, strict=True)):
            own = self._add(leg, sources[key], number)
            own.before, own.pairing, own.trip = (
                first + at - 1 if at else FIRST,
                holders.get(id(own.source), LOOSE),
                group,
            )
            if own.is_flight:
                own.flight_before, flight = flight, first + at
                if self.minute <= own.departure < self._until and not is_marked_actual(leg):
                    own.leg = self._numbers.get(_flight(leg), NONE)
        records = self.records[first:]
        for _, members in groupby((it for it in records if it.is_flight), lambda it: it.trip):
            trip = [*members]
            trip[0].begins_trip = trip[-1].ends_trip = True
            for each in trip if any(it.leg != NONE for it in trip) else ():
                each.intrudes = each.pairing != each.trip
        for duty, later in zip(duties, [*duties[1:], None], strict=False):
            is_settled = later is not None and records[later.places[-1]].is_past
            self._mark_duty(duty, [records[at] for at in duty.places], is_settled)
        fixed = [first + at for at, it in enumerate(records) if it.leg == NONE]
        movable = [first + at for at, it in enumerate(records) if it.leg != NONE]
        stand_in = len(self.records)
        self._add(with_stand_in(timeline, roster.base).legs[0], None, number).is_past = False
        reported = self._reported(records, duties, number) or self._reported_in_vain(
            roster, duties, twin, published, number
        )
        if reported:
            fixed = sorted([*fixed, reported[0]], key=lambda at: self.records[at].start)
        wait = None if reported else self._wait(records, duties, number)
        own_places = range(first, first + len(records))
        return Person(
            given,
            roster,
            own_places,
            duties,
            fixed,
            movable,
            stand_in,
            *(reported or (NONE, NONE)),
            *(wait or (NONE, NONE)),
            self._period(roster),
        )

    def _period(self, roster: Roster) -> tuple[int, int]:
        history, timeline = roster.history, roster.timeline
        known = (
            self.now,
            timeline.start,
            history.away_since,
            history.recovery_rest_end,
            *(it.end for it in history.totals),
        )
        end = to_minute(timeline.end) if roster.end and timeline.end else self._until
        return to_minute(max(filter(None, known))), min(end, self._until)

    def _row(self, leg: Leg) -> int:
        self._legs.append(leg)
        return len(self._legs) - 1

    def _add(self, leg: Leg, source: Leg | Activity | None, person: int) -> Own:
        row, departure, arrival = self._row(leg), to_minute(leg.departure), to_minute(leg.arrival)
        start, end = (
            to_minute(leg.report) if leg.report else departure,
            to_minute(leg.release) if leg.release else arrival,
        )
        own = Own(source, row, row, start, end, departure, arrival, person, is_past=departure < self.minute)
        own.is_flight, own.is_deadhead = not isinstance(leg, GroundLeg), leg.deadhead
        if isinstance(leg, GroundLeg) and isinstance(source, Activity):
            own.is_block = leg.kind in ON_CALL and arrival >= self.minute
            own.floats = not source.airport and arrival >= self.minute
        self.records.append(own)
        return own

    def _mark_duty(self, duty: Duty, records: Sequence[Own], is_settled: bool) -> None:
        legs, declared = [self._legs[each.row] for each in records], self.declared
        is_delayed = duty.report != duty.first_report and any(it.is_flight and it.is_past for it in records)
        for own, leg in zip(records, legs, strict=True):
            own.begins_duty, own.ends_duty = own is records[0], own is records[-1]
            own.is_settled, own.is_delayed = is_settled, is_delayed and own.is_past
            if own.leg != NONE:
                own.changed = own.leg
            elif not is_settled:
                is_ahead = own.is_flight and not own.is_past
                changed = forms.given_out(declared, leg) if is_ahead else forms.going_on(declared, leg, self.now)
                own.changed = own.row if changed == leg else self._row(changed)
        flights = [at for at, each in enumerate(records) if each.is_flight]
        if not flights or (head := records[flights[0]]).is_past:
            return
        leg = forms.with_telling(declared, self._legs[head.changed], [legs[at] for at in flights])
        briefs = duty.briefs[flights[0]]
        # Ground work before the first flight holds the duty's report itself.
        report = duty.report if all(it.arrival <= duty.report for it in records[: flights[0]]) else None
        rows = []
        for is_deadhead, brief in enumerate(briefs):
            usual = head.departure - brief
            at = usual if report is None else report if is_deadhead == head.is_deadhead else min(report, usual)
            is_usual = at == usual and not leg.notices
            led = leg if is_usual or report is None else replace(leg, report=from_minute(min(at, head.departure)))
            rows.append(head.changed if led == self._legs[head.changed] else self._row(led))
        head.operating, head.riding = rows

    def _reported(self, records: Sequence[Own], duties: Sequence[Duty], person: int) -> tuple[int, int] | None:
        """The time that is served for a flight that has not left, as an activity."""
        for duty in duties:
            work = [records[at] for at in duty.places if records[at].is_flight or records[at].arrival > duty.report]
            if work and work[0].leg != NONE and (served := self._unshown(duty, records)):
                flights = [self._legs[each.row] for each in work if each.is_flight]
                here = self._place(records, flights[0].origin)
                return self._add_report(flights, duty, served, here, person), work[0].leg
        return None

    def _unshown(self, duty: Duty, records: Sequence[Own]) -> tuple[str, int, int] | None:
        """What is served, less what an entry shows already. A standby runs on to a delayed report, for one."""
        if not (served := duty.served(self.minute)) or duty.report < self.minute:
            return served
        kind, start, end = served
        start = max([start, *(each.end for each in records if each.start < end and each.leg == NONE)])
        return (kind, start, end) if start < end else None

    def _reported_in_vain(
        self, roster: Roster, duties: Sequence[Duty], twin: Roster | None, published: Sequence[Duty], person: int
    ) -> tuple[int, int] | None:
        """The same where the flight was cancelled, which only the published roster shows."""
        for duty in published:
            if self.minute >= duty.release or not (served := duty.served(self.minute)):
                continue
            assert twin is not None
            first, since = twin.timeline.legs[duty.places[0]], from_minute(served[1])
            entries = (
                *roster.timeline.legs,
                *(Leg(it.id, "-", "-", it.start, it.end) for it in roster.timeline.days_off),
            )
            is_shown = any(it.departure < self.now and it.arrival > since for it in entries)
            is_told = any(it.report != it.first_report and it.first_report <= duty.report < it.release for it in duties)
            if self._is_cancelled(first, roster) and not is_shown and not is_told:
                records = [each for each in self.records[-len(roster.timeline.legs) - 1 : -1] if each.person == person]
                return self._add_report([first], duty, served, self._place(records, first.origin), person), NONE
        return None

    def _wait(self, records: Sequence[Own], duties: Sequence[Duty], person: int) -> tuple[int, int] | None:
        """The time since the last work of a duty that was to go on, as work on the ground, and that work's number.

        Rules with no time to report or to release count a duty by its flights alone, and get none.
        """
        for duty in (each for each in duties if records[each.places[0]].is_past):
            ahead = [records[at] for at in duty.places if not records[at].is_past]
            if not any(each.leg != NONE for each in ahead) or not any(map(any, (*duty.briefs, duty.debriefs))):
                continue
            done = [records[at] for at in duty.places if records[at].is_past]
            last, awaited = self._legs[done[-1].row], self._legs[ahead[0].row]
            since = max(each.arrival + int(debrief) for each, debrief in zip(done, duty.debriefs, strict=False))
            if since < self.minute and not (isinstance(last, GroundLeg) and last.kind in AWAITING_CALL):
                here, start = last.destination, from_minute(since)
                self._add(GroundLeg(f"wait for {awaited.id}", here, here, start, self.now, kind="ground"), None, person)
                return len(self.records) - 1, ahead[0].before
        return None

    def _place(self, records: Sequence[Own], usual: str) -> str:
        """Where a report took place: where the crew was, if that is not where it was to be."""
        past = [self._legs[each.row].destination for each in records if each.is_past]
        return usual if not past or same_airport(past[-1], usual) else past[-1]

    def _add_report(
        self, flights: Sequence[Leg], duty: Duty, served: tuple[str, int, int], airport: str, person: int
    ) -> int:
        """One from the duty's own report keeps what the crew was told, from which the rules see what came before."""
        (kind, start, end), is_own = served, duty.report < self.minute
        name = "report" if is_own else "first report" if kind == "ground" else "on hold"
        leg = GroundLeg(
            f"{name} for {flights[0].id}", airport, airport, from_minute(start), from_minute(end), kind=kind
        )
        self._add(forms.with_telling(self.declared, leg, flights) if is_own else leg, None, person)
        return len(self.records) - 1


def _flight(leg: Leg) -> object:
    return leg.id, leg.origin, leg.destination, leg.departure, leg.arrival


def _ragged(lists: Sequence[Sequence[int]]) -> tuple[Rows, Rows]:
    """All the items, and where each list begins."""
    return np.array([item for own in lists for item in own], np.intp), np.cumsum([0, *map(len, lists)])
