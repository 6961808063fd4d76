"""A small day solved exactly: the engine grows every continuation leg by leg, and HiGHS chooses among the legal."""

from itertools import product

import numpy as np

from legality.stream import Batch, Status
from solver.recovery.first_lines import FirstLines
from solver.recovery.group import Group
from solver.recovery.lines import Lines, lines_of
from solver.recovery.master import complete
from solver.recovery.network import Stations
from solver.recovery.request import Weights
from solver.running.ragged import Array, grid, joined, keys_of, spread
from solver.running.timer import Timer

_MOST_LEGS, _MOST_JUDGED = 120, 400_000


class Exact:
    """`lines` has every legal line. `proven` says whether `best` is the best that they make."""

    def __init__(self, group: Group, first: FirstLines, lines: Lines, timer: Timer) -> None:
        self.group, self._first, self.lines = group, first, Lines.join([first.lines, lines]).distinct()
        self.best, is_optimal = self._solve(group.request.weights, np.ones(len(group.people), bool), timer)
        self.proven = is_optimal and group.seats.exact

    def alternative(self, start: Lines, weights: Weights, free: Array, timer: Timer) -> Lines:
        """The best under other weights, where only the `free` may differ from the first lines."""
        return self._solve(weights, free, timer)[0]

    def _solve(self, weights: Weights, free: Array, timer: Timer) -> tuple[Lines, bool]:
        lines, first = self.lines, self._first.solution
        if not free.any():
            return first, True
        order = np.lexsort((lines.new, lines.changed, lines.charges(weights)))
        cheapest = lines.take(order[np.unique(keys_of(lines.rows)[order], return_index=True)[1]])
        ample = timer.lasting(max(timer.left, 1))
        solution, proven = complete(self.group.seats, first.take(~free), cheapest, weights, ample)
        return solution or first, proven


def every_line(group: Group, first: FirstLines, timer: Timer) -> Lines | None:
    """None if there are too many."""
    legs, stations = group.window.legs, Stations(group.problem.bases)
    if len(legs) > _MOST_LEGS:
        return None
    origin, destination = (
        np.array([stations[getattr(leg, end)] for leg in legs], int) for end in ("origin", "destination")
    )
    follows = (destination[:, None] == origin) & (group.problem.arrival[:, None] <= group.problem.departure)
    offered, jumps = np.zeros((len(group.people), 2 * len(legs)), bool), np.zeros(len(group.people), bool)
    for person in np.flatnonzero(~group.unplaced).tolist():
        offered[person, group.offers(person)] = True
        jumps[person] = any(each.origin != each.destination for each in group.starts[person].fixed)
    people, moves = np.nonzero(offered)
    paths, judged, found, costs = moves[:, None], 0, list[Batch](), [np.empty(0)]
    while len(paths):
        if (judged := judged + len(paths)) > _MOST_JUDGED or timer.over():
            return None
        verdicts = group.problem.judge(batch := grid(paths, people), prefixes=False)
        legal = np.flatnonzero((verdicts.status == Status.LEGAL) & group.keeps_notice(batch, first.broken))
        legal = legal[group.keeps_places(batch.take(legal))]
        found.append(batch.take(legal))
        costs.append(verdicts.cost[legal])
        paths, people = paths[verdicts.status != Status.DEAD], people[verdicts.status != Status.DEAD]
        last = paths[:, -1] >> 1
        onward = follows[last] | (jumps[people, None] & (np.arange(len(legs)) > last[:, None]))
        parents, moves = np.nonzero(onward.repeat(2, axis=1) & offered[people])
        paths, people = np.column_stack((paths[parents], moves)), people[parents]
    return _in_each_seat(group, joined(found), np.concatenate(costs))


def _in_each_seat(group: Group, batch: Batch, cost: Array) -> Lines | None:
    """Each continuation once for each way to seat its person on its legs."""
    seats, counts, rows = group.seats, [], list[int]()
    choices = [[[*column[column >= 0].tolist()] for column in own.T] for own in seats.choices]
    moves, offsets = batch.moves.tolist(), batch.offsets.tolist()
    for at, kind in enumerate(seats.kind[batch.bases].tolist()):
        ways = [*product(*(choices[kind][move >> 1] for move in moves[offsets[at] : offsets[at + 1]] if not move & 1))]
        counts.append(len(ways))
        rows += (row for way in ways for row in way)
        if len(rows) > 10 * _MOST_JUDGED:
            return None
    copies = spread(np.array(counts, int))[0]
    return lines_of(group, batch.take(copies), cost[copies], np.array(rows, int))
