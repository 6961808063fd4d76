"""Where duties and pairings begin among the legs of a batch."""

from collections.abc import Callable

import numpy as np

from legality.engine.columns.moves import RELEASE, REPORT, Moves
from legality.engine.evaluation.frames import Frames
from legality.model.rosters import LOOSE
from legality.rules.compiling.program import Program
from legality.rules.graph.nodes import Frame, Node
from legality.rules.graph.operations import Column


def duty_starts(frames: Frames, program: Program, on: Callable[[Node, Frame], Column]) -> Column:
    """The ruleset's break decides, except that stated times do between two flights.

    A pairing that states any report has duties only where it does. Two pairings never run into one duty. A standby or
    reserve always begins a duty, which the work that it leads to joins.
    """
    table, usual = frames.table, on(program.duty_break, Frame.LEG)
    starts, rosters = np.array(usual), frames.starts(Frame.LEG, Frame.ROSTER)
    reports, releases = (frames.lift(table.given(edge), Frame.MOVE, Frame.LEG) for edge in (REPORT, RELEASE))
    groups = _groups(table) if table.timelines else None
    if releases.any():
        starts[1:] |= releases[:-1]
    if reports.any():
        owners = frames.owners(Frame.LEG, Frame.ROSTER) if groups is None else groups
        stating = np.isin(owners, owners[reports & (owners != LOOSE)])
        starts = np.where(stating, reports, starts | reports)
    if groups is not None:
        flight, standby, reserve = (
            table.of_legs("kind") == code for code in table.texts.encode(("flight", "standby", "reserve"))
        )
        apart = (groups[1:] != groups[:-1]) & (usual[1:] | (np.minimum(groups[1:], groups[:-1]) != LOOSE))
        starts[1:] = np.where(flight[1:] & flight[:-1], starts[1:] | apart, usual[1:])
        starts |= standby | reserve
        starts[rosters] = True
        if len(trailing := _trailing(starts, flight, standby | reserve)):
            starts[trailing] |= on(program.break_on_ground, Frame.LEG)[trailing]
    starts[rosters] = True
    return starts


def _trailing(starts: Column, flight: Column, on_call: Column) -> Column:
    """The legs that follow work in their duty, and have no flight after them in it."""
    rows = np.arange(len(starts))
    last_flights = np.maximum.reduceat(np.where(flight, rows, -1), np.flatnonzero(starts))
    return np.flatnonzero(~starts & ~np.roll(on_call, 1) & (rows > last_flights[np.cumsum(starts) - 1]))


def held_together(frames: Frames, program: Program, on: Callable[[Node, Frame], Column]) -> Column:
    """The flights that would begin a duty, if other legs of their pairing did not state reports."""
    if not frames.table.given(REPORT).any():
        return np.empty(0, np.intp)
    starts = frames.mark(Frame.LEG, frames.starts(Frame.LEG, Frame.DUTY))
    return np.flatnonzero(on(program.duty_break, Frame.LEG) & ~starts)


def pairing_starts(frames: Frames, bases: Column) -> Column:
    """In rosters: a stated pairing stays whole, and any other ends with a duty that ends at base."""
    table, groups = frames.table, _groups(frames.table)
    at_base = table.places.same_airport(table.of_legs("destination"), bases[frames.owners(Frame.LEG, Frame.ROSTER)])
    starts = frames.mark(Frame.LEG, frames.starts(Frame.LEG, Frame.DUTY))
    starts[1:] &= (groups[1:] != groups[:-1]) | ((groups[1:] == LOOSE) & at_base[:-1])
    starts[frames.starts(Frame.LEG, Frame.ROSTER)] = True
    return starts


def _groups(table: Moves) -> Column:
    """Each leg's stated pairing, numbered across all rosters."""
    own = np.array([group for timeline in table.timelines for group in timeline.groups])
    rosters = np.repeat(np.arange(len(table.timelines)), [len(timeline.legs) for timeline in table.timelines])
    return np.where(own == LOOSE, LOOSE, own + rosters * (own.max() + 1))
