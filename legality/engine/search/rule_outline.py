"""What a roster search can know of the rules from their graph: which read days off, and over what windows they add."""

from collections.abc import Iterable, Iterator

from legality.model.times import DAY
from legality.rules.compiling.program import Rule
from legality.rules.graph import nodes
from legality.rules.graph.nodes import Node

# A calendar window's reach allows an hour a day for changes of the clock.
_LONGEST_DAY = DAY + 60
_DAYS = {"day": 1, "week": 7}


def reads_days_off(roots: Iterable[Node]) -> bool:
    return any(_is_of_days_off(node.op) for node in nodes.everything_under(roots))


def _is_of_days_off(op: nodes.Op) -> bool:
    if isinstance(op, nodes.Within):
        return "off" in op.kinds
    return isinstance(op, nodes.DayOff) or op == nodes.CrewFact("time_off")


def windows_of(rule: Rule) -> list[float]:
    """The minutes over which a rule that compares adds anything up. A period of a month or more has none."""
    return sorted({*_lengths(rule)}) if rule.comparison else []


def _lengths(rule: Rule) -> Iterator[float]:
    for window in nodes.of_kind(nodes.Window, rule.require.walk()).values():
        yield window.reach if window.rolling else round(window.reach / _LONGEST_DAY) * float(DAY)
    frame = rule.level.frame
    if frame.calendar and (days := frame.calendar.cycle_days if frame.name == "cycle" else _DAYS.get(frame.name)):
        yield days * float(DAY)
