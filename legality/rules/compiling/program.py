"""A resolved ruleset, compiled: its rules, its costs and how it forms duties."""

import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any

from legality.document import Text
from legality.errors import Code
from legality.model.values import Type
from legality.rules.compiling.builder import ORDERINGS
from legality.rules.compiling.crewing import Crewing, compile_crewing
from legality.rules.compiling.neighbours import total
from legality.rules.compiling.periods import calendar_of, require_anchor
from legality.rules.compiling.plan_limits import LimitSide, compile_limits
from legality.rules.compiling.scope import Scope
from legality.rules.compiling.syntax import Syntax, parse
from legality.rules.compiling.terms import Level, Term, article, exists
from legality.rules.compiling.totals import easy_proof
from legality.rules.graph import operations as ops
from legality.rules.graph.frames import Calendar, Frame
from legality.rules.graph.graph import Graph
from legality.rules.graph.nodes import Node, Published, Reads, everything_under, of_kind
from legality.rules.loading.layers import CALENDAR_KEYS, Entry

# Takes a rule's limit and whether it is an upper one, and gives the limit to use.
Adjustment = Callable[[Term, bool], Term]


@dataclass(frozen=True, slots=True)
class Inequality:
    actual: Term
    sign: str
    limit: Term


@dataclass(frozen=True, eq=False, slots=True)
class Rule:
    """`holds` has a value for each row of the level's frame, and is true wherever the rule does not apply.

    The first of `other_sources` whose condition is true on a row stands in for `source` there. Breaking a rule that
    is `on_input` shows that the input cannot be true, so a check gives an error and no verdict. One that is
    `as_flown` does not bind a duty's plan. `untested` is `undecided_when`: facts, and the rows that lack each.
    """

    name: str
    source: str
    level: Level
    when: Node
    require: Node
    holds: Node
    comparison: Inequality | None
    message: tuple[str | Term, ...]
    warning: bool = False
    monotone: bool = False
    other_sources: tuple[tuple[str, Node], ...] = ()
    on_input: bool = False
    as_flown: bool = False
    untested: tuple[tuple[str, Node], ...] = ()

    @property
    def is_about_days(self) -> bool:
        """Whether it can refuse a roster with no work on it."""
        return bool(self.level.frame.calendar or (self.level is Level.ROSTER and Reads.CALENDAR in self.holds.reads))


@dataclass(frozen=True, slots=True)
class Charge:
    """One term of a cost account: its amount on each member of a level, and their total in each pairing.

    A period's or a roster's term is `of_roster`, and has one total for the roster. Where the roster covers only part
    of a period, the total is the least that the whole could cost. An amount is `sound` if it is 0 or more.
    """

    name: Text
    amount: Node
    total: Node
    sound: Node
    level: Level
    of_roster: bool = False


@dataclass
class Program:
    """A pairing costs the greatest of `accounts`, plus `extras`. With seats by leg, that is one person's pay.

    In a program for pairings alone, `of_a_person` has the rules that read crew attributes with no default, each with
    their names, and `skipped` a sentence for each rule or cost that is not judged in full for want of them.
    """

    scope: Scope
    duty_break: Node
    break_on_ground: Node
    uncovered: Node
    crewing: Crewing
    rules: list[Rule] = field(default_factory=list)
    accounts: dict[str, list[Charge]] = field(default_factory=dict)
    extras: dict[str, list[Charge]] = field(default_factory=dict)
    limits: list[LimitSide] = field(default_factory=list)
    of_a_person: dict[str, str] = field(default_factory=dict)
    skipped: list[str] = field(default_factory=list)

    @property
    def graph(self) -> Graph:
        return self.scope.graph

    @property
    def duty_edges(self) -> tuple[Node, Node]:
        return self.scope.known("duty.start").node, self.scope.known("duty.release").node

    @cached_property
    def reads_calendar(self) -> bool:
        shown = (part.node for rule in self.rules for part in rule.message if isinstance(part, Term))
        others = (node for rule in self.rules for _, node in (*rule.other_sources, *rule.untested))
        nodes = (*self.roots, *shown, *others, *self.crewing.nodes, *(rule.require for rule in self.rules))
        nodes += tuple(limit.contribution for limit in self.limits)
        return any(rule.level.frame.calendar for rule in self.rules) or any(
            Reads.CALENDAR in each.reads for each in nodes
        )

    @cached_property
    def reads_published(self) -> bool:
        return bool(of_kind(Published, everything_under([*self.roots, *self.crewing.nodes])))

    @property
    def charges(self) -> list[Charge]:
        return [charge for accounts in (self.accounts, self.extras) for own in accounts.values() for charge in own]

    @property
    def roots(self) -> list[Node]:
        costs = (node for charge in self.charges for node in (charge.amount, charge.total))
        return [*(rule.holds for rule in self.rules), *costs]

    def outputs(self, *, warnings: bool) -> list[Node]:
        """The nodes that verdicts and costs are read from."""
        verdicts = (rule.holds for rule in self.rules if warnings or not rule.warning)
        return [*verdicts, *self.cost_outputs]

    @property
    def cost_outputs(self) -> list[Node]:
        return [node for charge in self.charges for node in (charge.total, charge.sound)]


def compile_program(scope: Scope, adjustments: Mapping[str, Sequence[Adjustment]]) -> Program:
    ruleset = scope.ruleset
    scope.compile_definitions()
    never = scope.graph.constant(False)
    breaks = scope.attempt(scope.duties.breaks) or (never, never)
    uncovered = scope.attempt(partial(_uncovered, scope)) or never
    program = Program(scope, *breaks, uncovered, scope.attempt(partial(compile_crewing, scope)) or Crewing({}, {}, ()))

    def add_rule(name: str, entry: Entry) -> None:
        scope.current_rule, scope.calendar = name, calendar_of(entry.body)
        with scope.graph.making(name, entry.name):
            program.rules.append(_rule(scope, name, {"source": entry.layer, **entry.body}, adjustments.get(name, ())))

    for name, entry in ruleset.rules.items():
        scope.attempt(partial(add_rule, name, entry), entry.name)
    scope.current_rule = ""
    with scope.as_on_a_roster() if program.crewing.by_leg and not scope.inputs.rosters else nullcontext():
        program.accounts.update((name, _account(scope, name, own, False)) for name, own in ruleset.greatest_of.items())
        program.extras.update((name, _account(scope, name, own, True)) for name, own in ruleset.plus.items())
    scope.calendar = Calendar()
    program.limits += compile_limits(scope)
    return program


def _uncovered(scope: Scope) -> Node:
    text = scope.ruleset.uncovered
    assert text is not None
    node = _money(scope, text, Level.LEG)
    if node.frame not in (Frame.CONSTANT, Frame.MOVE):
        raise text.error(Code.WRONG_LEVEL, "an uncovered leg has no crew or duty", "price it from the leg alone")
    return node


def _money(scope: Scope, text: Text, level: Level) -> Node:
    tree = parse(text)
    term = scope.compile(tree)
    if term.type not in (Type.NUMBER, Type.DURATION):
        raise tree.error(
            Code.TYPE_MISMATCH,
            f"this is {article(term.type)}",
            "a cost is a number, or a duration that counts in minutes",
        )
    if term.node.range.high < 0:
        raise tree.error(Code.NEGATIVE_COST, "this cost is negative", "charge for the opposite case instead")
    return term.node_at(level, scope.graph, tree)


def _account(scope: Scope, account: str, terms: Mapping[Text, Text], is_extra: bool) -> list[Charge]:
    def term(name: Text, text: Text) -> Charge:
        level = scope.require_level(name)
        with scope.graph.making(account, text):
            made = charge(scope, text, _money(scope, text, level), level)
        require_anchor(text, level, made.amount)
        if made.of_roster and not is_extra:
            raise name.error(
                Code.WRONG_LEVEL,
                "the accounts of greatest_of are compared for each pairing",
                f"charge for a {level} under 'plus', with max(…) for the better of two",
            )
        return made

    scope.calendar = scope.attempt(partial(calendar_of, terms)) or Calendar()
    made = [scope.attempt(partial(term, *each), each[0]) for each in terms.items() if each[0] not in CALENDAR_KEYS]
    return [each for each in made if each]


def charge(scope: Scope, name: Text, node: Node, level: Level) -> Charge:
    graph, zero = scope.graph, scope.graph.constant(0)
    least = scope.missing_in_costs.ends(node)[0]
    least = node if least is node else graph.apply(ops.MAX, least, zero)
    if level is Level.ROSTER:
        amount, least = (node, least) if scope.inputs.rosters else (zero, zero)
        return Charge(name, amount, least, graph.apply(ops.AT_MOST, zero, amount), level, True)
    owner = Level.ROSTER if level.frame.calendar else Level.PAIRING
    amount = graph.apply(ops.IF, exists(graph, level, owner.frame), node, zero)
    sound = graph.apply(ops.AT_MOST, zero, amount)
    return Charge(name, amount, total(graph, least, level, owner), sound, level, owner is Level.ROSTER)


def _rule(scope: Scope, name: str, body: Mapping[str, Any], adjustments: Sequence[Adjustment]) -> Rule:
    graph, level = scope.graph, scope.require_level(body["level"])
    when = scope.condition(body["when"], level) if "when" in body else graph.constant(True)
    tree = parse(body["require"])
    comparison = None
    sides = [*map(scope.compile, tree.parts)] if tree.kind in ORDERINGS else []
    if sides and not scope.yearly.compare(tree, sides):
        actual, limit = scope.alike(sides[0], sides[1], tree)
        for adjust in adjustments:
            limit = adjust(limit, tree.kind in ("<", "<="))
        comparison = Inequality(_at(scope, actual, level, tree), tree.kind, _at(scope, limit, level, tree))
        require = scope.compare(tree.kind, comparison.actual, comparison.limit, tree).node
    elif adjustments:
        raise tree.error(
            Code.BAD_RULESET, f"a plugin adjusts the limit of '{name}', so it must have the form actual <= limit"
        )
    else:
        require = scope.compile(tree).as_type(Type.TRUTH, tree).node_at(level, graph, tree)
    message = compile_message(scope, body.get("message"), level, comparison) or _plain_message(
        body["require"], comparison
    )
    warning, monotone = body.get("severity") == "warning", body.get("monotone") == "true"
    require_anchor(body["require"], level, when, require)
    holds = holds_where(scope, level, when, require)
    others = tuple((str(key), scope.condition(text, level)) for key, text in body.get("source_when", {}).items())
    source, on_input = str(body["source"]), body.get("severity") == "input"
    untested = tuple(
        (str(fact), graph.apply(ops.AND, exists(graph, level), scope.condition(text, level)))
        for fact, text in body.get("undecided_when", {}).items()
    )
    rule = Rule(str(name), source, level, when, require, holds, comparison, message, warning, monotone, others)
    return replace(rule, on_input=on_input, as_flown=body.get("judged") == "as_flown", untested=untested)


def _at(scope: Scope, term: Term, level: Level, tree: Syntax) -> Term:
    return Term(term.node_at(level, scope.graph, tree), term.type, level)


def holds_where(scope: Scope, level: Level, when: Node, require: Node) -> Node:
    """Where a rule reads time that the roster does not cover, it holds unless it surely applies and is surely broken.

    `ends` gives a truth as "surely" and as "possibly".
    """
    graph, when, possibly = scope.graph, scope.missing.ends(when)[0], scope.missing.ends(require)[1]
    require = graph.apply(ops.OR, require, possibly)
    if (easy := easy_proof(graph, require)) is not None:
        require = graph.apply(ops.OR, easy, require)
    holds = graph.apply(ops.OR, graph.apply(ops.NOT, when), require)
    return graph.lift(graph.apply(ops.OR, graph.apply(ops.NOT, exists(graph, level)), holds), level.frame)


def compile_message(
    scope: Scope, text: Text | None, level: Level, comparison: Inequality | None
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
            raise text.error(
                Code.EXPRESSION_SYNTAX,
                f"{{{word}}} needs a rule of the form actual <= limit",
                "name the value",
                offset=match.start(),
            )
        else:
            parts.append(getattr(comparison, word))
    return (*parts, text[done:])


def _plural(scope: Scope, parts: Sequence[str | Term], text: Text, offset: int) -> Term:
    """`{s}`: an s, unless the last number in the message is 1."""
    graph, counts = scope.graph, [part for part in parts if isinstance(part, Term) and part.type is Type.NUMBER]
    if not counts:
        raise text.error(
            Code.EXPRESSION_SYNTAX, "{s} needs a number before it, as in {duty.legs} leg{s}", offset=offset
        )
    one = graph.apply(ops.EQUAL, counts[-1].node, graph.constant(1))
    return Term(graph.apply(ops.IF, one, graph.text(""), graph.text("s")), Type.TEXT, counts[-1].level)


def _plain_message(require: str, comparison: Inequality | None) -> tuple[str | Term, ...]:
    words = " ".join(require.split())
    if comparison is None:
        return (f"{words} does not hold",)
    return f"{words} does not hold: ", comparison.actual, " against ", comparison.limit
