"""Which other legs, duties or days a call took its value from."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from legality.engine.evaluation.windows import fullest_window, inside
from legality.engine.tracing.sites import Site
from legality.rules.compiling.derivations import Derivation
from legality.rules.compiling.terms import Level, common_level, exists
from legality.rules.graph import nodes
from legality.rules.graph.values import Column

_SUMS = nodes.Window, nodes.Within


class Member(NamedTuple):
    """A site, and the parts of the call that were worked out there. The first gives its value."""

    site: Site
    parts: tuple[Derivation, ...]


class Sum(NamedTuple):
    """What each member adds to a total between two instants. `other` comes from no entry: history, or time off."""

    opens: float
    closes: float
    added: list[tuple[Site, float]]
    other: float


def neighbour(call: Derivation, site: Site) -> Member | None:
    """Of `previous` or `next`. With none, the default was taken."""
    value = call.of(call.tree.parts[0])
    level = value.term.level if value else None
    assert value is not None
    assert level is not None
    step, has_default = -1 if call.tree.word == "previous" else 1, len(call.tree.parts) > 1
    if not has_default or level.is_gap:
        # A gap is stored on the row after it.
        row = site.row + (min(step, 0) if not has_default else max(step, 0))
    else:
        row = site.row + step * (2 if level.frame.like else 1)
    present = site.evaluation.on(exists(site.evaluation.program.graph, level), level.frame)
    return Member(site.at(level, row), (value,)) if 0 <= row < len(present) and present[row] else None


def last_where(call: Derivation, site: Site) -> Member | None:
    """Of `latest`, `time_since` and `previous(value where condition, default)`."""
    first = call.tree.parts[0]
    parts = tuple(part for tree in (first.parts if first.kind == "where" else [first]) if (part := call.of(tree)))
    rows = site.within(Level.ROSTER).members(site.level)
    rows = rows[rows < site.row + (call.tree.word == "latest")]
    rows = rows[site.column(parts[-1].term, site.level, first)[rows]]
    return Member(site.at(site.level, rows[-1]), parts) if len(rows) else None


def gathered(call: Derivation, site: Site) -> Iterator[Member]:
    """Those that decide an aggregate, the weightiest first: all that add to a sum, and else one."""
    how, first = call.tree.word.rpartition(".")[2], call.tree.parts[0]
    subject, *filters = first.parts if first.kind == "where" else [first]
    value, tests = call.of(subject), [part for tree in filters if (part := call.of(tree))]
    parts = (*([value] if value else []), *tests)
    if (level := _level_of(call, parts, site)) is None:
        return
    rows = site.members(level)
    for test in tests:
        rows = rows[site.column(test.term, level, first)[rows]]
    values = site.column(value.term, level, first)[rows].astype(float) if value else np.ones(len(rows))
    if how in ("sum", "count"):
        rows = rows[np.argsort(-np.abs(values), kind="stable")[: np.count_nonzero(values)]]
    elif how in ("first", "last"):
        rows = rows[:1] if how == "first" else rows[-1:]
    else:
        deciding = rows[values == site.value(call.term, call.tree)]
        # That none is true, or that all are, is decided by every member.
        rows = deciding if how in ("any", "all") and len(deciding) == len(rows) else deciding[:1]
    yield from (Member(site.at(level, row), parts) for row in rows)


def _level_of(call: Derivation, parts: tuple[Derivation, ...], site: Site) -> Level | None:
    """As `aggregate` chooses it. A count with no condition has no members worth listing."""
    terms = [*(part.term for part in parts), replace(call.term, level=call.level)] if parts else []
    level, owner = common_level(terms, call.tree), site.level
    if level and level.frame.calendar and (owner.frame > level.day.frame or owner.frame.like):
        return level.day
    return level


def summed(call: Derivation, site: Site) -> Sum | None:
    """Of a window, or of a period's total."""
    whole, level, value = call.term.node.unlifted, call.level, site.read(call.term.node)
    # A calendar window is the greater of two, where an entry crosses midnight.
    node = next((it for it in (whole, *whole.args) if isinstance(it.op, _SUMS) and site.read(it) == value), None)
    if node is None or level is None:
        return None
    window = node.op if isinstance(node.op, nodes.Window) else None
    count, rows = 1 if window and window.rolling else 2, site.within(Level.ROSTER).members(level)
    rows, parts = rows[rows <= site.row] if window else rows, (len(node.args) - count) // 3
    spans = np.array([site.evaluation.on(each, level.frame)[rows] for each in node.args[count:]]).T.reshape(-1, 3)
    opens, closes = site.read(node.args[0]), site.read(node.args[count - 1])
    if window and window.rolling:
        _, opens, closes = fullest_window(np.concatenate((_past(site, window), spans)), parts, opens)
    amounts = inside(spans, np.array([opens]), np.array([closes])).reshape(len(rows), parts).sum(axis=1)
    added = [(site.at(level, row), float(amount)) for row, amount in zip(rows, amounts, strict=True) if amount]
    return Sum(opens, closes, added, value - float(amounts.sum()))


def _past(site: Site, window: nodes.Window) -> Column:
    evaluation = site.evaluation
    return evaluation.crews.past(window.history, evaluation.batch.bases)[0] if window.history else np.empty((0, 3))
