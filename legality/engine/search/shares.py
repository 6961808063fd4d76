"""What a search can be told in advance, read off the shape of the compiled rules. All of it is conservative."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, reduce

from legality.rules.compiling.functions import AS_PLACES, SAME, call
from legality.rules.compiling.program import Charge, Program, Rule
from legality.rules.compiling.terms import Level, exists
from legality.rules.graph.frames import Frame
from legality.rules.graph.nodes import Graph, Node
from legality.rules.graph.operations import HUGE, OPERATIONS


@dataclass(frozen=True, slots=True)
class Shares:
    """A value of a pairing is at least `fixed`, plus `duty` over its duties, plus `rest` over its rests."""

    fixed: float
    duty: Node
    rest: Node


@dataclass(frozen=True, slots=True)
class Budget:
    """A rule that holds a sum over the pairing to a constant. None of its shares is negative."""

    name: str
    shares: Shares
    limit: float


@dataclass(frozen=True, slots=True)
class Analysis:
    """Each of `accounts` includes the extras. `least_rest` has a value for each duty: the rest that must follow it."""

    accounts: dict[str, Shares]
    budgets: list[Budget]
    least_rest: Node
    longest_connection: float


def analyse(program: Program) -> Analysis:
    graph, rules = program.graph, [rule for rule in program.rules if not rule.warning]
    extras = [charge for charges in program.extras.values() for charge in charges]
    accounts = {name: _account(graph, [*own, *extras]) for name, own in (program.accounts or {"cost": []}).items()}
    budgets = []
    for rule in rules:
        if rule.level in (Level.PAIRING, Level.ROSTER) and rule.when.is_constant(True):
            for actual, limit, strict in _orderings(rule.require):
                shares = _split(graph, actual)
                if shares and limit.range.high < HUGE / 2 and min(shares.duty.range.low, shares.rest.range.low) >= 0:
                    counts = shares.duty.is_constant(1) and shares.rest.is_constant(0)
                    most = float(limit.range.high - shares.fixed)
                    budgets.append(Budget(rule.name, shares, math.ceil(most) - 1 if strict and counts else most))
    return Analysis(accounts, budgets, _least_rest(program, rules), _longest_connection(program, rules, budgets))


def _orderings(require: Node) -> Iterator[tuple[Node, Node, bool]]:
    """Each (smaller, larger, strictly) that a requirement implies outright."""
    stack, seen = [require], set()
    while stack:
        if (node := stack.pop()) not in seen:
            seen.add(node)
            if node.op in ("and", "lift"):
                stack.extend(node.args)
            elif node.op in ("at_most", "under"):
                yield node.args[0], node.args[1], node.op == "under"


def _add(graph: Graph, a: Shares, b: Shares) -> Shares:
    return Shares(a.fixed + b.fixed, graph.apply("add", a.duty, b.duty), graph.apply("add", a.rest, b.rest))


def _account(graph: Graph, charges: Sequence[Charge]) -> Shares:
    zero = graph.constant(0)
    account = Shares(0.0, zero, zero)
    for charge in charges:
        floor = Shares(max(float(charge.total.range.low), 0.0), zero, zero)
        account = _add(graph, account, _split(graph, charge.total) or floor)
    return account


def _split(graph: Graph, value: Node) -> Shares | None:
    """The shares of a value that is exactly a sum over a pairing's duties and rests."""
    zero = graph.constant(0)
    rest_masks = [exists(graph, Level.REST, within) for within in (Frame.PAIRING, Frame.ROSTER)]

    @cache
    def split(node: Node) -> Shares | None:
        if node.op == "constant":
            return None if node.partial else Shares(float(node.data), zero, zero)
        if node.op == "gather" and node.data == "sum":
            rows = node.args[0]
            if node.frame is Frame.ROSTER:
                return split(rows)
            if rows.op == "if" and rows.args[0] in rest_masks and rows.args[2] is zero:
                return Shares(0.0, zero, rows.args[1])
            return Shares(0.0, rows, zero)
        parts = [split(arg) for arg in node.args] if node.op in ("add", "multiply", "divide", "lift") else [None]
        known = [part for part in parts if part is not None]
        if len(known) < len(parts):
            return None
        if node.op in ("add", "lift"):
            return reduce(lambda a, b: _add(graph, a, b), known)
        factor, scaled = (node.args[1], known[0]) if node.args[1].op == "constant" else (node.args[0], known[1])
        if factor.op != "constant" or (node.op == "divide" and factor is not node.args[1]):
            return None
        fixed = float(OPERATIONS[node.op].apply(scaled.fixed, factor.data))
        return Shares(fixed, graph.apply(node.op, scaled.duty, factor), graph.apply(node.op, scaled.rest, factor))

    return split(value)


def _least_rest(program: Program, rules: Sequence[Rule]) -> Node:
    graph, length = program.graph, program.scope.known("rest.length").node

    @cache
    def before(node: Node) -> Node:
        """A value of a rest, as far as the duty before the rest settles it."""
        if node.op == "constant" or (node.op == "lift" and node.args[0].op == "crew"):
            return node
        if node.op == "shift" and node.data < 0:
            return node.args[0]
        if node.op == "call" and node.data in (SAME, AS_PLACES) and not node.partial:
            return call(graph, node.data, tuple(map(before, node.args)), node.range)
        if node.op in OPERATIONS and node.op != "defined" and not any(arg.partial for arg in node.args):
            return graph.apply(node.op, *map(before, node.args))
        return graph.node("unknown", (), Frame.DUTY, node, node.range, partial=node.partial)

    least = graph.constant(0)
    for rule in rules:
        for smaller, larger, _ in _orderings(rule.require):
            if rule.level is Level.REST and larger is length:
                least = graph.apply(
                    "max", least, graph.apply("if", before(rule.when), before(smaller), graph.constant(0))
                )
    return least


def _longest_connection(program: Program, rules: Sequence[Rule], budgets: Sequence[Budget]) -> float:
    def known(name: str) -> Node:
        return program.scope.known(name).node

    def most(level: Level) -> float:
        limits = (
            larger.range.high
            for rule in rules
            if rule.level is level and rule.when.is_constant(True)
            for smaller, larger, _ in _orderings(rule.require)
            if smaller is known(f"{level}.length")
        )
        return float(min(limits, default=HUGE))

    longest_rest = most(Level.REST) + known("leg.brief").range.high + known("leg.debrief").range.high
    longest = min(max(longest_rest, min(most(Level.SIT), most(Level.DUTY))), most(Level.CONNECTION))
    for budget in budgets:
        if (budget.shares.duty, budget.shares.rest) == (known("duty.length"), known("rest.length")):
            longest = min(longest, budget.limit)
    return float(longest) if longest < HUGE / 2 else math.inf
