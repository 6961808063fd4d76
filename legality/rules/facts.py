"""The facts that the engine supplies itself. vocabulary.yaml builds the other built-in names from them."""

from dataclasses import dataclass

from legality.rules.graph import ANYTHING, EITHER, NOT_NEGATIVE, Frame, Graph, Node, Reads
from legality.rules.operations import HUGE, Interval
from legality.rules.terms import Level, Term
from legality.rules.values import Type


@dataclass(frozen=True, slots=True)
class Attribute:
    """A column of the legs that the engine parses from text. A `required` one must be on every leg."""

    name: str
    type: Type
    required: bool = False
    choices: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Inputs:
    """What is known of all that a program will judge. What cannot happen is compiled away, and never weakens a bound.

    `attributes` names all that the legs may state, report and release included. None stands for any.
    """

    attributes: frozenset[str] | None = None


def attribute(graph: Graph, inputs: Inputs, declared: Attribute) -> tuple[Node, Node]:
    """Whether each leg gives the attribute, and its value where it does."""
    bounds = {Type.TRUTH: EITHER, Type.DURATION: NOT_NEGATIVE}.get(declared.type, ANYTHING)
    value = graph.node("column", (), Frame.MOVE, declared, bounds)
    if inputs.attributes is not None and declared.name not in inputs.attributes:
        return graph.constant(False), value
    return graph.node("given", (), Frame.MOVE, declared, EITHER), value


def primitive_facts(graph: Graph, operator: str | None, category: str) -> dict[str, Term]:
    def column(name: str, kind: Type, range: Interval = ANYTHING, reads: Reads = Reads.NOTHING) -> Term:
        return Term(graph.node("column", (), Frame.MOVE, name, range, reads=reads), kind, Level.LEG)

    texts = ("id", "origin", "destination", "flight", "fleet", "tail", "carry")
    return {
        **{f"leg.{name}": column(name, Type.TEXT) for name in texts},
        "leg.departure": column("departure", Type.INSTANT),
        "leg.arrival": column("arrival", Type.INSTANT),
        "leg.block": column("block", Type.DURATION, Interval(0, HUGE)),
        "leg.deadhead": column("deadhead", Type.TRUTH, EITHER, Reads.DEADHEADS),
        "crew.base": Term(graph.node("crew", (), Frame.ROSTER, "base", reads=Reads.CREW), Type.TEXT, Level.ROSTER),
        "crew.operator": Term(graph.text(operator or ""), Type.TEXT),
        "crew.category": Term(graph.text(category), Type.TEXT),
        **{
            f"{level}.is_first": Term(graph.first_in(level.frame, Frame(level.frame - 1)), Type.TRUTH, level)
            for level in (Level.LEG, Level.DUTY)
        },
    }


def duty_edge(graph: Graph, inputs: Inputs, edge: str, usual: Node) -> Term:
    """`duty.report` or `duty.release`: the usual margin from the duty's outer leg, unless that leg gives the time."""
    given, instant = attribute(graph, inputs, Attribute(edge, Type.INSTANT))
    flown = graph.node("column", (), Frame.MOVE, "departure" if edge == "report" else "arrival")
    stated = graph.apply("subtract", *((flown, instant) if edge == "report" else (instant, flown)))
    margin = graph.apply("if", given, graph.apply("max", stated, graph.constant(0)), usual)
    kinds = ("earliest", "first") if edge == "report" else ("latest", "last")
    parts = (graph.gather(kind, node, Frame.LEG, Frame.DUTY) for kind, node in zip(kinds, (flown, margin), strict=True))
    return Term(graph.apply("subtract" if edge == "report" else "add", *parts), Type.INSTANT, Level.DUTY)
