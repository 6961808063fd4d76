"""The tape: a part of the graph as bytecode in flat arrays, one instruction for each node."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache, cached_property
from typing import Any, assert_never, cast

import numpy as np

from legality.engine.evaluation.compiled import codes
from legality.engine.evaluation.compiled.lowering import CrewInput, Instruction, Lowering
from legality.rules.compiling.program import Program
from legality.rules.graph import nodes
from legality.rules.graph import operations as ops
from legality.rules.graph.frames import Frame
from legality.rules.graph.lookup_tables import LookupTable
from legality.rules.graph.nodes import Node, Reads
from legality.rules.graph.operations import AirportFunction, Operation
from legality.rules.graph.plugin_calls import ArrayCall, PairingCall, PieceCall
from legality.rules.graph.values import Column

_FRAMES = {Frame.ROSTER: codes.ROSTER, Frame.PAIRING: codes.PAIRING, Frame.DUTY: codes.DUTY}
_GATHERS = {"sum": codes.SUM, "min": codes.LEAST, "max": codes.MOST}
_GATHERS |= dict.fromkeys(nodes.FIRSTS, codes.FIRST) | dict.fromkeys(nodes.LASTS, codes.LAST)
_OPERATIONS = dict.fromkeys(ops.COMPILED, codes.ROWWISE) | {ops.IF: codes.IF, ops.AND: codes.AND, ops.OR: codes.OR}
_AIRPORT_FUNCTIONS = {
    ops.OFFSET: codes.OFFSET,
    ops.FROM_LOCAL: codes.INSTANT,
    ops.STARTS["day"]: codes.DAY_START,
    ops.STARTS["month"]: codes.MONTH_START,
    ops.STARTS["year"]: codes.YEAR_START,
    ops.OVERLAP: codes.OVERLAP,
    ops.NIGHTS: codes.NIGHTS,
    ops.LONGITUDE: codes.LONGITUDE,
    ops.LATITUDE: codes.LATITUDE,
    ops.LONGITUDE_DIFFERENCE: codes.LONGITUDE_DIFFERENCE,
    ops.SAME_AIRPORT: codes.SAME_AIRPORT,
    ops.AS_PLACES: codes.AS_PLACES,
}
# The machine reads where a few arguments are before it knows whether a node has so many.
SPARE = 6


class Tape:
    """`roots` are the wanted nodes that the machine can work out, truths first. NumPy does those that are `left_out`.

    If `moves_known`, whatever depends on one move alone is an input. Otherwise only the legs' own columns are.
    `inputs` are nodes, by the opcode that reads them, and `pasts` the earlier totals that windows need. Of a root in a
    calendar's frame, the machine says only whether it holds all through each roster. Those that are `unpublished` are
    right only if no roster was published.
    """

    def __init__(self, program: Program, wanted: Sequence[Node], moves_known: bool) -> None:
        self._recurrences, self.moves_known = program.scope.recurrences, moves_known
        self._opcode, self._lowering, self._itself = cache(self._opcode_of), Lowering(program), cache(self._in_place_of)
        self._pool: list[int] = []
        self._data: list[float] = []
        self.inputs: dict[int, list[Node]] = {opcode: [] for opcode in codes.INPUTS}
        self.pasts = self._lowering.pasts
        targets = {root: self._target(root) for root in wanted if root.frame not in (Frame.CONSTANT, Frame.MOVE)}
        fit = {root: node for root, node in targets.items() if self._has_rows(node)}
        takes_all = self._can_do(*fit.values())
        self.roots = sorted((root for root in fit if takes_all or self._can_do(fit[root])), key=lambda it: not it.truth)
        self.left_out = [root for root in targets if root not in self.roots]
        self.truths = sum(root.truth for root in self.roots)
        self.unpublished = [root for root in self.roots if Reads.CALENDAR in root.reads and _reads_published(root)]
        self.duty_break = program.duty_break
        self.splits = Reads.CALENDAR not in self.duty_break.reads and self._can_do(self.duty_break)
        listed = [self.duty_break if self.splits else program.graph.constant(False), *(fit[it] for it in self.roots)]
        self._numbers = {node: number for number, node in enumerate(self._under(*listed))}
        # A frame needs more frames than any that it is made from.
        grids = [self._lowering.grid(frame).rows for frame in self._calendars(self._numbers)]
        grids.sort(key=lambda grid: len(self._calendars(self._under(grid))))
        self._frames = _FRAMES | {grid.frame: number for number, grid in enumerate(grids, codes.CALENDARS)}
        lines = [self._instruction(node) for node in self._numbers]
        order = [self._number(node) for node in (listed[0], *grids, *listed[1:])]
        code, pool, numbers = (np.array(each, np.int64) for each in (lines, [*self._pool, *[0] * SPARE], order))
        code = np.column_stack((code, _uses(code, pool[:-SPARE], numbers, 1 + len(grids))))
        self.arrays = code, pool, np.array([*self._data, 0], float), numbers
        self.move_readers = np.flatnonzero(code[:, codes.OP] == codes.OF_MOVE)
        self.frames: list[int] = code[numbers[1 + len(grids) :], codes.FRAME].tolist()

    def _target(self, root: Node) -> Node:
        return self._lowering.always(root) if root.frame.calendar and root.truth else root

    def _has_rows(self, target: Node) -> bool:
        """Whether the machine's result would have the rows of a roster, pairing, duty or leg, as the target does."""
        return not target.frame.calendar and min(self._itself(target).frame, Frame.LEG) is target.frame

    def _in_place_of(self, node: Node) -> Node:
        """On a tape, a truth is a number already, a move's value is that of its leg, and calendars are lowered."""
        if node.op is ops.AS_NUMBER or (isinstance(node.op, nodes.Lift) and node.args[0].frame is Frame.MOVE):
            return self._itself(node.args[0])
        if node.frame is Frame.MOVE and self.moves_known:
            return node
        return self._lowering.fused(node) if (lowered := self._lowering.of(node)) is node else self._itself(lowered)

    def _under(self, *roots: Node) -> Iterator[Node]:
        """All that the machine needs for some nodes, with the nodes that make their frames."""

        def needs(node: Node) -> Iterator[Node]:
            op: object = node.op
            yield from map(self._itself, self._arguments(node))
            for frame in (node.frame, op.other) if isinstance(op, Instruction) else (node.frame,):
                if frame.calendar:
                    yield self._lowering.grid(frame).rows

        return nodes.reachable(map(self._itself, roots), needs)

    @staticmethod
    def _calendars(among: Iterable[Node]) -> list[Frame]:
        return list(dict.fromkeys(node.frame for node in among if node.frame.calendar))

    def _can_do(self, *roots: Node) -> bool:
        return None not in map(self._opcode, self._under(*roots))

    def _opcode_of(self, node: Node) -> int | None:
        """None where the machine has no instruction for the node."""
        if isinstance(own := cast(object, node.op), Instruction | CrewInput):
            return own.opcode if isinstance(own, Instruction) else codes.OF_CREW
        if node.frame is Frame.MOVE and self.moves_known:
            return codes.OF_MOVE
        match op := node.op:
            case Operation():
                return _OPERATIONS.get(op)
            case AirportFunction():
                return _AIRPORT_FUNCTIONS.get(op)
            case nodes.Constant():
                return codes.CONSTANT
            case nodes.LegColumn() | nodes.Given():
                return codes.OF_MOVE
            case nodes.DayOff():
                return codes.OF_LEG
            case nodes.CrewFact():
                return codes.OF_CREW
            case nodes.Lift():
                return codes.LIFT
            case nodes.FirstIn(parent):
                return None if node.frame.calendar and parent is not Frame.ROSTER else codes.FIRST_IN
            case nodes.Shift(step):
                return codes.PREVIOUS if step < 0 else codes.NEXT
            case nodes.Gather(how):
                return _GATHERS[how]
            case LookupTable():
                return codes.LOOKUP
            case nodes.Window():
                return codes.WINDOW
            case nodes.Carry():
                # The machine would not know that the nodes of a lowered one change with each turn.
                plain = (self._lowering.of(it) is it for it in self._between(node))
                return codes.CARRY if all(plain) else None
        if isinstance(op, nodes.OfPeriods | nodes.Unknown | nodes.Labelled | ArrayCall | PairingCall | PieceCall):
            return None
        assert_never(op)

    def _arguments(self, node: Node) -> Sequence[Node]:
        """A carried value has all of its recurrence: the members, their first values and updates, and those between."""
        if isinstance(node.op, nodes.Carry):
            updates = self._recurrences[node].updates
            return [*updates, *(member.args[0] for member in updates), *updates.values(), *self._between(node)]
        # A duty gathers straight from the moves. Elsewhere, reading one more input costs more than it spares.
        if self.moves_known and isinstance(node.op, nodes.Gather) and node.frame is Frame.DUTY:
            return [self._lowering.of_move(node.args[0]) or node.args[0]]
        return () if self._opcode(node) in codes.INPUTS else node.args

    def _between(self, carried: Node) -> list[Node]:
        recurrence = self._recurrences[carried]
        return [each for each in recurrence.dependents - recurrence.updates.keys() if each.op is not ops.AS_NUMBER]

    def _number(self, node: Node) -> int:
        return self._numbers[self._itself(node)]

    def _instruction(self, node: Node) -> list[int]:
        opcode, args = self._opcode(node), self._arguments(node)
        assert opcode is not None
        self._pool += map(self._number, args)
        frame, first = self._frames.get(node.frame, codes.LEG), len(self._pool) - len(args)
        return [opcode, frame, first, len(args), self._operand(node, opcode)]

    def _operand(self, node: Node, opcode: int) -> int:
        """An instruction's `DATA`, whose meaning depends on its opcode."""
        if opcode in codes.INPUTS:
            self.inputs[opcode].append(node)
            return len(self.inputs[opcode]) - 1
        if isinstance(own := cast(object, node.op), Instruction):
            return self._frames.get(own.other, codes.LEG)
        match op := node.op:
            case Operation():
                return ops.COMPILED.index(op)
            case nodes.Constant(value):
                return self._stored([value])
            case nodes.FirstIn(parent):
                return _FRAMES[parent]
            case LookupTable():
                edges = [value for axis in op.axes for value in (len(axis.edges), *axis.edges)]
                return self._stored([*edges, *op.cells.ravel().tolist()])
            case nodes.Window():
                return 2 * self._lowering.past(op.history) + op.rolling
            case nodes.Carry():
                return len(self._recurrences[node].updates)
        return 0

    def _stored(self, values: Sequence[Any]) -> int:
        self._data += map(float, values)
        return len(self._data) - len(values)


def _uses(code: Column, pool: Column, targets: Column, framing: int) -> Column:
    """The first few targets make frames. They are kept, and so is all that a recurrence reads at each turn."""
    uses = np.bincount(np.append(pool, targets), minlength=len(code))
    readers = np.arange(len(code)).repeat(code[:, codes.COUNT])
    repeated = pool[code[readers, codes.OP] == codes.CARRY]
    uses[targets[:framing]] = uses[repeated] = uses[pool[np.isin(readers, repeated)]] = codes.KEPT
    return uses


def _reads_published(root: Node) -> bool:
    return bool(nodes.of_kind(nodes.Published, nodes.reachable([root], lambda it: it.sources + _like(it))))


def _like(node: Node) -> tuple[Node, ...]:
    """What says which days form the runs that a node reads."""
    members = node.op.members.like if isinstance(node.op, nodes.Collect | nodes.Within) else ()
    return node.frame.like + members


class LazyTape:
    """The tape of some nodes, which is made only once the machine is there to run it."""

    def __init__(self, program: Program, wanted: Sequence[Node], *, moves_known: bool) -> None:
        self._program, self._wanted, self._moves_known = program, wanted, moves_known

    @cached_property
    def tape(self) -> Tape:
        return Tape(self._program, self._wanted, self._moves_known)
