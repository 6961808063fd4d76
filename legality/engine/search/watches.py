"""Watches: the rules and cost terms whose state a search can carry from duty to duty, as resources of its labels."""

from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Literal

from legality.engine.search.intervals import looks_ahead
from legality.rules.compiling.functions import FUNCTIONS
from legality.rules.compiling.program import Program, Rule
from legality.rules.compiling.totals import easy_proof
from legality.rules.graph import nodes
from legality.rules.graph import operations as ops
from legality.rules.graph.frames import Frame
from legality.rules.graph.graph import Graph
from legality.rules.graph.lookup_tables import LookupTable
from legality.rules.graph.nodes import Node, Reads
from legality.rules.graph.operations import AirportFunction, Operation
from legality.rules.graph.plugin_calls import PairingCall

_SIDES: dict[str, nodes.Aggregate] = {"first": "first", "earliest": "first", "last": "last", "latest": "last"}
_TIMES = (nodes.LegColumn("departure"), nodes.LegColumn("arrival"))
_PLUGIN = "it is a function of the whole pairing; give it the level leg, sit, connection, duty or rest, or give inputs"
_UNCLAIMED = ", and declare it monotone if no later leg can mend it"
_CALENDAR = "it reads a calendar period; state it on legs or duties, with calendar_days(total, count, airport)"
_AHEAD = "it adds up or carries a value that depends on later duties; look back with previous(…) instead"


@dataclass(frozen=True, eq=False)
class Watched:
    """A `rule`, whose `holds` is `root`, or else a cost that adds `root` to `accounts`.

    A watch with neither is of a limit on the plan, or of the cost's case. A cost's root has a value for each duty if
    the cost is their sum. `fixed` is added once.
    """

    name: str
    root: Node
    rule: Rule | None = None
    accounts: tuple[int, ...] = ()
    fixed: float = 0.0

    @cached_property
    def parts(self) -> list[Node]:
        return list(nodes.everything_under([self.root]))

    @cached_property
    def advice(self) -> str:
        """Why the graph cannot show what this remembers, and the cure. It is empty if the graph can."""
        for node in self.parts:
            if isinstance(node.op, PairingCall):
                return _PLUGIN + (_UNCLAIMED if self.rule and not self.rule.monotone else "")
            if node.frame.calendar or isinstance(node.op, nodes.OfPeriods):
                return _CALENDAR
            if isinstance(node.op, nodes.Window | nodes.Carry) and (node.frame < Frame.DUTY or looks_ahead(node)):
                return _AHEAD
        return ""


class StateReducer:
    """Rewrites `f(previous(x))` as `previous(f(x))`, and the same for a pairing's first and last value.

    The value is the same, but what has to be remembered is `f(x)`: a truth or a date, say, and not an instant.
    """

    def __init__(self, program: Program, graph: Graph) -> None:
        self.graph, self._known = graph, program.scope.known
        self._rising = {program.scope.known(f"duty.{edge}").node for edge in ("start", "report", "release")}
        self.node = cache(self._reduced)

    def rule(self, rule: Rule) -> Watched:
        holds = self.node(rule.holds)
        return Watched(rule.name, holds, replace(rule, holds=holds))

    def _reduced(self, node: Node) -> Node:
        graph, op = self.graph, node.op
        if node.frame in (Frame.CONSTANT, Frame.MOVE) or node.frame.calendar:
            return node
        if isinstance(op, nodes.Collect) and (days := self._as_dates(node, op)):
            return days
        if node.op is ops.OR and node.args[0] is easy_proof(graph, node.args[1]):
            return self.node(node.args[1])
        if node in self._rising or not isinstance(op, nodes.Rowwise | nodes.Lift | nodes.Shift | nodes.Gather):
            return node
        args = tuple(map(self.node, node.args))
        if _side(node) == "last" and self._rises(args[0]):
            return graph.gather("latest", args[0], Frame.DUTY, Frame.PAIRING)
        moving = [arg for arg in args if not _is_fixed(arg)]
        movable = op.on_intervals if isinstance(op, Operation) else isinstance(op, LookupTable | AirportFunction)
        if movable and len(sides := {*map(_side, moving)}) == 1 and (side := sides.pop()):
            inner = moving[0].args[0].frame

            def inside(at: int) -> Node:
                parts = (graph.lift(arg.args[at] if arg in moving else arg, inner) for arg in args)
                return self.node(self._like(node, tuple(parts), inner))

            if side == "previous":
                return graph.shift(inside(0), inner, -1, inside(1))
            return self.node(graph.gather(side, inside(0), inner, Frame.PAIRING))
        return node if args == node.args else self._like(node, args, node.frame)

    def _as_dates(self, node: Node, op: nodes.Collect) -> Node | None:
        """`pairing.count(day)`, from the dates of the pairing's first minute and of its last."""
        graph, calendar = self.graph, op.members.calendar
        is_count = op.how == "sum" and op.members.name == "day" and node.args[0].is_constant(1)
        if not (is_count and node.frame is Frame.PAIRING and calendar) or calendar.clock or calendar.day_starts:
            return None
        start, release, base = (self._known(name).node for name in ("duty.start", "duty.release", "crew.base"))
        last_minute = graph.apply(ops.SUBTRACT, release, graph.constant(1))
        first, last = (FUNCTIONS["day"].build(graph, instant, base) for instant in (start, last_minute))
        first = graph.gather("first", first, Frame.DUTY, node.frame)
        last = graph.gather("latest", last, Frame.DUTY, node.frame)
        return graph.apply(ops.ADD, graph.apply(ops.SUBTRACT, last, first), graph.constant(1))

    def _like(self, node: Node, args: tuple[Node, ...], frame: Frame) -> Node:
        reads = node.reads if frame is node.frame and not node.rowwise else Reads.NOTHING
        return self.graph.node(node.op, args, frame, node.range, partial=node.partial, reads=reads)

    def _rises(self, node: Node) -> bool:
        """Whether a value never falls from one duty of a legal pairing to the next."""
        if node in self._rising or _is_fixed(node):
            return not node.partial
        if isinstance(node.op, nodes.Gather) and node.op.how in _SIDES:
            return node.args[0].unlifted.op in _TIMES
        if node.op is ops.FLOOR and (instant := instant_of_date(node)):
            return self._rises(instant)
        if node.op in (ops.ADD, ops.MIN, ops.MAX, ops.FLOOR):
            return all(map(self._rises, node.args))
        if node.op in (ops.SUBTRACT, ops.MULTIPLY, ops.DIVIDE) and node.args[1].is_constant():
            return bool(node.op is ops.SUBTRACT or node.args[1].value > 0) and self._rises(node.args[0])
        return False


def instant_of_date(floor: Node) -> Node | None:
    """The instant of `day(instant, airport)`, if the airport is fixed. Clocks go back in autumn, but no date."""
    days = floor.args[0]
    if days.op is not ops.DIVIDE or not days.args[1].is_constant(1440) or days.args[0].op is not ops.ADD:
        return None
    instant, offset = days.args[0].args
    local = offset.op is ops.OFFSET and offset.args[0] is instant
    return instant if local and _is_fixed(offset.args[1]) else None


def _is_fixed(node: Node) -> bool:
    """Whether it is the same all through any pairing of one crew."""
    if node.is_constant():
        return True
    of_crew = (isinstance(each.op, nodes.Rowwise | nodes.Constant | nodes.CrewFact) for each in node.unlifted.walk())
    return node.unlifted.frame is Frame.ROSTER and all(of_crew)


def _side(node: Node) -> nodes.Aggregate | Literal["previous"] | None:
    """Which other row a node copies its value from."""
    if node.op == nodes.PREVIOUS and node.frame >= Frame.DUTY:
        return "previous"
    return _SIDES.get(node.op.how) if isinstance(node.op, nodes.Gather) and node.frame is Frame.PAIRING else None
