"""The lines that need no search: what each person holds, and what is left of that for those who cannot fly it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from legality import airports_of
from legality.stream import Batch, Judgement, Status
from solver.recovery.group import Group
from solver.recovery.lines import Lines, lines_of, own_seats
from solver.running.ragged import Array

# A forfeit is the price of so many open seats more than twice those that the person holds.
_MORE_SEATS = 20


class FirstLines(NamedTuple):
    """`solution` has one of the `lines` for each person. Those who are `broken` cannot fly what they hold.

    `current` is what each holds, and `idle_cost` their cost with no more legs.
    """

    lines: Lines
    solution: Lines
    broken: Array
    current: Lines
    idle_cost: Array

    @property
    def must_change(self) -> Array:
        """The broken crews, and those who have lost legs to sickness."""
        found: Array = self.broken | self.solution.changed
        return found


def first_lines(group: Group) -> FirstLines:
    everyone, seats, weights = np.arange(len(group.people)), group.seats, group.request.weights
    dearest = max(seats.price[seats.is_seat].max(initial=0), weights.change, weights.leg, 1.0)
    held = group.problem.judge(group.current, prefixes=False)
    forfeits = dearest * (2 * np.diff(group.current.offsets) + _MORE_SEATS) + 2 * np.nan_to_num(held.cost, posinf=0)

    def as_lines(batch: Batch, found: Judgement) -> Lines:
        is_legal = (found.status == Status.LEGAL) & ~group.unplaced[batch.bases] & group.keeps_places(batch)
        return lines_of(group, batch, found.cost, own_seats(group, batch), forfeits[batch.bases] * ~is_legal)

    def judged(sequences: Sequence[Sequence[int]], people: Sequence[int] | Array) -> Lines:
        return as_lines(batch := Batch.of(sequences, people), group.problem.judge(batch, prefixes=False))

    current = as_lines(group.current, held)
    broken = _without_room(group, current)
    cut = [(moves, person) for person in np.flatnonzero(broken).tolist() for moves in _cut(group, person)]
    shorter, idle = judged([it for it, _ in cut], [it for _, it in cut]), judged([[]] * len(everyone), everyone)
    stranded = np.flatnonzero(broken & (idle.forfeit > 0))
    resumed = judged([_later_trips(group, person) for person in stranded.tolist()], stranded)
    # Someone who could fly their line is never offered an illegal one.
    lines = Lines.join([current.take(current.forfeit == 0), shorter.take(shorter.forfeit == 0), resumed])
    may_idle = (idle.forfeit == 0) & group.keeps_notice(idle.batch, broken)
    lines = Lines.join([lines, idle.take(broken | may_idle)]).distinct()
    solution = Lines.join([current.take(~broken), idle.take(broken)])
    return FirstLines(lines, solution.by_person(), broken, current, idle.cost)


def _without_room(group: Group, current: Lines) -> Array:
    """Whose line is illegal, or would pass a cap on who flies together."""
    broken, need = current.forfeit > 0, group.seats.need
    room = need - current.take(~broken).used(len(need))
    for person in np.flatnonzero(current.total(room < 0) * ~broken).tolist():
        if (room[rows := current.rows.take([person]).moves] < 0).any():
            broken[person] = True
            room[rows] += 1
    return broken


def _at_base(group: Group, person: int) -> list[int]:
    """The places in the person's moves before which they are at base, and the end."""
    homes, moves = airports_of(group.rosters[person].base), group.starts[person].current
    return [*(at for at, move in enumerate(moves) if group.window.legs[move >> 1].origin in homes), len(moves)]


def _cut(group: Group, person: int) -> list[tuple[int, ...]]:
    """Their moves without the part between two times at base, or without all before the second."""
    moves, places = group.starts[person].current, _at_base(group, person)
    return [moves[:start] + moves[stop:] for start in {0, *places} for stop in places if start < stop]


def _later_trips(group: Group, person: int) -> tuple[int, ...]:
    """For someone who cannot be brought home: the trips from base that begin two days or more from now."""
    start, problem = group.starts[person], group.problem
    places = (at for at in _at_base(group, person)[:-1] if at in start.current_duties)
    later = (at for at in places if problem.departure[start.current[at] >> 1] > group.earliest + 2 * 24 * 60)
    return start.current[next(later, len(start.current)) :]
