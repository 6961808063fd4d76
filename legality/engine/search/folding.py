"""Constant folding for one session: what is the same on every leg of its schedule, or for every base, is a constant.

Most of a regulation is about standby, extra crew or history, which a schedule does not have.
"""

from collections.abc import Sequence
from contextlib import suppress
from threading import RLock

import numpy as np

from legality.engine.evaluation.evaluator import Evaluation
from legality.errors import InputError
from legality.rules.graph import nodes
from legality.rules.graph import operations as ops
from legality.rules.graph.frames import Frame
from legality.rules.graph.nodes import Node
from legality.rules.graph.operations import Operation
from legality.rules.graph.values import Column, Interval

_COMPARISONS = (ops.AT_MOST, ops.UNDER, ops.EQUAL)
_MOVING = nodes.Lift | nodes.Shift | nodes.Gather


class Folder:
    """Makes nodes in a `graph` of its own, for whoever holds the `lock`. `inputs` evaluates an empty batch."""

    def __init__(self, inputs: Evaluation) -> None:
        self.inputs, self.graph, self.lock = inputs, inputs.program.graph.branch(), RLock()
        self._folded: dict[Node, Node] = {}

    def fold(self, node: Node) -> Node:
        """A node with the same values in this session. Carried values, calendars and plugins are left as they are."""
        if node not in self._folded:
            self._folded[node] = folded = self._fold(node)
            self._folded.setdefault(folded, folded)
        return self._folded[node]

    def _fold(self, node: Node) -> Node:
        if node.frame is Frame.MOVE or isinstance(node.op, nodes.CrewFact):
            # A bad input is an error only once a verdict depends on it.
            with suppress(InputError):
                return self.graph.constant(values[0]) if len(values := np.unique(self._input(node))) == 1 else node
            return node
        if node.frame.calendar or not isinstance(node.op, nodes.Rowwise | _MOVING | nodes.Window):
            return node
        if node.op is ops.IF and (test := self.fold(node.args[0])).is_constant():
            return self.fold(node.args[1 if test.value else 2])
        if node.op in (ops.AND, ops.OR) and (first := self.fold(node.args[0])).is_constant(node.op is ops.OR):
            return first
        return self.again(node, [*map(self.fold, node.args)])

    def _input(self, node: Node) -> Column:
        """The least of an input's values, and the greatest, which is NaN if any is."""
        if node.frame is Frame.MOVE and not len(self.inputs.table):
            return []
        column = self.inputs.crews.column(node.op.key) if isinstance(node.op, nodes.CrewFact) else None
        values = np.ravel(self.inputs.value(node) if column is None else column)
        return [np.fmin.reduce(values), values.max()] if len(values) else []

    def again(self, node: Node, given: Sequence[Node]) -> Node:
        """The node on other arguments, which keep it inside its range."""
        args = tuple(self.graph.lift(new, old.frame) for new, old in zip(given, node.args, strict=True))
        if args == node.args:
            return node
        op, partial = node.op, node.partial
        if isinstance(op, Operation) and op.on_intervals:
            return self._operation(op, args, node.frame, node.range, partial)
        if isinstance(op, nodes.Lift):
            return self.graph.lift(args[0], node.frame)
        if isinstance(op, _MOVING):
            if args[0].is_constant() and args[0] is args[-1] and (op != nodes.Gather("sum") or args[0].is_constant(0)):
                return args[0]
            partial = partial and any(arg.partial for arg in args)
        return self.graph.node(op, args, node.frame, node.range, partial=partial, reads=node.reads)

    def apply(self, op: Operation, *given: Node, partial: bool = True) -> Node:
        """As `Graph.apply`. Without `partial`, the caller knows that the result always has a value."""
        return self._operation(op, *self.graph.align(*given), None, partial)

    def _operation(
        self, op: Operation, args: tuple[Node, ...], frame: Frame, within: Interval | None, partial: bool
    ) -> Node:
        graph = self.graph
        if (simpler := graph.simplify(op, args)) is not None:
            return simpler
        if all(arg.is_constant() for arg in args):
            return graph.constant(op.on_columns(*(arg.value for arg in args)))
        assert op.on_intervals is not None
        low, high = op.on_intervals(*(arg.range for arg in args))
        missing = any(arg.partial for arg in args)
        partial = partial and op is not ops.DEFINED and (missing or op is ops.DIVIDE)
        if op is ops.DIVIDE and not missing and not args[1].range.low <= 0 <= args[1].range.high:
            partial = False
        if truth := np.asarray(low).dtype == bool:
            low, high = np.bool_(low and not (missing and op in _COMPARISONS)), np.bool_(high)
        elif within is not None:
            low, high = np.fmax(low, within.low), np.fmin(high, within.high)
        if low == high and (truth or not partial):
            return graph.constant(low)
        return graph.node(op, args, frame, Interval(low, high), partial=partial)
