"""Qualifications that a default grants: crew attributes by which a blank cell would help someone to keep a rule."""

from collections.abc import Iterator

from legality.model.values import Type
from legality.rules.compiling.program import Program
from legality.rules.graph import nodes
from legality.rules.graph import operations as ops
from legality.rules.graph.inputs import CrewAttribute
from legality.rules.graph.nodes import Node, reachable


def granted_by_default(program: Program) -> dict[str, str]:
    """Each such attribute, with a rule: a truth that is true, a list with members, or a date of expiry.

    A regulator's own attributes describe the past, and are left out.
    """
    names, found = program.scope.ruleset.names, dict[str, str]()
    own = {name for name, it in names.items() if name.startswith("crew.") and "default" in it.body and it.guard is None}
    for rule in (rule for rule in program.rules if own and not rule.warning):
        for node, helps in reachable([(rule.holds, True)], lambda each: _parts(*each)):
            test = node.args[0].unlifted.op if helps and node.op is ops.IF else None
            if isinstance(test, nodes.CrewFact) and isinstance(key := test.key, CrewAttribute) and key.given:
                name, kind = key.attribute.name, key.attribute.type
                grants = kind in (Type.TRUTH, Type.LIST, Type.DATE, Type.INSTANT) and not node.args[2].is_constant(0)
                if grants and f"crew.{name}" in own:
                    found.setdefault(name, rule.name)
    return found


def _parts(node: Node, helps: bool) -> Iterator[tuple[Node, bool]]:
    """The arguments that move it only one way, each with whether more of it helps to keep the rule."""
    op = node.op
    if op in (ops.NOT, ops.AT_MOST, ops.UNDER, ops.SUBTRACT):
        against = 1 if op is ops.SUBTRACT else 0
        yield from ((arg, helps != (at == against)) for at, arg in enumerate(node.args))
    elif op is ops.IF:
        yield from ((arg, helps) for arg in node.args[1:])
    elif (
        op is ops.ADD_MONTHS or isinstance(op, nodes.Lift | nodes.Gather | nodes.Collect) or getattr(op, "rises", False)
    ):
        yield from ((arg, helps) for arg in node.args)
