"""The section `plan_limits`: what each pairing contributes to a limit on the whole plan, and the limit's figures."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, replace

from legality.document import Place, Text
from legality.errors import Code
from legality.model.plan_limits import PlanLimit
from legality.model.values import Type
from legality.rules.compiling.periods import calendar_of
from legality.rules.compiling.scope import Scope
from legality.rules.compiling.syntax import parse
from legality.rules.compiling.terms import Level, article
from legality.rules.graph import operations as ops
from legality.rules.graph.frames import Calendar
from legality.rules.graph.nodes import Node
from legality.rules.loading.layers import Entry, Ruleset


@dataclass(frozen=True, slots=True)
class LimitSide:
    """The pairings' `contribution`s add up to at most `bound` if it is `upper`, and else to at least that.

    The bound of a `share` is for each pairing.
    """

    name: str
    contribution: Node
    unit: Type
    upper: bool
    bound: float
    share: bool
    per_base: bool
    penalty: float | None


def with_limits(ruleset: Ruleset, limits: Sequence[PlanLimit]) -> Ruleset:
    """The ruleset with a caller's limits too. They cannot replace its own, which would loosen those."""
    entries = dict(ruleset.plan_limits)
    for limit in limits:
        name = Text(limit.name, place := Place(f"the limit '{limit.name}'"))
        if name in entries:
            raise name.error(Code.NAME_TAKEN, "another limit on the plan has this name", "choose another")
        body = {key: Text(text, place) for key, text in asdict(limit).items() if text}
        entries[name] = Entry(name, "plan_limits", body, "the caller")
    return replace(ruleset, plan_limits=entries)


def compile_limits(scope: Scope) -> Iterator[LimitSide]:
    for name, entry in scope.ruleset.plan_limits.items():
        scope.calendar = calendar_of(entry.body)
        with scope.graph.making(name, entry.name):
            yield from _sides(scope, entry)
    scope.calendar = Calendar()


def _sides(scope: Scope, entry: Entry) -> Iterator[LimitSide]:
    body, name = entry.body, entry.name
    if ("count" in body) == ("sum" in body):
        raise name.error(Code.BAD_RULESET, f"'{name}' must count pairings or add up a value", "give count or sum")
    if "at_least" not in body and "at_most" not in body:
        raise name.error(Code.BAD_RULESET, f"'{name}' limits nothing", "add at_least or at_most")
    node, unit = _contribution(scope, entry)
    penalty = _figure(scope, body["penalty"], Type.NUMBER) if "penalty" in body else None
    if penalty is not None and penalty <= 0:
        raise body["penalty"].error(Code.BAD_VALUE, "a penalty must be above 0", "leave it out for a hard limit")
    sides = []
    for key in (key for key in ("at_most", "at_least") if key in body):
        text = body[key]
        if (share := text.endswith("%")) and unit is not Type.NUMBER:
            raise text.error(Code.TYPE_MISMATCH, "a sum of durations is no share of the pairings", "give a duration")
        bound = _figure(scope, text, unit) / (100 if share else 1)
        if "count" in body and not share and 0 < bound < 1:
            problem = f"this is a count of {bound:g} pairings, and not a share"
            cure = f"write {100 * bound:g}%, or give a parameter the value {100 * bound:g} and write % after its name"
            scope.doubts.append(text.error(Code.BAD_VALUE, problem, cure).diagnostic)
        per_base = body.get("per") == "base"
        sides.append(LimitSide(str(name), node, unit, key == "at_most", bound, share, per_base, penalty))
    if len(sides) == 2 and sides[0].share == sides[1].share and sides[0].bound < sides[1].bound:
        raise name.error(Code.BAD_VALUE, f"no plan can meet '{name}', as at_least is over at_most", "swap them")
    yield from sides


def _contribution(scope: Scope, entry: Entry) -> tuple[Node, Type]:
    if "count" in entry.body:
        return scope.graph.apply(ops.AS_NUMBER, scope.condition(entry.body["count"], Level.PAIRING)), Type.NUMBER
    term = scope.compile(tree := parse(entry.body["sum"]))
    if term.type not in (Type.NUMBER, Type.DURATION):
        cure = "use 'count' for a condition, and 'sum' for a number or a duration"
        raise tree.error(Code.TYPE_MISMATCH, f"{article(term.type)} cannot be added up", cure)
    if (node := term.node_at(Level.PAIRING, scope.graph, tree)).partial:
        raise tree.error(Code.MAY_LACK_VALUE, "this can be missing", "wrap it in otherwise(value, default)")
    return node, term.type


def _figure(scope: Scope, text: Text, unit: Type) -> float:
    tree = parse(text, 0, len(text.removesuffix("%")))
    term = scope.compile(tree)
    if tree.kind == "name" and (value := scope.written(term) or "").endswith("%"):
        cure = f"write '{tree.word}: {value[:-1].strip()}' under 'parameters', and '{tree.word}%' here"
        raise tree.error(Code.TYPE_MISMATCH, f"'{tree.word}' is the text '{value}', as a parameter holds no %", cure)
    term = term.as_type(unit, tree)
    if not term.node.is_constant() or term.node.partial or term.dated:
        raise tree.error(Code.BAD_VALUE, "this is one figure for the plan", "give it, or a parameter with no dates")
    return float(term.node.value)
