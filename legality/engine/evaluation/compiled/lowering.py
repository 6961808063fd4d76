"""Lowering: nodes that read calendars or dates, written again in the few instructions that the machine has for them.

Each gives the values that `Periods` and `dates` give on NumPy. A row's number in its block is a value like any other.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property, partial, reduce
from typing import NamedTuple, cast

import numpy as np

from legality.engine.columns.crews import Crews
from legality.engine.columns.moves import Moves
from legality.engine.evaluation.compiled import codes
from legality.engine.evaluation.periods import LATEST
from legality.model.times import DAY
from legality.rules.compiling.program import Program
from legality.rules.graph import dates, nodes
from legality.rules.graph import operations as ops
from legality.rules.graph.frames import Frame
from legality.rules.graph.graph import Graph
from legality.rules.graph.inputs import Measure
from legality.rules.graph.nodes import Node
from legality.rules.graph.operations import Operation
from legality.rules.graph.values import ANYTHING, BEYOND, EITHER, Column

_HOW = {"sum": codes.SUM, "min": codes.LEAST, "max": codes.MOST, "first": codes.FIRST, "last": codes.LAST}


@dataclass(frozen=True, slots=True)
class TimeOff:
    kinds: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Instruction:
    """The `op` of a node that only the machine works out. `other` is a second frame, whose rows it reads."""

    opcode: int
    other: Frame = Frame.ROSTER


@dataclass(frozen=True, eq=False, slots=True)
class CrewInput:
    """The `op` of a value for each crew that is no `CrewFact`."""

    read: Callable[[Moves, Crews], Column]


class _Grid(NamedTuple):
    """`rows` makes the frame. In one that groups days, its values are the rows of their first."""

    rows: Node
    dates: Node
    later: Node


class Lowering:
    """`pasts` are the spans that crews bring with them, which instructions name by their place in it."""

    def __init__(self, program: Program) -> None:
        self._program = program
        self.pasts: list[Measure | TimeOff | None] = []
        self.of, self.grid, self._airport = cache(self._lowered), cache(self._grid), cache(self._airport_of)
        self.of_move = cache(self._of_move)

    @cached_property
    def _graph(self) -> Graph:
        return self._program.graph.branch()

    def past(self, spans: Measure | TimeOff | None) -> int:
        if spans not in self.pasts:
            self.pasts.append(spans)
        return self.pasts.index(spans)

    def always(self, truth: Node) -> Node:
        """Whether a truth holds in all of each roster's periods."""
        return self._graph.collect("min", truth, truth.frame, Frame.ROSTER)

    def fused(self, node: Node) -> Node:
        """One instruction in place of a few that often come together. It still works row by row."""
        if node.op is not ops.MAX or not node.args[1].is_constant(0):
            return node
        if (inner := node.args[0]).op is ops.SUBTRACT:
            return self._make(Instruction(codes.EXCESS), node.frame, *inner.args, like=node)
        if inner.op is ops.MAX:
            value, opposite = inner.args
            if opposite.op is ops.SUBTRACT and opposite.args[0].is_constant(0) and opposite.args[1] is value:
                if value.op is ops.SHORTER_WAY and value.args[0].op is ops.SUBTRACT:
                    return self._make(Instruction(codes.APART), node.frame, *value.args[0].args, like=node)
                return self._make(Instruction(codes.ABS), node.frame, value, like=node)
        return node

    def _of_move(self, node: Node) -> Node | None:
        """A node of legs as one of moves, which a session works out once. None if it reads more than its own leg."""
        if node.unlifted.frame in (Frame.MOVE, Frame.CONSTANT):
            return node.unlifted
        if node.op not in ops.COMPILED or len(args := (*filter(None, map(self.of_move, node.args)),)) < len(node.args):
            return None
        return self._graph.node(node.op, args, Frame.MOVE, node.range, partial=node.partial)

    def _lowered(self, node: Node) -> Node:
        """The node itself, if the machine takes it as it is or not at all."""
        match op := node.op:
            case Operation() if not op.on_row and not node.partial:
                return self._of_dates(node, op)
            case nodes.Lift() if node.args[0].frame.calendar:
                return self._take(node.args[0], self._holding(node.args[0].frame, self._begins(node.frame), node.frame))
            case nodes.PeriodFact():
                return self._graph.lift(self._fact(op, node.frame), node.frame)
            case nodes.Collect():
                return self._collect(node, op)
            case nodes.Within():
                return self._within(node, op)
            case nodes.Carry():
                return self._scan(node)
            case nodes.Published():
                # A tape's roots that read this count only where no roster was published.
                return node.args[0]
        return node

    def _do(self, op: Operation | ops.AirportFunction, *args: Node | float) -> Node:
        return self._graph.apply(op, *map(self._node, args))

    def _node(self, value: Node | float) -> Node:
        return value if isinstance(value, Node) else self._graph.constant(value)

    def _make(self, op: Instruction | CrewInput, frame: Frame, *args: Node | float, like: Node | None = None) -> Node:
        """It is a truth, or may be missing, if `like` is or may be."""
        range, partial = EITHER if like and like.truth else ANYTHING, bool(like and like.partial)
        return self._graph.node(cast(nodes.Op, op), tuple(map(self._node, args)), frame, range, partial=partial)

    def _rounded(self, value: Node, size: float, anchor: float = 0) -> Node:
        """Down, to a whole number of sizes from the anchor."""
        steps = self._do(ops.FLOOR, self._do(ops.DIVIDE, self._do(ops.SUBTRACT, value, anchor), size))
        return self._do(ops.ADD, self._do(ops.MULTIPLY, steps, size), anchor)

    def _scan(self, carried: Node) -> Node:
        """A lone carried value that is only set afresh, kept or added to needs one pass, and no iteration."""
        recurrence, do, first = self._program.scope.recurrences[carried], self._do, carried.args[0]

        def is_given(node: Node) -> bool:
            return node is not carried and node not in recurrence.dependents

        def parts(update: Node) -> tuple[Node, Node, Node] | None:
            """Where it is set afresh, to what, and what is added elsewhere."""
            if update is carried:
                return self._graph.constant(False), first, self._node(0)
            if update.op is ops.IF and is_given(test := update.args[0]):
                _, yes, no = update.args
                test, given, rest = (test, yes, no) if is_given(yes) else (do(ops.NOT, test), no, yes)
                if is_given(given) and (inner := parts(rest)):
                    return do(ops.OR, test, inner[0]), do(ops.IF, test, given, inner[1]), inner[2]
            if update.op is ops.ADD:
                rest, added = sorted(update.args, key=is_given)
                if is_given(added) and (inner := parts(rest)) and inner[2].is_constant(0):
                    return inner[0], do(ops.ADD, inner[1], added), added
            return None

        if len(recurrence.updates) > 1 or not (found := parts(recurrence.updates[carried])):
            return carried
        args = (self._graph.lift(each, carried.frame) for each in (first, *found))
        return self._make(Instruction(codes.SCAN), carried.frame, *args, like=carried)

    # Dates.

    def _months(self, date: Node, frame: Frame) -> Node:
        return self._make(Instruction(codes.MONTHS), frame, date)

    def _first_of(self, months: Node) -> Node:
        return self._make(Instruction(codes.FIRST_OF), months.frame, months)

    def _of_dates(self, node: Node, op: Operation) -> Node:
        do, date = self._do, node.args[0]
        months = self._months(date, node.frame)
        month = do(ops.ADD, do(ops.SUBTRACT, months, self._rounded(months, 12)), 1)
        day = do(ops.ADD, do(ops.SUBTRACT, do(ops.FLOOR, date), self._first_of(months)), 1)
        match op:
            case ops.YEAR:
                return do(ops.ADD, do(ops.FLOOR, do(ops.DIVIDE, months, 12)), 1970)
            case ops.MONTH:
                return month
            case ops.DAY_OF_MONTH:
                return day
            case ops.WEEKDAY:
                return do(ops.ADD, do(ops.SUBTRACT, date, self._rounded(date, 7, dates.A_MONDAY)), 1)
            case ops.ANNIVERSARY:
                count = do(ops.MULTIPLY, 12, do(ops.SUBTRACT, do(ops.YEAR, node.args[1]), do(ops.YEAR, date)))
                return do(ops.ADD_MONTHS, date, count)
            case ops.ADD_MONTHS:
                count = do(ops.MIN, do(ops.MAX, node.args[1], -dates.LATEST), dates.LATEST)
                up = do(ops.SUBTRACT, 0, do(ops.FLOOR, do(ops.SUBTRACT, 0, count)))
                months = do(ops.ADD, months, do(ops.IF, do(ops.UNDER, count, 0), up, do(ops.FLOOR, count)))
                stop = self._first_of(do(ops.ADD, months, 1))
                return do(ops.SUBTRACT, do(ops.MIN, do(ops.ADD, self._first_of(months), day), stop), 1)
        if isinstance(op.on_columns, partial) and op.on_columns.func is dates.is_among:
            keys = date, do(ops.ADD, do(ops.MULTIPLY, month, 100), day)
            tests = (
                do(ops.EQUAL, key, each) for key, own in zip(keys, op.on_columns.args, strict=True) for each in own
            )
            return reduce(partial(do, ops.OR), tests, self._graph.constant(False))
        return node

    # The rows of a calendar's frames.

    @cached_property
    def _known(self) -> tuple[Node, Node]:
        def stated(edge: str, none: float) -> Node:
            read = CrewInput(lambda _, crews: crews.column(edge) if crews.rosters else np.float64(none))
            return self._make(read, Frame.ROSTER)

        do, gather, (start, release) = self._do, self._graph.gather, self._program.duty_edges
        since = do(ops.MIN, gather("min", start, Frame.DUTY, Frame.ROSTER), stated("start", BEYOND))
        until = do(ops.MAX, gather("max", release, Frame.DUTY, Frame.ROSTER), stated("end", -BEYOND))
        until = do(ops.MAX, until, do(ops.ADD, since, 1))
        return do(ops.MIN, do(ops.MAX, since, DAY), LATEST - DAY), do(ops.MIN, until, LATEST)

    def _airport_of(self, clock: str) -> Node:
        read = CrewInput(lambda table, crews: table.texts.encode([clock])[0] if clock else crews.column("base"))
        return self._make(read, Frame.ROSTER)

    def _dates_covered(self, frame: Frame) -> tuple[Node, Node]:
        """Each roster's first date, and the one after its last."""
        assert frame.calendar is not None
        do, airport, (since, until) = self._do, self._airport(frame.calendar.clock), self._known
        local = (do(ops.ADD, edge, do(ops.OFFSET, edge, airport)) for edge in (since, do(ops.SUBTRACT, until, 1)))
        first, last = (
            do(ops.FLOOR, do(ops.DIVIDE, do(ops.SUBTRACT, each, frame.calendar.day_starts), DAY)) for each in local
        )
        return first, do(ops.ADD, do(ops.MAX, first, last), 1)

    def _grid(self, frame: Frame) -> _Grid:
        assert frame.calendar is not None
        graph, do, day, covered = self._graph, self._do, self._graph.day_of(frame), self._dates_covered(frame)
        if whole := frame.missing_from:
            first = graph.collect("min", self.grid(whole).dates, whole, Frame.ROSTER)
            stop = graph.collect("max", self.grid(whole).later, whole, Frame.ROSTER)
            rows = self._make(Instruction(codes.DATES), frame, first, stop, *covered)
            return _Grid(rows, rows, do(ops.ADD, rows, 1))
        if frame.name == "day":
            rows = self._make(Instruction(codes.DATES), frame, *covered, 0, 0)
            return _Grid(rows, rows, do(ops.ADD, rows, 1))
        days = self.grid(day).dates
        if frame.like:
            rows = self._make(Instruction(codes.CHANGES, day), frame, graph.lift(frame.like[0], day))
            return _Grid(rows, first := self._take(days, rows), graph.shift(first, frame, 1, covered[1]))
        in_months, size, anchor = dates.layout_of(frame.name, frame.calendar)
        keys = self._rounded(self._months(days, day) if in_months else days, size, anchor)
        rows = self._make(Instruction(codes.CHANGES, day), frame, keys)
        edges = (first := self._take(keys, rows)), do(ops.ADD, first, size)
        return _Grid(rows, *(map(self._first_of, edges) if in_months else edges))

    def _edge(self, frame: Frame, end: bool) -> Node:
        assert frame.calendar is not None
        midnight = self._do(ops.MULTIPLY, self.grid(frame).later if end else self.grid(frame).dates, DAY)
        local = self._do(ops.ADD, midnight, frame.calendar.day_starts)
        return self._do(ops.FROM_LOCAL, local, self._airport(frame.calendar.clock))

    def _fact(self, fact: nodes.PeriodFact, frame: Frame) -> Node:
        do, (since, until), history = self._do, self._known, fact.history
        match fact.name:
            case "known_from" if history:
                read = CrewInput(lambda _, crews: np.fmin(crews.known_since(history, _all(crews)), BEYOND))
                return do(ops.MIN, since, self._make(read, Frame.ROSTER))
            case "known_from" | "known_until":
                return since if fact.name == "known_from" else until
            case "start" | "end":
                return self._edge(frame, fact.name == "end")
            case "length":
                return do(ops.SUBTRACT, self._edge(frame, True), self._edge(frame, False))
            case "member":
                return self._take(self._graph.lift(frame.like[0], self._graph.day_of(frame)), self.grid(frame).rows)
            case "open_before" | "open_after":
                return self._may_go_on(frame, fact.name == "open_after")
            case "is_whole" if frame.like:
                return do(ops.NOT, do(ops.OR, self._may_go_on(frame, False), self._may_go_on(frame, True)))
            case "is_whole":
                start, end = self._edge(frame, False), self._edge(frame, True)
                return do(ops.AND, do(ops.AT_MOST, since, start), do(ops.AT_MOST, end, until))
        grid = self.grid(frame)
        return {"date": grid.dates, "days": do(ops.SUBTRACT, grid.later, grid.dates)}[fact.name]

    def _may_go_on(self, frame: Frame, after: bool) -> Node:
        graph, do, grid = self._graph, self._do, self.grid(frame)
        beside = graph.shift(frame.like[1], graph.day_of(frame), 1 if after else -1, graph.constant(True))
        last = do(ops.ADD, grid.rows, do(ops.SUBTRACT, do(ops.SUBTRACT, grid.later, grid.dates), 1))
        return self._take(beside, last if after else grid.rows)

    # What falls in a period.

    def _take(self, values: Node, rows: Node) -> Node:
        if values.is_constant():
            return values
        return self._make(Instruction(codes.TAKE, values.frame), rows.frame, values, rows, like=values)

    def _begins(self, frame: Frame) -> Node:
        if frame.calendar:
            return self._edge(frame, False)
        if frame is Frame.LEG:
            return self._graph.node(nodes.LegColumn("departure"), (), Frame.MOVE)
        return self._of_duties("first", self._program.duty_edges[0], frame)

    def _of_duties(self, how: nodes.Aggregate, node: Node, frame: Frame) -> Node:
        return self._graph.gather(how, self._graph.lift(node, Frame.DUTY), Frame.DUTY, frame)

    def _holding(self, periods: Frame, instants: Node, frame: Frame) -> Node:
        starts = self._edge(periods, False) if periods.calendar else -BEYOND
        return self._make(Instruction(codes.HOLDING, periods), frame, starts, self._graph.lift(instants, frame))

    def _if_real(self, frame: Frame, value: Node, otherwise: float) -> Node:
        """A roster with no work has one stand-in leg, which falls in no period."""
        if frame.calendar:
            return value
        stands_in = self._graph.node(nodes.LegColumn("stands_in"), (), Frame.MOVE, EITHER)
        idle = self._graph.lift(self._graph.gather("first", stands_in, Frame.LEG, Frame.ROSTER), frame)
        return self._graph.lift(self._do(ops.IF, idle, otherwise, value), frame)

    def _collect(self, node: Node, op: nodes.Collect) -> Node:
        do, frame, members, values = self._do, node.frame, op.members, node.args[0]
        nothing = {"min": 1 if node.truth else BEYOND, "max": 0 if node.truth else -BEYOND}.get(op.how, 0)
        if op.how not in _HOW or frame is Frame.LEG or (op.how in ("first", "last") and members.name != "day"):
            return node
        given = _HOW[op.how], nothing, values
        if frame.calendar or frame is Frame.ROSTER:
            owners = self._holding(frame, begins := self._begins(members), members)
            if frame.calendar:
                owners = do(ops.IF, do(ops.AT_MOST, self._take(self._edge(frame, False), owners), begins), owners, -1)
            owners = self._if_real(members, owners, -1)
            return self._make(Instruction(codes.COLLECT, members), frame, *given, owners, like=node)
        ending = do(ops.SUBTRACT, self._of_duties("last", self._program.duty_edges[1], frame), 1)
        first, last = (self._holding(members, instants, frame) for instants in (self._begins(frame), ending))
        return self._make(Instruction(codes.ACROSS, members), frame, *given, first, do(ops.MAX, first, last), like=node)

    def _within(self, node: Node, op: nodes.Within) -> Node:
        pasts = (self.past(each) if each else -1 for each in (op.history, TimeOff(op.kinds) if op.kinds else None))
        spans = (self._if_real(op.members, arg, 0) if at % 3 == 2 else arg for at, arg in enumerate(node.args[2:]))
        return self._make(Instruction(codes.WITHIN, op.members), node.frame, *node.args[:2], *pasts, *spans, like=node)


def _all(crews: Crews) -> Column:
    return np.arange(len(crews.bases))
