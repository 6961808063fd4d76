"""Type-checking an expression's tree and turning it into graph nodes."""

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from functools import partial, reduce

import numpy as np

from legality.document import Text
from legality.errors import Code, suggest
from legality.model.values import Type, parse_quantity, type_of
from legality.rules.compiling.builder import Builder
from legality.rules.compiling.contradictions import Contradictions
from legality.rules.compiling.facts import Inputs
from legality.rules.compiling.functions import FUNCTIONS, Function
from legality.rules.compiling.lists import ListAttribute
from legality.rules.compiling.neighbours import AGGREGATES, SIDES, aggregate, beside, neighbour
from legality.rules.compiling.pasts import HISTORY_WORDS, assume, history_word, in_last_duty
from legality.rules.compiling.periods import MEASURING, measure, published
from legality.rules.compiling.scans import SCANS, scan
from legality.rules.compiling.seasons import YearlyBounds, among_dates, as_items
from legality.rules.compiling.syntax import Syntax
from legality.rules.compiling.terms import Level, Term, article
from legality.rules.compiling.totals import WINDOWS, DeclaredTotal, window
from legality.rules.graph import operations as ops
from legality.rules.graph.frames import Frame
from legality.rules.graph.inputs import Measure
from legality.rules.graph.lookup_tables import LookupTable
from legality.rules.graph.nodes import Labelled, Node, Origin
from legality.rules.graph.values import Interval

MAX_HEIGHT = 150
MAX_DEPTH = 100
_SIZES = ("count", "len", "length", "size")


class Compiler(Builder):
    """`Scope` says what the names mean. `mentioned` gathers those that are used."""

    def __init__(self, inputs: Inputs, declared: Mapping[str, str]) -> None:
        super().__init__(inputs, declared)
        self.functions = dict(FUNCTIONS)
        self.mentioned: set[str] = set()
        self.yearly = YearlyBounds(self)
        self.contradictions = Contradictions(self)
        self._depth = 0

    @abstractmethod
    def term(self, at: Syntax) -> Term: ...

    @abstractmethod
    def attribute(self, at: Syntax, by_leg: bool) -> tuple[Term, Term]: ...

    @abstractmethod
    def items(self, name: str) -> Sequence[Text] | None: ...

    @abstractmethod
    def listed(self, at: Syntax) -> ListAttribute | None: ...

    @abstractmethod
    def table(self, at: Syntax, keys: Sequence[Term]) -> LookupTable: ...

    @abstractmethod
    def total(self, at: Syntax) -> DeclaredTotal: ...

    @abstractmethod
    def function(self, at: Syntax) -> Function | None: ...

    @abstractmethod
    def counted_by(self, name: str) -> Measure | None: ...

    def literal(self, text: str) -> Term:
        kind = type_of(text)
        if kind is Type.TEXT:
            return Term(self.graph.text(text), kind)
        value = parse_quantity(text, kind)
        return Term(self.graph.constant(bool(value) if kind is Type.TRUTH else value), kind)

    def compile(self, tree: Syntax) -> Term:
        self._depth, outer = self._depth + 1, self.graph.origin
        self.graph.origin = Origin(outer.name, tree.text, tree.offset)
        try:
            term = self._compile(tree) if self._depth <= MAX_DEPTH else None
        finally:
            self._depth, self.graph.origin = self._depth - 1, outer
        if tree.kind in ("name", "index", "call", "in", "not in"):
            self.mentioned.update(each.word for each in (tree, *tree.parts) if each.kind in ("name", "index"))
        if term is None or term.node.height > MAX_HEIGHT:
            raise tree.error(Code.TOO_LARGE, "with its definitions written out, this nests too deeply", "simplify it")
        return term

    def _compile(self, tree: Syntax) -> Term:
        match tree.kind:
            case "number" | "duration" | "truth":
                return self.literal(tree.word)
            case "date":
                return Term(self.graph.constant(parse_quantity(tree.word, Type.DATE)), Type.DATE)
            case "text":
                return Term(self.graph.text(tree.word[1:-1]), Type.TEXT)
            case "season":
                return Term(self.graph.text(tree.word), Type.TEXT)
            case "name":
                return self.term(tree)
            case "call":
                return self._call(tree)
            case "index":
                return self._lookup(tree)
            case "in" | "not in":
                return self._membership(tree)
            case "list" | "where":
                problem = "a list can only follow 'in'" if tree.kind == "list" else "'where' needs an aggregate"
                raise tree.error(Code.EXPRESSION_SYNTAX, problem)
        doubts, terms = len(self.doubts), [self.compile(part) for part in tree.parts]
        match tree.kind:
            case "not":
                return self.apply(ops.NOT, Type.TRUTH, [terms[0].as_condition(tree.parts[0])], tree)
            case "and" | "or":
                truths = [term.as_type(Type.TRUTH, part) for term, part in zip(terms, tree.parts, strict=True)]
                joined = self.apply(ops.AND if tree.kind == "and" else ops.OR, Type.TRUTH, truths, tree)
                if tree.kind == "and":
                    self.yearly.join(tree, truths, joined)
                    self.contradictions.joined(tree, truths, joined)
                return joined
            case "if":
                if terms[0].level is None:
                    self.contradictions.excuse(doubts)
                yes, no = self.alike(terms[1], terms[2], tree)
                return self.apply(ops.IF, yes.type, [terms[0].as_condition(tree.parts[0]), yes, no], tree)
            case "negate":
                return self.arithmetic("-", Term(self.graph.constant(0), terms[0].type), terms[0], tree)
            case "+" | "-" | "*" | "/":
                return self.arithmetic(tree.kind, terms[0], terms[1], tree)
        truth = self.yearly.compare(tree, terms) or self.compare(tree.kind, terms[0], terms[1], tree)
        self.contradictions.compared(tree, terms, truth)
        return truth

    def _membership(self, tree: Syntax) -> Term:
        value, among = self.compile(tree.parts[0]), tree.parts[1]
        if among.kind == "name" and (listed := self.listed(among)):
            return listed.test(value, tree)
        items = self.items(among.word) if among.kind == "name" else None
        if value.type is Type.DATE:
            return self._among_dates(value, items, tree)
        if among.kind == "list":
            members = [self.compile(part) for part in among.parts]
        elif items is not None:
            as_text = value.type is Type.TEXT
            members = [Term(self.graph.text(item), Type.TEXT) if as_text else self.literal(item) for item in items]
        elif value.type is Type.INSTANT:
            raise tree.error(Code.TYPE_MISMATCH, "this tests an instant", "for its date, use date(instant, airport)")
        else:
            self.compile(among)
            raise among.error(
                Code.EXPRESSION_SYNTAX,
                '\'in\' needs a list, such as ["MAD", "BCN"], or a parameter that is one',
                "for an attribute, declare 'type: list' and name it here",
            )
        return self._among(value, members, tree)

    def _among(self, value: Term, members: Sequence[Term], tree: Syntax) -> Term:
        sign, op = ("==", ops.OR) if tree.kind == "in" else ("!=", ops.AND)
        tests = [self.compare(sign, value, member, tree) for member in members]
        while len(tests) > 2:
            pairs = (tests[at : at + 2] for at in range(0, len(tests), 2))
            tests = [self.apply(op, Type.TRUTH, pair, tree) if len(pair) == 2 else pair[0] for pair in pairs]
        nothing = Term(self.graph.constant(op is ops.AND), Type.TRUTH)
        return reduce(lambda a, b: self.apply(op, Type.TRUTH, [a, b], tree), tests, nothing)

    def _among_dates(self, date: Term, items: Sequence[Text] | None, tree: Syntax) -> Term:
        among, others = tree.parts[1], list[Term]()
        if items is None:
            items, others = as_items(self, among.parts if among.kind == "list" else [among])
        if others and among.kind != "list":
            problem = "'in' needs a season such as 06-15 to 09-15, a list of dates, or an undated parameter that is one"
            raise among.error(Code.EXPRESSION_SYNTAX, problem)
        tests = [among_dates(self, date, items, tree), self._among(date, others, tree)]
        return self.apply(ops.OR if tree.kind == "in" else ops.AND, Type.TRUTH, tests, tree)

    def _lookup(self, tree: Syntax) -> Term:
        keys = [self.compile(part) for part in tree.parts]
        for key, part in zip(keys, tree.parts, strict=True):
            if key.type in (Type.INSTANT, Type.TRUTH, Type.DATE, Type.LIST):
                raise part.error(
                    Code.TYPE_MISMATCH,
                    f"{article(key.type)} cannot be a key",
                    "use a number, duration, text or clock(…)",
                )
        table = self.table(tree, keys)

        def build(*nodes: Node) -> Node:
            spelt = (
                self.graph.call(Labelled(tuple(axis.labels)), key)
                if key in self.graph.airports
                else self.exactness.as_decimal(key)
                for key, axis in zip(nodes, table.axes, strict=True)
            )
            args, frame = self.graph.align(*spelt)
            if frame is Frame.CONSTANT:
                return self.graph.constant(table.look_up(*(arg.value for arg in args)))
            cells = table.reachable(*(arg.range for arg in args))
            bounds = Interval(*(end.reduce(cells, axis=None) for end in (np.fmin, np.fmax)))
            gaps = bool(np.isnan(cells).any()) or any(arg.partial for arg in args)
            return self.graph.node(table, args, frame, bounds, partial=gaps)

        return self.combine(build, table.type, keys, tree)

    def _call(self, tree: Syntax) -> Term:
        if tree.word in ("previous", "next"):
            return neighbour(self, tree)
        if tree.word in WINDOWS:
            return window(self, tree, self.total)
        if (function := self.function(tree)) is None:
            return self._other_call(tree)
        terms = [self.compile(part) for part in tree.parts]
        for takes, gives in function.signatures.items():
            wanted = takes + takes[-1:] * (len(terms) - len(takes)) if function.variadic else takes
            if len(wanted) == len(terms) and all(map(_suits, fitted := [*map(self.as_date, terms, wanted)], wanted)):
                return self.combine(partial(function.build, self.graph), gives, fitted, tree)
        given = ", ".join(term.type for term in terms) or "nothing"
        raise tree.error(
            Code.TYPE_MISMATCH, f"{tree.word} cannot take ({given})", f"write {function.usage}, with matching units"
        )

    def _other_call(self, tree: Syntax) -> Term:
        prefix, _, word = tree.word.rpartition(".")
        if (owner := self.level(prefix)) and owner is not Level.LEG and not owner.is_gap:
            if word in AGGREGATES:
                return aggregate(self, tree, owner, word)
            if owner.frame.calendar and word in MEASURING:
                return measure(self, tree, owner, word, self.total)
            if word in SIDES:
                return beside(self, tree, owner, word)
            known = (f"{prefix}.{each}" for each in (*AGGREGATES, *(MEASURING if owner.frame.calendar else ())))
            raise tree.error(Code.UNKNOWN_NAME, f"unknown function '{tree.word}'", suggest(tree.word, known))
        if tree.word in SCANS:
            return scan(self, tree, self.counted_by)
        if tree.word == "published":
            return published(self, tree)
        if tree.word == "assume":
            return assume(self, tree)
        if tree.word in HISTORY_WORDS:
            return history_word(self, tree)
        if tree.word == "in_last_duty":
            return in_last_duty(self, tree)
        if tree.word in ("stated", "on_leg"):
            return self._of_attribute(tree)
        for part in (part for part in tree.parts if part.kind == "name"):
            if word in _SIZES and (self.listed(part) or self.items(part.word) is not None):
                cure = f'test for each member that matters, as in \'"A" in {part.word} and "B" in {part.word}\''
                raise part.error(Code.BAD_CALL, f"'{part.word}' is a list, whose members cannot be counted", cure)
        if word in (*AGGREGATES, *MEASURING):
            examples = f"month.{word}(…)" if word in MEASURING else f"duty.{word}(…), month.{word}(…)"
            raise tree.error(
                Code.BAD_CALL, f"say over what, by a level or a name from 'runs': write {examples} or the like"
            )
        words = [*self.functions, *WINDOWS, *SCANS, "previous", "next", "stated", "on_leg", "published"]
        words += ("assume", "in_last_duty", *HISTORY_WORDS)
        raise tree.error(Code.UNKNOWN_NAME, f"unknown function '{tree.word}'", suggest(tree.word, words))

    def _of_attribute(self, tree: Syntax) -> Term:
        """`stated(x)`, `on_leg(x)` or `stated(on_leg(x))`."""
        inner = tree.parts[0] if len(tree.parts) == 1 else tree
        by_leg = tree.word == "on_leg" or (inner.kind == "call" and inner.word == "on_leg")
        name = inner.parts[0] if by_leg and tree.word == "stated" and len(inner.parts) == 1 else inner
        if name.kind != "name":
            raise tree.misused(
                f"write {tree.word}(attribute), as in {tree.word}({('duty.extension' if by_leg else 'leg.seats')})"
            )
        return self.attribute(name, by_leg)[tree.word == "on_leg"]


def _suits(term: Term, kind: Type) -> bool:
    return term.type is kind or (kind is Type.CLOCK and term.is_written_time)
