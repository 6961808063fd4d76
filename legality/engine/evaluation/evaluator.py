"""The evaluator: the value of any node of a ruleset's graph, on every row of a batch."""

from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np

from legality.engine.columns.crews import Crews
from legality.engine.columns.moves import Moves
from legality.engine.evaluation.frames import Frames, duty_starts, pairing_starts
from legality.model.legs import Pairing
from legality.model.rosters import GroundLeg
from legality.plugins.calls import ArrayCall
from legality.rules.compiling.functions import AS_PLACES, SAME, Labelled
from legality.rules.compiling.program import Program
from legality.rules.graph.nodes import Frame, Node, Recurrence
from legality.rules.graph.operations import OPERATIONS, Column, uniform
from legality.stream import Batch

# Enough legs to spread the cost of each NumPy call, and few enough for columns to stay near the processor.
CHUNK = 100_000
_EDGES = {"first": 0, "earliest": 0, "last": 1, "latest": 1}


class Evaluation:
    """Works out each node once, and only if it is asked for. The batch's bases are rows of `crews`."""

    def __init__(self, program: Program, table: Moves, batch: Batch, crews: Crews) -> None:
        self.program, self.table, self.batch, self.crews = program, table, batch, crews
        find_pairings = partial(pairing_starts, bases=crews.column("base")) if crews.rosters else None
        find_duties = partial(duty_starts, program=program, on=self.on)
        self.frames = Frames(table, batch.moves, batch.offsets, find_duties, find_pairings)
        self._values: dict[Node, Column] = {}
        self._pairings: list[Pairing | None] = []

    def __enter__(self) -> "Evaluation":
        return self

    def __exit__(self, *_: object) -> None:
        # The frames refer back to this object, and its columns are too large to wait for the cycle collector.
        del self.frames, self._values

    def value(self, node: Node) -> Column:
        if node.op == "constant":
            return node.data
        values = self.table.values if node.frame is Frame.MOVE else self._values
        if (found := values.get(node)) is None:
            found = self._compute(node)
            if node.frame is Frame.MOVE and found.ndim and len(found) and uniform(found == found[0]):
                # What is the same on every leg costs nothing from here on, and lets whole branches be skipped.
                found = found[0]
            values[node] = found
        return found

    def on(self, node: Node, frame: Frame) -> Column:
        """The node's value for each row of a frame that sees it."""
        return self.frames.full(self.frames.lift(self.value(node), node.frame, frame), frame)

    def _compute(self, node: Node) -> Column:
        frames, args = self.frames, node.args
        match node.op:
            case "if":
                if (taken := uniform(self.value(args[0]))) is not None:
                    return self.value(args[1] if taken else args[2])
            case "and" | "or":
                if (first := uniform(self.value(args[0]))) is not None:
                    return np.bool_(first) if first == (node.op == "or") else self.value(args[1])
            case "column":
                return self.table.column(node.data)
            case "given":
                return self.table.given(node.data)
            case "crew":
                column = self.crews.column(node.data)
                return column[0] if len(column) == 1 else column[self.batch.bases]
            case "lift":
                return frames.lift(self.value(args[0]), args[0].frame, node.frame)
            case "first_in":
                return frames.mark(node.frame, frames.starts(node.frame, node.data))
            case "shift":
                value, default = map(self.value, args)
                if not value.ndim and not default.ndim and value == default:
                    return value
                return frames.shift(value, default, node.frame, node.data)
            case "gather":
                if node.data in _EDGES and args[0].op == "lift" and args[0].args[0].frame is Frame.MOVE:
                    # Only a duty's outer leg is read, so the column is never spread over all the legs.
                    value = self.value(args[0].args[0])
                    return value.take(frames.outer_moves(_EDGES[node.data])) if value.ndim else value
                return frames.gather(node.data, self.value(args[0]), node.frame)
            case "window":
                return self.window(node, [self.value(arg) for arg in args])
            case "carry":
                self._carry(node.data[1], node.data[1].needed_for(node))
                return self._values[node]
            case "pairing_call":
                return node.data(self._whole_pairings(), self.table.texts)
        return self.apply(node, [self.value(arg) for arg in args])

    def apply(self, node: Node, args: Sequence[Column]) -> Column:
        """A rowwise node, on any rows of its arguments."""
        if node.op == "lookup":
            return node.data.look_up(*args)
        if node.op != "call":
            return OPERATIONS[node.op].apply(*args)
        if isinstance(node.data, str):
            owner = self.table.places if node.data in (SAME, AS_PLACES) else self.table.clocks
            return getattr(owner, node.data)(*args)
        if isinstance(node.data, Labelled):
            return self.table.places.as_labelled(node.data.labels, *args)
        return node.data(args, self.table.texts) if isinstance(node.data, ArrayCall) else node.data(*args)

    def window(self, node: Node, args: Sequence[Column]) -> Column:
        from legality.engine.evaluation import windows

        frames, frame = self.frames, node.frame
        edges, spans = node.data.split([frames.full(arg, frame) for arg in args])
        past = self.crews.past(node.data.history) if node.data.history else None
        return windows.totals(edges, spans, frames.starts(frame, Frame.ROSTER), past)

    def _carry(self, recurrence: Recurrence, updates: Mapping[Node, Node]) -> None:
        """Step through all rosters together: every first duty, then every second, and so on."""
        states = {node: np.array(self.on(node.args[0], Frame.DUTY)) for node in updates}
        rows = self.frames.starts(Frame.DUTY, Frame.ROSTER)
        last = self.frames.ends(Frame.DUTY, Frame.ROSTER)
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
            elif node.op == "if" and (taken := uniform(step(node.args[0]))) is not None:
                known[node] = step(node.args[1] if taken else node.args[2])
            elif node.op in ("and", "or") and uniform(step(node.args[0])) == (node.op == "or"):
                known[node] = np.bool_(node.op == "or")
            else:
                known[node] = self.apply(node, [step(arg) for arg in node.args])
        return known[node]

    def _whole_pairings(self) -> list[Pairing | None]:
        """Each pairing with only its flights, or None if it has none."""
        if not self._pairings:
            frames, moves = self.frames, self.batch.moves.tolist()
            legs = {move: leg for move in set(moves) if not isinstance(leg := self.table.leg(move), GroundLeg)}
            crews = self.batch.bases[frames.owners(Frame.PAIRING, Frame.ROSTER)].tolist()
            starts = frames.starts(Frame.LEG, Frame.PAIRING).tolist()
            for crew, start, stop in zip(crews, starts, [*starts[1:], len(moves)], strict=True):
                flights = [legs[move] for move in moves[start:stop] if move in legs]
                self._pairings.append(Pairing("", self.crews.bases[crew], flights) if flights else None)
        return self._pairings
