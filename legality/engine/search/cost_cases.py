"""Cost cases: pay that a fact of the whole pairing multiplies is a plain sum again for each value of that fact.

No duty knows its share of such pay, so a search that adds up shares is misled. It can instead search once for each
case, with the fact fixed, for the pairings that are in that case.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial, reduce
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from legality.engine.search.folding import Folder
from legality.engine.search.resource_bounds import ENDLESS, Analysis, Shares, accounts_of, orderings
from legality.engine.search.watches import StateReducer, Watched, instant_of_date
from legality.rules.compiling.program import Program
from legality.rules.compiling.terms import Level
from legality.rules.graph import nodes
from legality.rules.graph import operations as ops
from legality.rules.graph.frames import Frame
from legality.rules.graph.lookup_tables import LookupTable
from legality.rules.graph.nodes import Node
from legality.rules.graph.operations import Operation
from legality.rules.graph.values import BEYOND, HUGE, Interval
from legality.stream import Case

# Each case is searched apart, so these are kept few. A count takes so many values, and then one case for all others.
_MOST_VALUES, _MOST_CASES, _COUNTED = 8, 16, 6
# The values of the parts of a fact, which may be more than its own.
_MOST_TRIED = 64
_SUMS = nodes.Gather("sum")
_SUBSTITUTED = nodes.Rowwise | nodes.Lift | nodes.Shift | nodes.Gather


class _Fact(NamedTuple):
    """The `ranges` are in order, and hold every value that a legal pairing can have. Nearly all are one value."""

    node: Node
    ranges: list[Interval]


@dataclass(frozen=True, slots=True)
class _Option:
    """One range of a fact: its words, the node that stands for the fact in it, and the test that it lies there."""

    label: str
    value: Node
    fits: Node


def by_case(program: Program, analysis: Analysis, folder: Folder) -> Analysis:
    """The analysis with accounts for each case, or as it is if no fact multiplies a cost."""
    graph, reducer, facts = folder.graph, StateReducer(program, folder.graph), dict[Node, _Fact]()
    finder, count = _Finder(program, folder), 1
    found = (fact for charge in program.charges if not charge.of_roster for fact in finder.scaling(charge.total))
    for fact in sorted(found, key=lambda fact: fact.node.height):
        if not _follows_from(fact.node, facts) and count * len(fact.ranges) <= _MOST_CASES:
            facts[fact.node], count = fact, count * len(fact.ranges)
    if not facts:
        return analysis
    accounts: dict[str, Shares] = {}
    cases, costs = [], dict[tuple[str, Node, float], Watched]()
    for options in product(*(_options(folder, fact, number) for number, fact in enumerate(facts.values(), 1))):
        fixed = {node: option.value for node, option in zip(facts, options, strict=True)}
        own, watches = accounts_of(program, reducer, _substitution(folder, fixed))
        label, first = " and ".join(option.label for option in options), len(accounts)
        fits = reduce(lambda a, b: graph.apply(ops.AND, a, b), (option.fits for option in options))
        accounts |= {f"{name}, if {label}": replace(shares, fits=fits) for name, shares in own.items()}
        cases.append(Case(label, tuple(range(first, len(accounts)))))
        for watch in watches:
            earlier = costs.get(key := (watch.name, watch.root, watch.fixed))
            places = (*(earlier.accounts if earlier else ()), *(first + at for at in watch.accounts))
            costs[key] = replace(watch, accounts=places)
    watches = [*(each for each in analysis.watches if not each.accounts), *costs.values()]
    number = graph.constant(0)
    for fact in facts.values():
        number = graph.apply(ops.MULTIPLY, number, graph.constant(len(fact.ranges)))
        for passed in _passed(folder, fact):
            number = graph.apply(ops.ADD, number, graph.apply(ops.AS_NUMBER, passed))
    of_cases = [Watched("the case of the cost", reducer.node(number))] if len(cases) > 1 else []
    case_watch = len(watches) if of_cases else None
    return replace(analysis, accounts=accounts, watches=watches + of_cases, cases=tuple(cases), case_watch=case_watch)


def _follows_from(node: Node, facts: Mapping[Node, _Fact]) -> bool:
    return node in facts or node.is_constant() or (node.rowwise and all(_follows_from(arg, facts) for arg in node.args))


def _passed(folder: Folder, fact: _Fact) -> list[Node]:
    """For each edge between two ranges, whether the fact lies above it. An edge is half way, for fear of rounding."""
    if fact.node.truth:
        return [fact.node] * (len(fact.ranges) - 1)
    graph = folder.graph
    return [graph.apply(ops.UNDER, graph.constant((a.high + b.low) / 2), fact.node) for a, b in pairwise(fact.ranges)]


def _options(folder: Folder, fact: _Fact, number: int) -> Iterator[_Option]:
    graph, node = folder.graph, fact.node
    edges = [graph.constant(True), *_passed(folder, fact), graph.constant(False)]
    for (low, high), (above, beyond) in zip(fact.ranges, pairwise(edges), strict=True):
        if low == high:
            words, value = f"{low:.6g}", graph.constant(bool(low) if node.truth else low)
        else:
            words = f"from {low:.6g}" if high > ENDLESS else f"up to {high:.6g}"
            value = graph.node(nodes.Unknown(node), (), Frame.PAIRING, Interval(low, high))
        fits = graph.apply(ops.AND, above, graph.apply(ops.NOT, beyond))
        yield _Option(f"fact {number} of {node.name} is {words}", value, fits)


def _substitution(folder: Folder, fixed: Mapping[Node, Node]) -> Callable[[Node], Node]:
    @cache
    def changed(node: Node) -> Node:
        if node in fixed or node.frame.calendar or not isinstance(node.op, _SUBSTITUTED):
            return fixed.get(node, node)
        if (args := tuple(map(changed, node.args))) == node.args:
            return node
        if isinstance(node.op, nodes.Gather):
            return folder.graph.gather(node.op.how, args[0], node.frame.below, node.frame)
        if isinstance(node.op, LookupTable) and all(arg.is_constant() for arg in args):
            return folder.graph.constant(node.op.look_up(*(arg.value for arg in args)))
        return folder.again(node, args)

    return changed


class _Finder:
    """Finds the facts with few values that multiply a cost."""

    def __init__(self, program: Program, folder: Folder) -> None:
        self._program, self._folder = program, folder
        self._values = cache(self._find_values)

    def scaling(self, node: Node) -> Iterator[_Fact]:
        """Those of a value of the pairing. A term that has few values itself needs none: a watch can follow it."""
        op, args = node.op, node.args
        if node.frame > Frame.PAIRING or self._values(node) is not None:
            return
        if op == _SUMS and node.frame is Frame.PAIRING:
            lifted = (part.args[0] for part in node.walk() if isinstance(part.op, nodes.Lift))
            yield from (fact for part in lifted if part.frame is Frame.PAIRING for fact in self._facts(part))
            return
        if op is ops.IF:
            yield from self._facts(args[0])
            args = args[1:]
        elif op in (ops.MULTIPLY, ops.DIVIDE) and not any(arg.is_constant() for arg in args):
            factors = sorted(args[::-1] if op is ops.MULTIPLY else args[1:], key=lambda arg: self._values(arg) is None)
            factor = next((arg for arg in factors if self._is_made_of_facts(arg)), None)
            yield from self._facts(factor) if factor else ()
            args = tuple(arg for arg in args if arg is not factor)
        for arg in args if isinstance(op, Operation | nodes.Lift | nodes.Gather) else ():
            yield from self.scaling(arg)

    def _is_made_of_facts(self, node: Node) -> bool:
        if node.is_constant() or self._ranges(node):
            return True
        return node.rowwise and all(map(self._is_made_of_facts, node.args))

    def _facts(self, node: Node) -> Iterator[_Fact]:
        if node.frame is not Frame.PAIRING:
            return
        moving = [arg for arg in node.args if not arg.is_constant()]
        # Rates that follow from one fact with few values share its cases.
        is_derived = node.rowwise and len(moving) == 1 and 0 < len(self._values(moving[0]) or ()) <= _MOST_VALUES
        if not (is_derived and self._ranges(moving[0])) and (ranges := self._ranges(node)):
            yield _Fact(node, ranges)
        elif node.rowwise:
            yield from (fact for arg in node.args for fact in self._facts(arg))

    def _ranges(self, node: Node) -> list[Interval]:
        values = self._values(node)
        if node.frame is not Frame.PAIRING or (node.partial and (values is None or any(map(math.isnan, values)))):
            return []
        if values is not None and len(values) <= _MOST_VALUES:
            return [Interval(value, value) for value in sorted(values)]
        low, high = self._counted(node)
        if low > -ENDLESS:
            values = frozenset(np.arange(low, min(high + 1, low + _COUNTED)).tolist())
            more = [Interval(low + _COUNTED, high)] * bool(high >= low + _COUNTED)
            return [*(Interval(value, value) for value in sorted(values)), *more]
        if high < ENDLESS:
            # A value that is rounded up is the negative of one that is rounded down.
            return [Interval(low, high - _COUNTED), *(Interval(high - n, high - n) for n in reversed(range(_COUNTED)))]
        return []

    def _counted(self, node: Node) -> Interval:
        """The range of a whole number that is usually small, such as a pairing's duties or days. Else it is endless."""
        op, (low, high) = node.op, node.range
        if isinstance(op, nodes.Gather | nodes.Collect) and op.how == "sum":
            each = node.args[0]
            if not (self._values(each) or {2.0}) <= {0.0, 1.0}:
                return Interval(-HUGE, HUGE)
            low = float(each.is_constant(1))
        elif op is ops.SUBTRACT and self._are_outer_dates(*node.args):
            low = 0.0
        elif op is not ops.FLOOR:
            return Interval(-HUGE, HUGE)
        for rule in self._program.rules:
            if rule.level is Level.PAIRING and rule.when.is_constant(True) and not rule.warning:
                high = min([high, *(most.range.high for value, most, _ in orderings(rule.require) if value is node)])
        return Interval(low, max(math.floor(high), low) if high < ENDLESS else HUGE)

    def _are_outer_dates(self, last: Node, first: Node) -> bool:
        """Whether they are the dates of a pairing's end and of its start, on one clock."""
        if not (last.op is ops.FLOOR and first.op is ops.FLOOR):
            return False
        known, of_legs = self._program.scope.known, partial(self._folder.graph.gather, parent=Frame.PAIRING)
        starts = known("pairing.report").node, of_legs("first", known("leg.departure").node, Frame.LEG)
        ends = known("pairing.release").node, of_legs("last", known("leg.arrival").node, Frame.LEG)
        if instant_of_date(first) not in starts or instant_of_date(last) not in ends:
            return False
        return len({date.args[0].args[0].args[1].args[1] for date in (last, first)}) == 1

    def _find_values(self, node: Node) -> frozenset[float] | None:
        """All that the node can be in this session, and perhaps more. None if they are many."""
        op, args = node.op, node.args
        if node.is_constant():
            found: Sequence[float] = [float(node.value)]
        elif node.frame is Frame.MOVE:
            found = np.unique(self._folder.inputs.value(node)).astype(float).tolist()
        elif isinstance(op, nodes.Lift | nodes.Shift) or (isinstance(op, nodes.Gather) and op != _SUMS):
            found = self._union(args)
        elif op is ops.IF:
            # An aggregate over no member is beyond every value, and its default is always chosen in its place.
            found = [each for each in self._union(args[1:]) if abs(each) != BEYOND or node.frame > Frame.PAIRING]
        elif isinstance(op, Operation | LookupTable) and None not in (sets := [*map(self._values, args)]):
            tried = np.array([*product(*(each or () for each in sets))]).reshape(-1, len(args)).T
            columns = [column.astype(bool) if arg.truth else column for arg, column in zip(args, tried, strict=True)]
            with np.errstate(all="ignore"):
                found = np.unique(self._folder.inputs.apply(node, columns)).astype(float).tolist()
        else:
            found = np.unique(op.cells).tolist() if isinstance(op, LookupTable) else []
        values = frozenset(each for each in found if not math.isnan(each) or node.partial)
        if node.truth and (not values or node.partial):
            return frozenset((0.0, 1.0))
        return values if 0 < len(values) <= _MOST_TRIED else None

    def _union(self, args: Sequence[Node]) -> list[float]:
        sets = [*map(self._values, args)]
        return [] if None in sets else [value for each in sets for value in each or ()]
