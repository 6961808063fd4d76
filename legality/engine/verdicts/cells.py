"""Provenance: which table cells a value came from."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from legality.engine.evaluation.evaluator import Evaluation
from legality.model.values import Type, format_quantity
from legality.rules.graph import operations as ops
from legality.rules.graph.frames import Frame
from legality.rules.graph.lookup_tables import LookupTable
from legality.rules.graph.nodes import Lift, Node, Shift
from legality.rules.graph.values import Column, Rows


def cells_used(evaluation: Evaluation, root: Node, frame: Frame, rows: Rows) -> list[tuple[str, ...]]:
    """For each row, the cells on the branches that it took, such as `max_fdp[06:00-13:29, 3] = 12:30`.

    The trail follows neighbours, but ends at an aggregate and at state carried from earlier duties.
    """
    found: list[dict[str, None]] = [{} for _ in rows]
    nodes = sorted(root.walk(), key=lambda node: node.height)
    leads: set[Node] = set()
    for node in nodes:
        if isinstance(node.op, LookupTable) or leads.intersection(node.args):
            leads.add(node)
    # For each node, pairs of a position in `rows` and a row of the node's own frame.
    asked: dict[Node, list[Column]] = defaultdict(list)
    if root in leads:
        asked[root].append(np.column_stack([np.arange(len(rows)), _rows_in(evaluation, frame, root.frame, rows)]))
    for node in reversed(nodes):
        if node in asked:
            pairs = np.unique(np.concatenate(asked[node]), axis=0)
            if isinstance(node.op, LookupTable):
                for position, cell in zip(pairs[:, 0], _cells(evaluation, node, node.op, pairs[:, 1]), strict=True):
                    found[position][cell] = None
            for arg, own in _followed(evaluation, node, pairs):
                if arg in leads and len(own):
                    asked[arg].append(own)
    return [tuple(each) for each in found]


def _rows_in(evaluation: Evaluation, frame: Frame, coarser: Frame, rows: Rows) -> Rows:
    if coarser is frame:
        return rows
    return (evaluation.frames.moves if coarser is Frame.MOVE else evaluation.frames.owners(frame, coarser))[rows]


def _followed(evaluation: Evaluation, node: Node, pairs: Column) -> Iterator[tuple[Node, Column]]:
    args, rows = node.args, pairs[:, 1]
    if node.op in ops.LAZY:
        first = evaluation.on(args[0], node.frame)[rows]
        yield args[0], pairs
        yield args[1], pairs[~first if node.op is ops.OR else first]
        if node.op is ops.IF:
            yield args[2], pairs[~first]
    elif isinstance(node.op, Lift):
        yield args[0], np.column_stack([pairs[:, 0], _rows_in(evaluation, node.frame, args[0].frame, rows)])
    elif isinstance(node.op, Shift):
        edges = (evaluation.frames.starts if node.op.step < 0 else evaluation.frames.ends)(node.frame, Frame.ROSTER)
        yield args[0], pairs[~np.isin(rows, edges)] + np.array([0, node.op.step])
    elif node.rowwise:
        yield from ((arg, pairs) for arg in args)


def _cells(evaluation: Evaluation, node: Node, table: LookupTable, rows: Rows) -> Iterator[str]:
    keys = (evaluation.on(key, node.frame)[rows] for key in node.args)
    bands = (axis.positions[axis.slots(key)] for axis, key in zip(table.axes, keys, strict=True))
    for value, *own in zip(evaluation.on(node, node.frame)[rows], *bands, strict=True):
        text = evaluation.table.texts.decode(value) if table.type is Type.TEXT else format_quantity(value, table.type)
        yield f"{cell_name(table, own)} = {'no' if np.isnan(value) else text}"


def cell_name(table: LookupTable, bands: Sequence[int]) -> str:
    labels = (axis.labels[at] if at >= 0 else "no band" for axis, at in zip(table.axes, bands, strict=True))
    return f"{table.name}[{', '.join(labels)}]"
