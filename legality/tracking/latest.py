"""The latest legal arrival behind an alert."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import datetime, timedelta

from legality.model.alerts import Alert
from legality.model.legs import Leg
from legality.model.rosters import Roster
from legality.model.updates import Update
from legality.stream import Judge
from legality.tracking.duties import duty_flights
from legality.tracking.findings import Finding, with_distinct_ids
from legality.tracking.flights import planned
from legality.tracking.legs import retimed


def with_latest(judge: Judge, finding: Finding, roster: Roster, published: Roster) -> Alert:
    """`how_late` only shortens the last sector. If that will not do, it is asked about the duty with no delay."""
    given = with_distinct_ids(roster, published)
    last, latest = _limit(judge, given, finding.ask, finding.keeps_roster)
    if not latest:
        duties = duty_flights(judge, [given])[0]
        flights = next((legs for legs in duties if any(leg.id == finding.ask for leg in legs)), [])
        on_time = _as_planned(given, flights, timedelta())
        if len(duty_flights(judge, [on_time])[0]) > len(duties):
            last, latest = _limit(judge, on_time, finding.ask, True)
        elif flights and (on_time := _as_planned(given, flights, _report_delay(flights[0]))) != given:
            last, latest = _limit(judge, on_time, finding.ask, finding.keeps_roster)
            # Leaving as it does, no arrival was a cure, so only a time that has it leave sooner can be one.
            if (
                finding.alert.kind == "illegal"
                and latest
                and any(it.id == last.id and it.departure < latest for it in flights)
            ):
                latest = None
    leg = next(own for own, twin in zip(roster.timeline.legs, given.timeline.legs, strict=True) if twin.id == last.id)
    # A limit that the duty meets already says nothing of a rule that it breaks.
    if not latest or (finding.alert.kind == "illegal") != (latest < leg.arrival):
        return finding.alert
    return replace(finding.alert, latest=latest, latest_leg=leg.id)


def can_be_met(alert: Alert, roster: Roster, now: datetime) -> bool:
    """Whether its leg can still land by the latest time. No flight makes up over half its block time."""
    if not (latest := alert.latest):
        return False
    named = (leg for leg in roster.timeline.legs if leg.id == alert.latest_leg)
    leg = min(named, key=lambda each: abs(each.arrival - latest))
    soonest = min(leg.departure, now) + (leg.arrival - leg.departure) / 2
    return now < leg.arrival and max(soonest, now) <= latest


def _limit(judge: Judge, roster: Roster, entry: str, keeps_roster: bool) -> tuple[Leg, datetime | None]:
    """The last sector of this entry's duty, and its latest arrival."""
    late = judge.how_late(roster, entry)
    limit = late.latest_keeping_roster if keeps_roster else late.latest
    last = next(leg for leg in roster.timeline.legs if leg.id in late.legs and leg.arrival == late.on_blocks)
    return last, limit.instant if limit else None


def _report_delay(first: Leg) -> timedelta:
    return first.departure - planned(first) if first.planned_report else timedelta()


def _as_planned(roster: Roster, flights: Sequence[Leg], delay: timedelta) -> Roster:
    """With none of these flights later than its plan, or than its plan with this delay."""
    late = [(leg, lands + delay) for leg in flights if (lands := leg.planned_arrival) and lands + delay < leg.arrival]
    legs = [retimed(leg, Update(leg.id, "expected", planned(leg) + delay, lands)) for leg, lands in late]
    return _with_legs(roster, {leg.id: leg for leg in legs})


def _with_legs(roster: Roster, legs: Mapping[str, Leg]) -> Roster:
    pairings = [replace(each, legs=[legs.get(leg.id, leg) for leg in each.legs]) for each in roster.pairings]
    return replace(roster, pairings=pairings, legs=[legs.get(leg.id, leg) for leg in roster.legs])
