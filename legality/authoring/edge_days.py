"""Notes on rules that miss something on the first or last day of a trip or a roster."""

from collections.abc import Iterator

from legality.errors import Code, Diagnostic
from legality.model.times import DAY
from legality.rules.compiling.program import Program
from legality.rules.graph import operations as ops
from legality.rules.graph.nodes import Collect, Node, Reads, Within, reachable
from legality.rules.loading.library import shipped_names


def blind_at_the_edges(program: Program) -> Iterator[Diagnostic]:
    ruleset = program.scope.ruleset
    for rule in program.rules:
        entry = ruleset.rules.get(rule.name)
        if not entry or entry.layer.split(",")[0] in {*shipped_names()} - {ruleset.name}:
            continue
        if _needs_none(rule.when):
            yield Code.NEEDS_WHOLE_DAYS.of(
                f"'{rule.name}' is off on a trip's first and last days, since its 'when' is false if the rest of the "
                "day has more work",
                "state each roster's period, or write the rule for a duty",
                entry.body["when"].place.position,
            )
        if rule.level.frame.name in ("day", "run") and any(map(_is_overnight_band, rule.holds.walk())):
            yield Code.NEEDS_WHOLE_DAYS.of(
                f"'{rule.name}' does not see the night in which a pairing or roster begins, since that night belongs "
                "to the day before",
                'give the rule day_starts: "12:00"',
                entry.name.place.position,
            )


def _is_overnight_band(node: Node) -> bool:
    """Whether it totals a band of the day that ends in the next day."""
    if not isinstance(node.op, Within) or not (calendar := node.frame.calendar):
        return False
    until = node.args[1]
    minutes = until.args[0].args if until.op is ops.FROM_LOCAL and until.args[0].op is ops.ADD else ()
    return any(each.is_constant() and each.value > DAY + calendar.day_starts for each in minutes)


def _needs_none(when: Node) -> bool:
    """Whether one more leg or duty in a day can make the condition false."""

    def under(pair: tuple[Node, bool]) -> Iterator[tuple[Node, bool]]:
        """Each argument, and whether the condition rises with it."""
        node, rises = pair
        for at, arg in enumerate(node.args if Reads.CALENDAR in node.reads else ()):
            flips = node.op is ops.NOT or (node.op, at) in ((ops.AT_MOST, 0), (ops.UNDER, 0), (ops.SUBTRACT, 1))
            yield arg, rises != flips
            if node.op is ops.EQUAL:
                yield arg, not rises

    return any(
        isinstance(node.op, Collect)
        and node.frame.name == "day"
        and not node.op.members.calendar
        and rises == (node.op.how == "min")
        for node, rises in reachable([(when, True)], under)
    )
