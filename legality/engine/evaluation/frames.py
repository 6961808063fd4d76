"""Grouping a batch's legs into duties, pairings and rosters, as offsets into flat arrays, and reducing over them."""

from collections.abc import Callable, Sequence
from functools import cached_property, reduce
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from legality.engine.columns.moves import RELEASE, REPORT, Moves
from legality.model.kinds import AWAITING_CALL
from legality.model.rosters import LOOSE, Timeline
from legality.rules.compiling.program import Program
from legality.rules.graph.frames import Frame
from legality.rules.graph.nodes import FIRSTS, LASTS, Node
from legality.rules.graph.values import Column, Rows

_Finder = Callable[["Frames"], Column]


class Frames:
    """The rows of each frame, in order. A candidate pairing is a roster that holds only it.

    `find_duties` marks the leg rows that start a duty, and is called only if a rule asks about duties. Without
    `find_pairings`, each roster is one pairing. With it, `groups` numbers each leg's stated pairing across all rosters.
    """

    def __init__(
        self,
        table: Moves,
        moves: Column,
        offsets: Column,
        find_duties: _Finder,
        find_pairings: _Finder | None,
        groups: Column,
    ) -> None:
        self.table, self._moves, self.groups = table, moves, groups
        rosters = offsets[:-1].astype(np.intp)
        self._finders = {Frame.DUTY: find_duties}
        self._starts: dict[tuple[Frame, Frame], Rows] = {(Frame.LEG, Frame.ROSTER): rosters}
        self._owners: dict[tuple[Frame, Frame], Rows] = {}
        if find_pairings:
            self._finders[Frame.PAIRING] = find_pairings
        else:
            self._starts[Frame.LEG, Frame.PAIRING] = rosters
            each = np.arange(len(rosters))
            self._starts[Frame.PAIRING, Frame.ROSTER] = self._owners[Frame.PAIRING, Frame.ROSTER] = each
        self._ends: dict[tuple[Frame, Frame], Rows] = {}
        self._outer: dict[bool, Rows] = {}

    @cached_property
    def moves(self) -> Rows:
        return np.array(self._moves, np.intp)

    @cached_property
    def _legs(self) -> Rows:
        return self.moves >> 1

    @cached_property
    def idle(self) -> Column:
        """Whether each roster has no work, and so holds only a stand-in."""
        if self.groups is None:
            return np.False_
        return self.table.of_legs("stands_in")[self.moves[self.starts(Frame.LEG, Frame.ROSTER)] >> 1]

    def of_legs(self, name: str) -> Column:
        return self.table.of_legs(name).take(self._legs)

    def size(self, frame: Frame) -> int:
        if frame is Frame.MOVE:
            return len(self.table)
        return len(self._moves if frame is Frame.LEG else self.starts(Frame.LEG, frame))

    def starts(self, frame: Frame, parent: Frame) -> Rows:
        """For each parent, its first row in a finer frame."""
        if (found := self._starts.get((frame, parent))) is None:
            if frame is parent:
                found = np.arange(self.size(frame))
            elif frame is Frame.LEG:
                found = self._finders[parent](self).nonzero()[0]
            else:
                begins = self.mark(Frame.LEG, self.starts(Frame.LEG, parent))
                found = begins.take(self.starts(Frame.LEG, frame)).nonzero()[0]
            self._starts[frame, parent] = found
        return found

    def ends(self, frame: Frame, parent: Frame) -> Rows:
        """For each parent, its last row in a finer frame."""
        if (frame, parent) not in self._ends:
            self._ends[frame, parent] = np.concatenate((self.starts(frame, parent)[1:], [self.size(frame)])) - 1
        return self._ends[frame, parent]

    def owners(self, frame: Frame, parent: Frame) -> Rows:
        """For each row, its parent."""
        if (frame, parent) not in self._owners:
            if frame is Frame.DUTY and (Frame.LEG, parent) in self._owners:
                found = self._owners[Frame.LEG, parent].take(self.starts(Frame.LEG, frame))
            else:
                found = np.zeros(self.size(frame), np.intp)
                found[self.starts(frame, parent)[1:]] = 1
                found.cumsum(out=found)
            self._owners[frame, parent] = found
        return self._owners[frame, parent]

    def outer_moves(self, last: bool) -> Rows:
        """The first or last move of each duty."""
        if last not in self._outer:
            self._outer[last] = self.moves.take((self.ends if last else self.starts)(Frame.LEG, Frame.DUTY))
        return self._outer[last]

    def mark(self, frame: Frame, rows: Rows) -> NDArray[np.bool_]:
        marks = np.zeros(self.size(frame), bool)
        marks[rows] = True
        return marks

    def full(self, column: Column, frame: Frame) -> Column:
        """The column with a value for each row, even if it was one scalar."""
        return column if column.ndim else column.repeat(self.size(frame))

    def lift(self, column: Column, source: Frame, frame: Frame) -> Column:
        if source is frame or not column.ndim:
            return column
        return column.take(self.moves if source is Frame.MOVE else self.owners(frame, source))

    def shift(self, column: Column, default: Column, frame: Frame, step: int) -> Column:
        """Each row's neighbour in its roster, or else the row's default."""
        column = self.full(column, frame)
        shifted = np.empty_like(column)
        if step < 0:
            shifted[1:], edge = column[:-1], self.starts(frame, Frame.ROSTER)
        else:
            shifted[:-1], edge = column[1:], self.ends(frame, Frame.ROSTER)
        shifted[edge] = default[edge] if default.ndim else default
        return shifted

    def gather(self, kind: str, column: Column, parent: Frame) -> Column:
        """One value for each parent, from the frame just under it."""
        frame = parent.below
        if not column.ndim:
            if kind != "sum" or column == 0:
                return column
            return (self.ends(frame, parent) - self.starts(frame, parent) + 1) * column
        if len(column) == self.size(parent):
            return column
        if kind in FIRSTS:
            return column.take(self.starts(frame, parent))
        if kind in LASTS:
            return column.take(self.ends(frame, parent))
        if kind == "sum":
            return np.bincount(self.owners(frame, parent), column)
        return self._extremes(kind, column, self.owners(frame, parent), parent, column.take(self.starts(frame, parent)))

    def _extremes(self, kind: str, values: Column, owners: Rows, parent: Frame, initial: Column) -> Column:
        """The "min" or "max" of each parent's values. A quantity's is worked out in `initial`."""
        if values.dtype == bool:
            found = self.mark(parent, owners[values if kind == "max" else ~values])
            return found if kind == "max" else ~found
        with np.errstate(invalid="ignore"):
            (np.maximum if kind == "max" else np.minimum).at(initial, owners, values)
        return initial


def duty_starts(frames: Frames, program: Program, on: Callable[[Node, Frame], Column]) -> Column:
    """The ruleset's break decides, except that stated times do between two flights.

    A pairing that states any report has duties only where it does. Two pairings never run into one duty. A standby or
    reserve always begins a duty, which the work that it leads to joins. Rows of one that touch are one activity.
    """
    table, usual = frames.table, on(program.duty_break, Frame.LEG)
    starts, rosters = np.array(usual), frames.starts(Frame.LEG, Frame.ROSTER)
    reports, releases = (frames.lift(table.given(edge), Frame.MOVE, Frame.LEG) for edge in (REPORT, RELEASE))
    groups = frames.groups
    if releases.ndim:
        starts[1:] |= releases[:-1]
    if reports.ndim:
        owners = frames.owners(Frame.LEG, Frame.ROSTER) if groups is None else groups
        stating = np.bincount(owners - LOOSE, reports & (owners != LOOSE))[owners - LOOSE] > 0
        starts = np.where(stating, reports, starts | reports)
    if groups is not None:
        kinds = frames.of_legs("kind")
        flight, *waits = (kinds == code for code in table.texts.encode(("flight", *AWAITING_CALL)))
        on_call = reduce(np.logical_or, waits)
        both_in_pairings = np.minimum(groups[1:], groups[:-1]) != LOOSE
        apart = (groups[1:] != groups[:-1]) & (usual[1:] | both_in_pairings)
        starts[1:] = np.where(flight[1:] & flight[:-1], starts[1:] | apart, usual[1:])
        if np.count_nonzero(on_call):
            goes_on = (kinds[1:] == kinds[:-1]) & (frames.of_legs("departure")[1:] <= frames.of_legs("arrival")[:-1])
            starts[1:] = np.where(on_call[1:], ~goes_on, starts[1:])
        starts[rosters] = True
        if len(trailing := _trailing(starts, flight, on_call)):
            starts[trailing] |= on(program.break_on_ground, Frame.LEG)[trailing]
    starts[rosters] = True
    return starts


def _trailing(starts: Column, flight: Column, on_call: Column) -> Column:
    """The legs that follow work in their duty, and have no flight after them in it."""
    follows = ~(starts | flight)
    follows[1:] &= ~on_call[:-1]
    if not np.count_nonzero(follows):
        return np.empty(0, np.intp)
    rows = np.arange(len(starts))
    last_flights = np.maximum.reduceat(np.where(flight, rows, -1), np.flatnonzero(starts))
    return np.flatnonzero(follows & (rows > last_flights[starts.cumsum() - 1]))


def held_together(frames: Frames, program: Program, on: Callable[[Node, Frame], Column]) -> Column:
    """The flights that would begin a duty, if other legs of their pairing did not state reports."""
    if not frames.table.given(REPORT).ndim:
        return np.empty(0, np.intp)
    starts = frames.mark(Frame.LEG, frames.starts(Frame.LEG, Frame.DUTY))
    return np.flatnonzero(on(program.duty_break, Frame.LEG) & ~starts)


def pairing_starts(frames: Frames, bases: Column) -> Column:
    """In rosters: a stated pairing stays whole, and any other ends with a duty that ends at base."""
    table, groups = frames.table, frames.groups
    at_base = table.places.same_airport(frames.of_legs("destination"), bases[frames.owners(Frame.LEG, Frame.ROSTER)])
    starts = frames.mark(Frame.LEG, frames.starts(Frame.LEG, Frame.DUTY))
    starts[1:] &= (groups[1:] != groups[:-1]) | ((groups[1:] == LOOSE) & at_base[:-1])
    starts[frames.starts(Frame.LEG, Frame.ROSTER)] = True
    return starts


def groups_of(timelines: Sequence[Timeline]) -> Column:
    """Each leg's stated pairing, numbered across all rosters."""
    own = np.fromiter(chain.from_iterable(timeline.groups for timeline in timelines), np.intp)
    if len(timelines) == 1:
        return own
    rosters = np.arange(len(timelines)).repeat([len(timeline.groups) for timeline in timelines])
    return np.where(own == LOOSE, LOOSE, own + rosters * (own.max() + 1))
