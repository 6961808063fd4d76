"""The words that reach other rows: `previous`, `next` and the aggregates."""

from typing import cast

from legality.errors import Code
from legality.model.values import Type
from legality.rules.compiling.builder import Builder
from legality.rules.compiling.functions import QUANTITIES
from legality.rules.compiling.scans import last_where
from legality.rules.compiling.syntax import Syntax
from legality.rules.compiling.terms import Level, Term, article, exists
from legality.rules.graph import operations as ops
from legality.rules.graph.frames import Frame
from legality.rules.graph.graph import Graph
from legality.rules.graph.nodes import Aggregate, LegColumn, Node
from legality.rules.graph.values import BEYOND, EITHER

AGGREGATES = ("sum", "count", "min", "max", "any", "all", "first", "last")
SIDES: dict[str, tuple[int, Aggregate]] = {"before": (-1, "first"), "after": (1, "last")}


def neighbour(builder: Builder, tree: Syntax) -> Term:
    """`previous(x)` is the leg or duty before a gap. `previous(x, default)` is what came before a leg or duty."""
    graph, step = builder.graph, -1 if tree.word == "previous" else 1
    if step < 0 and tree.parts and tree.parts[0].kind == "where":
        return last_where(builder, tree, own_too=False)
    if len(tree.parts) not in (1, 2):
        raise tree.misused(f"write {tree.word}(value) at a sit or rest, and {tree.word}(value, default) elsewhere")
    default = builder.compile(tree.parts[1]) if len(tree.parts) == 2 else None
    if default and step < 0 and (carried := builder.carry(tree.parts[0], default)):
        return carried
    term = builder.compile(tree.parts[0])
    if term.level in (None, Level.ROSTER):
        raise tree.error(
            Code.WRONG_LEVEL, f"this value has no {tree.word} one", "name a leg, sit, duty, rest, pairing or period"
        )
    assert term.level is not None
    frame = term.level.frame
    if default is None:
        if term.level not in (Level.LEG, Level.DUTY):
            raise tree.error(
                Code.MAY_LACK_VALUE, f"there may be no {tree.word} {term.level}", f"write {tree.word}(value, default)"
            )
        node = graph.shift(term.node, frame, step, term.node) if step < 0 else term.node
        return Term(node, term.type, Level.CONNECTION if term.level is Level.LEG else Level.REST)
    term, default = builder.alike(term, default, tree)
    assert term.level is not None
    level = {Frame.LEG: Level.LEG, Frame.DUTY: Level.DUTY}.get(frame, term.level)
    node, spare = term.node, default.node_at(level, graph, tree.parts[1])
    if frame.like:
        # Between two runs lies one row of other days.
        beside = graph.shift(graph.constant(True), frame, step, graph.constant(False))
        present, node = graph.shift(beside, frame, step, graph.constant(False)), graph.shift(node, frame, step, node)
        return Term(graph.apply(ops.IF, present, graph.shift(node, frame, step, node), spare), term.type, level)
    if not term.level.is_gap:
        return Term(graph.shift(node, frame, step, spare), term.type, level)
    present = exists(graph, term.level)
    if step > 0:
        node, present = graph.shift(node, frame, 1, node), graph.shift(present, frame, 1, graph.constant(False))
    return Term(graph.apply(ops.IF, present, node, spare), term.type, level)


def beside(builder: Builder, tree: Syntax, run: Level, word: str) -> Term:
    """`run.before(value)` is the value on the day before a run."""
    if not run.frame.like or len(tree.parts) != 1:
        raise tree.misused(f"write this for a name from 'runs', as in leave_block.{word}(off_block.days)")
    graph, day, (step, edge) = builder.graph, run.day, SIDES[word]
    term = builder.compile(tree.parts[0])
    node = graph.lift(term.node_at(day, graph, tree.parts[0]), day.frame)
    moved = graph.shift(node, day.frame, step, graph.constant(False if node.truth else 0))
    return Term(graph.collect(edge, moved, day.frame, run.frame), term.type, run)


def aggregate(builder: Builder, tree: Syntax, owner: Level, kind: str) -> Term:
    """`owner.kind(value where condition, default)`, over the members of a lower level."""
    graph = builder.graph
    if not 1 <= len(tree.parts) <= (2 if kind in ("min", "max") else 1):
        raise tree.misused(f"write {tree.word}(value), or {tree.word}(value where condition)")
    subject, *filters = tree.parts[0].parts if tree.parts[0].kind == "where" else tree.parts[:1]
    if kind != "count":
        value = builder.compile(subject)
    elif subject.kind == "name" and (counted := builder.level(subject.word)):
        value = Term(graph.constant(1), Type.NUMBER, counted)
    else:
        raise subject.error(Code.BAD_CALL, f"count takes a level, as in {tree.word}(leg where leg.deadhead)")
    wanted = Term(graph.constant(True), Type.TRUTH)
    if filters:
        wanted = builder.compile(filters[0]).as_condition(filters[0])
    chosen = builder.combine(lambda _, condition: condition, Type.TRUTH, [value, wanted], tree)
    level = chosen.level
    if level and level.frame.calendar and (owner.frame > level.day.frame or (owner.frame.like and level is not owner)):
        level, chosen = level.day, Term(chosen.node_at(level.day, graph, tree), Type.TRUTH, level.day)
    elif (
        level is None
        or level is owner
        or not (level.sees(owner) or (owner.frame.calendar and level.frame >= owner.frame))
    ):
        raise tree.error(
            Code.WRONG_LEVEL,
            f"{tree.word} needs a value of something that lies inside a {owner}",
            "name its legs or the like",
        )
    by_time = bool(level.frame.calendar or owner.frame.calendar)
    always_some = not by_time or level.frame.name == "day" or owner is Level.ROSTER
    node = value.node_at(level, graph, tree)
    needs_some = kind in ("first", "last") or (kind in ("min", "max") and len(tree.parts) < 2)
    if owner is Level.ROSTER and builder.inputs.rosters and not by_time and not needs_some:
        chosen = Term(graph.apply(ops.AND, chosen.node, _has_work(graph)), Type.TRUTH, level)
    mask = graph.apply(ops.AND, exists(graph, level, Frame.ROSTER if by_time else owner.frame), chosen.node)

    def gather(how: str, rows: Node) -> Node:
        return (graph.collect if by_time else graph.gather)(cast(Aggregate, how), rows, level.frame, owner.frame)

    if kind in ("any", "all"):
        value.as_type(Type.TRUTH, subject)
        node = graph.apply(ops.IF, mask, node, graph.constant(kind == "all"))
        return Term(gather("max" if kind == "any" else "min", node), Type.TRUTH, owner)
    if kind in ("first", "last"):
        if not (always_some and mask.is_constant(True)):
            raise tree.error(
                Code.WRONG_LEVEL,
                f"{tree.word} takes a plain value of a leg, duty, pairing or day, of which there is always one",
                "use min or max to choose among some",
            )
        return Term(gather(kind, node), value.type, owner)
    if value.type not in (QUANTITIES if kind in ("min", "max") else (Type.NUMBER, Type.DURATION)):
        raise subject.error(
            Code.TYPE_MISMATCH, f"{tree.word} cannot take {article(value.type)}", "use count, any or all"
        )
    if kind in ("sum", "count"):
        return Term(total(graph, node, level, owner, chosen.node), value.type, owner)
    if always_some and mask.is_constant(True):
        return Term(gather(kind, node), value.type, owner)
    if len(tree.parts) < 2:
        raise tree.error(
            Code.MAY_LACK_VALUE, f"there may be nothing to take the {kind} of", f"write {tree.word}(value, default)"
        )
    default = builder.alike(value, builder.compile(tree.parts[1]), tree)[1].node_at(owner, graph, tree.parts[1])
    extreme = gather(kind, graph.apply(ops.IF, mask, node, graph.constant(BEYOND if kind == "min" else -BEYOND)))
    return Term(graph.apply(ops.IF, gather("max", mask), extreme, default), value.type, owner)


def _has_work(graph: Graph) -> Node:
    """A roster with no work has one stand-in leg, which nothing counts."""
    stands_in = graph.node(LegColumn("stands_in"), (), Frame.MOVE, EITHER)
    return graph.apply(ops.NOT, graph.gather("first", stands_in, Frame.LEG, Frame.ROSTER))


def total(graph: Graph, node: Node, level: Level, owner: Level, wanted: Node | None = None) -> Node:
    """The sum over the members of a level inside each owner."""
    zero = graph.constant(0)
    if wanted is not None:
        node = graph.apply(ops.IF, wanted, node, zero)
    by_time = level.frame.calendar or owner.frame.calendar
    node = graph.apply(ops.IF, exists(graph, level, Frame.ROSTER if by_time else owner.frame), node, zero)
    return (graph.collect if by_time else graph.gather)("sum", node, level.frame, owner.frame)
