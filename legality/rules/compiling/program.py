"""A resolved ruleset, compiled: its rules, its costs and how it forms duties."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from legality.model.values import Type
from legality.rules.compiling.builder import ORDERINGS
from legality.rules.compiling.neighbours import total
from legality.rules.compiling.scope import LEG_FACTS, Scope
from legality.rules.compiling.syntax import Syntax, parse
from legality.rules.compiling.terms import Level, Term, article, exists
from legality.rules.compiling.totals import easy_proof
from legality.rules.graph.nodes import Frame, Graph, Node
from legality.rules.loading.document import Section, Text

# Takes a rule's limit and whether it is an upper one, and gives the limit to use.
Adjustment = Callable[[Term, bool], Term]


@dataclass(frozen=True, slots=True)
class Comparison:
    actual: Term
    sign: str
    limit: Term


@dataclass(frozen=True, eq=False, slots=True)
class Rule:
    """`holds` has a value for each row of the level's frame, and is true wherever the rule does not apply.

    The first of `other_sources` whose condition is true on a row stands in for `source` there. Breaking a rule that
    is `on_input` shows that the input cannot be true, so a check gives an error and no verdict.
    """

    name: str
    source: str
    level: Level
    when: Node
    require: Node
    holds: Node
    comparison: Comparison | None
    message: tuple[str | Term, ...]
    warning: bool = False
    monotone: bool = False
    other_sources: tuple[tuple[str, Node], ...] = ()
    on_input: bool = False


@dataclass(frozen=True, slots=True)
class Charge:
    """One term of a cost account: its amount on each member of a level, and their total in each pairing."""

    name: Text
    amount: Node
    total: Node


@dataclass(slots=True)
class Program:
    """A pairing costs the greatest of `accounts`, plus `extras`."""

    scope: Scope
    duty_break: Node
    break_on_ground: Node
    uncovered: Node
    rules: list[Rule] = field(default_factory=list)
    accounts: dict[str, list[Charge]] = field(default_factory=dict)
    extras: dict[str, list[Charge]] = field(default_factory=dict)

    @property
    def graph(self) -> Graph:
        return self.scope.graph


def compile_program(scope: Scope, adjustments: Mapping[str, Sequence[Adjustment]]) -> Program:
    ruleset = scope.ruleset
    scope.compile_definitions()
    program = Program(scope, *_duty_breaks(scope), _uncovered(scope))
    for name, entry in ruleset.rules.items():
        scope.current_rule = name
        program.rules.append(_rule(scope, name, {"source": entry.layer, **entry.body}, adjustments.get(name, ())))
    scope.current_rule = ""
    program.accounts.update((name, _account(scope, terms)) for name, terms in ruleset.greatest_of.items())
    program.extras.update((name, _account(scope, terms)) for name, terms in ruleset.plus.items())
    return program


def _duty_breaks(scope: Scope) -> tuple[Node, Node]:
    usual, on_ground = map(scope.ruleset.duties.get, ("break", "break_on_ground"))
    if usual is None:
        raise scope.ruleset.place.error(
            "nothing says where a duty ends; add 'duties: {break: connection.length >= 9:00}', or 'extends: [easa]'"
        )
    return _duty_break(scope, usual), _duty_break(scope, on_ground) if on_ground else scope.graph.constant(False)


def _duty_break(scope: Scope, text: Text) -> Node:
    node = scope.condition(text, Level.CONNECTION)
    for part in node.walk():
        one_leg_back = part.op == "shift" and part.data < 0 and part.frame is Frame.LEG
        if one_leg_back and all(inner.op != "shift" for inner in part.args[0].walk()):
            continue
        if not part.rowwise and part.op not in LEG_FACTS:
            raise text.error("the break must follow from the connection's two legs and the crew; leave out the rest")
    return scope.graph.lift(node, Frame.LEG)


def _uncovered(scope: Scope) -> Node:
    text = scope.ruleset.uncovered
    assert text is not None
    node = _money(scope, text, Level.LEG)
    if node.frame not in (Frame.CONSTANT, Frame.MOVE):
        raise text.error("an uncovered leg has no crew or duty; price it from the leg alone")
    return node


def _money(scope: Scope, text: Text, level: Level) -> Node:
    tree = parse(text)
    term = scope.compile(tree)
    if term.type not in (Type.NUMBER, Type.DURATION):
        raise tree.error(f"this is {article(term.type)}; a cost is a number, or a duration that counts in minutes")
    if term.node.range.high < 0:
        raise tree.error("this cost is negative; charge for the opposite case instead")
    return term.node_at(level, scope.graph, tree)


def _account(scope: Scope, terms: Section) -> list[Charge]:
    return [charge(scope.graph, text, _money(scope, text, Level(level)), Level(level)) for level, text in terms.items()]


def charge(graph: Graph, name: Text, node: Node, level: Level) -> Charge:
    amount = graph.apply("if", exists(graph, level, Frame.PAIRING), node, graph.constant(0))
    return Charge(name, amount, total(graph, node, level, Level.PAIRING))


def _rule(scope: Scope, name: str, body: Mapping[str, Any], adjustments: Sequence[Adjustment]) -> Rule:
    graph, level = scope.graph, Level(body["level"])
    when = scope.condition(body["when"], level) if "when" in body else graph.constant(True)
    tree = parse(body["require"])
    comparison = None
    if tree.kind in ORDERINGS:
        actual, limit = scope.alike(scope.compile(tree.parts[0]), scope.compile(tree.parts[1]), tree)
        for adjust in adjustments:
            limit = adjust(limit, tree.kind in ("<", "<="))
        comparison = Comparison(_at(scope, actual, level, tree), tree.kind, _at(scope, limit, level, tree))
        require = scope.compare(tree.kind, comparison.actual, comparison.limit, tree).node
    elif adjustments:
        raise tree.error(f"a plugin adjusts the limit of '{name}', so it must have the form actual <= limit")
    else:
        require = scope.compile(tree).as_type(Type.TRUTH, tree).node_at(level, graph, tree)
    message = compile_message(scope, body.get("message"), level, comparison) or _plain_message(
        body["require"], comparison
    )
    warning, monotone = body.get("severity") == "warning", body.get("monotone") == "true"
    holds = holds_where(graph, level, when, require)
    others = tuple((str(key), scope.condition(text, level)) for key, text in body.get("source_when", {}).items())
    source, on_input = str(body["source"]), body.get("severity") == "input"
    return Rule(
        str(name), source, level, when, require, holds, comparison, message, warning, monotone, others, on_input
    )


def _at(scope: Scope, term: Term, level: Level, tree: Syntax) -> Term:
    return Term(term.node_at(level, scope.graph, tree), term.type, level)


def holds_where(graph: Graph, level: Level, when: Node, require: Node) -> Node:
    if (easy := easy_proof(graph, require)) is not None:
        require = graph.apply("or", easy, require)
    holds = graph.apply("or", graph.apply("not", when), require)
    return graph.lift(graph.apply("or", graph.apply("not", exists(graph, level)), holds), level.frame)


def compile_message(
    scope: Scope, text: Text | None, level: Level, comparison: Comparison | None
) -> tuple[str | Term, ...]:
    if not text:
        return ()
    parts: list[str | Term] = []
    done = 0
    for match in re.finditer(r"\{([^{}]*)\}", text):
        parts.append(text[done : match.start()])
        done = match.end()
        if (word := match[1].strip()) == "s":
            parts.append(_plural(scope, parts, text, match.start()))
        elif word not in ("actual", "limit"):
            tree = parse(text, *match.span(1))
            parts.append(_at(scope, scope.compile(tree), level, tree))
        elif comparison is None:
            raise text.error(f"{{{word}}} needs a rule of the form actual <= limit; name the value", match.start())
        else:
            parts.append(getattr(comparison, word))
    return (*parts, text[done:])


def _plural(scope: Scope, parts: Sequence[str | Term], text: Text, offset: int) -> Term:
    """`{s}`: an s, unless the last number in the message is 1."""
    graph, counts = scope.graph, [part for part in parts if isinstance(part, Term) and part.type is Type.NUMBER]
    if not counts:
        raise text.error("{s} needs a number before it, as in {duty.legs} leg{s}", offset)
    one = graph.apply("equal", counts[-1].node, graph.constant(1))
    return Term(graph.apply("if", one, graph.text(""), graph.text("s")), Type.TEXT, counts[-1].level)


def _plain_message(require: str, comparison: Comparison | None) -> tuple[str | Term, ...]:
    words = " ".join(require.split())
    if comparison is None:
        return (f"{words} does not hold",)
    return f"{words} does not hold: ", comparison.actual, " against ", comparison.limit
