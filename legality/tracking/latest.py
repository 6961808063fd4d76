"""The latest legal arrival behind an alert."""

from dataclasses import replace
from datetime import timedelta

from legality.model.alerts import Alert
from legality.model.answers import Lateness
from legality.model.legs import Leg
from legality.model.rosters import Roster
from legality.model.updates import Update
from legality.stream import Judge
from legality.tracking.findings import Finding, with_distinct_ids
from legality.tracking.legs import retimed


def with_latest(judge: Judge, finding: Finding, roster: Roster, published: Roster) -> Alert:
    """`how_late` only shortens the last sector. If that will not do, it is asked about the duty with no delay."""
    asked = given = with_distinct_ids(roster, published)
    late = judge.how_late(given, finding.ask)
    limit = late.latest_keeping_roster if finding.keeps_roster else late.latest
    if limit and not limit.instant and (asked := _on_time(given, late)) != given:
        legs, late = late.legs, judge.how_late(asked, finding.ask)
        # If it is now two duties, then the delay had taken the rest between them.
        limit = late.latest_keeping_roster if finding.keeps_roster or late.legs != legs else late.latest
    last = next(each.id for each in asked.timeline.legs if each.id in late.legs and each.arrival == late.on_blocks)
    leg = next(own for own, twin in zip(roster.timeline.legs, given.timeline.legs, strict=True) if twin.id == last)
    # A limit that the duty meets already says nothing of a rule that it breaks.
    if not limit or not limit.instant or (finding.alert.kind == "illegal") != (limit.instant < leg.arrival):
        return finding.alert
    return replace(finding.alert, latest=limit.instant, latest_leg=leg.id)


def _on_time(roster: Roster, late: Lateness) -> Roster:
    """With that duty's flights at their planned times. If its report has moved, they move with its first leg."""
    first = next(leg for leg in roster.timeline.legs if leg.id in late.legs)
    shift = (
        first.departure - first.planned_departure if first.planned_report and first.planned_departure else timedelta()
    )

    def restored(leg: Leg) -> Leg:
        if leg.id not in late.legs or not leg.planned_departure or not leg.planned_arrival:
            return leg
        if leg.planned_arrival + shift >= leg.arrival:
            return leg
        return retimed(leg, Update(leg.id, "expected", leg.planned_departure + shift, leg.planned_arrival + shift))

    pairings = [replace(each, legs=[*map(restored, each.legs)]) for each in roster.pairings]
    return replace(roster, pairings=pairings, legs=[*map(restored, roster.legs)])
