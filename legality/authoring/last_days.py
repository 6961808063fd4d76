"""Notes on rules that wait for a day to be whole, which the last day of a trip seldom is."""

from collections.abc import Iterator

from legality.errors import Code, Diagnostic
from legality.rules.compiling.program import Program
from legality.rules.graph import operations as ops
from legality.rules.graph.nodes import Collect, Node, Reads, reachable
from legality.rules.loading.library import shipped_names


def off_on_last_days(program: Program) -> Iterator[Diagnostic]:
    ruleset = program.scope.ruleset
    for rule in program.rules:
        entry = ruleset.rules.get(rule.name)
        if entry and entry.layer.split(",")[0] not in {*shipped_names()} - {ruleset.name} and _needs_none(rule.when):
            yield Code.NEEDS_WHOLE_DAYS.of(
                f"'{rule.name}' is off on a trip's first and last days, since its 'when' is false if the rest of the "
                "day has more work",
                "state each roster's period, or write the rule for a duty",
                entry.body["when"].place.position,
            )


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
