"""What a plugin can add to a ruleset, and how that joins the compiled graph."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from legality.document import Place, Text
from legality.errors import Code, DutylineError, InputError, PluginError, suggest
from legality.model.description import Derogation
from legality.model.values import Type
from legality.rules.compiling.functions import YIELDING, Function, require_values
from legality.rules.compiling.program import Adjustment, Program, Rule, charge, compile_message, holds_where
from legality.rules.compiling.scope import Scope
from legality.rules.compiling.syntax import Syntax, parse
from legality.rules.compiling.terms import FLYING, PERIODS, Level, Term, exists
from legality.rules.graph import operations as ops
from legality.rules.graph.frames import Frame
from legality.rules.graph.graph import Graph
from legality.rules.graph.nodes import LegColumn, Node, Reads
from legality.rules.graph.plugin_calls import ArrayCall, PairingCall, PieceCall
from legality.rules.graph.values import ANYTHING, EITHER, HUGE, NOT_NEGATIVE, Interval
from legality.rules.loading.approvals import EXAMPLE, is_approval


class Added(NamedTuple):
    plugin: str
    kind: str
    name: str


@dataclass(slots=True)
class Additions:
    listed: list[Added]
    adjustments: dict[str, list[Adjustment]] = field(default_factory=dict)
    steps: list[tuple[Text, Callable[[Program], None]]] = field(default_factory=list)


class Extension:
    """What a plugin's `extend` hook is given, to add to a ruleset. Only the engine makes one.

    Without `inputs`, a function takes what its level names: a `Pairing`, a duty's flights, a `Leg`, or the two legs or
    duties around a gap. With `inputs`, it takes one NumPy array for each and returns an array, which is much faster.
    Durations are minutes, and instants are minutes from 1970 UTC. It must always answer the same question alike.

    Attributes:
        operator: The airline whose rules are being compiled, or None.
        category: The crew category whose rules are being compiled.
    """

    def __init__(self, plugin: str, scope: Scope, additions: Additions) -> None:
        """A plugin has no need to call this.

        Args:
            plugin: The plugin's name, for messages.
            scope: The names of the ruleset that is being compiled.
            additions: Where the plugin's additions are collected.
        """
        self._plugin, self._scope, self._additions = plugin, scope, additions
        self.operator, self.category = scope.ruleset.operator, scope.ruleset.category

    def fact(self, name: str, function: Callable[..., Any], *, type: str, inputs: Sequence[str] = ()) -> None:
        """Add a name that rulesets can read.

        Args:
            name: Such as `leg.is_high`. Its prefix is its level.
            function: Gives the value.
            type: The value's type in the rule language, such as `number`, `duration`, `text` or `truth`.
            inputs: Expressions of the rule language, whose values the function takes as arrays.
        """
        text = self._text("fact", name)
        level, kind = self._level(text, name.partition(".")[0]), self._type(text, type)
        try:
            self._scope.add(text, lambda: Term(self._node(text, function, inputs, kind, level), kind, level))
        except InputError as error:
            raise PluginError(error.diagnostic) from None

    def function(self, name: str, function: Callable[..., Any], *, takes: Sequence[str], type: str) -> None:
        """Add a function that rulesets can call.

        Args:
            name: What they call it.
            function: Takes an array for each argument, and returns one.
            takes: The type of each argument.
            type: The type of the result.
        """
        text = self._text("function", name)
        if self._scope.functions.get(name) not in (None, YIELDING.get(name)):
            raise _fault(text, "the name is taken", "choose another")
        target = ArrayCall(str(text.place), function, tuple(self._type(text, t) for t in takes), self._type(text, type))
        self._scope.functions[name] = Function(
            f"{name}({', '.join(takes)})", {target.takes: target.gives}, lambda graph, *args: _call(graph, target, args)
        )

    def rule(
        self,
        name: str,
        holds: Callable[..., Any],
        *,
        message: str,
        source: str = "",
        level: str = "pairing",
        inputs: Sequence[str] = (),
        warning: bool = False,
        monotone: bool = False,
    ) -> None:
        """Add a rule.

        Args:
            name: The name in its violations.
            holds: Gives True where the rule is kept.
            message: The words of a violation. They may hold `{expression}`.
            source: The paragraph that it encodes. By default, the plugin's name.
            level: What it is tested on, such as `leg`, `rest` or `month`.
            inputs: Expressions of the rule language, whose values the function takes as arrays.
            warning: Report it, but leave the verdict legal.
            monotone: Promise that no later leg can mend it, so that a search may stop there.
        """
        text = self._text("rule", name)
        at = self._level(text, level)

        def add(program: Program) -> None:
            if any(rule.name == name for rule in program.rules):
                raise _fault(text, "the name is taken", "choose another")
            always, require = program.graph.constant(True), self._node(text, holds, inputs, Type.TRUTH, at, spare=True)
            words = compile_message(self._scope, Text(message or f"{name} does not hold", text.place), at, None)
            kept = holds_where(self._scope, at, always, require)
            origin = source or f"plugin {self._plugin}"
            program.rules.append(Rule(name, origin, at, always, require, kept, None, words, warning, monotone))

        self._additions.steps.append((text, add))

    def cost(
        self, name: str, amount: Callable[..., Any], *, level: str = "pairing", inputs: Sequence[str] = ()
    ) -> None:
        """Add a cost, on top of the ruleset's own.

        Args:
            name: The name of its account.
            amount: Gives the cost, which is never negative.
            level: What is charged for, once each.
            inputs: Expressions of the rule language, whose values the function takes as arrays.
        """
        text = self._text("cost", name)
        at = self._level(text, level)

        def add(program: Program) -> None:
            if name in program.extras or at is Level.ROSTER:
                raise _fault(text, "the name is taken, or the level is above a pairing", "choose another")
            node = self._node(
                text, _not_negative(str(text.place), amount), inputs, Type.NUMBER, at, Interval(0.0, HUGE)
            )
            program.extras[name] = [charge(self._scope, text, node, at)]

        self._additions.steps.append((text, add))

    def adjust_limit(
        self, rule: str, adjust: Callable[..., Any], *, inputs: Sequence[str] = (), derogation: str = ""
    ) -> None:
        """Replace a rule's limit by `adjust(limit, *inputs)`, on arrays. What a table prohibits stays prohibited.

        Args:
            rule: The name of a rule of the form `actual <= limit`, with any ordering sign.
            adjust: Gives the new limit.
            inputs: Expressions of the rule language, whose values the function takes as arrays.
            derogation: The approval for loosening a regulator's limit, without which that is an error.
        """
        text, ruleset, graph = self._text("limit of", rule), self._scope.ruleset, self._scope.graph
        entry = ruleset.rules.get(rule)
        if entry is None or entry.built_in:
            raise _fault(text, f"ruleset {ruleset.name} has no such rule to adjust", suggest(rule, ruleset.rules))
        guarded = entry.guard is not None and not is_approval(derogation)
        approval = Derogation(rule, f"plugin {self._plugin}", " ".join(str(derogation).split()))
        if entry.guard is not None and not guarded and approval not in ruleset.derogations:
            ruleset.derogations.append(approval)

        def adjusted(limit: Term, upper: bool) -> Term:
            level = self._level(text, entry.body["level"])
            old = limit.node_at(level, graph, _name(text))
            function = _no_looser(str(text.place), adjust, upper) if guarded else adjust
            kinds, nodes = self._inputs(text, inputs, level)
            target = ArrayCall(str(text.place), function, (limit.type, *kinds), limit.type)
            new = _call(graph, target, (graph.otherwise(old, graph.constant(0)), *nodes))
            # Joining the old limit keeps its prohibitions, and lets the search go on pruning by it.
            if guarded:
                return Term(graph.apply(ops.MIN if upper else ops.MAX, old, new), limit.type, level)
            return Term(graph.apply(ops.IF, graph.apply(ops.DEFINED, old), new, old), limit.type, level)

        self._additions.adjustments.setdefault(rule, []).append(adjusted)

    def _text(self, what: str, name: str) -> Text:
        self._additions.listed.append(Added(self._plugin, what, name))
        return Text(name, Place(f"plugin '{self._plugin}', hook extend, {what} '{name}'"))

    def _level(self, text: Text, name: str) -> Level:
        if (level := self._scope.level(name)) is None:
            raise _fault(text, f"'{name}' is not a level", suggest(name, (*FLYING, *PERIODS)))
        return level

    def _type(self, text: Text, name: str) -> Type:
        if name not in (types := [each for each in Type if each is not Type.LIST]):
            raise _fault(text, f"'{name}' is not a type", suggest(name, types))
        return Type(name)

    def _inputs(self, text: Text, inputs: Sequence[str], level: Level) -> tuple[list[Type], list[Node]]:
        trees = [parse(Text(each, text.place)) for each in ([inputs] if isinstance(inputs, str) else inputs)]
        terms = [self._scope.compile(tree) for tree in trees]
        nodes = [term.node_at(level, self._scope.graph, tree) for term, tree in zip(terms, trees, strict=True)]
        if any(node.partial for node in nodes):
            raise _fault(text, "an input can be left without a value", "wrap it in otherwise(value, default)")
        if any(term.type is Type.LIST for term in terms):
            raise _fault(text, "an input is a list", "give a test of it, such as leg.fleet in crew.fleets")
        return [term.type for term in terms], nodes

    def _node(
        self,
        text: Text,
        function: Callable[..., Any],
        inputs: Sequence[str],
        kind: Type,
        level: Level,
        range: Interval | None = None,
        spare: bool = False,
    ) -> Node:
        graph, range = self._scope.graph, range or (EITHER if kind is Type.TRUTH else ANYTHING)
        if inputs:
            kinds, nodes = self._inputs(text, inputs, level)
            return graph.call(ArrayCall(str(text.place), function, tuple(kinds), kind), *nodes, range=range)
        spares: dict[Type, bool | str] = {Type.TRUTH: spare, Type.TEXT: ""}
        if level.frame >= Frame.DUTY:
            piece = PieceCall(str(text.place), function, kind, spares.get(kind, 0.0))
            return graph.node(piece, _placeholders(graph, level), level.frame, range)
        if level is not Level.PAIRING:
            raise _fault(text, "a plain function works on a pairing or a part of one", f"give inputs for each {level}")
        reads = Reads.CREW | Reads.DEADHEADS | Reads.LATER_DUTIES
        target = PairingCall(str(text.place), function, kind, spares.get(kind, 0.0))
        return graph.node(target, (), Frame.PAIRING, range, reads=reads)


def _placeholders(graph: Graph, level: Level) -> tuple[Node, ...]:
    """The arguments of a `PieceCall`: where it is asked, and a fingerprint of each leg or duty that it is given.

    The function never sees a fingerprint. Interval bounds and state hashes use it to tell when its result is known.
    """
    fingerprint = graph.node(LegColumn("fingerprint"), (), Frame.MOVE, NOT_NEGATIVE, reads=Reads.DEADHEADS)
    own = graph.lift(graph.gather("sum", fingerprint, Frame.LEG, level.frame), level.frame)
    before = [graph.shift(own, level.frame, -1, own)] if level.is_gap else []
    return graph.lift(exists(graph, level), level.frame), own, *before


def _name(text: Text) -> Syntax:
    return Syntax("name", text, (), text, 0)


def _fault(text: Text, problem: str, cure: str) -> DutylineError:
    return text.error(Code.PLUGIN_INVALID, problem, cure)


def _call(graph: Graph, target: ArrayCall, args: tuple[Node, ...]) -> Node:
    require_values(args)
    return graph.call(target, *args, range=EITHER if target.gives is Type.TRUTH else ANYTHING)


def _not_negative(culprit: str, amount: Callable[..., Any]) -> Callable[..., Any]:
    def checked(*args: Any) -> Any:
        if (np.asarray(found := amount(*args)) < 0).any():
            raise Code.PLUGIN_FAILED.error(f"{culprit} gave a negative cost", "charge for the opposite case instead")
        return found

    return checked


def _no_looser(culprit: str, adjust: Callable[..., Any], upper: bool) -> Callable[..., Any]:
    def checked(limit: Any, *inputs: Any) -> Any:
        found = np.asarray(adjust(limit.copy(), *inputs))
        if (found > limit if upper else found < limit).any():
            cure = f"state the approval for that, as in derogation={EXAMPLE}"
            raise Code.PLUGIN_FAILED.error(f"{culprit} loosens a regulator's limit", cure)
        return found

    return checked
