"""The evaluator: a lazy, vectorised interpreter that gives any node's value on every row of a batch, with NumPy."""

from collections.abc import Callable, Collection, Mapping, Sequence
from copy import copy
from datetime import timedelta
from functools import cached_property, partial
from itertools import accumulate, pairwise
from operator import attrgetter
from typing import Any, Self, assert_never

import numpy as np

from legality.engine.columns.atlas import Atlas
from legality.engine.columns.crews import Crews
from legality.engine.columns.moves import Moves
from legality.engine.columns.pieced import PiecedMoves
from legality.engine.evaluation import windows
from legality.engine.evaluation.compiled.running import results
from legality.engine.evaluation.compiled.tape import LazyTape
from legality.engine.evaluation.entries import Entries
from legality.engine.evaluation.frames import Frames, duty_starts, groups_of, pairing_starts
from legality.engine.evaluation.periods import Periods
from legality.engine.evaluation.pieces import pieces_of
from legality.model.legs import Pairing
from legality.model.pieces import Pieces, chained
from legality.model.rosters import LOOSE, GroundLeg, Roster, StandIn, Timeline, published_timeline
from legality.model.times import from_minute
from legality.rules.compiling.program import Program, Rule
from legality.rules.graph import nodes
from legality.rules.graph import operations as ops
from legality.rules.graph.frames import Frame
from legality.rules.graph.lookup_tables import LookupTable
from legality.rules.graph.nodes import Node
from legality.rules.graph.operations import AirportFunction, Operation
from legality.rules.graph.plugin_calls import ArrayCall, PairingCall, PieceCall
from legality.rules.graph.recurrences import Recurrence
from legality.rules.graph.values import Column, Rows, uniform
from legality.stream import Batch

# Enough legs to spread the cost of each NumPy call, and few enough for columns to stay near the processor.
CHUNK = 100_000
# The ends of an interval can be several times as high as any expression, and too high for Python's stack.
_MOST_HEIGHT = 200


class Evaluation:
    """Works out each node once, and only if it is asked for. The batch's bases are rows of `crews`.

    Rosters come with `groups`, as `Frames` takes them. `duties` marks the legs that begin one, if that is settled.
    """

    def __init__(
        self, program: Program, table: Moves, batch: Batch, crews: Crews, groups: Column = None, duties: Column = None
    ) -> None:
        self.program, self.table, self.batch, self.crews = program, table, batch, crews
        find_pairings = partial(pairing_starts, bases=crews.column("base")[batch.bases]) if crews.rosters else None
        find_duties = partial(duty_starts, program=program, on=self.on) if duties is None else lambda _: duties
        kind = Periods if program.reads_calendar else Frames
        self.frames = kind(table, batch.moves, batch.offsets, find_duties, find_pairings, groups)
        if isinstance(self.frames, Periods):
            self.frames.attach(program, crews, batch.bases.astype(np.intp), self.on)
        self.shares_periods = False
        # What the copies from `with_crews` may use as well, by who keeps it here.
        self.in_every_past: dict[object, Any] = {}
        self._twin: Evaluation | None = None
        self._values: dict[Node, Column] = {}

    @classmethod
    def of(
        cls, program: Program, atlas: Atlas, subjects: Sequence[Pairing | Roster], timelines: Sequence[Timeline]
    ) -> Self:
        """For lone pairings, or for rosters with these timelines."""
        timelines = [
            each if each.legs else with_stand_in(each, crew.base)
            for each, crew in zip(timelines, subjects, strict=False)
        ]
        own = [each.legs for each in timelines or subjects]
        legs = chained(own)
        table = PiecedMoves(legs, atlas) if isinstance(legs, Pieces) else Moves(legs, atlas)
        moves = np.arange(0, len(table), 2, dtype=np.int32) + table.deadheads
        batch = Batch(moves, np.array([0, *accumulate(map(len, own))], np.int32), np.arange(len(own), dtype=np.int32))
        rosters = [each for each in subjects if isinstance(each, Roster)]
        crews = Crews(table, [each.base for each in subjects], rosters, timelines)
        return cls(program, table, batch, crews, groups_of(timelines) if timelines else None)

    def with_crews(self, crews: Crews, changed: Collection[Node]) -> Self:
        """The same duties for crews that differ in the values of some nodes. All other values are shared.

        So are the periods, with the history that falls in them.
        """
        other = copy(self)
        other.crews, other._twin, other.shares_periods = crews, None, True
        other._values = {node: column for node, column in self._values.items() if node not in changed}
        return other

    def assuming(self, columns: Mapping[Node, Column], root: Node) -> Self:
        """The same with other values for some nodes, good only for working out `root`."""
        changed = set(columns)
        for node in sorted(root.walk(), key=attrgetter("height")):
            changed.update([node] * (not changed.isdisjoint(node.args)))
        other = copy(self)
        other._values = {node: column for node, column in self._values.items() if node not in changed} | {**columns}
        return other

    def prime(self, tape: LazyTape) -> None:
        """Work out all rules and costs in one compiled pass, if that is to be had. No value is any different for it."""
        self._values.update(results(tape, self))

    @property
    def periods(self) -> Periods:
        assert isinstance(self.frames, Periods)
        return self.frames

    @cached_property
    def any_published(self) -> bool:
        rosters = self.crews.rosters
        return bool(rosters) and any(rosters[row].published for row in self.batch.bases.tolist())

    @cached_property
    def leg_ids(self) -> list[str]:
        """For each row of the frame of legs."""
        ids: list[str] = self.table.ids[self.batch.moves >> 1].tolist()
        return ids

    @cached_property
    def entries(self) -> Entries:
        return Entries(self.table, self.batch, self.crews.timelines, self.leg_ids)

    def __enter__(self) -> "Evaluation":
        return self

    def __exit__(self, *_: object) -> None:
        # The frames refer back to this object, and its columns are too large to wait for the cycle collector.
        del self.frames, self._values, self.in_every_past
        if self._twin:
            self._twin.__exit__()

    def value(self, node: Node) -> Column:
        if type(node.op) is nodes.Constant:
            return node.op.value
        values = self.table.values if node.frame is Frame.MOVE else self._values
        if (found := values.get(node)) is None:
            if node.height > _MOST_HEIGHT:
                self._work_up_to(node)
            found = self._compute(node)
            if node.frame is Frame.MOVE and found.ndim and len(found) and _is_constant(found):
                # What is the same on every leg costs nothing from here on, and lets whole branches be skipped.
                found = found[0]
            values[node] = found
        return found

    def _work_up_to(self, node: Node) -> None:
        """Work out the high nodes under one, from the lowest."""

        def waiting(node: Node) -> list[Node]:
            high = (arg for arg in node.args if arg.height > _MOST_HEIGHT)
            return [arg for arg in high if arg not in self._values and arg not in self.table.values]

        for each in sorted(nodes.reachable(waiting(node), waiting), key=attrgetter("height")):
            self.value(each)

    def on(self, node: Node, frame: Frame) -> Column:
        """The node's value for each row of a frame that sees it."""
        return self.frames.full(self.frames.lift(self.value(node), node.frame, frame), frame)

    def at(self, node: Node, frame: Frame, rows: Rows) -> Column:
        """The same for a few rows. What is worked out row by row is worked out for those alone."""
        found = self._once_at(frame, rows, {}, node)
        return found if found.ndim else np.full(len(rows), found)

    def _once_at(self, frame: Frame, rows: Rows, known: dict[Node, Column], node: Node) -> Column:
        """A closure that called itself would be a cycle, and keep every roster until the collector ran."""
        if node not in known:
            known[node] = self._at(node, frame, rows, partial(self._once_at, frame, rows, known))
        return known[node]

    def _at(self, node: Node, frame: Frame, rows: Rows, value: Callable[[Node], Column]) -> Column:
        if type(node.op) is nodes.Constant:
            return node.op.value
        if node not in self._values and node not in self.table.values and len(rows):
            if isinstance(node.op, nodes.Lift) and not node.args[0].frame.calendar:
                return value(node.args[0])
            if node.op in ops.LAZY and (taken := _short_circuit(node, value)) is not None:
                return taken
            if node.rowwise and not node.frame.calendar:
                return self.apply(node, [value(arg) for arg in node.args])
        if not (column := self.value(node)).ndim or node.frame is frame:
            return column[rows] if column.ndim else column
        owners = self.frames.moves if node.frame is Frame.MOVE else self.frames.owners(frame, node.frame)
        return column[owners[rows]]

    def _compute(self, node: Node) -> Column:
        frames, op, args = self.frames, node.op, node.args
        # The commonest kinds come first, since each case that fails takes time.
        if isinstance(op, Operation):
            if op in ops.LAZY and (taken := _short_circuit(node, self.value)) is not None:
                return taken
            return op.on_columns(*map(self.value, args))
        match op:
            case nodes.Lift():
                return frames.lift(self.value(args[0]), args[0].frame, node.frame)
            case nodes.LegColumn() | nodes.Given():
                return self.table.leaf(node)
            case nodes.Gather():
                if op.how in nodes.FIRSTS + nodes.LASTS and args[0].unlifted.frame is Frame.MOVE:
                    # Only a duty's outer leg is read, so the column is never spread over all the legs.
                    value = self.value(args[0].unlifted)
                    return value.take(frames.outer_moves(last=op.how in nodes.LASTS)) if value.ndim else value
                return frames.gather(op.how, self.value(args[0]), node.frame)
            case nodes.Shift():
                value, default = map(self.value, args)
                if not value.ndim and not default.ndim and value == default:
                    return value
                return frames.shift(value, default, node.frame, op.step)
            case AirportFunction() | LookupTable() | nodes.Labelled() | ArrayCall():
                return self.apply(node, [self.value(arg) for arg in args])
            case nodes.CrewFact():
                column = self.crews.column(op.key)
                return column[0] if len(column) == 1 else column[self.batch.bases]
            case nodes.PeriodFact():
                return self.periods.fact(op, node.frame)
            case nodes.Collect():
                values = self.value(args[0]) if frames.size(op.members) else np.empty(0, bool if node.truth else float)
                return self.periods.collect(op.how, values, op.members, node.frame)
            case nodes.Within():
                return self.periods.within(op, node.frame, [self.value(arg) for arg in args])
            case nodes.Window():
                return self.window(op, node.frame, [self.value(arg) for arg in args])
            case nodes.Carry():
                self._carry(self.program.scope.recurrences[node], node.frame)
                return self._values[node]
            case nodes.FirstIn():
                return frames.mark(node.frame, frames.starts(node.frame, op.parent))
            case nodes.DayOff():
                crews = self.batch.bases[frames.owners(Frame.LEG, Frame.ROSTER)]
                return self.crews.day_off(op.after, crews, frames.of_legs("departure"))
            case nodes.Published():
                return self._published(args[0], node.frame)
            case PairingCall():
                return op(self._whole_pairings, self.table.texts)
            case PieceCall():
                found = pieces_of(frames, node.frame, len(args) > 2, self.on(args[0], node.frame))
                return op(*found, self.table.texts)
            case nodes.Unknown() | nodes.Constant():
                # An unknown is reached only where bounds have shown that every value in its range gives one answer.
                return np.asarray(node.range.low)[()]
        assert_never(op)

    def apply(self, node: Node, args: Sequence[Column]) -> Column:
        """A rowwise node, on any rows of its arguments."""
        op, table = node.op, self.table
        if isinstance(op, Operation):
            return op.on_columns(*args)
        assert isinstance(op, nodes.Rowwise)
        match op:
            case AirportFunction():
                owner = table.places if op in (ops.SAME_AIRPORT, ops.AS_PLACES) else table.clocks
                return getattr(owner, op.name)(*args)
            case LookupTable():
                return op.look_up(*args)
            case nodes.Labelled():
                return table.places.as_labelled(op.labels, *args)
            case ArrayCall():
                return op(args, table.texts)
        assert_never(op)

    def window(self, window: nodes.Window, frame: Frame, args: Sequence[Column]) -> Column:
        edges, spans = window.split([self.frames.full(arg, frame) for arg in args])
        past = self.crews.past(window.history, self.batch.bases) if window.history else None
        return windows.totals(edges, spans, self.frames.starts(frame, Frame.ROSTER), past)

    def _published(self, node: Node, frame: Frame) -> Column:
        """A period that a published roster does not reach is as it is now."""
        if not self.any_published:
            return self.value(node)
        rosters = [self.crews.rosters[row] for row in self.batch.bases.tolist()]
        # Many candidates may share one crew, whose published roster is judged once.
        ends = self.crews.column("end")[self.batch.bases] * [
            bool(it.published and not it.published.end) for it in rosters
        ]
        numbers: dict[tuple[int, float], int] = {}
        which = np.array(
            [numbers.setdefault(key, len(numbers)) for key in zip(map(id, rosters), ends.tolist(), strict=True)]
        )
        if self._twin is None:
            firsts = np.unique(which, return_index=True)[1].tolist()
            timelines = [published_timeline(rosters[at], from_minute(ends[at]) if ends[at] else None) for at in firsts]
            self._twin = self.of(self.program, self.table.atlas, [rosters[at] for at in firsts], timelines)
        rows = which if frame is Frame.ROSTER else self.periods.same_rows(frame, self._twin.periods, which)
        given = np.array([bool(roster.published) for roster in rosters])[self.frames.owners(frame, Frame.ROSTER)]
        return np.where((rows >= 0) & given, self._twin.on(node, frame)[rows], self.on(node, frame))

    def _carry(self, recurrence: Recurrence, frame: Frame) -> None:
        """Step through all rosters together: every first row, then every second, and so on."""
        updates = recurrence.updates
        states = {node: np.array(self.on(node.args[0], frame)) for node in updates}
        rows = self.frames.starts(frame, Frame.ROSTER)
        last = self.frames.ends(frame, Frame.ROSTER)
        while (going := rows < last).any():
            rows, last = rows[going], last[going]
            step = partial(self._step, recurrence, rows, {node: state[rows] for node, state in states.items()})
            for node, update in updates.items():
                states[node][rows + 1] = step(update)
            rows = rows + 1
        self._values.update(states)

    def _step(self, recurrence: Recurrence, rows: Column, known: dict[Node, Column], node: Node) -> Column:
        if node not in known:
            step = partial(self._step, recurrence, rows, known)
            if node not in recurrence.dependents:
                value = self.value(node)
                known[node] = value[rows] if value.ndim else value
            elif node.op in ops.LAZY and (taken := _short_circuit(node, step)) is not None:
                known[node] = taken
            else:
                known[node] = self.apply(node, [*map(step, node.args)])
        return known[node]

    @cached_property
    def _whole_pairings(self) -> list[Pairing | None]:
        """Each pairing with only its flights, or None if it has none."""
        frames, moves = self.frames, self.batch.moves.tolist()
        legs = {move: leg for move in set(moves) if not isinstance(leg := self.table.leg(move), GroundLeg)}
        crews = self.batch.bases[frames.owners(Frame.PAIRING, Frame.ROSTER)].tolist()
        edges = pairwise([*frames.starts(Frame.LEG, Frame.PAIRING).tolist(), len(moves)])
        flights = ([legs[move] for move in moves[start:stop] if move in legs] for start, stop in edges)
        pairs = zip(crews, flights, strict=True)
        return [Pairing("", self.crews.bases[crew], own) if own else None for crew, own in pairs]


def failing_rows(evaluation: Evaluation, rule: Rule, holds: Column = None) -> Rows:
    """The rows of its frame on which a rule is broken, or on which `holds` is false if that is given."""
    holds = evaluation.value(rule.holds) if holds is None else holds
    return np.empty(0, np.intp) if uniform(holds) else np.flatnonzero(~evaluation.frames.full(holds, rule.level.frame))


def failing_rosters(evaluation: Evaluation, rule: Rule, holds: Column = None) -> Rows:
    """The roster of each of those rows."""
    rows = failing_rows(evaluation, rule, holds)
    return evaluation.frames.owners(rule.level.frame, Frame.ROSTER)[rows] if len(rows) else rows


def _is_constant(column: Column) -> bool:
    return bool(column.item(0) == column.item(-1) and uniform(column == column[0]))


def _short_circuit(node: Node, value: Callable[[Node], Column]) -> Column | None:
    """An `if`, `and` or `or` whose first argument is the same on every row, without the argument that it skips."""
    if (first := uniform(value(node.args[0]))) is None:
        return None
    if node.op is ops.IF:
        return value(node.args[1 if first else 2])
    return np.bool_(first) if first == (node.op is ops.OR) else value(node.args[1])


def with_stand_in(timeline: Timeline, base: str) -> Timeline:
    """A roster with no work gets one dummy leg, so that no frame is ever empty."""
    assert timeline.start is not None
    leg = StandIn("", base, base, timeline.start, timeline.start + timedelta(minutes=1), kind="ground")
    return timeline._replace(legs=(leg,), groups=(LOOSE,))
