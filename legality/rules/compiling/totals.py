"""Totals, and the windows that add them up: `rolling` and the calendar ones."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, reduce
from typing import Any

from legality.errors import Code
from legality.model.history import MEASURES
from legality.model.times import DAY
from legality.model.values import Type
from legality.rules.compiling.builder import Builder
from legality.rules.compiling.facts import crew_fact
from legality.rules.compiling.syntax import Syntax
from legality.rules.compiling.terms import Level, Term, exists
from legality.rules.graph import operations as ops
from legality.rules.graph.frames import Frame
from legality.rules.graph.graph import Graph
from legality.rules.graph.inputs import EarlierTotal, Measure
from legality.rules.graph.nodes import Node, Reads, Window, of_kind
from legality.rules.graph.operations import Operation
from legality.rules.graph.values import NOT_NEGATIVE

A_TOTAL = (
    "a built-in total such as calendar.block or calendar.duty, or a name from the section 'totals', such as "
    "flown: {level: leg, add: [{from: leg.departure, to: leg.arrival}]}"
)
WINDOWS = {
    "rolling": "rolling(total, length)",
    **{f"calendar_{unit}s": f"calendar_{unit}s(total, count, airport)" for unit in ("day", "month", "year")},
}
_LONGEST = {"calendar_days": DAY + 60, "calendar_months": 31 * DAY + 60, "calendar_years": 366 * DAY + 60}


@dataclass(frozen=True, slots=True)
class DeclaredTotal:
    """Each member of the level adds its spans. An event is a span of one minute, and makes the total a number."""

    level: Level
    type: Type
    spans: tuple[tuple[Node, Node, Node], ...]
    history: Measure | None


def build_total(builder: Builder, name: str, body: Mapping[str, Any]) -> DeclaredTotal:
    graph, level, spans = builder.graph, builder.level(body["level"]), []
    assert level is not None
    for span in body["add"]:
        if {"at", "from", "to"} & set(span) != ({"at"} if "at" in body["add"][0] else {"from", "to"}):
            raise span.place.error(
                Code.BAD_RULESET, "give 'from' and 'to' for every part of a total, or 'at' for every part"
            )
        start = builder.node(span.get("at") or span["from"], Type.INSTANT, level)
        one = graph.constant(1)
        end = graph.apply(ops.ADD, start, one) if "at" in span else builder.node(span["to"], Type.INSTANT, level)
        weight = builder.node(span["weight"], Type.NUMBER, level) if "weight" in span else one
        if "when" in span:
            weight = graph.apply(ops.IF, builder.condition(span["when"], level), weight, graph.constant(0))
        weight = graph.apply(ops.IF, exists(graph, level), weight, graph.constant(0))
        if start.partial or end.partial or weight.partial:
            raise span.place.error(
                Code.MAY_LACK_VALUE, "a value here can be missing", "wrap it in otherwise(value, default)"
            )
        if weight.range.low < 0:
            raise span["weight"].error(Code.NEGATIVE_COST, "the weight can be negative", "wrap it in max(weight, 0)")
        spans.append((start, end, weight))
    adding = [span for span in spans if span[0] is not span[1] and not span[2].is_constant(0)]
    kind = Type.NUMBER if "at" in body["add"][0] else Type.DURATION
    if kind is Type.NUMBER and body.get("history") in MEASURES:
        raise body["history"].error(
            Code.TYPE_MISMATCH, "these earlier totals are durations, and cannot join a count of events", "remove this"
        )
    return DeclaredTotal(level, kind, tuple(adding), measure_of(name, body))


def measure_of(name: str, body: Mapping[str, Any]) -> Measure | None:
    history = Measure(str(body.get("history", "" if name in MEASURES else name)), "at" in body["add"][0])
    return history if history.name else None


def window(builder: Builder, tree: Syntax, total_of: Callable[[Syntax], DeclaredTotal]) -> Term:
    graph, rolling = builder.graph, tree.word == "rolling"
    if len(tree.parts) != (2 if rolling else 3) or tree.parts[0].kind != "name":
        raise tree.misused(f"write {WINDOWS[tree.word]}, with {A_TOTAL}")
    total = total_of(tree.parts[0])
    size = builder.compile(tree.parts[1]).as_type(Type.DURATION if rolling else Type.NUMBER, tree.parts[1]).node
    if not size.is_constant() or not size.value > 0 or (not rolling and (size.value > 1000 or size.value % 1)):
        wanted = "duration above 0:00" if rolling else "whole number from 1 to 1000"
        raise tree.parts[1].error(Code.BAD_CALL, "a window's size cannot vary", f"give a fixed {wanted}")
    edges: list[tuple[Node, ...]] = [(size,)]
    if not rolling:
        airport = builder.compile(tree.parts[2]).as_type(Type.TEXT, tree).node_at(total.level, graph, tree)
        edges = _calendar_edges(graph, tree.word[9:-1], total, size, airport) if total.spans else []
    frame, spans = total.level.frame, [node for span in total.spans for node in span]
    every = [tuple(graph.lift(arg, frame) for arg in (*own, *spans)) for own in edges if spans]
    reach = float(size.value) * (1 if rolling else _LONGEST[tree.word])
    op = Window(rolling, total.history if builder.inputs.rosters else None, reach)
    found = [graph.node(op, args, frame, NOT_NEGATIVE) for args in every]
    return Term(_greatest(graph, found or [graph.constant(0)]), total.type, total.level)


def _calendar_edges(
    graph: Graph, unit: str, total: DeclaredTotal, count: Node, airport: Node
) -> list[tuple[Node, ...]]:
    """An activity that crosses midnight ends two windows: the one where it starts, and the one where it ends."""
    first = reduce(lambda a, b: graph.apply(ops.MIN, a, b), (span[0] for span in total.spans))
    last = graph.apply(ops.SUBTRACT, _greatest(graph, [span[1] for span in total.spans]), graph.constant(1))
    steps = graph.constant(1 - count.value), graph.constant(1)
    return [tuple(graph.apply(ops.STARTS[unit], at, airport, step) for step in steps) for at in (first, last)]


def _greatest(graph: Graph, nodes: Sequence[Node]) -> Node:
    return reduce(lambda a, b: graph.apply(ops.MAX, a, b), nodes)


def easy_proof(graph: Graph, require: Node) -> Node | None:
    """A cheap test that implies a limit on windows: no window holds more than the whole roster does."""

    @cache
    def ceiling(node: Node) -> Node:
        if isinstance(op := node.op, Window):
            # The margin covers rounding, since the two totals are added in different orders.
            whole = graph.constant(1e-6)
            if op.history:
                whole = graph.apply(ops.ADD, whole, crew_fact(graph, EarlierTotal(op.history), NOT_NEGATIVE))
            for start, end, weight in op.split(node.args)[1]:
                length = graph.apply(ops.MAX, graph.apply(ops.SUBTRACT, end, start), graph.constant(0))
                added = graph.gather("sum", graph.apply(ops.MULTIPLY, length, weight), node.frame, Frame.ROSTER)
                whole = graph.apply(ops.ADD, whole, added)
            return whole
        if isinstance(op, Operation) and op in (ops.MAX, ops.MIN, ops.ADD):
            return graph.apply(op, *map(ceiling, node.args))
        return node

    if require.op is not ops.AT_MOST or Reads.CALENDAR in require.reads or not of_kind(Window, require.args[0].walk()):
        return None
    return graph.apply(ops.AT_MOST, ceiling(require.args[0]), require.args[1])
