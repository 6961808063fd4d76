"""Where rules are surely broken on part of a roster, whatever lies around it."""

from collections.abc import Collection
from functools import cache, lru_cache

from legality.engine.evaluation.compiled.tape import LazyTape
from legality.engine.evaluation.evaluator import Evaluation, failing_rows
from legality.engine.search.continuations.people import People
from legality.engine.search.folding import Folder
from legality.engine.search.intervals import Intervals, More, Surroundings
from legality.rules.compiling.program import Rule
from legality.rules.graph.nodes import Node
from legality.rules.graph.values import Column, Rows
from legality.stream import Batch

_MOST_TAPES = 16


class _Unfolded(Folder):
    """Entries take new forms while a session runs, so no input is known to be the same on them all."""

    def _input(self, node: Node) -> Column:
        return []


class Bounds:
    """For rules that are not on periods."""

    def __init__(self, people: People) -> None:
        self._program = people.program
        folder = _Unfolded(Evaluation(people.program, people.entries.table, Batch.of([], []), people.crews))
        self.intervals = cache(lambda around: Intervals(folder, around))
        self._tape = lru_cache(_MOST_TAPES)(self._make_tape)

    def prime(self, evaluation: Evaluation, rules: Collection[Rule], around: Surroundings) -> None:
        evaluation.prime(self._tape(frozenset(rules), around))

    def broken(self, evaluation: Evaluation, rule: Rule, around: Surroundings) -> Rows:
        return failing_rows(evaluation, rule, evaluation.value(self._possibly(rule, around)))

    def _possibly(self, rule: Rule, around: Surroundings) -> Node:
        # What follows cannot mend a rule that is declared monotone.
        return self.intervals(around._replace(after=More.NOTHING) if rule.monotone else around).of(rule.holds)[1]

    def _make_tape(self, rules: frozenset[Rule], around: Surroundings) -> LazyTape:
        wanted = [self._possibly(rule, around) for rule in self._program.rules if rule in rules]
        return LazyTape(self._program, wanted, moves_known=True)
