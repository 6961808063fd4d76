"""From an answer's lines to its rosters, its changes and what it leaves open. The tracker has the last word."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import closing
from datetime import timedelta

import numpy as np

from legality import Alert, Roster, Sickness, Tracker, Update
from legality.lists import usual_rank
from legality.report import rank_of
from legality.stream import Judge
from solver.recovery.calls import reassignments, too_late_to_tell
from solver.recovery.group import Group
from solver.recovery.lines import Lines
from solver.recovery.options import Answer, Part
from solver.recovery.reasons import why_open, why_stuck
from solver.recovery.result import OpenSeat, Reassignment, Repair, Unresolved
from solver.recovery.window import as_flight

_BROKEN, _MOST_ALERTS = ("illegal", "misconnect", "stranded"), 2


def repair_of(
    judge: Judge, parts: Sequence[Part], answer: Answer, before: Sequence[Roster], updates: Sequence[Update | Sickness]
) -> Repair:
    request, rosters = parts[0].group.request, {each.id: each for each in before}
    changes, seats, stuck, uncovered = list[Reassignment](), list[OpenSeat](), dict[str, str](), 0.0
    for (group, _, method), lines in zip(parts, answer.solutions, strict=True):
        written = group.written(lines.batch.take(lines.changed))
        rosters |= {each.id: each for each in written.values()}
        changes += reassignments(group, lines, written)
        for person, leg, violation in too_late_to_tell(group, written):
            stuck[written[person].id] = f"it is too late to tell them of {leg.id}: {violation.message}"
        left = lines.left_open(group.seats)
        seats += _open_seats(group, lines, left.tolist())
        uncovered += float(left[left > 0] @ group.seats.price[left > 0])
        beyond, price = _beyond_the_window(group)
        seats, uncovered = seats + beyond, uncovered + price
        for person in np.flatnonzero(lines.forfeit).tolist():
            stuck[group.rosters[person].id] = why_stuck(group, person, bool(method and method.proven))
    with Tracker(judge, [*rosters.values()], request.now, updates=updates, margin=timedelta()) as tracker:
        unresolved, undecided = [*_unresolved(tracker.alerts, stuck)], tracker.undecided
    new = sum(int(lines.new.sum()) for lines in answer.solutions)
    return Repair(
        aims=tuple(answer.aims),
        rosters=tuple(rosters.values()),
        cost=sum(float(lines.cost.sum()) for lines in answer.solutions),
        penalties={
            "uncovered": uncovered,
            "changes": request.weights.change * len(changes),
            "new_legs": request.weights.leg * new,
        },
        reassignments=tuple(sorted(changes, key=lambda each: (each.call_by, each.crew))),
        open_seats=tuple(sorted(seats, key=lambda each: (each.leg.departure, each.leg.id, each.rank))),
        unresolved=tuple(sorted(unresolved, key=lambda each: (each.past, each.crew))),
        undecided=tuple(undecided),
    )


def _open_seats(group: Group, lines: Lines, left: Sequence[int]) -> Iterator[OpenSeat]:
    category = group.rosters[0].category or group.judge.category
    for row, count in enumerate(left):
        if count:
            leg, reason = group.window.legs[group.seats.leg[row]], why_open(group, lines, row)
            yield from [OpenSeat(leg=leg, rank=group.seats.rank[row], category=category, reason=reason)] * count


def _beyond_the_window(group: Group) -> tuple[list[OpenSeat], float]:
    """The seats that sickness opens on legs which may not move, and their price."""
    lost = [
        (each.leg, person.roster)
        for person in group.people
        for each in person.fates
        if each.is_vacated and each.leg and not each.leg.deadhead and each.leg.departure >= group.window.until
    ]
    if not lost:
        return [], 0.0
    legs, reason = {leg.id: as_flight(leg) for leg, _ in lost}, "it leaves after the time until which legs may move"
    with closing(group.judge.open([*legs.values()], [group.rosters[0].base])) as session:
        prices = dict(zip(legs, session.outline.uncovered.tolist(), strict=True))
    category = group.rosters[0].category or group.judge.category
    seats = [
        OpenSeat(leg=legs[leg.id], rank=usual_rank(rank_of(own), category), category=category, reason=reason)
        for leg, own in lost
    ]
    return seats, sum(prices[leg.id] for leg, _ in lost)


def _unresolved(alerts: Sequence[Alert], stuck: dict[str, str]) -> Iterator[Unresolved]:
    """`stuck` says why the search found no line for someone."""
    broken = defaultdict[str, list[Alert]](list, {crew: [] for crew in stuck})
    for alert in sorted((each for each in alerts if each.kind in _BROKEN), key=lambda each: each.past):
        broken[alert.crew].append(alert)
    for crew, own in broken.items():
        past = crew not in stuck and all(each.past for each in own)
        why = stuck.get(crew, "it has happened already" if past else "no change of legs was found that mends it")
        more = [f"{len(own) - _MOST_ALERTS} more"] * (len(own) > _MOST_ALERTS)
        words = "; ".join([*(f"{each.kind}: {each.message}" for each in own[:_MOST_ALERTS]), *more])
        yield Unresolved(crew=crew, reason=f"{words}. {why[0].upper()}{why[1:]}" if words else why, past=past)
