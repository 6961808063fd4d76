"""The type checker's base: joining terms by operators, with their types and levels checked.

`Compiler` adds the syntax tree to it, and `Scope` the names.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cache, partial

from legality.document import Text
from legality.errors import Code, Diagnostic, InputError, suggest, within
from legality.model.kinds import KINDS, TIME_OFF
from legality.model.values import Type, parse_quantity
from legality.rules.compiling.facts import Assumed, Inputs
from legality.rules.compiling.functions import QUANTITIES, same_airport
from legality.rules.compiling.syntax import Syntax, parse
from legality.rules.compiling.terms import Level, Term, article, common_level
from legality.rules.graph import operations as ops
from legality.rules.graph.exactness import Exactness
from legality.rules.graph.graph import Graph
from legality.rules.graph.nodes import LegColumn, Node
from legality.rules.graph.operations import DATE, DURATION, INSTANT, NUMBER, Operation

# Each sign's operation, and -1 where that takes the sides in reverse.
ORDERINGS = {"<=": (ops.AT_MOST, 1), "<": (ops.UNDER, 1), ">=": (ops.AT_MOST, -1), ">": (ops.UNDER, -1)}
_ARITHMETIC = {"+": ops.ADD, "-": ops.SUBTRACT, "*": ops.MULTIPLY, "/": ops.DIVIDE}
_PARTS_OF_DATES = {
    ops.WEEKDAY: "Monday is 1 and Sunday is 7",
    ops.MONTH: "January is 1 and December is 12",
    ops.DAY_OF_MONTH: "a month's days are 1 to 31",
}


class Builder(ABC):
    """`declared` gives what each of the ruleset's own kinds counts as. `doubts` are for lint."""

    def __init__(self, inputs: Inputs, declared: Mapping[str, str]) -> None:
        self.inputs, self.graph, self.declared = inputs, Graph(), declared
        self.kinds = {"flight": "flight"} | {kind: kind for kind in KINDS} | dict(declared)
        self.kinds_of_legs = frozenset(name for name, kind in self.kinds.items() if kind not in TIME_OFF)
        self.doubts: list[Diagnostic] = []
        self.assumed: set[Assumed] = set()
        self.exactness = Exactness(self.graph)

    @abstractmethod
    def level(self, name: str) -> Level | None: ...

    def named(self, name: str, at: Syntax) -> Term:
        return self.compile(Syntax("name", name, (), at.text, at.offset))

    @abstractmethod
    def compile(self, tree: Syntax) -> Term: ...

    @abstractmethod
    def carry(self, at: Syntax, default: Term) -> Term | None: ...

    def node(self, text: Text, kind: Type, level: Level) -> Node:
        """An expression that must have this type, for use at this level."""
        tree = parse(text)
        return self.as_date(self.compile(tree), kind).as_type(kind, tree).node_at(level, self.graph, tree)

    def condition(self, text: Text, level: Level) -> Node:
        """A truth that always has an answer, for use at this level."""
        tree = parse(text)
        return self.compile(tree).as_condition(tree).node_at(level, self.graph, tree)

    def combine(self, build: Callable[..., Node], kind: Type, terms: Sequence[Term], at: Syntax) -> Term:
        """Build a node from the terms' nodes, at the level that sees them all."""
        level = common_level(terms, at)

        def node_at(where: Level | None) -> Node:
            try:
                return build(*(term.node_at(where, self.graph, at) for term in terms))
            except InputError as error:
                if error.diagnostic.place:
                    raise
                raise within(at.text.place_of(at.offset).position, within(at.word, error)) from None

        dated = level in (None, Level.ROSTER) and any(term.dated for term in terms)
        return Term(node_at(level), kind, level, cache(node_at) if dated else None)

    def apply(self, op: Operation, kind: Type, terms: Sequence[Term], at: Syntax) -> Term:
        return self.combine(lambda *nodes: self.graph.apply(op, *nodes), kind, terms, at)

    def written(self, term: Term) -> str | None:
        """The text that a term is, if it is a fixed one."""
        fixed = term.type is Type.TEXT and term.node.is_constant() and not term.node.partial
        return list(self.graph.texts)[int(term.node.value)] if fixed else None

    def as_date(self, term: Term, wanted: Type) -> Term:
        """A parameter that looks like a date is text until it meets one."""
        if wanted is DATE and (date := parse_quantity(self.written(term) or "", DATE)) is not None:
            return Term(self.graph.constant(date), DATE)
        return term

    def alike(self, a: Term, b: Term, at: Syntax) -> tuple[Term, Term]:
        a, b = self.as_date(a, b.type), self.as_date(b, a.type)
        if Type.CLOCK in (a.type, b.type) and (a.is_written_time or b.is_written_time):
            return a.as_type(Type.CLOCK, at), b.as_type(Type.CLOCK, at)
        if a.type is not b.type or a.type is Type.LIST:
            raise _mismatch(a, b, at)
        return a, b

    def arithmetic(self, sign: str, a: Term, b: Term, at: Syntax) -> Term:
        op, a, b = _ARITHMETIC[sign], self.as_date(a, DATE), self.as_date(b, DATE)
        if (a.type, b.type) not in op.types:
            raise _mismatch(a, b, at)
        # A program for narrower inputs can fold a divisor to zero that the author has rightly guarded.
        if op is ops.DIVIDE and b.node.is_constant(0) and self.inputs == Inputs():
            raise at.error(Code.MAY_LACK_VALUE, "this divides by zero", "change the divisor")
        return self.apply(op, op.types[a.type, b.type], [a, b], at)

    def compare(self, sign: str, a: Term, b: Term, at: Syntax) -> Term:
        a, b = self.alike(a, b, at)
        if sign in ORDERINGS:
            if a.type not in QUANTITIES:
                raise at.error(Code.TYPE_MISMATCH, f"{article(a.type)} has no order", "compare it with == or !=")
            op, direction = ORDERINGS[sign]
            return self.combine(partial(self.exactness.order, op), Type.TRUTH, [a, b][::direction], at)
        if a.type is Type.TRUTH:
            a, b = a.as_condition(at), b.as_condition(at)
        self._doubt_part_of_date(a, b, at)
        self._doubt_part_of_date(b, a, at)
        a, b = self._by_choices(a, b, at), self._by_choices(b, a, at)
        if a.node in self.graph.airports or b.node in self.graph.airports:
            return self.combine(partial(self._compare_airports, sign), Type.TRUTH, [a, b], at)
        if sign == "!=" and (a.node.partial or b.node.partial):
            # Negating equality would let a missing value pass.
            under = partial(self.exactness.order, ops.UNDER)
            sides = [self.combine(under, Type.TRUTH, pair, at) for pair in ((a, b), (b, a))]
            return self.apply(ops.OR, Type.TRUTH, sides, at)
        same = self.exactness.equal if a.type in QUANTITIES else partial(self.graph.apply, ops.EQUAL)
        equal = self.combine(same, Type.TRUTH, [a, b], at)
        return equal if sign == "==" else self.apply(ops.NOT, Type.TRUTH, [equal], at)

    def _doubt_part_of_date(self, term: Term, other: Term, at: Syntax) -> None:
        span, node = term.node.range, other.node
        if term.type is NUMBER and node.is_constant() and not span.low <= node.value <= span.high:
            for op, cure in _PARTS_OF_DATES.items():
                if op.range == span and any(part.op is op for part in term.node.walk()):
                    self.doubts.append(at.error(Code.BAD_VALUE, f"this can never be {node.value:g}", cure).diagnostic)

    def _by_choices(self, term: Term, other: Term, at: Syntax) -> Term:
        """A leg has its declared kind as well as the one that it counts as. A text that it cannot have is a doubt."""
        choices = self.graph.choices.get(term.node)
        if choices is None or (text := self.written(other)) is None:
            return term
        if text not in choices:
            is_off = choices == self.kinds_of_legs and text in self.kinds
            cure = f'time off is no leg, so write day.has("{text}")' if is_off else suggest(text, choices)
            self.doubts.append(at.error(Code.TYPE_MISMATCH, f"this can never be '{text}'", cure).diagnostic)
        elif choices == self.kinds_of_legs and text in self.declared:
            return replace(term, node=self._as_declared(term.node))
        return term

    def _as_declared(self, node: Node) -> Node:
        """The same node on the legs' declared kinds, and not on the built-in ones that they count as."""
        op = LegColumn("declared_kind") if isinstance(node.op, LegColumn) else node.op
        return self.graph.node(op, tuple(map(self._as_declared, node.args)), node.frame, node.range, reads=node.reads)

    def _compare_airports(self, sign: str, a: Node, b: Node) -> Node:
        graph = self.graph
        if sign == "==":
            return same_airport(graph, a, b)
        both = graph.apply(ops.AND, graph.apply(ops.DEFINED, a), graph.apply(ops.DEFINED, b))
        return graph.apply(ops.AND, both, graph.apply(ops.NOT, same_airport(graph, a, b)))


def _mismatch(a: Term, b: Term, at: Syntax) -> Exception:
    cure = "use values of one kind"
    if {a.type, b.type} == {NUMBER, DURATION}:
        cure = "write a duration as hours and minutes, such as 0:30, or convert it with hours(…)"
    elif {a.type, b.type} == {INSTANT, DURATION}:
        cure = "for an instant's time of day, use clock(instant, airport)"
    elif {a.type, b.type} == {INSTANT, DATE}:
        cure = "for an instant's date, use date(instant, airport)"
    elif Type.LIST in (a.type, b.type):
        cure = "test one value against a list, as in leg.fleet in crew.fleets"
    elif {a.type, b.type} in ({DATE, Type.TEXT}, {DATE, NUMBER}):
        cure = "write a date as 2027-06-15 or 06-15, and test for a season with day.date in 06-15 to 09-15"
    return at.error(Code.TYPE_MISMATCH, f"'{at.word}' cannot join {article(a.type)} and {article(b.type)}", cure)
