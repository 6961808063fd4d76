"""Excess: by how much a roster passes a rule's limit. Rostering fits its surrogate of the rules to this."""

import numpy as np

from legality.engine.evaluation.evaluator import Evaluation
from legality.rules.compiling.program import Program, Rule
from legality.rules.compiling.terms import exists
from legality.rules.graph import operations as ops
from legality.rules.graph.frames import Frame
from legality.rules.graph.nodes import Node
from legality.rules.graph.values import BEYOND, Column

_HAIR = 1e-3


def excess_node(program: Program, rule: Rule) -> Node | None:
    """By how much the rule's value passes its limit on each row, if missing time is filled for the best.

    For a rule on periods, it is each roster's greatest.
    """
    if (excess := excess_on_rows(program, rule)) is None:
        return None
    graph, frame = program.graph, rule.level.frame
    return graph.gather("max", excess, frame, Frame.ROSTER) if frame.calendar else graph.lift(excess, frame)


def summed_excess_node(program: Program, rule: Rule) -> Node:
    """For each roster, the excess added up over the rows that break the rule. Each counts 1 if it has none."""
    graph, frame, excess = program.graph, rule.level.frame, excess_on_rows(program, rule)
    each = graph.constant(1) if excess is None else graph.apply(ops.MAX, excess, graph.constant(_HAIR))
    broken = graph.lift(graph.apply(ops.IF, rule.holds, graph.constant(0), each), frame)
    return graph.gather("sum", broken, frame, Frame.ROSTER)


def excess_on_rows(program: Program, rule: Rule) -> Node | None:
    if rule.comparison is None:
        return None
    graph, ends = program.graph, program.scope.missing.ends
    sides = rule.comparison.actual.node, rule.comparison.limit.node
    low, high = sides if rule.comparison.sign[0] == "<" else sides[::-1]
    applies, far = graph.apply(ops.AND, exists(graph, rule.level), ends(rule.when)[0]), graph.constant(-BEYOND)
    over = graph.otherwise(graph.apply(ops.SUBTRACT, ends(low)[0], ends(high)[1]), far)
    return graph.apply(ops.IF, applies, over, far)


def excess_of(evaluation: Evaluation, rule: Rule, node: Node | None, broken: Column) -> Column:
    """Each roster's greatest. It is over 0 just where the rule is `broken`, and -inf where nothing is measured."""
    frames, worst = evaluation.frames, np.full(len(broken), -np.inf)
    if node is not None:
        frame = Frame.ROSTER if rule.level.frame.calendar else rule.level.frame
        worst = np.maximum.reduceat(evaluation.on(node, frame), frames.starts(frame, Frame.ROSTER))
        worst[(worst < -BEYOND / 2) | (frames.idle & (not rule.is_about_days))] = -np.inf
    return np.where(broken, np.where(np.isfinite(worst), np.maximum(worst, _HAIR), 1.0), np.minimum(worst, 0.0))


def summed_excess_of(evaluation: Evaluation, node: Node, broken: Column) -> Column:
    """It is over 0 just where the rule is `broken`."""
    return np.where(broken, np.fmax(evaluation.on(node, Frame.ROSTER), _HAIR), 0.0)
