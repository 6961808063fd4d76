"""The compiled form of a ruleset: one graph of column operations, with equal subexpressions shared."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from enum import Flag, auto
from typing import Any

import numpy as np

from legality.rules.graph.frames import Calendar, Frame, period_frame
from legality.rules.graph.operations import BEYOND, HUGE, OPERATIONS, Interval, hull

ANYTHING = Interval(-HUGE, HUGE)
NOT_NEGATIVE = Interval(0.0, HUGE)
EITHER = Interval(np.False_, np.True_)
_PASSING_ON = ("lift", "shift", "gather", "if", "carry", "collect", "published")
_WITH_ITSELF = {"subtract": 0.0, "equal": True, "at_most": True, "under": False}


class Reads(Flag):
    """What a node's value can depend on, besides the schedule."""

    NOTHING = 0
    CREW = auto()
    DEADHEADS = auto()
    LATER_DUTIES = auto()
    STATE = auto()
    CALENDAR = auto()


_OF_PERIODS = Reads.CALENDAR | Reads.CREW | Reads.DEADHEADS


@dataclass(frozen=True, eq=False, slots=True)
class Node:
    """`range` holds for any input. A `partial` quantity may be NaN; a partial truth is false where one is."""

    op: str
    args: tuple[Node, ...] = field(repr=False)
    frame: Frame
    data: Any
    range: Interval
    truth: bool
    partial: bool
    reads: Reads
    height: int

    @property
    def rowwise(self) -> bool:
        """Whether each row's value comes from the same row of the arguments."""
        return self.op in OPERATIONS or self.op in ("lookup", "call")

    def is_constant(self, value: float) -> bool:
        return self.op == "constant" and bool(self.data == value)

    def walk(self) -> Iterator[Node]:
        """This node and every node under it, once each."""
        seen, stack = {self}, [self]
        while stack:
            yield (node := stack.pop())
            stack.extend(fresh := [arg for arg in dict.fromkeys(node.args) if arg not in seen])
            seen.update(fresh)


class Graph:
    """Makes nodes. Equal nodes are one object, and what can be worked out at once is."""

    def __init__(self) -> None:
        self._nodes: dict[Hashable, Node] = {}
        self.texts: dict[str, int] = {"": 0}
        # Airports compare by what they name. Each node that can hold one, and whether it can hold nothing else.
        self.airports: dict[Node, bool] = {}
        # The texts that a node can hold, where they are known.
        self.choices: dict[Node, frozenset[str]] = {}
        self.scans: dict[Hashable, Node] = {}
        self._frames: dict[Hashable, Frame] = {}
        self.is_flight = self.constant(True)

    def carried(self) -> list[Node]:
        return [node for node in self._nodes.values() if node.op == "carry"]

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
        op: str,
        args: tuple[Node, ...],
        frame: Frame,
        data: Any = None,
        range: Interval = ANYTHING,
        *,
        partial: bool | None = None,
        reads: Reads = Reads.NOTHING,
    ) -> Node:
        truth = np.asarray(range.low).dtype == bool
        key = op, args, frame, data, truth
        if key not in self._nodes:
            for arg in (*args, *frame.like):
                reads |= arg.reads
            if frame.calendar:
                reads |= _OF_PERIODS
            partial = any(arg.partial for arg in args) if partial is None else partial
            if not truth:
                range = Interval(np.float64(np.fmax(range.low, -HUGE)), np.float64(np.fmin(range.high, HUGE)))
            height = 1 + max((arg.height for arg in args), default=0)
            self._nodes[key] = Node(op, args, frame, data, range, truth, partial, reads, height)
            if op in _PASSING_ON and any(arg in self.airports for arg in args):
                self.airports[self._nodes[key]] = op != "carry" and all(
                    self.airports.get(arg) for arg in args if not arg.truth
                )
            if op in ("lift", "shift", "gather") and all(arg in self.choices for arg in args):
                self.choices[self._nodes[key]] = frozenset[str]().union(*(self.choices[arg] for arg in args))
        return self._nodes[key]

    def constant(self, value: Any) -> Node:
        truth = np.asarray(value).dtype == bool
        value = np.bool_(value) if truth else np.float64(value)
        if known := self._nodes.get(("constant", (), Frame.CONSTANT, value, truth)):
            return known
        return self.node("constant", (), Frame.CONSTANT, value, Interval(value, value), partial=bool(np.isnan(value)))

    def text(self, text: str) -> Node:
        """Texts are numbered, and each schedule continues the numbering."""
        return self.constant(self.texts.setdefault(str(text), len(self.texts)))

    def lift(self, node: Node, frame: Frame) -> Node:
        """The same values, repeated for the rows of a finer frame."""
        if node.frame in (frame, Frame.CONSTANT):
            return node
        # A duty's month is that of its start, which need not be the month of each of its legs.
        direct = node.op == "lift" and not node.args[0].frame.calendar
        return self.node("lift", node.args if direct else (node,), frame, None, node.range)

    def align(self, *args: Node) -> tuple[tuple[Node, ...], Frame]:
        """The arguments in the one frame that holds them all."""
        frames = {arg.frame for arg in args} - {Frame.CONSTANT}
        frame = min(max(frames), Frame.LEG) if len(frames) > 1 else max(frames, default=Frame.CONSTANT)
        return tuple(self.lift(arg, frame) for arg in args), frame

    def apply(self, op: str, *given: Node) -> Node:
        if (shortcut := self._simplify(op, given)) is not None:
            return shortcut
        operation, (args, frame) = OPERATIONS[op], self.align(*given)
        if frame is Frame.CONSTANT:
            return self.constant(operation.apply(*(arg.data for arg in args)))
        bounds = operation.bounds(*(arg.range for arg in args)) if operation.bounds else EITHER
        if op == "defined":
            return self.node(op, args, frame, None, bounds, partial=False)
        partial = any(arg.partial for arg in args) or (op == "divide" and args[1].range.low <= 0 <= args[1].range.high)
        if np.asarray(bounds.low).dtype == bool:
            bounds = Interval(np.bool_(bounds.low and not partial), np.bool_(bounds.high))
        if bounds.low == bounds.high and not partial:
            return self.constant(bounds.low)
        return self.node(op, args, frame, None, bounds, partial=partial)

    def _simplify(self, op: str, args: tuple[Node, ...]) -> Node | None:
        if op == "if" and (args[0].op == "constant" or args[1] is args[2]):
            return args[2] if args[0].is_constant(False) else args[1]
        if op == "defined" and not args[0].partial:
            return self.constant(True)
        if len(args) == 2 and args[0] is args[1] and not args[0].partial:
            if op in ("min", "max", "and", "or"):
                return args[0]
            if op in _WITH_ITSELF:
                return self.constant(_WITH_ITSELF[op])
        if op in ("min", "max") and not (args[0].partial or args[1].partial):
            for lower, higher in (args, args[::-1]):
                if lower.range.high <= higher.range.low:
                    return lower if op == "min" else higher
        if op == "not" and args[0].op == "not":
            return args[0].args[0]
        neutral = {"add": 0, "subtract": 0, "multiply": 1, "divide": 1, "and": True, "or": False}.get(op)
        if neutral is not None and args[1].is_constant(neutral):
            return args[0]
        if neutral is not None and op not in ("subtract", "divide") and args[0].is_constant(neutral):
            return args[1]
        return None

    def otherwise(self, value: Node, default: Node) -> Node:
        """The value where it has one, and else the default."""
        if not value.partial or value.op == "constant":
            return default if value.partial else value
        args, frame = self.align(self.apply("defined", value), value, default)
        return self.node("if", args, frame, None, hull(value.range, default.range), partial=default.partial)

    def first_in(self, frame: Frame, parent: Frame) -> Node:
        """True on the first row of each parent."""
        return self.node("first_in", (), frame, parent, EITHER)

    def shift(self, node: Node, frame: Frame, step: int, default: Node) -> Node:
        """The value one row earlier (-1) or later (+1) in the roster, or this row's `default` if there is none."""
        if node is default and node.op == "constant":
            return node
        args = self.lift(node, frame), self.lift(default, frame)
        reads = Reads.LATER_DUTIES if step > 0 else Reads.NOTHING
        return self.node("shift", args, frame, step, hull(node.range, default.range), reads=reads)

    def gather(self, kind: str, node: Node, frame: Frame, parent: Frame) -> Node:
        """One value for each parent: the sum, min, max, first or last of its rows.

        `earliest` and `latest` are first and last for a value that never falls from row to row.
        """
        if frame.calendar and frame is not parent:
            return self.collect(kind, node, frame, parent)
        if frame is parent or (node.op == "constant" and (kind != "sum" or node.is_constant(0))):
            return node
        step = frame.above
        low, high = node.range
        bounds = Interval(-HUGE if low < 0 else low, HUGE if high > 0 else high) if kind == "sum" else node.range
        later = step < Frame.DUTY and kind not in ("first", "earliest")
        reads = Reads.LATER_DUTIES if later else Reads.NOTHING
        result = self.node("gather", (self.lift(node, frame),), step, kind, bounds, reads=reads)
        return self.gather(kind, result, step, parent)

    def period(self, name: Hashable, frame: Frame, range: Interval = ANYTHING, reads: Reads = Reads.NOTHING) -> Node:
        """A fact of each period, or of the time that each roster covers."""
        return self.node("period", (), frame, name, range, reads=reads | _OF_PERIODS)

    def collect(self, kind: str, node: Node, members: Frame, frame: Frame) -> Node:
        """As `gather`, where either frame is a calendar's. The greatest or least of no members is far out of reach."""
        if kind == "sum" and node.is_constant(0):
            return node
        low, high = bounds = EITHER if node.truth else node.range
        if kind == "sum":
            bounds = Interval(-HUGE if low < 0 else 0.0, HUGE if high > 0 else 0.0)
        elif kind in ("min", "max") and members.name != "day" and not node.truth:
            bounds = Interval(-BEYOND, high) if kind == "max" else Interval(low, BEYOND)
        reads = _OF_PERIODS | (Reads.NOTHING if frame.calendar else Reads.LATER_DUTIES)
        for like in members.like:
            reads |= like.reads
        return self.node("collect", (self.lift(node, members),), frame, (kind, members), bounds, reads=reads)

    def published(self, node: Node, frame: Frame) -> Node:
        if node.op == "constant":
            return node
        return self.node("published", (self.lift(node, frame),), frame, None, node.range, reads=_OF_PERIODS)
