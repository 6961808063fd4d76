"""The facts that the engine supplies itself. vocabulary.yaml builds the other built-in names from them."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from legality.model.values import Type
from legality.rules.compiling.terms import Level, Term
from legality.rules.graph import operations as ops
from legality.rules.graph.frames import Frame
from legality.rules.graph.graph import Graph
from legality.rules.graph.inputs import Attribute, CrewAttribute, CrewKey
from legality.rules.graph.nodes import Aggregate, CrewFact, DayOff, Given, LegColumn, Node, Reads
from legality.rules.graph.values import ANYTHING, BEYOND, EITHER, NOT_NEGATIVE, Interval


class Assumed(NamedTuple):
    """A node that has other values in other pasts, for each roster on which the `fact` `is_open`."""

    fact: str
    node: Node
    is_open: Node
    pasts: int


@dataclass(frozen=True, slots=True)
class Inputs:
    """What is known of all that a program will judge. What cannot happen is compiled away, and never weakens a bound.

    `attributes` names all that the legs may state, report and release included; None stands for any. Without
    `rosters` there are only lone pairings of flights. Every leg departs inside `period`. Without `pasts`, each
    `assume` is its usual value.
    """

    attributes: frozenset[str] | None = None
    rosters: bool = True
    period: tuple[float, float] = (-math.inf, math.inf)
    pasts: bool = True


def attribute(graph: Graph, inputs: Inputs, declared: Attribute, level: str = "leg") -> tuple[Node, Node]:
    """Whether each leg, duty or crew gives the attribute, and its value there. A duty takes its legs' greatest.

    Only a duty's first call is the earliest of them.
    """
    bounds = {Type.TRUTH: EITHER, Type.DURATION: NOT_NEGATIVE}.get(declared.type, ANYTHING)
    if level == "crew":
        given = (
            crew_fact(graph, CrewAttribute(declared, given=True), EITHER) if inputs.rosters else graph.constant(False)
        )
        return given, crew_fact(graph, CrewAttribute(declared, given=False), bounds)
    stated = inputs.attributes is None or any(each.name in inputs.attributes for each in (declared, *declared.also))
    given = graph.node(Given(declared), (), Frame.MOVE, EITHER) if stated else graph.constant(False)
    value = graph.node(LegColumn(declared), (), Frame.MOVE, bounds)
    if level == "leg":
        return given, value
    extreme: Aggregate = "min" if declared.is_field and declared.name == "first_call" else "max"
    least = bounds.low if declared.type in (Type.TRUTH, Type.DURATION) else -BEYOND
    values = graph.apply(ops.IF, given, value, graph.constant(least if extreme == "max" else BEYOND))
    return graph.gather("max", given, Frame.LEG, Frame.DUTY), graph.gather(extreme, values, Frame.LEG, Frame.DUTY)


def crew_fact(graph: Graph, key: CrewKey, range: Interval = ANYTHING, partial: bool = False) -> Node:
    return graph.node(CrewFact(key), (), Frame.ROSTER, range, partial=partial, reads=Reads.CREW)


def departure_of(graph: Graph, level: Level) -> Node:
    """The first departure in each member of a level, or after it if it is a gap. A period has its start."""
    if level.frame.calendar:
        return graph.period("start", level.frame)
    return graph.gather("earliest", _flown(graph, "report"), Frame.LEG, level.frame)


def primitive_facts(graph: Graph, inputs: Inputs, operator: str | None, category: str) -> dict[str, Term]:
    def column(name: str, kind: Type, range: Interval = ANYTHING, reads: Reads = Reads.NOTHING) -> Term:
        return Term(graph.node(LegColumn(name), (), Frame.MOVE, range, reads=reads), kind, Level.LEG)

    def of_roster(name: str, kind: Type) -> Term:
        """A fact that a lone pairing lacks."""
        node = crew_fact(graph, name, partial=True) if inputs.rosters else graph.constant(math.nan)
        return Term(node, kind, Level.ROSTER)

    def day_off(after: bool) -> Term:
        """When the crew's nearest day off begins after a leg, or ended before it."""
        never = graph.constant(BEYOND if after else -BEYOND)
        return Term(graph.node(DayOff(after), (), Frame.LEG) if inputs.rosters else never, Type.INSTANT, Level.LEG)

    kind = column("kind", Type.TEXT) if inputs.rosters else Term(graph.text("flight"), Type.TEXT, Level.LEG)
    graph.is_flight = graph.apply(ops.EQUAL, kind.node, graph.text("flight"))
    between = graph.first_in(Frame.DUTY, Frame.PAIRING) if inputs.rosters else graph.constant(False)
    stated = inputs.attributes
    may_be_planned = inputs.pasts if stated is None else inputs.rosters and "planned_departure" in stated
    as_planned = graph.apply(ops.UNDER, graph.constant(0), crew_fact(graph, "as_planned", NOT_NEGATIVE))
    as_planned = as_planned if may_be_planned else graph.constant(False)
    texts = ("id", "origin", "destination", "flight", "fleet", "tail", "carry")
    instants = ("away_since", "last_release", "free_since", "recovery_rest_end")
    durations = ("last_duty", "last_duty_at_most", "last_block")
    facts = {
        **{f"leg.{name}": column(name, Type.TEXT) for name in texts},
        **{f"leg.{name}": column(name, Type.INSTANT) for name in ("departure", "arrival")},
        "leg.day_off_ended": day_off(after=False),
        "leg.day_off_begins": day_off(after=True),
        "leg.kind": kind,
        "leg.length": column("length", Type.DURATION, NOT_NEGATIVE),
        "leg.deadhead": column("deadhead", Type.TRUTH, EITHER, Reads.DEADHEADS),
        "rest.is_layover": Term(graph.apply(ops.NOT, between), Type.TRUTH, Level.REST),
        "crew.base": Term(crew_fact(graph, "base"), Type.TEXT, Level.ROSTER),
        "crew.operator": Term(graph.text(operator or ""), Type.TEXT),
        "crew.category": Term(graph.text(category), Type.TEXT),
        "roster.as_planned": Term(as_planned, Type.TRUTH, Level.ROSTER),
        **{f"roster.{name}": of_roster(name, Type.INSTANT) for name in ("start", "end")},
        "roster.time_off": of_roster("time_off", Type.DURATION),
        "history.acclimatised_to": of_roster("acclimatised_to", Type.TEXT),
        "history.known_since": of_roster("duty_known_since", Type.INSTANT),
        **{f"history.{name}": of_roster(name, Type.INSTANT) for name in instants},
        **{f"history.{name}": of_roster(name, Type.DURATION) for name in durations},
        **{
            f"{level}.is_first": Term(graph.first_in(level.frame, level.frame.above), Type.TRUTH, level)
            for level in (Level.LEG, Level.DUTY)
        },
    }
    airports = (facts[name].node for name in ("leg.origin", "leg.destination", "crew.base", "history.acclimatised_to"))
    graph.airports.update((node, True) for node in airports if not node.is_constant())
    return facts


def margin(graph: Graph, inputs: Inputs, edge: str, usual: Node, plan: Mapping[str, Attribute]) -> Term:
    """`leg.brief` or `leg.debrief`: what the leg states, or else the usual time for a flight and none on the ground."""
    given, instant = attribute(graph, inputs, Attribute(edge, Type.INSTANT))
    flown = _flown(graph, edge)
    stated = graph.apply(ops.SUBTRACT, *((flown, instant) if edge == "report" else (instant, flown)))
    zero = graph.constant(0)
    usual = _brief_as_told(graph, inputs, usual, plan) if edge == "report" else usual
    usual = graph.apply(ops.IF, graph.is_flight, usual, zero)
    return Term(graph.apply(ops.MAX, graph.apply(ops.IF, given, stated, usual), zero), Type.DURATION, Level.LEG)


def _brief_as_told(graph: Graph, inputs: Inputs, usual: Node, plan: Mapping[str, Attribute]) -> Node:
    """The crew reports when it was last told to. If nobody told it of a delay, that is for the planned departure.

    A flight that was brought forward by over half the usual time is a new plan.
    """
    do, departure = graph.apply, _flown(graph, "report")
    names = "told_report", "planned_departure", "planned_report", "delay_notice"
    (told, report), (planned, due), (moved, _), (noticed, _) = (attribute(graph, inputs, plan[name]) for name in names)
    waited = do(ops.ADD, usual, do(ops.SUBTRACT, departure, due))
    untold = do(ops.AND, planned, do(ops.NOT, do(ops.OR, moved, noticed)))
    keeps = do(ops.AND, untold, do(ops.AT_MOST, do(ops.DIVIDE, usual, graph.constant(2)), waited))
    return do(ops.IF, told, do(ops.SUBTRACT, departure, report), do(ops.IF, keeps, waited, usual))


def duty_edge(graph: Graph, edge: str, margin: Node) -> Term:
    """`duty.start` or `duty.release`. A short activity on the ground never cuts into the margin of a flight."""
    op, flown = ops.SUBTRACT if edge == "report" else ops.ADD, _flown(graph, edge)

    def of_duty(at_report: Aggregate, at_release: Aggregate, node: Node) -> Node:
        return graph.gather(at_report if edge == "report" else at_release, node, Frame.LEG, Frame.DUTY)

    of_outer_leg = graph.apply(op, of_duty("earliest", "latest", flown), of_duty("first", "last", margin))
    of_any_leg = of_duty("min", "max", graph.apply(op, flown, margin))
    only_flights = graph.gather("min", graph.is_flight, Frame.LEG, Frame.DUTY)
    return Term(graph.apply(ops.IF, only_flights, of_outer_leg, of_any_leg), Type.INSTANT, Level.DUTY)


def _flown(graph: Graph, edge: str) -> Node:
    return graph.node(LegColumn("departure" if edge == "report" else "arrival"), (), Frame.MOVE)
