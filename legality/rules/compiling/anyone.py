"""What a value can be for anyone at all, where a pairing is judged with no person: interval arithmetic, as more nodes.

A crew attribute with no default may then be anything. No node that is made here reads one.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from functools import partial, reduce
from typing import NamedTuple

import numpy as np

from legality.rules.graph import nodes
from legality.rules.graph import operations as ops
from legality.rules.graph.frames import Frame
from legality.rules.graph.graph import Graph
from legality.rules.graph.inputs import CrewAttribute
from legality.rules.graph.node_intervals import crossed_ends
from legality.rules.graph.nodes import Ends, Node, reachable
from legality.rules.graph.values import BEYOND


class Guess(NamedTuple):
    """A node at its least and its greatest, which for a truth are "surely" and "possibly".

    `doubt` is true on the rows where the person may matter. `value` is the node's own on the others, and is None if
    there are none. On doubtful rows it is that of another branch, so it is safe to give to a table or a plugin.
    """

    low: Node
    high: Node
    doubt: Node
    value: Node | None


def facts_under(roots: Iterable[Node]) -> dict[Node, str]:
    """The crew attributes with no default that these nodes read, by name."""
    keys = {node: fact.key for node, fact in nodes.of_kind(nodes.CrewFact, reachable(roots, _parts)).items()}
    return {
        node: f"crew.{key.attribute.name}"
        for node, key in keys.items()
        if isinstance(key, CrewAttribute) and key.attribute.required and not key.given
    }


def _parts(node: Node) -> tuple[Node, ...]:
    return *node.sources, *_runs(node)


def _runs(node: Node) -> tuple[Node, ...]:
    """What decides the days of the runs that it is about."""
    return *node.frame.like, *(node.op.members.like if isinstance(node.op, nodes.Collect | nodes.Within) else ())


class Anyone:
    """Guesses for whatever lies under the `roots`, if the `unknown` leaves may be anything."""

    def __init__(self, graph: Graph, roots: Iterable[Node], unknown: Collection[Node]) -> None:
        self._graph, self._never, self._always = graph, graph.constant(False), graph.constant(True)
        readers = defaultdict(list)
        for node in reachable(roots, _parts):
            for part in _parts(node):
                readers[part].append(node)
        self._personal = {*reachable(unknown, readers.__getitem__)}
        self._sums = {node for key, node in graph.scans.items() if isinstance(key, tuple) and key[0] == "sum"}
        self._made = {node: self._anything(node) for node in unknown}

    def matters(self, *found: Node) -> bool:
        """Whether any of these reads the person."""
        return not self._personal.isdisjoint(found)

    def of(self, node: Node) -> Guess:
        if node not in self._personal:
            return Guess(node, node, self._never, node)
        if node not in self._made:
            low, high, doubt, value = self._make(node)
            if node.truth:
                doubt, value = self._do(ops.AND, high, self._do(ops.NOT, low)), low
            # A table with one figure may still have none for some people.
            is_known = low is high and (node.truth or not node.partial)
            self._made[node] = Guess(low, high, self._never, low) if is_known else Guess(low, high, doubt, value)
        return self._made[node]

    def _make(self, node: Node) -> Guess:
        op = node.op
        if self.matters(*_runs(node)):
            return self._anything(node)
        if isinstance(op, nodes.Carry):
            if not (op.ends and node in self._sums and node.range.low >= 0):
                return self._anything(node)
            return Guess(*op.ends(lambda it: self.of(it)[:2]), self._always, None)
        args = [*map(self.of, node.args)]
        if op is ops.IF:
            return self._choice(node, *args)
        values = [each.value for each in args if each.value]
        value = self._again(node, values) if len(values) == len(args) else None
        doubt = self._doubt(node, args) if value else self._always
        if (ends := self._ends(node, args)) is None:
            low, high = (self._do(ops.IF, doubt, edge, value or edge) for edge in self._anything(node)[:2])
            return Guess(low, high, doubt, value)
        if node.truth and any(arg.partial and not arg.truth and self.matters(arg) for arg in node.args):
            # For some person there may be no value, which fails every comparison.
            return Guess(self._do(ops.AND, ends[0], self._do(ops.NOT, doubt)), ends[1], doubt, value)
        return Guess(*ends, doubt, value)

    def _anything(self, node: Node) -> Guess:
        low, high = node.range if node.truth else np.clip(node.range, -BEYOND, BEYOND)
        return Guess(self._graph.constant(low), self._graph.constant(high), self._always, None)

    def _choice(self, node: Node, test: Guess, yes: Guess, no: Guess) -> Guess:
        do, graph = self._do, self._graph

        def end(side: int, join: ops.Operation) -> Node:
            one, other = yes[:2][side], no[:2][side]
            if test.low is test.high:
                return do(ops.IF, test.low, one, other)
            both = (one, other) if node.truth else (graph.otherwise(one, other), graph.otherwise(other, one))
            return do(ops.IF, test.low, one, do(ops.IF, test.high, do(join, *both), other))

        low, high = map(end, (0, 1), (ops.AND, ops.OR) if node.truth else (ops.MIN, ops.MAX))
        doubt = do(ops.OR, test.doubt, do(ops.IF, test.low, yes.doubt, no.doubt))
        value = do(ops.IF, test.low, yes.value, no.value) if yes.value and no.value else yes.value or no.value
        return Guess(low, high, doubt, None if doubt is self._always else value)

    def _doubt(self, node: Node, args: Sequence[Guess]) -> Node:
        graph, op, doubts = self._graph, node.op, [each.doubt for each in args]
        if node.rowwise or isinstance(op, nodes.Lift):
            return graph.lift(reduce(partial(self._do, ops.OR), doubts), node.frame)
        if isinstance(op, nodes.Shift):
            return graph.shift(doubts[0], node.frame, op.step, doubts[1])
        if isinstance(op, nodes.Gather):
            return graph.gather("max", doubts[0], node.frame.below, node.frame)
        frames = (arg.frame if arg.frame.calendar else min(arg.frame, Frame.LEG) for arg in node.args)
        anywhere = map(partial(graph.gather, "max", parent=Frame.ROSTER), doubts, frames)
        return reduce(partial(self._do, ops.OR), anywhere)

    def _ends(self, node: Node, args: Sequence[Guess]) -> Ends | None:
        """None where nothing follows from the ends of the arguments."""
        op, do, ends = node.op, self._do, [each[:2] for each in args]
        if isinstance(op, ops.Operation):
            if crossed := crossed_ends(do, op, ends):
                return crossed
            if op is ops.MULTIPLY or (op is ops.DIVIDE and node.args[1].range.low > 0):
                corners = [*dict.fromkeys(do(op, a, b) for a in ends[0] for b in ends[1])]
                return reduce(partial(do, ops.MIN), corners), reduce(partial(do, ops.MAX), corners)
            rises = op.rises
        else:
            rises = isinstance(op, nodes.Lift | nodes.Shift | nodes.Gather | nodes.Collect)
        if not rises:
            return None
        return self._again(node, [low for low, _ in ends]), self._again(node, [high for _, high in ends])

    def _again(self, node: Node, args: Sequence[Node]) -> Node:
        """The same node on other arguments."""
        graph, op = self._graph, node.op
        if isinstance(op, ops.Operation):
            return self._do(op, *args)
        if isinstance(op, nodes.Lift):
            return graph.lift(args[0], node.frame)
        if isinstance(op, nodes.Gather):
            return args[0] if _sign(args[0]) else graph.gather(op.how, args[0], node.frame.below, node.frame)
        if isinstance(op, nodes.Shift):
            return graph.shift(args[0], node.frame, op.step, args[1])
        if isinstance(op, nodes.Collect):
            return graph.collect(op.how, args[0], op.members, node.frame)
        lifted = tuple(map(graph.lift, args, (arg.frame for arg in node.args)))
        return graph.node(op, lifted, node.frame, node.range, partial=node.partial, reads=node.reads)

    def _do(self, op: ops.Operation, *args: Node) -> Node:
        """An end with no bound is folded away, so that the search meets no rule that can never be broken."""
        graph, signs = self._graph, [*map(_sign, args)]
        if len(args) == 2 and signs.count(0) == 1:
            endless, other = args if signs[0] else args[::-1]
            lead = signs[0] - signs[1]
            if op in (ops.AT_MOST, ops.UNDER):
                return graph.apply(ops.DEFINED, other) if lead < 0 else self._never
            if op in (ops.ADD, ops.SUBTRACT) and not other.partial:
                return endless if op is ops.ADD else graph.constant(lead * BEYOND)
            if op in (ops.MIN, ops.MAX) and not other.partial:
                return endless if (sum(signs) > 0) == (op is ops.MAX) else other
        return graph.apply(op, *args)


def _sign(node: Node) -> int:
    """1 or -1 for an end with no bound, and else 0."""
    return int(np.sign(node.value)) if node.is_constant() and not node.truth and abs(node.value) >= BEYOND else 0
