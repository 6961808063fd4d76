"""Rules that hold a total to a cap, read from the graph, so that a roster search need not guess them from samples."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from legality.engine.evaluation.evaluator import Evaluation
from legality.engine.search.rule_outline import reads_days_off, windows_of
from legality.rules.compiling.program import Program, Rule
from legality.rules.graph import nodes
from legality.rules.graph import operations as ops
from legality.rules.graph.frames import Frame
from legality.rules.graph.graph import Graph
from legality.rules.graph.nodes import Node
from legality.rules.graph.plugin_calls import ArrayCall, PairingCall, PieceCall
from legality.rules.graph.values import Column
from legality.stream import Cap

# What is made of these alone is the same all through a person's roster.
_OF_THE_CREW = nodes.Rowwise | nodes.Constant | nodes.CrewFact | nodes.Lift
_PLUGIN = ArrayCall | PairingCall | PieceCall


class CapNodes(NamedTuple):
    """For each roster: the greatest that the total comes to without history, and the limit."""

    window: float
    amount: Node
    limit: Node


def cap_of(program: Program, rule: Rule) -> CapNodes | None:
    """None unless the rule holds a total of work, over one length of time, under a limit that no work changes."""
    if rule.comparison is None or len(windows := windows_of(rule)) > 1:
        return None
    graph, frame, sides = program.graph, rule.level.frame, (rule.comparison.actual.node, rule.comparison.limit.node)
    total, limit = sides if rule.comparison.sign[0] == "<" else sides[::-1]
    if frame.like or not all(isinstance(each.op, _OF_THE_CREW) for each in limit.walk()):
        return None
    if reads_days_off([total]) or any(isinstance(each.op, _PLUGIN) for each in nodes.everything_under(sides)):
        return None
    if total.is_constant() or (own := _without_history(graph, total)) is None:
        return None
    amount = graph.gather("max", graph.lift(own, frame), frame, Frame.ROSTER)
    least = graph.gather("min", graph.lift(limit, frame), frame, Frame.ROSTER)
    return CapNodes(windows[0] if windows else 0.0, amount, least)


def _without_history(graph: Graph, node: Node) -> Node | None:
    """None unless the node is a total of work, or a sum, a multiple or the greatest of such totals."""
    match op := node.op:
        case nodes.Constant():
            return node if node.is_constant(0) else None
        case nodes.Window() | nodes.Within(kinds=()):
            if (op.members if isinstance(op, nodes.Within) else node.frame).calendar or node.frame.like:
                return None
            return graph.node(replace(op, history=None), node.args, node.frame, node.range)
        case nodes.Collect(how="sum") if node.frame.calendar and not node.frame.like and not op.members.calendar:
            return node
        case nodes.Gather(how="sum") if node.frame is Frame.ROSTER:
            return node
        case nodes.Lift() | nodes.Published() | nodes.Gather(how="max"):
            if (own := _without_history(graph, node.args[0])) is None:
                return None
            return own if isinstance(op, nodes.Published) else graph.node(op, (own,), node.frame, node.range)
        case ops.ADD | ops.MAX | ops.MULTIPLY:
            factors = [arg for arg in node.args if op is ops.MULTIPLY and arg.is_constant() and arg.value > 0]
            parts = [arg if arg in factors else _without_history(graph, arg) for arg in node.args]
            if None not in parts and (factors or op is not ops.MULTIPLY):
                return graph.apply(op, *filter(None, parts))
    return None


def caps_in(
    caps: Mapping[int, CapNodes], items: Evaluation | None, places: Column, size: int, crews: Evaluation
) -> Iterator[Cap]:
    """Each roster of `items` is the work at one of these `places` among `size`. The rest, days off, adds nothing."""
    for rule, cap in caps.items():
        amounts, limits = np.zeros(size), crews.on(cap.limit, Frame.ROSTER).astype(float)
        if items is not None:
            amounts[places] = items.on(cap.amount, Frame.ROSTER)
        if np.isfinite(amounts).all() and np.isfinite(limits).all():
            yield Cap(rule, cap.window, tuple(amounts.tolist()), tuple(limits.tolist()))
