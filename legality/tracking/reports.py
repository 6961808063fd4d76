"""Time at work for flights that were then cancelled: a report that took place, or a wait at the end of a duty."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime, timedelta
from itertools import dropwhile, takewhile
from typing import NamedTuple

from legality.model.legs import Leg
from legality.model.rosters import Activity
from legality.model.times import MINUTE
from legality.tracking.duties import DutySpan

AT_HOME = ("standby", "reserve")
_Legs = Mapping[int, Leg | None]
_Issued = Mapping[int, datetime | None]
_Delays = Mapping[int, timedelta]


class Wait(NamedTuple):
    """Time at work for a cancelled flight, until the crew was `told`, if that is known, and until `end` at most."""

    id: str
    start: datetime
    end: datetime
    told: datetime | None
    kind: str = "ground"

    def as_work(self, now: datetime | None) -> Activity | None:
        """With no time of telling it lasts until now, once the report has passed."""
        if self.told:
            end = max(self.told, self.start + MINUTE)
        elif not now or (end := now.replace(second=0, microsecond=0)) <= self.start:
            return None
        return Activity(self.id, self.kind, self.start, min(end, self.end))


def waits_in(
    duties: Sequence[DutySpan], legs: _Legs, issued: _Issued, delays: _Delays, activities: Sequence[Activity]
) -> Iterator[Wait]:
    """The `duties` are as published. `legs` has each flight as it stands, and `issued` since when, by its identity.

    `delays` are those that the cancelled ones had by then.
    """
    others = [(each.start, each.end) for each in activities if each.kind not in AT_HOME]
    others += [(leg.report or leg.departure, leg.release or leg.arrival) for leg in legs.values() if leg]
    for duty, following in zip(duties, [*duties[1:], None], strict=False):
        is_lost = not any(legs[id(leg)] for leg in duty.flights)
        earlier = before_report(duty, _told(duty.flights, issued)) if is_lost else ()
        delay = max(delays.get(id(leg), timedelta()) for leg in duty.flights)
        edges = _at_start(duty, legs, issued, delay, others), _at_end(duty, legs, issued, delay)
        for wait in filter(None, (*earlier, *edges)):
            ends = [start for start, end in others if end > wait.start] + ([following.report] if following else [])
            if wait.start < (end := min([wait.end, *ends])):
                yield wait._replace(end=end)


def before_report(duty: DutySpan, told: datetime | None) -> Iterator[Wait]:
    """Only a duty's legs say that its report was delayed. So where it loses them all, this is entered on its own."""
    id, since, kind = duty.flights[0].id, duty.on_hold_since, "standby"
    if duty.first_work_start < duty.report:
        home = max(duty.first_work_end, duty.first_work_start + MINUTE)
        yield Wait(f"first report for {id}", duty.first_work_start, home, home)
        since, kind = max(since, home), "ground" if since <= home else kind
    if since < min(told or duty.report, duty.report):
        yield Wait(f"on hold for {id}", since, duty.report, told, kind)


def _at_start(
    duty: DutySpan, legs: _Legs, issued: _Issued, delay: timedelta, others: Sequence[tuple[datetime, datetime]]
) -> Wait | None:
    lost = [*takewhile(lambda leg: not legs[id(leg)], duty.flights)]
    kept = next(filter(None, (legs[id(leg)] for leg in duty.flights)), None)
    if not lost or (kept and _states_report(kept, duty.report)):
        return None
    brief = lost[0].departure - max([duty.report, *(end for _, end in others if end <= lost[0].departure)])
    if not (late := _told_late(lost, issued, brief)):
        return None
    told = _told(late, issued)
    end = min([told + MINUTE if told else duty.release + delay, *([kept.departure - brief] if kept else ())])
    return Wait(f"report for {late[0].id}", late[0].departure - brief, end, told)


def _at_end(duty: DutySpan, legs: _Legs, issued: _Issued, delay: timedelta) -> Wait | None:
    """A crew is not released before it is told that its last flights are cancelled."""
    lost = [*takewhile(lambda leg: not legs[id(leg)], reversed(duty.flights))]
    kept = next(filter(None, (legs[id(leg)] for leg in reversed(duty.flights))), None)
    if not (lost and kept and ((told := _told(lost, issued)) or delay)):
        return None
    release = kept.release or kept.arrival + (duty.release - duty.flights[-1].arrival)
    return Wait(f"wait for {lost[-1].id}", release, told or duty.release + delay, told)


def _told(lost: Sequence[Leg], issued: _Issued) -> datetime | None:
    times = [issued[id(leg)] for leg in lost]
    return max(filter(None, times)) if all(times) else None


def _told_late(lost: Sequence[Leg], issued: _Issued, brief: timedelta) -> list[Leg]:
    """Each cancellation that is known to have come in time moves the report on to the next flight."""
    return [*dropwhile(lambda leg: (issued[id(leg)] or leg.departure) < leg.departure - brief, lost)]


def _states_report(leg: Leg, report: datetime) -> bool:
    return any(each and each <= report for each in (leg.report, *(it.report for it in leg.notices[-1:])))
