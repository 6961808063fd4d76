"""A program for pairings alone, without what only a person could decide.

A rule is broken where it would be for anyone, and undecided where the person matters. A cost is the least that it could
be. How duties are formed, seats and limits on the plan cannot be left undecided, so they still demand their values.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial, reduce

from legality.rules.compiling.anyone import Anyone, facts_under
from legality.rules.compiling.program import Charge, Inequality, Program, Rule, charge
from legality.rules.compiling.terms import Level, Term
from legality.rules.graph import operations as ops
from legality.rules.graph.graph import Graph
from legality.rules.graph.nodes import Node


def leave_out_the_person(program: Program) -> None:
    """Rewrite the rules and costs, and say in `of_a_person` and `skipped` which they were."""
    if not any(each.required and level is Level.ROSTER for each, level in program.scope.attributes.items()):
        return
    roots = [*(node for rule in program.rules for node in _nodes(rule)), *(each.amount for each in program.charges)]
    needed = facts_under([program.duty_break, program.break_on_ground, *program.duty_edges])
    unknown = {node: name for node, name in facts_under(roots).items() if node not in needed}
    anyone, graph = Anyone(program.graph, roots, unknown), program.graph

    def facts(*found: Node) -> list[str]:
        return sorted({unknown[node] for node in facts_under(found) if node in unknown})

    for at, rule in enumerate(program.rules):
        if anyone.matters(*_nodes(rule)):
            program.of_a_person[rule.name] = ", ".join(facts(*_nodes(rule)))
            lacking = facts(rule.holds, *rule.level.frame.like)
            program.rules[at] = made = _rule(graph, anyone, rule, lacking)
            if lacking and not made.untested[-1][1].is_constant(False):
                where = "skipped" if made.holds.is_constant(True) else "skipped wherever the person matters"
                program.skipped.append(
                    f"The rule '{rule.name}' is {where}, since a pairing has no {' or '.join(lacking)}: "
                    "it is judged on rosters"
                )
    for name, charges in (*program.accounts.items(), *program.extras.items()):
        if lacking := facts(*(node for each in charges for node in (each.amount, *each.level.frame.like))):
            charges[:] = (_charge(program, anyone, each) for each in charges)
            program.skipped.append(
                f"The cost '{name}' is the least that it could be for anyone, since a pairing has no "
                f"{' or '.join(lacking)}: rosters pay it in full"
            )
    # The scans that were made again are recurrences too.
    program.scope.compile_all()


def _nodes(rule: Rule) -> Iterator[Node]:
    yield from (rule.when, rule.require, rule.holds, *rule.level.frame.like)
    yield from (rule.comparison.actual.node, rule.comparison.limit.node) if rule.comparison else ()
    yield from (part.node for part in rule.message if isinstance(part, Term))
    yield from (node for _, node in (*rule.other_sources, *rule.untested))


def _rule(graph: Graph, anyone: Anyone, rule: Rule, lacking: list[str]) -> Rule:
    do, always = graph.apply, graph.constant(True)
    if anyone.matters(*rule.level.frame.like):
        # Not even the runs that it is about are known.
        bare = Rule(rule.name, rule.source, Level.ROSTER, graph.constant(False), always, always, None, (), rule.warning)
        return replace(bare, untested=tuple((fact, always) for fact in lacking))
    holds, require, comparison = anyone.of(rule.holds), anyone.of(rule.require), rule.comparison
    doubts, kindest = [require.doubt], dict[Node, Node]()
    if comparison:
        sides = comparison.actual, comparison.limit
        for term, end in zip(sides, (0, 1) if comparison.sign in ("<", "<=") else (1, 0), strict=True):
            kindest[term.node] = anyone.of(term.node)[:2][end]
            doubts.append(anyone.of(term.node).doubt)
        actual, limit = (replace(term, node=kindest[term.node]) for term in sides)
        comparison = Inequality(actual, comparison.sign, limit)

    def shown(part: str | Term) -> str | Term:
        if isinstance(part, str) or not anyone.matters(part.node):
            return part
        return replace(part, node=kindest[part.node]) if part.node in kindest else "?"

    # A margin that depends on the person is not shown.
    is_hidden = do(ops.AND, require.high, reduce(partial(do, ops.OR), doubts))
    return replace(
        rule,
        when=do(ops.AND, anyone.of(rule.when).low, do(ops.NOT, is_hidden)),
        require=require.high,
        holds=graph.lift(holds.high, rule.level.frame),
        comparison=comparison,
        message=tuple(map(shown, rule.message)),
        other_sources=tuple((source, anyone.of(node).low) for source, node in rule.other_sources),
        untested=(
            *((fact, anyone.of(node).high) for fact, node in rule.untested),
            *((fact, holds.doubt) for fact in lacking),
        ),
    )


def _charge(program: Program, anyone: Anyone, old: Charge) -> Charge:
    graph, zero = program.graph, program.graph.constant(0)
    if anyone.matters(*old.level.frame.like):
        return charge(program.scope, old.name, zero, Level.ROSTER)
    if not anyone.matters(old.amount):
        return old
    amount = anyone.of(old.amount)
    least = graph.apply(ops.MAX, graph.otherwise(amount.low, zero), zero)
    # Where no person matters, a negative amount is still an error.
    return charge(program.scope, old.name, graph.apply(ops.IF, amount.doubt, least, amount.value or least), old.level)
