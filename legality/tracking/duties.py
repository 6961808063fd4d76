"""A roster's duties as the rules cut them, from an engine in process or on a server."""

from collections.abc import Sequence
from datetime import datetime
from itertools import compress, islice
from typing import NamedTuple

from legality.model.legs import Leg
from legality.model.rosters import GroundLeg, Roster
from legality.model.times import from_minute
from legality.stream import Judge


class DutySpan(NamedTuple):
    """`flights` are the roster's own objects. The times are the rules' words of the same names."""

    flights: list[Leg]
    report: datetime
    release: datetime
    first_work_start: datetime
    first_work_end: datetime
    on_hold_since: datetime


def duty_flights(judge: Judge, rosters: Sequence[Roster]) -> list[list[list[Leg]]]:
    """For each roster, the flights of each duty that has any."""
    each = zip(rosters, judge.evaluate("duty.legs", rosters) if rosters else (), strict=True)
    return [_cut(roster, [it.number or 0 for it in own.values]) for roster, own in each]


def _cut(roster: Roster, counts: Sequence[float]) -> list[list[Leg]]:
    flights = (leg for leg in roster.timeline.legs if not isinstance(leg, GroundLeg))
    return [[*islice(flights, int(count))] for count in counts if count]


def duty_spans(judge: Judge, roster: Roster) -> list[DutySpan]:
    """Those that have a flight."""
    counts, *facts = (
        [each.number or 0 for each in judge.evaluate(f"duty.{fact}", [roster])[0].values]
        for fact in ("legs", *DutySpan._fields[1:])
    )
    times = compress(zip(*facts, strict=True), counts)
    return [DutySpan(legs, *map(from_minute, own)) for legs, own in zip(_cut(roster, counts), times, strict=True)]
