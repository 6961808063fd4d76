"""Who a pairing needs aboard, who may fly together, and what it credits."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

from legality.document import Text
from legality.errors import Code, suggest
from legality.model.values import Type
from legality.rules.compiling.scope import Scope
from legality.rules.compiling.syntax import parse
from legality.rules.compiling.terms import Level
from legality.rules.graph import operations as ops
from legality.rules.graph.frames import Frame
from legality.rules.graph.nodes import Node
from legality.rules.loading.layers import Entry

_CREDITS = {"pairing.credit": "pairing.credit", "duty.credit": "pairing.sum(duty.credit)"}


@dataclass(frozen=True, slots=True)
class TeamRule:
    """Of those aboard a pairing, from `least` to `most` are crew members of whom `counts` is true."""

    name: str
    source: str
    counts: Node
    least: Node
    most: Node


@dataclass(frozen=True, slots=True)
class Crewing:
    """`seats` counts those of each rank on a pairing. `also` names the other ranks that may take them.

    If any rank is counted by leg, `by_leg` has every rank's count on a leg, and `seats` the greatest on a pairing.
    `gaps` has the text of each such count that may have no value on some leg.
    """

    seats: dict[str, Node]
    also: dict[str, tuple[str, ...]]
    together: tuple[TeamRule, ...]
    by_leg: dict[str, Node] = field(default_factory=dict)
    gaps: dict[str, Text] = field(default_factory=dict)

    @property
    def nodes(self) -> list[Node]:
        return [
            *self.seats.values(),
            *(node for rule in self.together for node in (rule.counts, rule.least, rule.most)),
        ]


def compile_crewing(scope: Scope) -> Crewing:
    seats = scope.ruleset.seats
    for other in (other for entry in seats.values() for other in entry.body.get("also", ()) if other not in seats):
        raise other.error(Code.UNKNOWN_NAME, f"'{other}' is not a rank under 'seats'", suggest(other, seats))
    by_leg = {}
    if any(entry.body.get("per") == "leg" for entry in seats.values()):
        by_leg = {str(rank): _of_leg(scope, entry) for rank, entry in seats.items()}
    return Crewing(
        {rank: _greatest(scope, node) for rank, node in by_leg.items()}
        or {str(rank): _of_pairing(scope, entry.body["value"], _number) for rank, entry in seats.items()},
        {str(rank): tuple(map(str, entry.body.get("also", ()))) for rank, entry in seats.items()},
        tuple(_team_rule(scope, entry) for entry in scope.ruleset.together.values()),
        by_leg,
        {rank: seats[rank].body["value"] for rank, node in by_leg.items() if node.partial},
    )


def credit_of(scope: Scope) -> Node:
    """The ruleset's `pairing.credit`, or else the sum of its `duty.credit`, or else the block time."""
    for name, words in _CREDITS.items():
        if (entry := scope.ruleset.names.get(name)) and scope.known(name).type is Type.DURATION:
            return scope.node(Text(words, entry.name.place), Type.DURATION, Level.PAIRING)
    return scope.known("pairing.block").node


def _team_rule(scope: Scope, entry: Entry) -> TeamRule:
    graph, body = scope.graph, entry.body
    if "at_least" not in body and "at_most" not in body:
        raise entry.name.error(Code.BAD_RULESET, f"'{entry.name}' limits nothing", "add at_least or at_most")
    counts = scope.compile(tree := parse(body["count"])).as_condition(tree).node
    if any(part.frame not in (Frame.CONSTANT, Frame.ROSTER) for part in counts.walk()):
        raise tree.error(
            Code.TYPE_MISMATCH,
            "this must be true or false of a crew member alone",
            "put what concerns the pairing in 'when'",
        )
    when = _of_pairing(scope, body["when"], _condition) if "when" in body else graph.constant(True)
    least, most = (
        graph.apply(ops.IF, when, _of_pairing(scope, body[key], _number), none) if key in body else none
        for key, none in (("at_least", graph.constant(0)), ("at_most", graph.constant(math.inf)))
    )
    return TeamRule(str(entry.name), str(body.get("source", entry.layer)), counts, least, most)


def _of_pairing(scope: Scope, text: Text, compiled: Callable[[Scope, Text], Node]) -> Node:
    node = compiled(scope, text)
    if any(name.startswith("crew.") and name in scope.ruleset.names for name in parse(text).names()):
        raise text.error(
            Code.WRONG_LEVEL, "this is the same for everyone aboard", "leave out the crew member's attributes"
        )
    return node


def _of_leg(scope: Scope, entry: Entry) -> Node:
    text = entry.body["value"]
    if entry.body.get("per") != "leg":
        if (node := _of_pairing(scope, text, _number)).frame is not Frame.CONSTANT:
            problem = f"'{entry.name}' is counted by pairing, and another rank by leg"
            raise text.error(Code.WRONG_LEVEL, problem, "give it a plain number, or write {per: leg, value: …}")
    elif not all(map(_is_of_leg, (node := _number(scope, text, Level.LEG)).walk())):
        raise text.error(
            Code.WRONG_LEVEL, "a leg's seats are the same whoever flies it", "count them from the leg alone"
        )
    return node


def _is_of_leg(part: Node) -> bool:
    """An airport that is named in the text is looked up once for each roster, so the frame alone does not tell."""
    is_passed_on = part.rowwise or part.unlifted is not part
    return part.frame in (Frame.CONSTANT, Frame.MOVE) or (is_passed_on and part.frame in (Frame.ROSTER, Frame.LEG))


def _greatest(scope: Scope, of_leg: Node) -> Node:
    graph = scope.graph
    flown = graph.apply(ops.IF, scope.known("leg.operated").node, of_leg, graph.constant(0))
    return graph.gather("max", flown, Frame.LEG, Frame.PAIRING)


def _condition(scope: Scope, text: Text) -> Node:
    return scope.condition(text, Level.PAIRING)


def _number(scope: Scope, text: Text, level: Level = Level.PAIRING) -> Node:
    node = scope.node(text, Type.NUMBER, level)
    if node.range.high < 0 or (node.partial and level is not Level.LEG):
        cure = "give a gap a safe count with otherwise(…, N), or count seats 'per: leg', which fails on a leg in a gap"
        raise text.error(Code.MAY_LACK_VALUE, "this counts people, so it must always be 0 or more", cure)
    return node
