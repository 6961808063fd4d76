"""Running a tape on a batch: its inputs from the tables, and its results as the evaluator's columns."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import Any, Protocol

import numpy as np

from legality.engine.columns.crews import Crews
from legality.engine.columns.moves import RELEASE, REPORT, Moves
from legality.engine.evaluation.compiled import codes
from legality.engine.evaluation.compiled.fallbacks import Fallback
from legality.engine.evaluation.compiled.loading import machine
from legality.engine.evaluation.compiled.lowering import CrewInput, TimeOff
from legality.engine.evaluation.compiled.tape import LazyTape, Tape
from legality.engine.evaluation.frames import Frames
from legality.errors import InputError
from legality.rules.graph.frames import Frame
from legality.rules.graph.nodes import CrewFact, Node, Reads
from legality.rules.graph.values import Column
from legality.stream import Batch

_NO_MARKS, _NOTHING, _NO_STARTS = np.zeros((0, 0), bool), np.zeros((0, 0)), np.zeros((0, 0), np.int64)
_MOST_TRIES = 200


class Evaluating(Protocol):
    table: Moves
    batch: Batch
    crews: Crews
    frames: Frames
    shares_periods: bool

    def value(self, node: Node) -> Column: ...

    @property
    def any_published(self) -> bool: ...


def results(lazy: LazyTape, evaluation: Evaluating) -> dict[Node, Column]:
    """The values of the tape's roots. There are none if the machine is not there, or meets what may be an error."""
    if not evaluation.batch.size:
        return {}
    if (run := machine(len(evaluation.batch.moves))) is None:
        Fallback.NOT_LOADED.record()
        return {}
    if lazy.tape.left_out:
        Fallback.UNSUPPORTED.record()
    with suppress(InputError):
        if (found := _run(run, lazy.tape, evaluation) if lazy.tape.roots else {}) is not None:
            return found
    Fallback.GAVE_UP.record()
    return {}


def _run(run: Callable[..., Any], tape: Tape, evaluation: Evaluating) -> dict[Node, Column] | None:
    """The machine stops at each fact of an airport that it lacks, and starts again once that is looked up."""
    table, (code, of_moves), marks = evaluation.table, _of_moves(tape, evaluation), _marks(tape, evaluation)
    arrays, inputs = (code, *tape.arrays[1:]), (of_moves, *_other_inputs(tape, evaluation))
    moves, offsets, crews = (np.require(column, np.int32, ("C", "W")) for column in evaluation.batch)
    for _ in range(_MOST_TRIES):
        false = np.empty((tape.truths + 1, len(moves) + 1), bool)
        amounts = np.empty((len(tape.roots) - tape.truths, len(moves)))
        state = run(arrays, inputs, table.atlas.arrays, moves, offsets, crews, marks, false, amounts)
        why, what, *sizes = state.tolist()
        if why == codes.DONE:
            found = _columns(tape, false, amounts, sizes)
            for root in _misread(tape, evaluation):
                found.pop(root, None)
            if marks is _NO_MARKS and not tape.duty_break.is_constant():
                found[tape.duty_break] = false[-1, :-1]
            return found
        if why == codes.GAVE_UP:
            break
        _learn(table, why, what)
    return None


def _misread(tape: Tape, evaluation: Evaluating) -> Sequence[Node]:
    """The roots that read what the machine is not given: other crews' periods, or a published roster."""
    if evaluation.shares_periods:
        return [root for root in tape.roots if Reads.CALENDAR in root.reads]
    return tape.unpublished if tape.unpublished and evaluation.any_published else ()


def _columns(tape: Tape, false: Column, amounts: Column, sizes: Sequence[int]) -> dict[Node, Column]:
    found: dict[Node, Column] = dict.fromkeys(tape.roots, np.True_)
    for at in false[:, -1].nonzero()[0].tolist():
        found[tape.roots[at]] = ~false[at, : sizes[tape.frames[at]]]
        if tape.roots[at].frame.calendar:
            del found[tape.roots[at]]
    for at, column in enumerate(amounts, tape.truths):
        found[tape.roots[at]] = column[: sizes[tape.frames[at]]]
    return found


def _marks(tape: Tape, evaluation: Evaluating) -> Column:
    """The legs that begin a duty and a pairing, unless the machine can find them itself."""
    table, frames = evaluation.table, evaluation.frames
    if tape.splits and not (evaluation.crews.rosters or table.given(REPORT).ndim or table.given(RELEASE).ndim):
        return _NO_MARKS
    marks = np.zeros((2, frames.size(Frame.LEG)), bool)
    marks[0, frames.starts(Frame.LEG, Frame.DUTY)] = marks[1, frames.starts(Frame.LEG, Frame.PAIRING)] = True
    return marks


def _of_moves(tape: Tape, evaluation: Evaluating) -> tuple[Column, Column]:
    """A table's tapes share one array of inputs. Gives that, after the tape's code with its rows in it.

    A row has all the operated moves and then the deadheads, which are rare and would only fill the processor's cache.
    """
    table, wanted, code = evaluation.table, tape.inputs[codes.OF_MOVE], tape.arrays[0]
    rows, packed = table.packed.get(codes.OF_MOVE, ({}, _NOTHING))
    if more := [node for node in wanted if node not in rows]:
        if tape.moves_known:
            added = _packed(more, lambda node: _operated_first(evaluation.value(node)), len(table))
        else:
            added = _packed_leaves(table, more)
        packed = np.concatenate((packed, added)) if rows else added
        rows = rows | {node: row for row, node in enumerate(more, len(rows))}
        table.packed[codes.OF_MOVE] = rows, packed
    if len(more) < len(rows):
        code = code.copy()
        code[tape.move_readers, codes.DATA] = [rows[node] for node in wanted]
    return code, packed


def _packed_leaves(table: Moves, leaves: Sequence[Node]) -> Column:
    """The same straight from the legs' columns. Most leaves are attributes that no leg states, and so are zero."""
    count = len(table.legs)
    packed, flat = np.zeros((len(leaves), 2 * count + 1)), []
    halves = packed[:, :-1].reshape(len(leaves), 2, count)
    for at, leaf in enumerate(leaves):
        if (column := table.leaf_of_legs(leaf)) is None:
            halves[at] = table.leaf(leaf).reshape(-1, 2).T
        elif column.ndim:
            halves[at] = column
        else:
            flat.append(at)
    packed[flat, -1] = 1
    return packed


def _operated_first(column: Column) -> Column:
    return column.reshape(-1, 2).T.ravel() if column.ndim else column


def _other_inputs(tape: Tape, evaluation: Evaluating) -> tuple[Column, ...]:
    crews, inputs = evaluation.crews, tape.inputs
    if tape not in crews.packed:
        of_crews = _packed(inputs[codes.OF_CREW], partial(_of_crews, evaluation.table, crews), len(crews.bases))
        crews.packed[tape] = of_crews, *_past(tape, crews)
    of_legs = _packed(inputs[codes.OF_LEG], evaluation.value, len(evaluation.batch.moves))
    return of_legs, *crews.packed[tape]


def _of_crews(table: Moves, crews: Crews, node: Node) -> Column:
    op: object = node.op
    assert isinstance(op, CrewFact | CrewInput)
    return crews.column(op.key) if isinstance(op, CrewFact) else op.read(table, crews)


def _packed(nodes: Sequence[Node], read: Callable[[Node], Column], size: int) -> Column:
    """A row for each node, whose last cell is 1 if only its first counts."""
    if not nodes:
        return _NOTHING
    columns, packed = [*map(read, nodes)], np.zeros((len(nodes), size + 1))
    packed[:, -1] = [not column.ndim for column in columns]
    for at, column in enumerate(columns):
        if column.ndim:
            packed[at, :-1] = column
        else:
            packed[at, 0] = column
    return packed


def _past(tape: Tape, crews: Crews) -> tuple[Column, Column]:
    """All earlier work as spans, and where each measure's and crew's begin."""
    if not (crews.rosters and any(tape.pasts)):
        return _NOTHING, _NO_STARTS
    none: Any = np.zeros((0, 3)), np.zeros(len(crews.bases), np.intp)
    everyone = np.arange(len(crews.bases))
    each = (
        crews.time_off(past.kinds, everyone) if isinstance(past, TimeOff) else crews.past(past) if past else none
        for past in tape.pasts
    )
    spans, counts = zip(*each, strict=True)
    sizes = np.zeros((len(counts), len(everyone) + 1), np.int64)
    sizes[:, 1:] = counts
    return np.concatenate(spans), sizes.cumsum().reshape(sizes.shape)


def _learn(table: Moves, why: int, what: int) -> None:
    """Find out what the machine stopped for. The legs' other airports are likely to be next, so they come too."""
    atlas = table.atlas
    if why == codes.NEEDS_CLOCKS:
        times = table.of_legs("departure")
        atlas.clocks.cover(min(what, times.min()), max(what + 1, times.max()))
    elif why == codes.PLACE:
        atlas.places.as_places(np.array([what], float))
    else:
        ask = {codes.ZONE: atlas.clocks.zone, codes.EAST: atlas.clocks.longitude}.get(why, atlas.clocks.latitude)
        ask(np.array([what], float))
        with suppress(InputError):
            ask(np.append(table.of_legs("origin"), table.of_legs("destination")))
    atlas.refresh()
