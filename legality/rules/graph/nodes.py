"""The compiled form of a ruleset: one graph of column operations, with equal subexpressions shared."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from enum import Flag, IntEnum, auto
from typing import Any

import numpy as np

from legality.rules.graph.operations import HUGE, OPERATIONS, Interval, hull

ANYTHING = Interval(-HUGE, HUGE)
NOT_NEGATIVE = Interval(0.0, HUGE)
EITHER = Interval(np.False_, np.True_)
_PASSING_ON = ("lift", "shift", "gather", "if", "carry")
_WITH_ITSELF = {"subtract": 0.0, "equal": True, "at_most": True, "under": False}


class Frame(IntEnum):
    """What a node has one value for.

    A sit is stored on the leg after it and a rest on the duty after it. MOVE is each leg of the schedule, operated
    and as a deadhead: nodes there are computed once for a schedule and not for each batch.
    """

    CONSTANT = 0
    ROSTER = 1
    PAIRING = 2
    DUTY = 3
    LEG = 4
    MOVE = 5


class Reads(Flag):
    """What a node's value can depend on, besides the schedule."""

    NOTHING = 0
    CREW = auto()
    DEADHEADS = auto()
    LATER_DUTIES = auto()
    STATE = auto()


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


@dataclass(eq=False, slots=True)
class Recurrence:
    """Definitions that carry state from duty to duty: each `carry` node is its update's value on the duty before."""

    updates: dict[Node, Node] = field(default_factory=dict)
    dependents: set[Node] = field(default_factory=set)
    _needs: dict[Node, dict[Node, Node]] = field(default_factory=dict)

    def needed_for(self, node: Node) -> dict[Node, Node]:
        """The updates of one carried value, and of those that it reads."""
        if node not in self._needs:
            found, waiting = {}, [node]
            while waiting:
                if (state := waiting.pop()) not in found:
                    found[state] = self.updates[state]
                    waiting += (part for part in found[state].walk() if part in self.updates)
            self._needs[node] = found
        return self._needs[node]


class Graph:
    """Makes nodes. Equal nodes are one object, and what can be worked out at once is."""

    def __init__(self) -> None:
        self._nodes: dict[Hashable, Node] = {}
        self.texts: dict[str, int] = {"": 0}
        # Airports compare by what they name. Each node that can hold one, and whether it can hold nothing else.
        self.airports: dict[Node, bool] = {}
        self.is_flight = self.constant(True)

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
            for arg in args:
                reads |= arg.reads
            partial = any(arg.partial for arg in args) if partial is None else partial
            if not truth:
                range = Interval(np.float64(np.fmax(range.low, -HUGE)), np.float64(np.fmin(range.high, HUGE)))
            height = 1 + max((arg.height for arg in args), default=0)
            self._nodes[key] = Node(op, args, frame, data, range, truth, partial, reads, height)
            if op in _PASSING_ON and any(arg in self.airports for arg in args):
                self.airports[self._nodes[key]] = op != "carry" and all(
                    self.airports.get(arg) for arg in args if not arg.truth
                )
        return self._nodes[key]

    def constant(self, value: Any) -> Node:
        value = np.bool_(value) if np.asarray(value).dtype == bool else np.float64(value)
        return self.node("constant", (), Frame.CONSTANT, value, Interval(value, value), partial=bool(np.isnan(value)))

    def text(self, text: str) -> Node:
        """Texts are numbered, and each schedule continues the numbering."""
        return self.constant(self.texts.setdefault(str(text), len(self.texts)))

    def lift(self, node: Node, frame: Frame) -> Node:
        """The same values, repeated for the rows of a finer frame."""
        if node.frame in (frame, Frame.CONSTANT):
            return node
        return self.node("lift", node.args if node.op == "lift" else (node,), frame, None, node.range)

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
        if frame is parent or (node.op == "constant" and (kind != "sum" or node.is_constant(0))):
            return node
        step = Frame(frame - 1)
        low, high = node.range
        bounds = Interval(-HUGE if low < 0 else low, HUGE if high > 0 else high) if kind == "sum" else node.range
        later = step < Frame.DUTY and kind not in ("first", "earliest")
        reads = Reads.LATER_DUTIES if later else Reads.NOTHING
        result = self.node("gather", (self.lift(node, frame),), step, kind, bounds, reads=reads)
        return self.gather(kind, result, step, parent)
