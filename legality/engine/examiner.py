"""What the questions ask of one crew category's rules. See `legality.questions.examiner`."""

from collections.abc import Sequence
from functools import cached_property
from itertools import islice, repeat

from legality.engine.columns.atlas import SharedAtlas
from legality.engine.evaluation.evaluator import Evaluation
from legality.engine.verdicts.duties import DutyReader
from legality.engine.verdicts.trials import Models, Trials
from legality.model.airports import Airports
from legality.model.legs import plain_name
from legality.model.rosters import Roster
from legality.model.values import Type
from legality.questions.examiner import Assessment, Declared, Duty, Kept, Retimings
from legality.rules.compiling.planned import PLANNED_BLOCK
from legality.rules.compiling.program import Program
from legality.rules.compiling.terms import Level
from legality.rules.graph.nodes import LegColumn, Node, everything_under


class LocalExaminer:
    """`program` suits any input."""

    def __init__(self, program: Program, airports: Airports) -> None:
        self._program, self._atlas = program, SharedAtlas(program.graph, airports)

    @cached_property
    def declared(self) -> Declared:
        program, scope = self._program, self._program.scope
        own = {plain_name(it.name): it for it, level in scope.attributes.items() if level is not Level.ROSTER}
        fields = {plain_name(other.name): name for name, it in reversed(scope.plan.items()) for other in it.also}
        entries, block = scope.ruleset.names.items(), plain_name(PLANNED_BLOCK)
        is_block = block in own and own[block].type is Type.DURATION
        fields |= {block: "planned_block"} if is_block else {}
        blocks = [scope.known(name).node for name, _ in entries if is_block and name == f"leg.{PLANNED_BLOCK}"]
        return Declared(
            kinds=scope.declared,
            fields=fields,
            flown=frozenset(plain_name(n.partition(".")[2]) for n, it in entries if it.body.get("flown") == "true"),
            instants=frozenset(name for name, it in own.items() if it.type is Type.INSTANT),
            required=frozenset(name for name, it in own.items() if it.required),
            period_rules=frozenset(rule.name for rule in program.rules if rule.level.frame.calendar),
            sit_rules=frozenset(rule.name for rule in program.rules if rule.level in (Level.SIT, Level.CONNECTION)),
            warnings=frozenset(rule.name for rule in program.rules if rule.warning),
            seats=program.crewing.also,
            has_teams=bool(program.crewing.together),
            reads_published=program.reads_published,
            reads_delay_notice=self._reads(program.roots, "delay_notice", "second_notice"),
            needs_block=bool(blocks) and not self._reads(blocks, "planned_arrival"),
        )

    def _reads(self, nodes: Sequence[Node], *fields: str) -> bool:
        scope = self._program.scope
        columns = {LegColumn(scope.plan[name]) for name in fields}
        return any(node.op in columns for node in everything_under(nodes, but=scope.first_work()))

    def duties(self, rosters: Sequence[Roster], *, first_work: bool = False) -> list[list[Duty]]:
        if not (busy := [roster for roster in rosters if roster.timeline.legs]):
            return [[] for _ in rosters]
        with self._evaluate(busy) as evaluation:
            found = iter((self._duties.with_first_work if first_work else self._duties.of)(evaluation))
        return [next(found) if roster.timeline.legs else [] for roster in rosters]

    def trials(self, families: Sequence[Retimings], in_words: bool, kept: Kept) -> list[Assessment]:
        """A roster with no time in it breaks nothing."""
        judged = [each for each in families if each.roster.timeline.start]
        rosters = {id(each.roster): each.roster for each in judged}
        found: list[Assessment] = []
        if judged:
            if self not in kept or not rosters.keys() <= kept[self].numbers.keys():
                with self._evaluate([*rosters.values()]) as it:
                    numbers = {key: number for number, key in enumerate(rosters)}
                    kept[self] = Models(numbers, it.table, it.batch, it.crews, it.frames.groups)
            found = self._trials.of(kept[self], judged, in_words)
        trials, idle = iter(found), repeat(Assessment(()))
        return [each for it in families for each in islice(trials if it.roster.timeline.start else idle, len(it.ends))]

    @cached_property
    def _duties(self) -> DutyReader:
        return DutyReader(self._program)

    @cached_property
    def _trials(self) -> Trials:
        return Trials(self._program)

    def _evaluate(self, rosters: Sequence[Roster]) -> Evaluation:
        atlas = self._atlas.covering(roster.timeline.legs for roster in rosters)
        return Evaluation.of(self._program, atlas, rosters, [roster.timeline for roster in rosters])
