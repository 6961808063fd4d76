"""Each person as pricing sees them: where they start, what lies in their way, and what each move costs them."""

from itertools import pairwise

import numpy as np

from legality.stream import Batch, Piece
from solver.recovery.group import Group
from solver.recovery.labels import GOAL, NONE, SINCE, STATION, People
from solver.recovery.network import Stations, build_network
from solver.recovery.request import Weights
from solver.running.ragged import Array, grid, offsets_of

# The price that makes a line keep a leg which it is too late to take away.
_BINDING = 1e6
# First moves are put to the engine ahead if they leave within so many minutes.
_FIRST_MOVES = 14 * 60


class Starts:
    """The `network` and the `people`, whose stations have the same numbers."""

    def __init__(self, group: Group, broken: Array, rng: np.random.Generator) -> None:
        self.group, self._broken = group, broken
        count, legs, stations = len(group.people), len(group.window.legs), Stations(group.problem.bases)
        barriers, goals = zip(*(self._barriers(person, stations) for person in range(count)), strict=True)
        places = [(stations[group.starts[at].airport], stations[group.rosters[at].base]) for at in range(count)]
        usual = [
            start.current[head:stop]
            for start in (group.starts[person] for person in np.flatnonzero(~broken).tolist())
            for head, stop in pairwise(start.current_duties)
            if head < stop
        ]
        self.network = build_network(group, stations, Batch.of(usual, 0), rng)
        self.people = People(
            start=np.array([self._start(person, *places[person], goals[person]) for person in range(count)], np.int32),
            # The system commits these pages only as people are admitted.
            prices=np.zeros((count, 2 * legs), np.float32),
            endings=np.zeros((count, legs), np.float32),
            doubts=np.zeros((count, legs), np.float32),
            latest=np.zeros((count, legs + 1), np.int32),
            barrier_starts=offsets_of(np.array([*map(len, barriers)])),
            barriers=np.array([each for own in barriers for each in own], np.int32).reshape(-1, 3),
        )

    def admit(self, person: int, weights: Weights) -> Batch:
        """Fill in a person's prices. Gives the moves that might be their first."""
        group, net, start, moves = self.group, self.network, self.people.start[person], self._offers(person)
        is_own, leaves = group.is_own(np.array(person), moves), net.departure[moves >> 1]
        is_bound = is_own & (leaves < group.earliest) & ~self._broken[person]
        self.people.prices[person] = np.inf
        self.people.prices[person, moves] = net.move[moves] + weights.leg * ~is_own - _BINDING * is_bound
        is_soon = leaves < max(start[SINCE], group.earliest) + _FIRST_MOVES
        return grid(moves[is_soon & (net.origin[moves >> 1] == start[STATION])][:, None], person)

    def _offers(self, person: int) -> Array:
        """The moves that fit round the person's fixed entries. It notes what ending with each leg would cost."""
        net, own, moves = self.network, self.people, self.group.offers(person)
        reports = net.departure - net.brief * ~self.group.is_own(np.array(person), 2 * np.arange(len(net.brief)))
        for start, end, _ in own.barriers[own.barrier_starts[person] : own.barrier_starts[person + 1]].tolist():
            moves = moves[(net.arrival[moves >> 1] <= start) | (reports[moves >> 1] >= end)]
        lasts = moves[net.destination[moves >> 1] == own.start[person, GOAL]][::-1]
        own.endings[person, lasts >> 1] = self.group.problem.preview(
            grid(lasts[:, None], person), Piece.LAST_MOVE
        ).shares[:, 0]
        return moves

    def _barriers(self, person: int, stations: Stations) -> tuple[list[tuple[int, int, int]], int]:
        """Also the station at which their lines end. Nothing is sought beyond fixed flights that move them."""
        found, epoch = list[tuple[int, int, int]](), int(self.group.problem.epoch)
        for entry in self.group.starts[person].fixed:
            station = stations[entry.origin] if entry.origin else NONE
            if entry.origin and station != stations[entry.destination]:
                return [*found, (entry.start - epoch, np.iinfo(np.int32).max, station)], station
            found.append((entry.start - epoch, entry.end - epoch, station))
        return found, stations[self.group.rosters[person].base]

    def _start(self, person: int, station: int, home: int, goal: int) -> list[int]:
        group = self.group
        start, epoch, base = group.starts[person], int(group.problem.epoch), group.rosters[person].base
        duty = [NONE, 0, 0, 0, 0]
        if start.duty:
            began = start.duty.departure or max(start.duty.report + 60, int(group.earliest) + epoch)
            duty = [len(group.window.legs), began - epoch, start.duty.legs, start.duty.legs, start.duty.operated]
        return [*duty, station, start.since - epoch, group.problem.base_number(base) or 0, home, goal]
