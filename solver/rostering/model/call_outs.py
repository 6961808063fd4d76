"""The usual trip of each block of standby, for which whoever holds the block must have room."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, timedelta

import numpy as np

from legality import Activity, Leg, Notice, Pairing, Roster
from legality.lists import ON_CALL
from solver.rostering.model.bases import CrewBase, plain_name
from solver.rostering.model.facts import WorkFacts
from solver.rostering.model.local_time import local, minute_of
from solver.rostering.model.request import identity, span_of

_HOUR, _DAY = 60.0, 1440.0
# A reserve is called as it begins, for a trip that reports in the day after this notice.
_NOTICE = 12 * _HOUR
# Attributes that hold times of the trip where it stood.
_OF_ITS_DAY = ("scheduled", "planned", "contact")


@dataclass(frozen=True, slots=True)
class CallOut:
    """What a block becomes if its holder is called as it begins: the time `waited`, and a `trip` up to `release`."""

    waited: Activity
    trip: Pairing
    release: float


def on_call(base: CrewBase) -> dict[int, str]:
    """The blocks from which someone can be called out, each with the built-in kind that it counts as."""
    declared = base.engine.describe(category=base.category).declared_kinds() if base.standby else {}
    kinds = {number: declared.get(block.kind, block.kind) for number, block in base.standby.items()}
    return {number: kind for number, kind in kinds.items() if kind in ON_CALL}


def usual_calls(base: CrewBase, facts: WorkFacts) -> dict[int, CallOut]:
    """For each block, the first candidate that someone with no other work could fly. It may have none."""
    left = {number: _candidates(base, facts, number, kind) for number, kind in on_call(base).items()}
    found: dict[int, CallOut] = {}
    while tried := {number: call for number, own in left.items() if (call := next(own, None))}:
        alone = [replace(base.plain, activities=[base.standby[number].activity()]) for number in tried]
        fine = could_be_called(base, [*zip(alone, tried.values(), strict=True)])
        found |= {number: call for (number, call), is_fine in zip(tried.items(), fine, strict=True) if is_fine}
        left = {number: left[number] for number in tried if number not in found}
    return found


def reserving(facts: WorkFacts, calls: Mapping[int, CallOut]) -> WorkFacts:
    clear = facts.release.copy()
    clear[list(calls)] = [max(call.release, facts.release[number]) for number, call in calls.items()]
    return replace(facts, clear=clear)


def could_be_called(base: CrewBase, cases: Sequence[tuple[Roster, CallOut]]) -> list[bool]:
    """Whether each roster breaks no further rule with the call. Other standby in the trip's way is taken off."""
    blocks, both = {identity(base.work[number]) for number in on_call(base)}, list[Roster]()
    for roster, call in cases:
        if roster.end and roster.end <= call.trip.legs[0].departure:
            roster = replace(roster, end=span_of(call.trip)[1])
        kept = [
            each
            for each in roster.activities
            if not (each.kind in ON_CALL or identity(each) in blocks)
            or not (call.waited.start < each.end and minute_of(each.start) < call.release)
        ]
        pairings = sorted([*roster.pairings, call.trip], key=span_of)
        both += roster, replace(roster, pairings=pairings, activities=sorted([*kept, call.waited], key=span_of))
    broken = [{each.rule for each in verdict.violations} for verdict in base.engine.check(both)] if both else []
    return [after <= before for before, after in zip(broken[::2], broken[1::2], strict=True)]


def _candidates(base: CrewBase, facts: WorkFacts, number: int, kind: str) -> Iterator[CallOut]:
    """Of the base's trips that report at such a time of day, that of median length, and then shorter ones.

    After those come any of its trips, moved to the middle of that time and then to its first hour.
    """
    block = base.standby[number].activity()
    first, last = minute_of(block.start), minute_of(block.end)
    first, last = (first + _NOTICE, first + _NOTICE + _DAY) if kind == "reserve" else (first, last)
    own = (at for at in range(base.shared) if base.homes[at] == base.homes[number] and _is_whole(base, at))
    trips = np.array(sorted(own, key=lambda at: facts.release[at] - facts.report[at]), int)
    by_days = facts.report[trips] + _DAY * (np.floor((first - facts.report[trips]) / _DAY) + 1)
    moved = ((first + last) // 2, min(first + _HOUR, last))
    for reports in (by_days, *(np.full(len(trips), each) for each in moved)):
        fitting = np.flatnonzero(reports <= last)
        for at in dict.fromkeys(fitting[[(len(fitting) - 1) // 2, len(fitting) // 4, 0]] if len(fitting) else ()):
            trip, later = base.work[trips[at]], float(reports[at] - facts.report[trips[at]])
            assert isinstance(trip, Pairing)
            legs = [_moved(leg, timedelta(minutes=later)) for leg in trip.legs]
            legs[0] = replace(legs[0], notices=[Notice("call", block.start)])
            end = local(minute_of(block.start) + 1 if kind == "reserve" else reports[at], UTC)
            called = Pairing(f"{block.id}-call", trip.base, legs)
            yield CallOut(replace(block, end=end), called, float(facts.release[trips[at]] + later))


def _is_whole(base: CrewBase, number: int) -> bool:
    """Whether it is a trip from base to base, and no part of one."""
    trip = base.work[number]
    is_rest = any(rest == number for _, _, rest in base.handovers)
    return isinstance(trip, Pairing) and not (is_rest or trip.legs[0].carry or trip.legs[-1].carry)


def _moved(leg: Leg, by: timedelta) -> Leg:
    return replace(
        leg,
        id=f"{leg.id}-call",
        departure=leg.departure + by,
        arrival=leg.arrival + by,
        report=leg.report and leg.report + by,
        release=leg.release and leg.release + by,
        attributes={key: text for key, text in leg.attributes.items() if not plain_name(key).startswith(_OF_ITS_DAY)},
        planned_departure=None,
        planned_arrival=None,
        planned_report=None,
        notices=(),
    )
