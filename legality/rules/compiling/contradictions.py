"""Doubts about conditions that no value can meet, such as a time of day after 22:00 and before 05:00."""

from collections.abc import Sequence
from typing import NamedTuple

from legality.errors import Code, Diagnostic
from legality.model.values import Type, format_quantity
from legality.rules.compiling.builder import ORDERINGS, Builder
from legality.rules.compiling.syntax import Syntax
from legality.rules.compiling.terms import Term
from legality.rules.graph.nodes import Node


class _Bound(NamedTuple):
    of: Node
    type: Type
    value: float
    is_lower: bool


class Contradictions:
    """Remembers the fixed bounds that each truth sets, and doubts an `and` whose bounds cross."""

    def __init__(self, builder: Builder) -> None:
        self._builder = builder
        self._bounds: dict[Node, list[_Bound]] = {}
        self._found: set[Diagnostic] = set()

    def compared(self, tree: Syntax, terms: Sequence[Term], truth: Term) -> None:
        """A parameter counts only as a time of day, since other bounds may be made to cross to turn a rule off."""
        if tree.kind not in ORDERINGS or truth.node.is_constant():
            return
        for side, (value, bound) in enumerate((terms, terms[::-1])):
            counts = value.type is Type.CLOCK or tree.parts[1 - side].kind in ("number", "duration")
            if counts and bound.node.is_constant() and not bound.dated:
                is_lower = (tree.kind[0] == ">") == (side == 0)
                self._bounds[truth.node] = [_Bound(value.node, value.type, float(bound.node.value), is_lower)]

    def joined(self, tree: Syntax, terms: Sequence[Term], both: Term) -> None:
        bounds = [bound for term in terms for bound in self._bounds.get(term.node, ())]
        for low in (bound for bound in bounds if bound.is_lower):
            for high in (it for it in bounds if it.of is low.of and not it.is_lower and it.value < low.value):
                first, last = (format_quantity(each.value, each.type) for each in (low, high))
                cure = "join the two with 'or', in brackets" + ", to cross midnight" * (low.type is Type.CLOCK)
                problem = f"this is never true, as nothing is both over {first} and under {last}"
                self._found.add(doubt := tree.error(Code.BAD_VALUE, problem, cure).diagnostic)
                self._builder.doubts.append(doubt)
                return
        if bounds and not both.node.is_constant():
            self._bounds[both.node] = bounds

    def excuse(self, since: int) -> None:
        """Take back the latest doubts. An `if` on parameters may keep a branch for other values of them."""
        doubts = self._builder.doubts
        doubts[since:] = [doubt for doubt in doubts[since:] if doubt not in self._found]
