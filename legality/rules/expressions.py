"""Type-checking an expression's tree and turning it into graph nodes."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache, partial, reduce
from typing import TYPE_CHECKING

import numpy as np

from legality.errors import suggest
from legality.rules.document import Text
from legality.rules.facts import Inputs
from legality.rules.functions import DURATION, INSTANT, NUMBER, QUANTITIES, ArgumentError, Labelled, call, same_airport
from legality.rules.graph import Frame, Node
from legality.rules.neighbours import AGGREGATES, aggregate, neighbour
from legality.rules.operations import Interval
from legality.rules.syntax import Syntax, parse
from legality.rules.terms import Level, Term, article, common_level
from legality.rules.totals import WINDOWS, window
from legality.rules.values import Type

if TYPE_CHECKING:
    from legality.rules.scope import Scope

MAX_HEIGHT = 150
MAX_DEPTH = 100
ORDERINGS = {"<=": ("at_most", 1), "<": ("under", 1), ">=": ("at_most", -1), ">": ("under", -1)}

_LIKE = {(NUMBER, NUMBER): NUMBER, (DURATION, DURATION): DURATION, (INSTANT, DURATION): INSTANT}
_SCALED = {(NUMBER, NUMBER): NUMBER, (DURATION, NUMBER): DURATION}
_ARITHMETIC = {
    "+": ("add", {**_LIKE, (DURATION, INSTANT): INSTANT}),
    "-": ("subtract", {**_LIKE, (INSTANT, INSTANT): DURATION}),
    "*": ("multiply", {**_SCALED, (NUMBER, DURATION): DURATION}),
    "/": ("divide", {**_SCALED, (DURATION, DURATION): NUMBER}),
}


class Compiler:
    def __init__(self, scope: Scope) -> None:
        self.scope, self.graph = scope, scope.graph
        self.mentioned: set[str] = set()
        self._depth = 0

    def node(self, text: Text, kind: Type, level: Level) -> Node:
        """An expression that must have this type, for use at this level."""
        tree = parse(text)
        return self.compile(tree).as_type(kind, tree).node_at(level, self.graph, tree)

    def condition(self, text: Text, level: Level) -> Node:
        """A truth that always has an answer, for use at this level."""
        tree = parse(text)
        return self.compile(tree).as_condition(tree).node_at(level, self.graph, tree)

    def compile(self, tree: Syntax) -> Term:
        self._depth += 1
        try:
            term = self._compile(tree) if self._depth <= MAX_DEPTH else None
        finally:
            self._depth -= 1
        if tree.kind in ("name", "index", "call", "in", "not in"):
            self.mentioned.update(each.word for each in (tree, *tree.parts) if each.kind in ("name", "index"))
        if term is None or term.node.height > MAX_HEIGHT:
            raise tree.error("with its definitions written out, this nests too deeply; simplify it")
        return term

    def _compile(self, tree: Syntax) -> Term:
        match tree.kind:
            case "number" | "duration" | "truth":
                return self.scope.literal(tree.word)
            case "text":
                return Term(self.graph.text(tree.word[1:-1]), Type.TEXT)
            case "name":
                return self.scope.term(tree)
            case "call":
                return self._call(tree)
            case "index":
                return self._lookup(tree)
            case "in" | "not in":
                return self._membership(tree)
            case "list" | "where":
                raise tree.error("a list can only follow 'in'" if tree.kind == "list" else "'where' needs an aggregate")
        terms = [self.compile(part) for part in tree.parts]
        match tree.kind:
            case "not":
                return self.apply("not", Type.TRUTH, [terms[0].as_condition(tree.parts[0])], tree)
            case "and" | "or":
                truths = [term.as_type(Type.TRUTH, part) for term, part in zip(terms, tree.parts, strict=True)]
                return self.apply(tree.kind, Type.TRUTH, truths, tree)
            case "if":
                yes, no = self.alike(terms[1], terms[2], tree)
                return self.apply("if", yes.type, [terms[0].as_condition(tree.parts[0]), yes, no], tree)
            case "negate":
                return self._arithmetic("-", Term(self.graph.constant(0), terms[0].type), terms[0], tree)
            case "+" | "-" | "*" | "/":
                return self._arithmetic(tree.kind, terms[0], terms[1], tree)
        return self.compare(tree.kind, terms[0], terms[1], tree)

    def combine(self, build: Callable[..., Node], kind: Type, terms: Sequence[Term], at: Syntax) -> Term:
        """Build a node from the terms' nodes, at the level that sees them all."""
        level = common_level(terms, at)

        def node_at(where: Level | None) -> Node:
            try:
                return build(*(term.node_at(where, self.graph, at) for term in terms))
            except ArgumentError as error:
                raise at.error(f"{at.word}: {error}") from None

        dated = level in (None, Level.ROSTER) and any(term.dated for term in terms)
        return Term(node_at(level), kind, level, cache(node_at) if dated else None)

    def apply(self, op: str, kind: Type, terms: Sequence[Term], at: Syntax) -> Term:
        return self.combine(lambda *nodes: self.graph.apply(op, *nodes), kind, terms, at)

    def alike(self, a: Term, b: Term, at: Syntax) -> tuple[Term, Term]:
        if Type.CLOCK in (a.type, b.type) and (a.is_written_time or b.is_written_time):
            return a.as_type(Type.CLOCK, at), b.as_type(Type.CLOCK, at)
        if a.type is not b.type:
            raise _mismatch(a, b, at)
        return a, b

    def _arithmetic(self, sign: str, a: Term, b: Term, at: Syntax) -> Term:
        op, signatures = _ARITHMETIC[sign]
        if (a.type, b.type) not in signatures:
            raise _mismatch(a, b, at)
        # A program for narrower inputs can fold a divisor to zero that the author has rightly guarded.
        if op == "divide" and b.node.is_constant(0) and self.scope.inputs == Inputs():
            raise at.error("this divides by zero; change the divisor")
        return self.apply(op, signatures[a.type, b.type], [a, b], at)

    def compare(self, sign: str, a: Term, b: Term, at: Syntax) -> Term:
        a, b = self.alike(a, b, at)
        if sign in ORDERINGS:
            if a.type not in QUANTITIES:
                raise at.error(f"{article(a.type)} has no order; compare it with == or !=")
            op, direction = ORDERINGS[sign]
            return self.apply(op, Type.TRUTH, [a, b][::direction], at)
        if a.type is Type.TRUTH:
            a, b = a.as_condition(at), b.as_condition(at)
        if a.node in self.graph.airports or b.node in self.graph.airports:
            return self.combine(partial(self._meet, sign), Type.TRUTH, [a, b], at)
        if sign == "!=" and (a.node.partial or b.node.partial):
            # Negating equality would let a missing value pass.
            sides = [self.apply("under", Type.TRUTH, pair, at) for pair in ((a, b), (b, a))]
            return self.apply("or", Type.TRUTH, sides, at)
        equal = self.apply("equal", Type.TRUTH, [a, b], at)
        return equal if sign == "==" else self.apply("not", Type.TRUTH, [equal], at)

    def _meet(self, sign: str, a: Node, b: Node) -> Node:
        graph = self.graph
        if sign == "==":
            return same_airport(graph, a, b)
        both = graph.apply("and", graph.apply("defined", a), graph.apply("defined", b))
        return graph.apply("and", both, graph.apply("not", same_airport(graph, a, b)))

    def _membership(self, tree: Syntax) -> Term:
        value, among = self.compile(tree.parts[0]), tree.parts[1]
        if among.kind == "list":
            members = [self.compile(part) for part in among.parts]
        elif among.kind == "name" and (items := self.scope.items(among.word)) is not None:
            as_text = value.type is Type.TEXT
            members = [
                Term(self.graph.text(item), Type.TEXT) if as_text else self.scope.literal(item) for item in items
            ]
        else:
            raise among.error('\'in\' needs a list, such as ["MAD", "BCN"], or a parameter that is one')
        sign, op = ("==", "or") if tree.kind == "in" else ("!=", "and")
        tests = [self.compare(sign, value, member, tree) for member in members]
        while len(tests) > 2:
            pairs = (tests[at : at + 2] for at in range(0, len(tests), 2))
            tests = [self.apply(op, Type.TRUTH, pair, tree) if len(pair) == 2 else pair[0] for pair in pairs]
        nothing = Term(self.graph.constant(op == "and"), Type.TRUTH)
        return reduce(lambda a, b: self.apply(op, Type.TRUTH, [a, b], tree), tests, nothing)

    def _lookup(self, tree: Syntax) -> Term:
        keys = [self.compile(part) for part in tree.parts]
        for key, part in zip(keys, tree.parts, strict=True):
            if key.type in (Type.INSTANT, Type.TRUTH):
                raise part.error(f"{article(key.type)} cannot be a key; use a number, duration, text or clock(…)")
        table = self.scope.table(tree, [key.type for key in keys])

        def build(*nodes: Node) -> Node:
            spelt = (
                call(self.graph, Labelled(tuple(axis.labels)), (key,)) if key in self.graph.airports else key
                for key, axis in zip(nodes, table.axes, strict=True)
            )
            args, frame = self.graph.align(*spelt)
            if frame is Frame.CONSTANT:
                return self.graph.constant(table.look_up(*(arg.data for arg in args)))
            cells = table.reachable(*(arg.range for arg in args))
            bounds = Interval(*(end.reduce(cells, axis=None) for end in (np.fmin, np.fmax)))
            gaps = bool(np.isnan(cells).any()) or any(arg.partial for arg in args)
            return self.graph.node("lookup", args, frame, table, bounds, partial=gaps)

        return self.combine(build, table.type, keys, tree)

    def _call(self, tree: Syntax) -> Term:
        if tree.word in ("previous", "next"):
            return neighbour(self, tree)
        if tree.word in WINDOWS:
            return window(self, tree)
        owner, _, kind = tree.word.partition(".")
        if owner in (Level.DUTY, Level.PAIRING, Level.ROSTER) and kind in AGGREGATES:
            return aggregate(self, tree, Level(owner), kind)
        function = self.scope.functions.get(tree.word)
        if function is None and tree.word == "stated":
            if len(tree.parts) != 1 or tree.parts[0].kind != "name":
                raise tree.error("write stated(attribute), as in stated(leg.seats)")
            return self.scope.stated(tree.parts[0])
        if function is None:
            if tree.word in AGGREGATES:
                raise tree.error(f"say over what: write duty.{tree.word}(…), pairing.{tree.word}(…) or the like")
            known = [*self.scope.functions, *WINDOWS, "previous", "next", "stated"]
            known += (f"{owner}.{kind}" for kind in AGGREGATES)
            raise tree.error(f"unknown function '{tree.word}'; {suggest(tree.word, known)}")
        terms = [self.compile(part) for part in tree.parts]
        for takes, gives in function.signatures.items():
            wanted = takes + takes[-1:] * (len(terms) - len(takes)) if function.variadic else takes
            if len(wanted) == len(terms) and all(map(_suits, terms, wanted)):
                return self.combine(partial(function.build, self.graph), gives, terms, tree)
        given = ", ".join(term.type for term in terms) or "nothing"
        raise tree.error(f"{tree.word} cannot take ({given}); write {function.usage}, with matching units")


def _suits(term: Term, kind: Type) -> bool:
    return term.type is kind or (kind is Type.CLOCK and term.is_written_time)


def _mismatch(a: Term, b: Term, at: Syntax) -> Exception:
    cure = "use values of one kind"
    if {a.type, b.type} == {NUMBER, DURATION}:
        cure = "write a duration as hours and minutes, such as 0:30, or convert it with hours(…)"
    elif {a.type, b.type} == {INSTANT, DURATION}:
        cure = "for an instant's time of day, use clock(instant, airport)"
    return at.error(f"'{at.word}' cannot join {article(a.type)} and {article(b.type)}; {cure}")
