"""The additive resources and lower bounds of a pairing search, read off the shape of the compiled rules.

A cost or a limited sum is split into *shares*, one for each duty and each rest, which a resource-constrained shortest
path search can add up along its arcs. All of it is conservative: no legal pairing is ever cut off.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial, reduce
from itertools import islice, product
from typing import assert_never

from legality.engine.search.watches import StateReducer, Watched
from legality.rules.compiling.plan_limits import LimitSide
from legality.rules.compiling.program import Charge, Program, Rule
from legality.rules.compiling.terms import Level, exists
from legality.rules.graph import nodes
from legality.rules.graph import operations as ops
from legality.rules.graph.frames import Frame
from legality.rules.graph.graph import Graph
from legality.rules.graph.nodes import Node, Reads
from legality.rules.graph.operations import AirportFunction, Operation
from legality.rules.graph.plugin_calls import PairingCall, PieceCall
from legality.rules.graph.values import HUGE
from legality.stream import Case, LimitOutline

# Of the sums among which one account chooses the greatest. To leave one out only lowers a bound.
_MOST_FORMS = 8
# A range that reaches this far has no end, though arithmetic may have scaled it down from `HUGE`.
ENDLESS = 1e9


@dataclass(frozen=True, slots=True)
class Shares:
    """A value of a pairing is at least `fixed`, plus `duty` over its duties, plus `rest` over its rests.

    If they are those of a cost's case, `fits` is true of the pairings in it. Only `signed` ones can be under 0.
    """

    fixed: float
    duty: Node
    rest: Node
    fits: Node | None = None
    signed: bool = False

    @property
    def counts_duties(self) -> bool:
        return self.duty.is_constant(1) and self.rest.is_constant(0)


@dataclass(frozen=True, slots=True)
class ResourceLimit:
    """A rule that holds a sum over the pairing to a constant. None of its shares is negative."""

    name: str
    shares: Shares
    limit: float


@dataclass(frozen=True, slots=True)
class Analysis:
    """Each of `accounts` includes the extras. `least_rest` has a value for each duty: the rest that must follow it."""

    accounts: dict[str, Shares]
    budgets: list[ResourceLimit]
    least_rest: Node
    longest_connection: float
    longest_duty: float
    watches: list[Watched]
    limits: tuple[LimitOutline, ...]
    cases: tuple[Case, ...] = ()
    case_watch: int | None = None


def analyse(program: Program, *, watches: bool = True) -> Analysis:
    """Without `watches` there are none, and no accounts or limits that need one."""
    graph, rules = program.graph, [rule for rule in program.rules if not rule.warning]
    reducer = StateReducer(program, graph)
    accounts, costs = accounts_of(program, reducer, lambda total: total, watches)
    budgets = []
    for rule in rules:
        if rule.level in (Level.PAIRING, Level.ROSTER) and rule.when.is_constant(True):
            for actual, limit, strict in orderings(rule.require):
                shares = _split(graph, actual)
                if shares and limit.range.high < HUGE / 2 and min(shares.duty.range.low, shares.rest.range.low) >= 0:
                    most = float(limit.range.high - shares.fixed)
                    most = math.ceil(most) - 1 if strict and shares.counts_duties else most
                    budgets.append(ResourceLimit(rule.name, shares, most))
    longest = _longest_connection(program, rules, budgets), _longest_duty(program, rules, budgets)
    watched = [reducer.rule(rule) for rule in rules if watches and not rule.holds.is_constant(True)]
    limits = tuple(_followed(limit, reducer, budgets, watched) for limit in program.limits if watches)
    return Analysis(accounts, budgets, _least_rest(program, rules), *longest, watched + costs, limits)


def _followed(
    limit: LimitSide, reducer: StateReducer, budgets: list[ResourceLimit], watches: list[Watched]
) -> LimitOutline:
    """Add the budget or the watch by which a search can tell what a pairing takes of a limit, if there is one."""
    graph, figures = reducer.graph, (limit.upper, limit.bound, limit.share, limit.per_base, limit.penalty)
    outline = LimitOutline(limit.name, limit.unit.value, *figures)
    taken = graph.apply(ops.MULTIPLY, limit.contribution, graph.constant(1 if limit.upper else -1))
    if (shares := _split(graph, taken)) and _is_previewed(shares):
        budgets.append(ResourceLimit(limit.name, replace(shares, signed=True), math.inf))
        return replace(outline, fixed=shares.fixed, budget=len(budgets) - 1)
    if (least := float(taken.range.low)) < -ENDLESS:
        return outline
    root = graph.apply(ops.SUBTRACT, taken, graph.constant(least))
    if shares and min(shares.duty.range.low, shares.rest.range.low) >= 0:
        root, least = _by_duty(graph, shares), shares.fixed
    watches.append(Watched(limit.name, reducer.node(root)))
    return replace(outline, fixed=least, watch=len(watches) - 1)


def _by_duty(graph: Graph, shares: Shares) -> Node:
    """Each duty's share, with that of the rest before it."""
    rest = graph.apply(ops.IF, exists(graph, Level.REST), shares.rest, graph.constant(0))
    return graph.lift(graph.apply(ops.ADD, shares.duty, rest), Frame.DUTY)


def orderings(require: Node) -> Iterator[tuple[Node, Node, bool]]:
    """Each (smaller, larger, strictly) that a requirement implies outright."""

    def conjuncts(node: Node) -> Sequence[Node]:
        return node.args if node.op is ops.AND or isinstance(node.op, nodes.Lift) else ()

    for node in nodes.reachable([require], conjuncts):
        if node.op in (ops.AT_MOST, ops.UNDER):
            yield node.args[0], node.args[1], node.op is ops.UNDER


def _add(graph: Graph, a: Shares, b: Shares) -> Shares:
    return Shares(a.fixed + b.fixed, graph.apply(ops.ADD, a.duty, b.duty), graph.apply(ops.ADD, a.rest, b.rest))


def accounts_of(
    program: Program, reducer: StateReducer, changed: Callable[[Node], Node], watches: bool = True
) -> tuple[dict[str, Shares], list[Watched]]:
    """The accounts, and a watch for each term that their shares do not hold in full. Each total is `changed` first.

    Where a preview knows a part of such a term, the account comes twice: with that part, which guides a search, and
    without it, for the watch to complete.
    """
    graph, zero = reducer.graph, reducer.graph.constant(0)
    nothing = Shares(0.0, zero, zero)
    owners = {charge: name for each in (program.accounts, program.extras) for name in each for charge in each[name]}
    forms = {it: [replace(it, total=each) for each in _greatest_of(graph, changed(it.total))] for it in owners}
    names = {form: name for charge, name in owners.items() for form in forms[charge]}
    split = {charge: _split(graph, charge.total) for charge in names}
    floors = {charge: replace(nothing, fixed=max(float(charge.total.range.low), 0.0)) for charge in names}
    loose = {charge for charge, shares in split.items() if shares and not _is_previewed(shares)}
    extras = [charge for charges in program.extras.values() for charge in charges]
    accounts: dict[str, Shares] = {}
    places: dict[Charge, list[int]] = {charge: [] for charge in names if charge in loose or not split[charge]}

    def open_account(name: str, charges: Sequence[Charge]) -> int:
        accounts[name] = reduce(partial(_add, graph), (split[each] or floors[each] for each in charges), nothing)
        for charge in charges:
            if not split[charge]:
                places[charge].append(len(accounts) - 1)
        return len(accounts) - 1

    held = {
        f"{name}, {number}" if number else name: chosen
        for name, own in (program.accounts or {"cost": []}).items()
        for number, chosen in enumerate(islice(product(*(forms[each] for each in (*own, *extras))), _MOST_FORMS))
    }
    for name, charges in held.items():
        open_account(name, charges)
    if not watches:
        return accounts, []
    for name, charges in held.items():
        if followed := [charge for charge in charges if charge in loose]:
            number = open_account(f"{name}, followed", [charge for charge in charges if charge not in loose])
            for charge in followed:
                places[charge].append(number)

    def watched(charge: Charge) -> Watched:
        root, fixed = charge.total, -floors[charge].fixed
        if shares := split[charge]:
            root, fixed = _by_duty(graph, shares), shares.fixed
        return Watched(str(names[charge]), reducer.node(root), None, tuple(places[charge]), fixed)

    return accounts, [watched(charge) for charge in places if places[charge]]


def _greatest_of(graph: Graph, total: Node) -> list[Node]:
    """Sums over the duties and rests, of which a pairing's value is the greatest. Failing that, the value itself."""

    def forms(node: Node) -> list[Node]:
        op, args = node.op, node.args
        if op is ops.MAX:
            return [*forms(args[0]), *forms(args[1])][:_MOST_FORMS]
        if op is ops.ADD or (op in (ops.MULTIPLY, ops.DIVIDE) and args[1].is_constant() and args[1].value > 0):
            return [graph.apply(op, *pair) for pair in islice(product(*map(forms, args)), _MOST_FORMS)]
        if op is ops.MULTIPLY and args[0].is_constant() and args[0].value > 0:
            return [graph.apply(op, args[0], form) for form in forms(args[1])]
        return [node]

    found = forms(total) if total.frame is Frame.PAIRING else [total]
    splits = (_split(graph, form) for form in found)
    are_sums = all(each and min(each.duty.range.low, each.rest.range.low) >= 0 for each in splits)
    return found if are_sums else [total]


def _is_previewed(shares: Shares) -> bool:
    """Whether a duty settles its share alone, and the two legs around a rest settle the rest's, for any base."""

    @cache
    def of_rest(node: Node, edges: tuple[str, ...]) -> bool:
        op = node.op
        if isinstance(op, nodes.Shift) and node.frame is Frame.DUTY:
            return op.step < 0 and edges is nodes.FIRSTS and of_rest(node.args[0], nodes.LASTS)
        if isinstance(op, nodes.Gather) and (node.frame is not Frame.DUTY or op.how not in edges):
            return False
        return not _reads_afar(op) and all(of_rest(arg, edges) for arg in node.args)

    def leaves_duty(node: Node) -> bool:
        if isinstance(node.op, nodes.Shift | nodes.FirstIn):
            return node.frame is not Frame.LEG
        return node.frame is not Frame.DUTY if isinstance(node.op, nodes.Gather) else _reads_afar(node.op)

    if Reads.CREW in shares.duty.reads | shares.rest.reads:
        return False
    return not any(map(leaves_duty, shares.duty.walk())) and of_rest(shares.rest, nodes.FIRSTS)


def _reads_afar(op: nodes.Op) -> bool:
    """Whether a kind can read other duties, whatever its frame."""
    if isinstance(op, nodes.Carry | nodes.Window | nodes.OfPeriods | PairingCall):
        return True
    if isinstance(op, nodes.Leaf | nodes.Rowwise | nodes.Lift | nodes.FirstIn | nodes.Shift | nodes.Gather | PieceCall):
        return False
    assert_never(op)


def _split(graph: Graph, value: Node) -> Shares | None:
    """The shares of a value that is exactly a sum over a pairing's duties and rests."""
    zero = graph.constant(0)
    rest_masks = [exists(graph, Level.REST, within) for within in (Frame.PAIRING, Frame.ROSTER)]

    @cache
    def split(node: Node) -> Shares | None:
        op, args = node.op, node.args
        if isinstance(op, nodes.Constant):
            return None if node.partial else Shares(float(op.value), zero, zero)
        if isinstance(op, nodes.Lift) or (op == nodes.Gather("sum") and node.frame is Frame.ROSTER):
            return split(args[0])
        if op == nodes.Gather("sum"):
            of_rests = args[0].op is ops.IF and args[0].args[0] in rest_masks and args[0].args[2] is zero
            return Shares(0.0, zero, args[0].args[1]) if of_rests else Shares(0.0, args[0], zero)
        if not isinstance(op, Operation) or op not in (ops.ADD, ops.MULTIPLY, ops.DIVIDE):
            return None
        left, right = map(split, args)
        if left is None or right is None:
            return None
        if op is ops.ADD:
            return _add(graph, left, right)
        factor, scaled = (args[1], left) if args[1].is_constant() else (args[0], right)
        if not factor.is_constant() or (op is ops.DIVIDE and factor is not args[1]):
            return None
        fixed = float(op.on_columns(scaled.fixed, factor.value))
        return Shares(fixed, graph.apply(op, scaled.duty, factor), graph.apply(op, scaled.rest, factor))

    return split(value)


def _least_rest(program: Program, rules: Sequence[Rule]) -> Node:
    """For each duty, a lower bound on the rest after it, from the rules of the form `rest.length >= x`."""
    graph, length = program.graph, program.scope.known("rest.length").node

    @cache
    def before(node: Node) -> Node:
        """A value of a rest, as far as the duty before the rest settles it."""
        op = node.op
        if node.is_constant() or (isinstance(op, nodes.Lift) and isinstance(node.args[0].op, nodes.CrewFact)):
            return node
        if op == nodes.PREVIOUS:
            return node.args[0]
        if isinstance(op, Operation | AirportFunction) and not any(arg.partial for arg in node.args):
            has_intervals = isinstance(op, Operation) and op.on_intervals and op is not ops.DEFINED
            if has_intervals or op in (ops.SAME_AIRPORT, ops.AS_PLACES):
                return graph.apply(op, *map(before, node.args))
        return graph.node(nodes.Unknown(node), (), Frame.DUTY, node.range, partial=node.partial)

    least = graph.constant(0)
    for rule in rules:
        for smaller, larger, _ in orderings(rule.require):
            if rule.level is Level.REST and larger is length:
                owed = graph.apply(ops.IF, before(rule.when), before(smaller), graph.constant(0))
                least = graph.apply(ops.MAX, least, owed)
    return least


def _most(program: Program, rules: Sequence[Rule], level: Level) -> float:
    """The limit that rules put on the length of every member of a level."""
    limits = (
        larger.range.high
        for rule in rules
        if rule.level is level and rule.when.is_constant(True)
        for smaller, larger, _ in orderings(rule.require)
        if smaller is program.scope.known(f"{level}.length").node
    )
    return float(min(limits, default=HUGE))


def _longest_duty(program: Program, rules: Sequence[Rule], budgets: Sequence[ResourceLimit]) -> float:
    length = program.scope.known("duty.length").node
    longest = min([_most(program, rules, Level.DUTY), *(each.limit for each in budgets if each.shares.duty is length)])
    margins = sum(float(program.scope.known(f"leg.{name}").node.range.low) for name in ("brief", "debrief"))
    return longest - margins if longest < HUGE / 2 else math.inf


def _longest_connection(program: Program, rules: Sequence[Rule], budgets: Sequence[ResourceLimit]) -> float:
    def known(name: str) -> Node:
        return program.scope.known(name).node

    most = partial(_most, program, rules)
    longest_rest = most(Level.REST) + known("leg.brief").range.high + known("leg.debrief").range.high
    longest = min(max(longest_rest, min(most(Level.SIT), most(Level.DUTY))), most(Level.CONNECTION))
    for budget in budgets:
        if (budget.shares.duty, budget.shares.rest) == (known("duty.length"), known("rest.length")):
            longest = min(longest, budget.limit)
    return float(longest) if longest < HUGE / 2 else math.inf
