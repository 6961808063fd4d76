"""Building the graph, with hash consing, constant folding and range analysis as each node is made."""

from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from copy import copy
from typing import Any

import numpy as np

from legality.document import Text
from legality.rules.graph import nodes
from legality.rules.graph import operations as ops
from legality.rules.graph.frames import Calendar, Frame, period_frame
from legality.rules.graph.inputs import Measure
from legality.rules.graph.nodes import Node, Reads
from legality.rules.graph.texts import Listed
from legality.rules.graph.values import ANYTHING, BEYOND, EITHER, HUGE, Interval, hull

_OF_PERIODS = Reads.CALENDAR | Reads.CREW | Reads.DEADHEADS
# Each value of these is a value of an argument.
_MOVING = (nodes.Lift, nodes.Shift, nodes.Gather)
_PASSING_ON = (*_MOVING, nodes.Carry, nodes.Collect, nodes.Published)
_WITH_ITSELF = {ops.SUBTRACT: 0.0, ops.EQUAL: True, ops.AT_MOST: True, ops.UNDER: False}
_NEUTRAL = {ops.ADD: 0, ops.SUBTRACT: 0, ops.MULTIPLY: 1, ops.DIVIDE: 1, ops.AND: True, ops.OR: False}


class Graph:
    """Makes nodes. Equal nodes are one object, and each new one gets the present `origin`."""

    def __init__(self) -> None:
        self._nodes: dict[Hashable, Node] = {}
        self._constants: dict[tuple[float, bool], Node] = {}
        self._frames: dict[Hashable, Frame] = {}
        self.origin = nodes.Origin()
        self.texts: dict[str, int] = {"": 0}
        # Airports compare by what they name. Each node that can hold one, and whether it can hold nothing else.
        self.airports: dict[Node, bool] = {}
        # The texts that a node can hold, where they are known.
        self.choices: dict[Node, frozenset[str]] = {}
        self.scans: dict[Hashable, Node] = {}
        self.is_flight = self.constant(True)

    @contextmanager
    def making(self, name: str, text: Text, offset: int = 0) -> Iterator[None]:
        """Nodes that are made inside have this origin."""
        outer, self.origin = self.origin, nodes.Origin(name, text, offset)
        try:
            yield
        finally:
            self.origin = outer

    def branch(self) -> "Graph":
        """A graph that starts with these nodes, and whose new ones are its own."""
        other = copy(self)
        vars(other).update({name: value.copy() for name, value in vars(self).items() if isinstance(value, dict)})
        return other

    def carried(self) -> dict[Node, nodes.Carry]:
        return nodes.of_kind(nodes.Carry, self._nodes.values())

    def frame_of(self, unit: str, calendar: Calendar, like: tuple[Node, ...] = ()) -> Frame:
        return self._frames.setdefault((unit, calendar, like), period_frame(unit, calendar, like))

    def day_of(self, frame: Frame) -> Frame:
        assert frame.calendar is not None
        return self.frame_of("day", frame.calendar)

    def days_missing_from(self, frame: Frame) -> Frame:
        missing = Frame("missing day", self.day_of(frame).depth, frame.calendar, missing_from=frame)
        return self._frames.setdefault(frame, missing)

    def node(
        self,
        op: nodes.Op,
        args: tuple[Node, ...],
        frame: Frame,
        range: Interval = ANYTHING,
        *,
        partial: bool | None = None,
        reads: Reads = Reads.NOTHING,
    ) -> Node:
        """Unless `partial` is given, the node is partial if an argument is. It `reads` what they do, as well."""
        truth = np.asarray(range.low).dtype == bool
        if node := self._nodes.get(key := (op, args, frame, truth)):
            return node
        for arg in (*args, *frame.like):
            reads |= arg.reads
        if frame.calendar:
            reads |= _OF_PERIODS
        partial = any(arg.partial for arg in args) if partial is None else partial
        if not truth:
            range = Interval(np.float64(np.fmax(range.low, -HUGE)), np.float64(np.fmin(range.high, HUGE)))
        height = 1 + max((arg.height for arg in args), default=0)
        node = self._nodes[key] = Node(op, args, frame, range, truth, partial, reads, height, self.origin)
        if (op is ops.IF or isinstance(op, _PASSING_ON)) and any(arg in self.airports for arg in args):
            only_airports = all(self.airports.get(arg) for arg in args if not arg.truth)
            self.airports[node] = only_airports and not isinstance(op, nodes.Carry)
        if isinstance(op, _MOVING) and all(arg in self.choices for arg in args):
            self.choices[node] = frozenset[str]().union(*(self.choices[arg] for arg in args))
        return node

    def constant(self, value: Any) -> Node:
        truth = np.asarray(value).dtype == bool
        value = np.bool_(value) if truth else np.float64(value)
        if (key := (value, truth)) not in self._constants:
            op, range = nodes.Constant(value), Interval(value, value)
            self._constants[key] = self.node(op, (), Frame.CONSTANT, range, partial=bool(np.isnan(value)))
        return self._constants[key]

    def text(self, text: str) -> Node:
        """Texts are numbered, and each schedule continues the numbering."""
        return self.constant(self.texts.setdefault(text if isinstance(text, Listed) else str(text), len(self.texts)))

    def lift(self, node: Node, frame: Frame) -> Node:
        if node.frame in (frame, Frame.CONSTANT):
            return node
        # A duty's month is that of its start, which need not be the month of each of its legs.
        source = node if node.unlifted.frame.calendar else node.unlifted
        return self.node(nodes.Lift(), (source,), frame, node.range)

    def align(self, *args: Node) -> tuple[tuple[Node, ...], Frame]:
        """The arguments in the one frame that holds them all."""
        frames = {arg.frame for arg in args} - {Frame.CONSTANT}
        frame = min(max(frames), Frame.LEG) if len(frames) > 1 else max(frames, default=Frame.CONSTANT)
        return tuple(self.lift(arg, frame) for arg in args), frame

    def call(self, op: nodes.Rowwise, *given: Node, range: Interval = ANYTHING) -> Node:
        """A row-by-row node that is never folded, since it may need airport data or a plugin."""
        args, frame = self.align(*given)
        range = op.range if isinstance(op, ops.Operation | ops.AirportFunction) else range
        return self.node(op, args, max(frame, Frame.ROSTER), range)

    def apply(self, op: ops.Operation | ops.AirportFunction, *given: Node) -> Node:
        if isinstance(op, ops.AirportFunction) or op.on_intervals is None:
            return self.call(op, *given)
        if (simpler := self.simplify(op, given)) is not None:
            return simpler
        args, frame = self.align(*given)
        if frame is Frame.CONSTANT:
            return self.constant(op.on_columns(*(arg.value for arg in args)))
        bounds = op.on_intervals(*(arg.range for arg in args))
        partial = op is not ops.DEFINED and any(arg.partial for arg in args)
        partial = partial or (op is ops.DIVIDE and args[1].range.low <= 0 <= args[1].range.high)
        if np.asarray(bounds.low).dtype == bool:
            bounds = Interval(np.bool_(bounds.low and not partial), np.bool_(bounds.high))
        if bounds.low == bounds.high and not partial:
            return self.constant(bounds.low)
        return self.node(op, args, frame, bounds, partial=partial)

    def simplify(self, op: ops.Operation, args: tuple[Node, ...]) -> Node | None:
        """The algebraic identities, such as `x + 0` and `not not x`."""
        if op is ops.IF and (args[0].is_constant() or args[1] is args[2]):
            return args[2] if args[0].is_constant(False) else args[1]
        if op is ops.DEFINED and not args[0].partial:
            return self.constant(True)
        if len(args) == 2 and args[0] is args[1] and not args[0].partial:
            if op in (ops.MIN, ops.MAX, ops.AND, ops.OR):
                return args[0]
            if op in _WITH_ITSELF:
                return self.constant(_WITH_ITSELF[op])
        if op in (ops.MIN, ops.MAX) and not (args[0].partial or args[1].partial):
            for lower, higher in (args, args[::-1]):
                if lower.range.high <= higher.range.low:
                    return lower if op is ops.MIN else higher
        if op is ops.NOT and args[0].op is ops.NOT:
            return args[0].args[0]
        if op in _NEUTRAL and args[1].is_constant(_NEUTRAL[op]):
            return args[0]
        if op in _NEUTRAL and op not in (ops.SUBTRACT, ops.DIVIDE) and args[0].is_constant(_NEUTRAL[op]):
            return args[1]
        return None

    def otherwise(self, value: Node, default: Node) -> Node:
        """The value where it has one, and else the default."""
        if not value.partial or value.is_constant():
            return default if value.partial else value
        args, frame = self.align(self.apply(ops.DEFINED, value), value, default)
        return self.node(ops.IF, args, frame, hull(value.range, default.range), partial=default.partial)

    def first_in(self, frame: Frame, parent: Frame) -> Node:
        return self.node(nodes.FirstIn(parent), (), frame, EITHER)

    def shift(self, node: Node, frame: Frame, step: int, default: Node) -> Node:
        if node is default and node.is_constant():
            return node
        args = self.lift(node, frame), self.lift(default, frame)
        reads = Reads.LATER_DUTIES if step > 0 else Reads.NOTHING
        return self.node(nodes.Shift(step), args, frame, hull(node.range, default.range), reads=reads)

    def gather(self, how: nodes.Aggregate, node: Node, frame: Frame, parent: Frame) -> Node:
        """One value for each parent, from its rows in a finer frame. It goes up one frame at a time."""
        if frame.calendar and frame is not parent:
            return self.collect(how, node, frame, parent)
        if frame is parent or (node.is_constant() and (how != "sum" or node.is_constant(0))):
            return node
        above, (low, high) = frame.above, node.range
        bounds = Interval(-HUGE if low < 0 else low, HUGE if high > 0 else high) if how == "sum" else node.range
        reads = Reads.LATER_DUTIES if above < Frame.DUTY and how not in nodes.FIRSTS else Reads.NOTHING
        result = self.node(nodes.Gather(how), (self.lift(node, frame),), above, bounds, reads=reads)
        return self.gather(how, result, above, parent)

    def period(self, name: str, frame: Frame, range: Interval = ANYTHING, reads: Reads = Reads.NOTHING) -> Node:
        return self.node(nodes.PeriodFact(name), (), frame, range, reads=reads | _OF_PERIODS)

    def known_from(self, history: Measure | None) -> Node:
        """From when each roster, with its earlier totals of a measure, leaves nothing unknown."""
        return self.node(nodes.PeriodFact("known_from", history), (), Frame.ROSTER, reads=_OF_PERIODS)

    def collect(self, how: nodes.Aggregate, node: Node, members: Frame, frame: Frame) -> Node:
        """A period may have no members. Their greatest is then `-BEYOND`, and their least `BEYOND`."""
        if how == "sum" and node.is_constant(0):
            return node
        low, high = bounds = EITHER if node.truth else node.range
        if how == "sum":
            bounds = Interval(-HUGE if low < 0 else 0.0, HUGE if high > 0 else 0.0)
        elif how in ("min", "max") and members.name != "day" and not node.truth:
            bounds = Interval(-BEYOND, high) if how == "max" else Interval(low, BEYOND)
        reads = _OF_PERIODS | (Reads.NOTHING if frame.calendar else Reads.LATER_DUTIES)
        for like in members.like:
            reads |= like.reads
        return self.node(nodes.Collect(how, members), (self.lift(node, members),), frame, bounds, reads=reads)

    def published(self, node: Node, frame: Frame) -> Node:
        if node.is_constant():
            return node
        return self.node(nodes.Published(), (self.lift(node, frame),), frame, node.range, reads=_OF_PERIODS)
