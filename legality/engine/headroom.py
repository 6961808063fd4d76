"""`headroom`: what is used of each capped total at an instant, and how much more there is room for.

No rule is known here. A rule's own expression is evaluated again with each of its sums narrowed to the windows that
hold the instant. A flight of one minute at that instant gives a rule on legs or duties a place to state its limit.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from typing import NamedTuple

import numpy as np

from legality.engine.evaluation.evaluator import Evaluation
from legality.engine.evaluation.windows import fullest_window, inside
from legality.engine.tracing.inspector import Inspector
from legality.engine.tracing.sites import Site
from legality.engine.verdicts.assumptions import AS_LATE
from legality.engine.verdicts.explanation import entries_of, plain_number
from legality.errors import Code
from legality.model.airports import airports_of
from legality.model.answers import CappedTotal
from legality.model.legs import Leg
from legality.model.rosters import Roster
from legality.model.times import MINUTE, format_instant, from_minute, to_minute
from legality.model.values import Type
from legality.model.verdicts import Verdict
from legality.rules.compiling.builder import ORDERINGS
from legality.rules.compiling.derivations import RecordingScope
from legality.rules.compiling.program import Inequality, Rule
from legality.rules.compiling.syntax import Syntax, parse
from legality.rules.compiling.terms import Level, Term
from legality.rules.graph import nodes
from legality.rules.graph import operations as ops
from legality.rules.graph.frames import Frame
from legality.rules.graph.nodes import Node
from legality.rules.graph.values import Column

_PROBE = "the added work"
# More than any limit, to see which places an addition reaches.
_PLENTY = 1e7
_SLACK = 1e-6


class _Cap(NamedTuple):
    """A comparison that holds `total` to `limit`. `sums` are the windows and the periods' totals that it reads."""

    rule: Rule
    total: Term
    limit: Node
    strict: bool
    sums: list[Node]


class _Narrowed(NamedTuple):
    """One sum. `column` has its value in the windows that hold the instant, on the rows that have any (`holds`).

    `used` is its value up to the instant. Nothing is known of the roster's part in it before `unknown_before`.
    """

    column: Column
    holds: Column
    used: float
    unknown_before: float | None


def capped_totals(inspector: Inspector, roster: Roster, at: datetime) -> list[CappedTotal]:
    start, end = roster.timeline[-2:]
    earliest = start or max((total.end for total in roster.history.totals), default=at)
    if at < earliest:
        problem = f"roster {roster.id} begins at {format_instant(earliest)}, after {format_instant(at)}"
        raise Code.TIMES_OUT_OF_ORDER.error(problem, "ask about a later instant, or give the roster an earlier start")
    given = replace(roster, start=earliest, end=max(end or at, at + MINUTE))
    home = airports_of(roster.base)[0]
    probe = Leg(_PROBE, home, home, at, at + MINUTE, report=at, release=at + MINUTE)
    found: dict[str, CappedTotal] = {}
    with (
        inspector.recorded(rosters=True) as (scope, program),
        inspector.whole(program, given) as whole,
        inspector.whole(program, replace(given, legs=(*given.legs, probe))) as probed,
    ):
        assert whole is not None
        assert probed is not None
        for cap in (cap for rule in program.rules if not rule.warning for cap in _caps(scope, rule)):
            total = _total(cap, whole, probed, to_minute(at))
            if total and (cap.rule.name not in found or total.room < found[cap.rule.name].room):
                found[cap.rule.name] = total
    return [*found.values()]


def doubts(roster: Roster, at: datetime, totals: Sequence[CappedTotal], verdict: Verdict) -> Iterator[str]:
    """Why the totals may not be the true ones. `verdict` is the roster's own."""
    if (end := roster.timeline.end) and end < at:
        yield f"The roster ends at {format_instant(end)}, and the crew is taken to be free from then"
    if not totals:
        yield "No rule caps a total for this person"
    for overlap in [each for each in verdict.violations if each.rule == "overlap"][:1]:
        yield f"Entries overlap, and each is counted in full: {overlap.message}"
    for each in (each for each in verdict.undecided if each.rule == "unread_column"):
        yield f"A part of the roster was not read, so there may be less room: {each.missing}"
    if totals and AS_LATE in verdict.assumptions:
        yield AS_LATE
    if any(each.unknown_before for each in totals):
        yield "Some totals reach back further than the history, so they may have less room"


def _caps(scope: RecordingScope, rule: Rule) -> Iterator[_Cap]:
    entry = scope.ruleset.rules.get(rule.name)
    written = _conjuncts(scope, rule, parse(entry.body["require"])) if entry else ()
    for each in [rule.comparison] if rule.comparison else written:
        sides = [[*_sums(side.node)] for side in (each.actual, each.limit)]
        if each.sign[0] == "<" and sides[0]:
            yield _Cap(rule, each.actual, each.limit.node, each.sign == "<", sides[0])
        elif each.sign[0] == ">" and sides[1] and not sides[0]:
            yield _Cap(rule, each.limit, each.actual.node, each.sign == ">", sides[1])


def _conjuncts(scope: RecordingScope, rule: Rule, tree: Syntax) -> Iterator[Inequality]:
    if tree.kind == "and":
        yield from (each for part in tree.parts for each in _conjuncts(scope, rule, part))
    elif tree.kind in ORDERINGS:
        terms = (scope.of_rule(rule.name, part).term for part in tree.parts)
        actual, limit = (Term(term.node_at(rule.level, scope.graph, tree), term.type, rule.level) for term in terms)
        yield Inequality(actual, tree.kind, limit)


def _is_sum(node: Node) -> bool:
    of_period = bool(node.frame.calendar) and not node.frame.like
    adds = isinstance(node.op, nodes.Within) or (isinstance(node.op, nodes.Collect) and node.op.how == "sum")
    return isinstance(node.op, nodes.Window) or (of_period and adds)


def _sums(root: Node) -> Iterator[Node]:
    """The outermost ones."""
    return filter(_is_sum, nodes.reachable([root], lambda node: () if _is_sum(node) else node.args))


def _total(cap: _Cap, whole: Site, probed: Site, at: int) -> CappedTotal | None:
    """None if the rule is not for this person, or if nothing that is added at the instant counts towards it."""
    rule, evaluation = cap.rule, whole.evaluation
    here = _site_at(whole if rule.level.frame.calendar else probed, rule.level, at)
    if here is None or not all(map(here.read, _about_the_crew(rule.when))):
        return None
    sums = {node: _narrowed(node, whole, probed, at, cap.total.type is Type.NUMBER) for node in cap.sums}

    def read_here(used: bool, more: float = 0.0) -> float:
        columns = {node: _on(here.evaluation, node, each, at, used) + more for node, each in sums.items()}
        return float(_assuming(here.evaluation, cap, columns)[here.row])

    if not read_here(False, _PLENTY) > read_here(False):
        return None
    columns = {node: each.column for node, each in sums.items()}
    values = _assuming(evaluation, cap, columns)
    reached = _assuming(evaluation, cap, {node: it.column + _PLENTY * it.holds for node, it in sums.items()}) > values
    rows = whole.members(rule.level)
    rows = rows[(reached & evaluation.on(rule.when, rule.level.frame))[rows]]
    left = np.append(
        (evaluation.on(cap.limit, rule.level.frame) - values)[rows], here.read(cap.limit) - read_here(False)
    )
    # Where a table allows nothing, there is no room.
    least = float(np.nan_to_num(left[tightest := int(np.argmin(left))]))
    room = math.ceil(least - _SLACK) - 1 if cap.strict else math.floor(least + _SLACK)
    unknown = [each.unknown_before for each in sums.values() if each.unknown_before is not None]
    return CappedTotal(
        rule=rule.name,
        source=rule.source,
        unit=cap.total.type.value,
        used=plain_number(read_here(True)) or 0,
        limit=plain_number(here.read(cap.limit)) or 0,
        room=max(room, 0),
        legs=entries_of(evaluation, rule.level, rows[[tightest]])[1][0] if tightest < len(rows) else (),
        unknown_before=from_minute(max(unknown)) if unknown else None,
    )


def _about_the_crew(when: Node) -> list[Node]:
    """The parts of a rule's condition that no work can change. The others are taken to be true of what is added."""
    parts = nodes.reachable([when], lambda it: it.args if it.op is ops.AND or isinstance(it.op, nodes.Lift) else ())
    lasting = nodes.Rowwise | nodes.Constant | nodes.CrewFact
    return [part for part in parts if all(isinstance(each.op, lasting) for each in part.walk())]


def _site_at(whole: Site, level: Level, at: int) -> Site | None:
    """The period that holds the instant, or else the leg, duty or pairing of the added flight."""
    evaluation = whole.evaluation
    if level.frame.calendar:
        return whole.at(level, _period_at(evaluation, level.frame, at))
    return None if level.is_gap else whole.at(Level.LEG, evaluation.leg_ids.index(_PROBE)).within(level)


def _period_at(evaluation: Evaluation, frame: Frame, at: int) -> int:
    return max(int(evaluation.periods.grid(frame).starts.searchsorted(at, "right")) - 1, 0)


def _assuming(evaluation: Evaluation, cap: _Cap, columns: Mapping[Node, Column]) -> Column:
    return evaluation.assuming(columns, cap.total.node).on(cap.total.node, cap.rule.level.frame)


def _on(evaluation: Evaluation, node: Node, narrowed: _Narrowed, at: int, used: bool) -> Column:
    """The sum as the instant sees it: a window up to then, and a period up to then or whole."""
    if not node.frame.calendar:
        return np.float64(narrowed.used)
    column, row = np.array(evaluation.on(node, node.frame), float), _period_at(evaluation, node.frame, at)
    column[row] = narrowed.used if used or isinstance(node.op, nodes.Window) else narrowed.column[narrowed.holds][0]
    return column


def _narrowed(node: Node, whole: Site, probed: Site, at: int, counts: bool) -> _Narrowed:
    evaluation, op = whole.evaluation, node.op
    if isinstance(op, nodes.Window):
        column, holds, used, opens = _window(node, op, whole, probed, at, counts)
    else:
        column, row = np.array(evaluation.on(node, node.frame), float), _period_at(evaluation, node.frame, at)
        holds, opens = np.arange(len(column)) == row, evaluation.periods.grid(node.frame).starts[row]
        used = column[row] - _after(node, evaluation, row, at)
    history = op.history if isinstance(op, nodes.Window | nodes.Within) else None
    known = whole.read(evaluation.program.graph.known_from(history))
    return _Narrowed(column, holds, float(used), known if opens < known else None)


def _after(node: Node, evaluation: Evaluation, row: int, at: int) -> float:
    """What comes after the instant, of a period's total. A member of a sum counts from when it begins."""
    periods, op = evaluation.periods, node.op
    if isinstance(op, nodes.Collect):
        owners, rows = periods.members(node.frame, op.members)
        later = rows[(owners == row) & (periods.begins(op.members)[rows] >= at)]
        return float(evaluation.on(node.args[0], op.members)[later].sum())
    assert isinstance(op, nodes.Within)
    opens, closes = (evaluation.on(edge, node.frame) for edge in node.args[:2])
    spans = [evaluation.value(arg) for arg in node.args[2:]]
    return float(periods.within(op, node.frame, [np.clip(at, opens, closes), closes, *spans])[row])


def _window(
    node: Node, window: nodes.Window, whole: Site, probed: Site, at: int, counts: bool
) -> tuple[Column, Column, float, float]:
    """As `_Narrowed` has them, and when the window that closes at the instant opens."""
    evaluation, frame = whole.evaluation, node.frame
    edges, parts = window.split([evaluation.on(arg, frame).astype(float) for arg in node.args])
    spans = np.stack([np.column_stack(part) for part in parts], axis=1)
    spans[:, :, 2] *= frame.calendar is not None or not evaluation.frames.idle.any()
    past = evaluation.crews.past(window.history, evaluation.batch.bases)[0] if window.history else np.empty((0, 3))
    if frame.calendar:
        # A period adds its event as it begins.
        row = _period_at(evaluation, frame, at)
        at, opens = int(evaluation.periods.grid(frame).starts[row]) if counts else at, edges[0][row]
    else:
        here = _site_at(probed, Level.LEG, at)
        assert here is not None
        opens = here.read(node.args[0])
    # An event takes one minute.
    closes = at + counts
    opens = closes - opens if window.rolling else opens
    used = inside(np.concatenate((past, *spans)), np.array([opens]), np.array([closes], float)).sum()
    holds = spans[:, :, 1].max(axis=1) > at
    if not window.rolling:
        holds &= (edges[0] <= at) & (at < edges[1])
        return evaluation.on(node, frame) * holds, holds, used, opens
    column, length = np.zeros(len(spans)), float(edges[0][0])
    for row in np.flatnonzero(holds).tolist():
        seen = np.concatenate((past, *spans[: row + 1]))
        column[row], _, last = fullest_window(seen, len(parts), length, (closes, at + length))
        holds[row] = last > 0
    return column, holds, used, opens
