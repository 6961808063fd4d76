"""Interval arithmetic on the graph: what a node's value can be once legs are added before or after each sequence.

The two ends of an interval are more nodes, so the one evaluator and its compiled loop work them out, and only those
that are read. They hold for all such additions, so what is surely broken here is broken in all of them. An interval
whose ends are one node is exact.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from enum import IntEnum
from typing import NamedTuple, assert_never

from legality.engine.search.airport_ranges import range_among_airports
from legality.engine.search.folding import Folder
from legality.engine.search.interval_operations import IntervalOperations, is_infinite
from legality.rules.graph import nodes
from legality.rules.graph import operations as ops
from legality.rules.graph.frames import Frame
from legality.rules.graph.lookup_tables import LookupTable
from legality.rules.graph.nodes import Ends, Node, Reads
from legality.rules.graph.operations import Operation
from legality.rules.graph.plugin_calls import PairingCall, PieceCall
from legality.rules.graph.values import HUGE, Interval

_DEADHEAD = nodes.LegColumn("deadhead")
AHEAD = Reads.LATER_DUTIES | Reads.CALENDAR


class More(IntEnum):
    """What may be added at one end of a sequence: nothing, whole duties, or also legs of its outer duty."""

    NOTHING = 0
    DUTIES = 1
    LEGS = 2


def _is_exact(ends: Ends) -> bool:
    return ends[0] is ends[1]


def looks_ahead(node: Node) -> bool:
    """Whether whole duties that are added after a row can change its value."""
    return any(each.frame.calendar or _reads_later_duties(each) for each in nodes.everything_under([node]))


def _reads_later_duties(node: Node) -> bool:
    match op := node.op:
        case nodes.Shift():
            return op.step > 0
        case nodes.Gather():
            return node.frame < Frame.DUTY and op.how not in nodes.FIRSTS
        case nodes.Carry():
            return node.frame < Frame.DUTY
    if isinstance(op, (nodes.OfPeriods, PairingCall)):
        return True
    if isinstance(op, (nodes.Leaf, nodes.Rowwise, nodes.Lift, nodes.FirstIn, nodes.Window, PieceCall)):
        return False
    assert_never(op)


class Surroundings(NamedTuple):
    """What is left open about each sequence.

    With `fresh`, carried state starts as it does on a pairing's first duty, whatever may come before. With
    `any_role`, each leg may be operated or a deadhead, which must not change where duties break. With
    `any_base`, nothing is known of the crew. With `one_duty`, each sequence is known to be a single duty.
    """

    before: More
    after: More
    fresh: bool = False
    any_role: bool = False
    any_base: bool = False
    one_duty: bool = False


class Intervals:
    """The interval of each node in one session's pairings or rosters, made when it is first asked for.

    `joining` gives a node's range on the legs that can be added to a duty, where more is known of those.
    """

    def __init__(self, folder: Folder, around: Surroundings, joining: Callable[[Node], Interval] | None = None) -> None:
        self._joining = joining
        self._folder, self._graph, self._operations = folder, folder.graph, IntervalOperations(folder)
        self._before, self._after, self._fresh, self._any_role, self._any_base, self._one_duty = self.around = around
        self._only_duties_follow = around._replace(one_duty=False) == Surroundings(More.NOTHING, More.DUTIES)
        self._do, self._true, self._false = folder.apply, self._graph.constant(True), self._graph.constant(False)
        self._rosters = folder.inputs.program.scope.inputs.rosters
        self._ends: dict[Node, Ends] = {}
        self._settled: dict[Node, Node] = {}
        self._roles: dict[tuple[Node, bool], Node] = {}

    def of(self, node: Node) -> Ends:
        """Each end is in the node's frame, or constant."""
        if node not in self._ends:
            with self._folder.lock:
                low, high = self._make(folded) if (folded := self._folder.fold(node)) is node else self.of(folded)
                self._ends[node] = self._graph.lift(low, node.frame), self._graph.lift(high, node.frame)
        return self._ends[node]

    def settled(self, node: Node) -> Node:
        """True where the value is known. Equal ends do not show that if the value might be missing."""
        if node not in self._settled:
            with self._folder.lock:
                self._settled[node] = self._graph.lift(self._make_settled(self._folder.fold(node)), node.frame)
        return self._settled[node]

    def of_sequence(self, how: nodes.Aggregate, node: Node) -> Node:
        """The "first", "last" or "min" of a node's rows in each sequence."""
        with self._folder.lock:
            node = self._graph.lift(node, min(node.frame, Frame.LEG))
            while node.frame > Frame.ROSTER and not node.frame.calendar:
                kind = "first" if self._is_alone(node.frame) else how
                node = self._graph.gather(kind, node, node.frame, node.frame.above)
            return self._graph.gather(how, node, node.frame, Frame.ROSTER) if node.frame.calendar else node

    def _make(self, node: Node) -> Ends:
        op, args = node.op, node.args
        if node.frame is Frame.CONSTANT or (node.frame is Frame.MOVE and not self._varies_with_role(node)):
            return node, node
        if node.frame is Frame.MOVE and (roles := self._in_each_role(node)):
            return self._operations.hull((roles[0], roles[0]), (roles[1], roles[1]))
        if node.frame.calendar:
            return self._if_anything_is_added(node)
        if isinstance(op, nodes.Rowwise):
            return self._rowwise(node, op)
        match op:
            case nodes.Lift():
                return self.of(args[0])
            case nodes.Gather():
                return self._gather(node, op.how, self.of(args[0]))
            case nodes.Shift():
                return self._shift(node, op.step)
            case nodes.CrewFact(key):
                is_open = self._any_base or (key == "end" and self._after)
                return self._constants(node.range) if is_open else (node, node)
            case nodes.FirstIn():
                return self._first_in(node, op.parent)
            case nodes.Carry() if node.frame is Frame.DUTY and not node.reads & AHEAD:
                return self._constants(node.range) if self._before and not self._fresh else self._carry(node)
            case nodes.Carry() if self._only_duties_follow and not looks_ahead(node):
                return node, node
            case nodes.Carry():
                # This one can follow from more than closed duties.
                return self._if_anything_is_added(node)
            case nodes.Window():
                return self._window(node, op, [*map(self.of, args)])
            case PieceCall():
                return self._opaque(node)
            case nodes.Unknown() | nodes.LegColumn() | nodes.Given():
                return self._constants(node.range)
            case nodes.Constant() | nodes.DayOff():
                return node, node
        if isinstance(op, nodes.OfPeriods | PairingCall):
            return self._if_anything_is_added(node)
        assert_never(op)

    def _constants(self, range: Interval) -> Ends:
        return self._graph.constant(range.low), self._graph.constant(range.high)

    def _if_anything_is_added(self, node: Node) -> Ends:
        return self._constants(node.range) if self._before or self._after else (node, node)

    def _is_alone(self, frame: Frame) -> bool:
        """Whether a sequence has only one row in a frame."""
        alone = Frame.DUTY if self._one_duty else Frame.ROSTER if self._rosters else Frame.PAIRING
        return frame <= alone

    def _is_outer(self, frame: Frame, last: bool) -> Node:
        """True on each sequence's first row, or on its last."""
        if self._is_alone(frame):
            return self._true
        graph = self._graph
        return graph.shift(self._false, frame, 1, self._true) if last else graph.first_in(frame, Frame.ROSTER)

    def _on_each_end(self, node: Node, args: Sequence[Ends]) -> Ends:
        low, high = (self._folder.again(node, ends) for ends in zip(*args, strict=True))
        return low, high

    def _choose(self, test: Node, yes: Ends, no: Ends) -> Ends:
        return self._do(ops.IF, test, yes[0], no[0]), self._do(ops.IF, test, yes[1], no[1])

    def _rowwise(self, node: Node, op: nodes.Rowwise) -> Ends:
        if op in ops.LAZY and _is_exact(first := self.of(node.args[0])) and first[0].is_constant():
            if op is ops.IF:
                return self.of(node.args[1 if first[0].value else 2])
            return first if first[0].value == (op is ops.OR) else self.of(node.args[1])
        args = [*map(self.of, node.args)]
        if all(map(_is_exact, args)):
            return self._on_each_end(node, args)
        if op is ops.DEFINED:
            possibly = self._do(ops.AND, *(self._do(ops.DEFINED, end) for end in args[0]))
            return self._do(ops.AND, self.settled(node.args[0]), possibly), possibly
        if isinstance(op, LookupTable) and op.extremes:
            keys, call = self._graph.align(*(end for ends in args for end in ends))[0], self._graph.node
            low, high = (call(table, keys, node.frame, node.range, partial=node.partial) for table in op.extremes)
            return low, high
        return (isinstance(op, Operation) and self._operations.of(node, op, args)) or self._opaque(node)

    def _first_in(self, node: Node, parent: Frame) -> Ends:
        """A sequence's first row may not stay the first of its parent."""
        first = self._true if self._is_alone(node.frame) else node
        is_only = node.frame is Frame.PAIRING and not self._rosters
        if is_only or self._before < (More.LEGS if parent is Frame.DUTY else More.DUTIES):
            return first, first
        return self._do(ops.AND, self._do(ops.NOT, self._is_outer(node.frame, False)), first), first

    def _varies_with_role(self, node: Node) -> bool:
        return self._any_role and Reads.DEADHEADS in node.reads

    def _in_each_role(self, node: Node) -> Ends | None:
        """A move's value if its leg is operated, and if it is a deadhead. None if it reads the role some other way."""
        if any(not each.args and self._varies_with_role(each) and each.op != _DEADHEAD for each in node.walk()):
            return None
        return self._in_role(node, False), self._in_role(node, True)

    def _in_role(self, node: Node, deadhead: bool) -> Node:
        if not self._varies_with_role(node):
            return self._folder.fold(node)
        if (node, deadhead) not in self._roles:
            args = [self._in_role(arg, deadhead) for arg in node.args]
            self._roles[node, deadhead] = self._folder.again(node, args) if args else self._graph.constant(deadhead)
        return self._roles[node, deadhead]

    def _carry(self, node: Node) -> Ends:
        """A first duty has the default, which may itself be open. Later ones follow from closed duties."""
        start, is_open = self.of(node.args[0]), self._before or self._any_role
        if _is_exact(start) and not is_open and not self._one_duty:
            return node, node
        later = self._constants(node.range) if is_open else (node, node)
        return self._choose(self._is_outer(Frame.DUTY, False), start, later)

    def _make_settled(self, node: Node) -> Node:
        do, op, (low, high) = self._do, node.op, self.of(node)
        if low is high:
            return self._true
        if not node.partial:
            return do(ops.OR, low, do(ops.NOT, high)) if node.truth else self._operations.equal(low, high)
        if node.frame is Frame.MOVE and (roles := self._in_each_role(node)):
            return do(ops.EQUAL, *roles)
        if op in ops.LAZY:
            first = self.of(node.args[0])[0]
            if first.is_constant() and _is_exact(self.of(node.args[0])):
                return self.settled(node.args[2 if op is ops.IF and not first.value else 1])
            rest = [*map(self.settled, node.args[1:]), self._true][:2]
            return do(ops.AND, self.settled(node.args[0]), do(ops.IF, first, *(rest[::-1] if op is ops.OR else rest)))
        match op:
            case nodes.Shift(step):
                edge = self._false if self._is_open(node, step) else self.settled(node.args[1])
                if self._is_alone(node.frame):
                    return edge
                return self._graph.shift(self.settled(node.args[0]), node.frame, step, edge)
            case nodes.Gather(how):
                kind = how if how in nodes.FIRSTS + nodes.LASTS else "min"
                rows = self._graph.gather(kind, self.settled(node.args[0]), node.frame.below, node.frame)
                return do(ops.AND, do(ops.NOT, self._growing(node, how)), rows)
        return self._all_settled(node) if node.rowwise or isinstance(op, nodes.Lift) else self._false

    def _all_settled(self, node: Node) -> Node:
        settled = self._true
        for arg in node.args:
            settled = self._do(ops.AND, settled, self.settled(arg))
            if settled is self._false:
                break
        return settled

    def _opaque(self, node: Node) -> Ends:
        """A function with no interval form is exact where its arguments are settled, and elsewhere has its range."""
        if (settled := self._all_settled(node)) is self._true:
            return node, node
        return self._choose(settled, (node, node), self._constants(range_among_airports(self._folder.inputs, node)))

    def _is_open(self, shift: Node, step: int) -> bool:
        has_others = shift.frame >= (Frame.PAIRING if self._rosters else Frame.DUTY)
        return has_others and bool(self._before if step < 0 else self._after)

    def _shift(self, node: Node, step: int) -> Ends:
        default = self.of(node.args[1])
        if self._is_open(node, step):
            default = self._operations.hull(default, self._constants(node.args[0].range))
        return default if self._is_alone(node.frame) else self._on_each_end(node, [self.of(node.args[0]), default])

    def _growing(self, node: Node, kind: str) -> Node:
        """True for a parent that may gain rows which count: one at an open end of its sequence."""
        needs, growing = {Frame.DUTY: More.LEGS, Frame.PAIRING: More.DUTIES}.get(node.frame), self._false
        needs = More.DUTIES if self._rosters and node.frame is Frame.ROSTER else needs
        if needs and self._before >= needs and kind not in nodes.LASTS:
            growing = self._is_outer(node.frame, False)
        if needs and self._after >= needs and kind not in nodes.FIRSTS:
            growing = self._do(ops.OR, growing, self._is_outer(node.frame, True))
        return growing

    def _gather(self, node: Node, kind: str, rows: Ends) -> Ends:
        """More rows loosen one end of a parent's interval, or both."""
        added = self._joining(node.args[0]) if self._joining and node.frame is Frame.DUTY else None
        (least, most), growing = added or node.args[0].range, self._growing(node, kind)
        loose = {
            "sum": (-HUGE if least < 0 else None, HUGE if most > 0 else None),
            "min": (least, None),
            "earliest": (least, None),
            "max": (None, most),
            "latest": (None, most),
        }.get(kind, (least, most))

        def end(rows: Node, widest: float | None, extreme: Operation) -> Node:
            is_plain = rows.is_constant() and (is_infinite(rows) or self._is_alone(node.frame.below))
            own = rows if is_plain else self._folder.again(node, [rows])
            if widest is None:
                return own
            wide = self._graph.constant(widest)
            # The legs that are there already may lie outside the range of those to come.
            wide = self._operations.either(extreme, own, wide) if added and kind != "sum" else wide
            return self._do(ops.IF, growing, wide, own)

        return end(rows[0], loose[0], ops.MIN), end(rows[1], loose[1], ops.MAX)

    def _window(self, node: Node, window: nodes.Window, args: list[Ends]) -> Ends:
        """At least what the narrowest window holds of the shortest spans."""
        if not self._before and all(map(_is_exact, args)):
            return self._on_each_end(node, args)
        (edges, spans), zero = window.split(args), self._graph.constant(0)
        inward = [edges[0][0]] if window.rolling else [edges[0][1], edges[1][0]]
        for start, end, weight in spans:
            inward += [start[1], end[0], self._operations.either(ops.MAX, weight[0], zero)]
        edge_nodes, span_nodes = window.split(inward)
        is_empty = any(map(is_infinite, edge_nodes)) or all(
            is_infinite(start) or is_infinite(end) or weight is zero for start, end, weight in span_nodes
        )
        lifted = tuple(self._graph.lift(arg, node.frame) for arg in inward)
        # A piece of a roster is judged quickly, and so without its history.
        window = replace(window, history=None) if self._before and self._rosters else window
        least = zero if is_empty else self._graph.node(window, lifted, node.frame, Interval(0.0, HUGE), partial=False)
        return least, self._graph.constant(HUGE)
