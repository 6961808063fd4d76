"""`value in list`, where the list is an attribute.

A whole list is one text, and it *meets* each of its members as a base of several airports meets each of them. So every
evaluator tests it with the one look-up that compares airports.
"""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from legality.document import Text
from legality.errors import Code, InputError, suggest, within
from legality.model.airports import same_airport
from legality.model.value_lists import members_of
from legality.model.values import Type
from legality.rules.compiling.builder import Builder
from legality.rules.compiling.facts import attribute
from legality.rules.compiling.syntax import Syntax
from legality.rules.compiling.terms import Level, Term, article
from legality.rules.graph import operations as ops
from legality.rules.graph.frames import Frame
from legality.rules.graph.inputs import Attribute
from legality.rules.graph.lookup_tables import LookupTable
from legality.rules.graph.nodes import Node
from legality.rules.graph.texts import Listed

# The most different lists on one duty's legs that a value of each leg is tested against. With more, every test fails.
MOST_IN_A_DUTY = 12


@dataclass(frozen=True, slots=True)
class ListAttribute:
    """`default` is as the ruleset has it, or None if every leg or roster must give the list."""

    builder: Builder
    declared: Attribute
    level: Level
    default: Text | list[Text] | None

    def usual(self, of_airports: bool = False) -> Node | None:
        """The default, which is a list as written and no expression."""
        if self.default is None:
            return None
        if isinstance(self.default, list):
            name, choices, parts = self.declared.name, self.declared.choices, self.default
            shown = tuple(each for part in parts for each in _members(name, part, choices))
            return self.builder.graph.text(Listed(shown, shown, of_airports))
        raise self.default.error(
            Code.BAD_VALUE, f"the default of '{self.declared.name}' is no list", "write [A320, A321], or [] for none"
        )

    def test(self, value: Term, tree: Syntax) -> Term:
        """For `in` or `not in`."""
        builder, graph = self.builder, self.builder.graph
        if value.type is not Type.TEXT:
            problem = f"'{self.declared.name}' holds texts, and this is {article(value.type)}"
            raise tree.parts[0].error(Code.TYPE_MISMATCH, problem, "test one text against it, such as leg.fleet")
        choices = self.declared.choices
        for text, whence in self._texts_of(value) if choices else ():
            if not any(same_airport(text, choice) for choice in choices):
                doubt = tree.error(Code.TYPE_MISMATCH, f"this can never hold '{text}'{whence}", suggest(text, choices))
                builder.doubts.append(doubt.diagnostic)
        whose = Term(graph.constant(True), Type.TRUTH, self.level)
        return builder.combine(lambda node, _: self._test(node, tree.kind == "in"), Type.TRUTH, [value, whose], tree)

    def _texts_of(self, value: Term) -> list[tuple[str, str]]:
        """Those that the ruleset itself gives the value, each with words on where it stands."""
        if isinstance(table := value.node.unlifted.op, LookupTable):
            texts, cells = [*self.builder.graph.texts], np.unique(table.cells[~np.isnan(table.cells)])
            return [(texts[int(cell)], f", which is a cell of the table '{table.name}'") for cell in cells]
        return [] if (text := self.builder.written(value)) is None else [(text, "")]

    def _test(self, value: Node, wanted: bool) -> Node:
        graph, do, of_airports = self.builder.graph, self.builder.graph.apply, value in self.builder.graph.airports
        declared, owner = (
            replace(self.declared, of_airports=of_airports),
            "crew" if self.level is Level.ROSTER else "leg",
        )
        given, lists = attribute(graph, self.builder.inputs, declared, owner)
        place = value if graph.airports.get(value) else do(ops.AS_PLACES, value)
        found, is_known = do(ops.SAME_AIRPORT, lists, place), do(ops.DEFINED, value)
        if self.level is Level.DUTY:
            if place.frame >= Frame.LEG:
                found, is_whole = self._in_any_of_duty(do(ops.IF, given, lists, graph.constant(0)), place)
                is_known = do(ops.AND, is_known, is_whole)
            else:
                found = graph.gather("max", do(ops.AND, given, found), Frame.LEG, Frame.DUTY)
            given = graph.gather("max", given, Frame.LEG, Frame.DUTY)
        if (usual := self.usual(of_airports)) is not None:
            by_default = (
                do(ops.SAME_AIRPORT, do(ops.AS_PLACES, usual), place) if self.default else graph.constant(False)
            )
            found = do(ops.IF, given, found, by_default)
        return do(ops.AND, is_known, found if wanted else do(ops.NOT, found))

    def _in_any_of_duty(self, lists: Node, place: Node) -> tuple[Node, Node]:
        """Each leg against its duty's lists, from the highest number down, and whether that reached them all."""
        graph, do, none = self.builder.graph, self.builder.graph.apply, self.builder.graph.constant(0)
        highest = partial(graph.gather, "max", frame=Frame.LEG, parent=Frame.DUTY)
        found, own = graph.constant(False), highest(lists)
        for _ in range(MOST_IN_A_DUTY):
            found = do(ops.OR, found, do(ops.AND, do(ops.UNDER, none, own), do(ops.SAME_AIRPORT, own, place)))
            own = highest(do(ops.IF, do(ops.UNDER, lists, own), lists, none))
        return found, do(ops.AT_MOST, own, none)


def _members(name: str, member: Text, choices: tuple[str, ...]) -> tuple[str, ...]:
    try:
        return members_of(name, member, choices)[0] if choices else (str(member),)
    except InputError as error:
        raise within(member.place.position, error) from None
