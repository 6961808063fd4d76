"""Hashes of the state that a prefix leaves a rule in, so that a search can treat prefixes with one hash as equal.

This is partial evaluation. A settled row's key is that of its value. Any other row's is made of its arguments' keys, so
two rows with one key are the same function of what is still unknown. Keys have 64 bits, and collisions are ignored.
"""

from collections.abc import Iterable, Iterator
from typing import assert_never

import numpy as np

from legality.engine.evaluation.evaluator import Evaluation
from legality.engine.search.intervals import Intervals
from legality.engine.search.watches import Watched
from legality.rules.graph import nodes
from legality.rules.graph import operations as ops
from legality.rules.graph.frames import Frame
from legality.rules.graph.nodes import Node
from legality.rules.graph.plugin_calls import PairingCall, PieceCall
from legality.rules.graph.values import BEYOND, Column, uniform

_UNKNOWN = np.uint64(0x2545F4914F6CDD1D)
_ODD, _SHIFT = np.uint64(0x9E3779B97F4A7C15), np.uint64(31)
# Instants of a leg, duty or rest that cannot come before the last arrival of the duty before.
_LATER = ("leg.departure", "leg.arrival", "duty.start", "duty.report", "duty.release", "duty.on_blocks", "rest.start")
# These read no other row, or else make a watch that has `advice`, whose keys stand for every move.
_OF_ARGUMENTS = nodes.Rowwise | nodes.Leaf | nodes.FirstIn | PieceCall | nodes.OfPeriods | PairingCall


def mixed(keys: Iterable[Column]) -> Column:
    """One key for several in order. It is worked out in place, since a new array for each step costs more than it."""
    found: Column = _UNKNOWN
    with np.errstate(over="ignore"):
        for key in keys:
            found *= _ODD
            found += _UNKNOWN
            found += key
            for _ in range(2):
                found ^= found >> _SHIFT
                found *= _ODD
            found ^= found >> _SHIFT
    return found


def key_of(value: Column) -> Column:
    return mixed([np.asarray(value + 0.0, np.float64).view(np.uint64)])


class StateHashes:
    """For prefixes, or for lone duties if the bounds leave open what comes before."""

    def __init__(self, evaluation: Evaluation, bounds: Intervals) -> None:
        self._exact, self._frames, self._bounds = evaluation, evaluation.frames, bounds
        self._alone = bool(bounds.around.before)
        self._keys: dict[Node, Column] = {}
        self._ordered: dict[Node, Column] = {}
        self._rank_keys: dict[Frame, Column] = {}

    def state(self, watched: Watched) -> Column:
        """For each prefix, a key of all that a later duty can read of it."""
        if watched.advice:
            return mixed([self._whole(), key_of(self._exact.batch.bases)])
        root = watched.root
        own = self._sum(self._pending(root), root.frame) if root.frame >= Frame.DUTY else self.of(root)
        return self._frames.full(mixed([own, *self._remembered(watched)]), Frame.ROSTER)

    def mark(self, watched: Watched) -> Column:
        """For each duty, a key of all that it brings to any prefix."""
        if watched.advice:
            return self._whole()
        keys = self._frames.full(mixed(self._brought(watched)), Frame.ROSTER)
        several = self._frames.starts(Frame.DUTY, Frame.ROSTER) < self._frames.ends(Frame.DUTY, Frame.ROSTER)
        return np.where(several, self._whole(), keys) if several.any() else keys

    def _remembered(self, watched: Watched) -> Iterator[Column]:
        """The keys of what later rows will read of the prefix."""
        for node in watched.parts:
            match op := node.op:
                case nodes.Shift():
                    if op.step < 0 and node.frame >= Frame.DUTY:
                        yield self._last(self.of(node.args[0]), node.frame)
                case nodes.Carry():
                    yield self._last(key_of(self._exact.value(op.update)), node.frame)
                case nodes.Lift():
                    if node.args[0].frame < Frame.DUTY <= node.frame:
                        yield self.of(node.args[0])
                case nodes.CrewFact():
                    yield self.of(node)
                case nodes.Window():
                    yield self._visible(node, op)
                case _ if not isinstance(op, (_OF_ARGUMENTS, nodes.Gather)):
                    assert_never(op)

    def _brought(self, watched: Watched) -> Iterator[Column]:
        """The keys of what a duty adds to the rule, and of what its neighbours read of it."""
        root = watched.root
        if root.frame is Frame.DUTY or (root.frame is Frame.LEG and not watched.rule):
            yield self._in_order(root)
        elif root.frame is Frame.LEG:
            yield self._sum(self._gathered("min", root, Frame.DUTY), Frame.DUTY)
        for node in watched.parts:
            match op := node.op:
                case nodes.Shift():
                    if node.frame >= Frame.DUTY:
                        edge = self._frames.ends if op.step < 0 else self._frames.starts
                        yield self._frames.full(self.of(node.args[0]), node.frame)[edge(node.frame, Frame.ROSTER)]
                case nodes.Gather():
                    if node.frame is Frame.PAIRING:
                        yield self._in_order(node.args[0])
                case nodes.Carry() | nodes.Window():
                    yield from map(self._in_order, node.sources)
                case _ if not isinstance(op, (_OF_ARGUMENTS, nodes.Lift)):
                    assert_never(op)

    def of(self, node: Node) -> Column:
        if node not in self._keys:
            settled = self._settled(node)
            if (everywhere := uniform(settled)) is False:
                self._keys[node] = self._open(node)
            else:
                known = key_of(self._value(node))
                self._keys[node] = known if everywhere else np.where(settled, known, self._open(node))
        return self._keys[node]

    def _settled(self, node: Node) -> Column:
        return np.asarray(self._exact.value(self._bounds.settled(node)))

    def _value(self, node: Node) -> Column:
        return self._exact.value(self._bounds.of(node)[0])

    def _open(self, node: Node) -> Column:
        """The keys of the rows that are not settled."""
        frames, op, args = self._frames, node.op, node.args
        if op is ops.IF:
            test, yes, no = map(self.of, args)
            taken = mixed([test, np.where(self._value(args[0]), yes, no)])
            return np.where(self._settled(args[0]), taken, mixed([test, yes, no]))
        if isinstance(op, _OF_ARGUMENTS):
            return mixed(map(self.of, args))
        match op:
            case nodes.Lift():
                return frames.lift(self.of(args[0]), args[0].frame, node.frame)
            case nodes.Shift():
                # A prefix that goes on never takes the default of what comes next.
                unused = op.step > 0 and node.frame >= Frame.DUTY and not self._alone
                edge = _UNKNOWN if unused else mixed([self.of(args[1])])
                return frames.shift(self.of(args[0]), edge, node.frame, op.step)
            case nodes.Gather():
                if node.frame is Frame.PAIRING and (self._alone or op.how in nodes.LASTS):
                    return _UNKNOWN
                return self._gathered(op.how, args[0], node.frame)
            case nodes.Window() | nodes.Carry():
                return self._rank_key(node.frame) if self._alone else key_of(self._exact.value(node))
        assert_never(op)

    def _gathered(self, kind: str, node: Node, parent: Frame) -> Column:
        """The settled rows count as their total, so that the order in which they came is forgotten."""
        frames, frame = self._frames, parent.below
        if kind not in ("sum", "min", "max"):
            return frames.gather(kind, self.of(node), parent)
        neutral = {"sum": 0.0, "min": BEYOND, "max": -BEYOND}[kind]
        known = frames.full(np.where(self._settled(node), self._value(node) + 0.0, neutral), frame)
        return mixed([key_of(frames.gather(kind, known, parent)), self._sum(self._pending(node), frame, parent)])

    def _pending(self, node: Node) -> Column:
        return np.where(self._settled(node), np.uint64(0), self.of(node))

    def _visible(self, node: Node, window: nodes.Window) -> Column:
        """The spans that the window of a later row can reach."""
        frames, frame, scope = self._frames, node.frame, self._exact.program.scope
        edges, spans = window.split(node.args)
        later = {scope.known(name).node for name in _LATER}
        starts = {start.unlifted for start, _, _ in spans}
        opens = np.float64(-BEYOND)
        if window.rolling and starts <= later:
            landed = self._last(self._exact.on(scope.known("leg.arrival").node, Frame.LEG), Frame.LEG)
            opens = frames.lift(landed, Frame.ROSTER, frame) - edges[0].value
        parts = []
        for span in spans:
            start, end, weight = (self._exact.on(part, frame) for part in span)
            start = np.maximum(start, opens)
            keys = np.where((start < end) & (weight > 0), mixed(map(key_of, (start, end, weight))), np.uint64(0))
            parts.append(self._sum(keys, frame))
        return mixed(parts)

    def _whole(self) -> Column:
        """A key of all of each sequence's moves, in order."""
        return self._sum(mixed([key_of(self._frames.moves), self._rank_key(Frame.LEG)]), Frame.LEG)

    def _in_order(self, node: Node) -> Column:
        if node.frame is Frame.CONSTANT:
            return _UNKNOWN
        if node not in self._ordered:
            self._ordered[node] = self._sum(mixed([self.of(node), self._rank_key(node.frame)]), node.frame)
        return self._ordered[node]

    def _rank_key(self, frame: Frame) -> Column:
        if frame not in self._rank_keys:
            self._rank_keys[frame] = key_of(self._ranks(frame) if self._has_several(frame) else np.float64(0))
        return self._rank_keys[frame]

    def _has_several(self, frame: Frame, parent: Frame = Frame.ROSTER) -> bool:
        """Whether any parent has more than one row. Marks are those of lone duties, where few have."""
        return self._frames.size(frame) > self._frames.size(parent)

    def _ranks(self, frame: Frame) -> Column:
        frames = self._frames
        return np.arange(frames.size(frame)) - frames.lift(frames.starts(frame, Frame.ROSTER), Frame.ROSTER, frame)

    def _sum(self, keys: Column, frame: Frame, parent: Frame = Frame.ROSTER) -> Column:
        keys = self._frames.full(keys, frame)
        return np.add.reduceat(keys, self._frames.starts(frame, parent)) if self._has_several(frame, parent) else keys

    def _last(self, column: Column, frame: Frame) -> Column:
        return self._frames.full(column, frame)[self._frames.ends(frame, Frame.ROSTER)]
