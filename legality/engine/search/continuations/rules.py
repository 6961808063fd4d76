"""A program for continuations, with what the session must know of each rule."""

from dataclasses import replace
from typing import NamedTuple

from legality.engine.search.continuations.people import DutyNodes
from legality.engine.search.excess import excess_on_rows
from legality.engine.search.resource_bounds import Analysis, analyse
from legality.engine.search.rosters import verdict_of
from legality.rules.compiling.program import Program, Rule
from legality.rules.graph import nodes
from legality.rules.graph import operations as ops
from legality.rules.graph.frames import Frame
from legality.rules.graph.nodes import Node, everything_under


class RuleFacts(NamedTuple):
    """`verdict` is `holds`, but for each roster if the rule is on periods.

    The `excess` `shows_worse` unless the value is a greatest or least, behind which a new breach could hide. A rule
    that `looks_back` reads earlier duties. A cap `only_grows` if no added leg can lower its total or raise its limit.
    """

    verdict: Node
    excess: Node | None
    shows_worse: bool
    looks_back: bool
    reads_work: bool
    reads_end: bool
    only_grows: bool


class ContinuationProgram(NamedTuple):
    """Its nodes are made at once, since threads share the graph."""

    program: Program
    rules: dict[Rule, RuleFacts]
    nodes: DutyNodes

    @classmethod
    def of(cls, program: Program) -> "ContinuationProgram":
        rules = {rule: _facts(program, rule) for rule in program.rules if not rule.warning}
        return cls(program, rules, DutyNodes.of(program))


class PreviewProgram(NamedTuple):
    """`of_roster` is the sum of the cost terms on a whole roster or a period."""

    program: Program
    analysis: Analysis
    of_roster: Node

    @classmethod
    def of(cls, program: Program) -> "PreviewProgram":
        """A continuation may span several pairings, so no limit on one is a budget, and a rest between two is free."""
        graph, zero, of_roster = program.graph, program.graph.constant(0), program.graph.constant(0)
        extras = {name: [it for it in own if not it.of_roster] for name, own in program.extras.items()}
        found = analyse(replace(program, extras=extras, limits=[]), watches=False)
        is_layover = program.scope.known("rest.is_layover").node
        accounts = {
            name: replace(it, rest=it.rest if it.rest is zero else graph.apply(ops.IF, is_layover, it.rest, zero))
            for name, it in found.accounts.items()
        }
        for charge in (each for each in program.charges if each.of_roster):
            of_roster = graph.apply(ops.ADD, of_roster, charge.total)
        return cls(program, replace(found, accounts=accounts, budgets=[], longest_connection=float("inf")), of_roster)


def _facts(program: Program, rule: Rule) -> RuleFacts:
    under, sides = [*everything_under([rule.holds])], rule.comparison
    excess = excess_on_rows(program, rule)
    return RuleFacts(
        verdict=verdict_of(program, rule),
        excess=excess,
        shows_worse=bool(sides and not any(map(_is_extreme, everything_under([sides.actual.node])))),
        looks_back=any(isinstance(it.op, nodes.Window | nodes.Carry | nodes.OfPeriods) for it in under),
        reads_work=_reads_work(rule.holds),
        reads_end=any(it.op == nodes.CrewFact("end") for it in under),
        only_grows=bool(rule.level.frame.calendar) and (rule.monotone or _only_grows(rule)),
    )


def _is_extreme(node: Node) -> bool:
    across_duties = isinstance(node.op, nodes.Collect) or node.frame < Frame.DUTY
    return isinstance(node.op, nodes.Gather | nodes.Collect) and across_duties and node.op.how != "sum"


def _reads_work(node: Node) -> bool:
    return any(each.frame >= Frame.PAIRING for each in everything_under([node]))


def _only_grows(rule: Rule) -> bool:
    if (
        not (sides := rule.comparison)
        or sides.sign[0] != "<"
        or _reads_work(sides.limit.node)
        or _reads_work(rule.when)
    ):
        return False
    total = sides.actual.node.unlifted
    if (
        not isinstance(total.op, nodes.Within)
        or total.op.members is not Frame.LEG
        or any(map(_reads_work, total.args[:2]))
    ):
        return False
    return all(arg.unlifted.frame in (Frame.MOVE, Frame.CONSTANT) for arg in total.args[2:])
