"""Where rules are surely broken on part of a roster, whatever lies around it."""

from collections.abc import Collection
from contextlib import suppress
from functools import cache, cached_property, lru_cache

import numpy as np

from legality.engine.columns.moves import Moves
from legality.engine.evaluation.compiled.tape import LazyTape
from legality.engine.evaluation.evaluator import Evaluation, failing_rows
from legality.engine.search.continuations.entries import unplanned
from legality.engine.search.continuations.people import NONE, People
from legality.engine.search.folding import Folder
from legality.engine.search.intervals import Intervals, More, Surroundings
from legality.errors import InputError
from legality.rules.compiling.program import Rule
from legality.rules.graph.frames import Frame
from legality.rules.graph.nodes import Node
from legality.rules.graph.operations import Operation
from legality.rules.graph.values import Column, Interval, Rows
from legality.stream import Batch

_MOST_TAPES = 16


class _Unfolded(Folder):
    """Entries take new forms while a session runs, so no input is known to be the same on them all."""

    def _input(self, node: Node) -> Column:
        return []


class Bounds:
    """For rules that are not on periods. With `only_flights`, nothing but flights that are given out can be added."""

    def __init__(self, people: People) -> None:
        self._people, self._program = people, people.program
        self._folder = _Unfolded(Evaluation(people.program, people.entries.table, Batch.of([], []), people.crews))
        self._intervals, self._joining = cache(self._make_intervals), cache(self._range_on_flights)
        self._tape = lru_cache(_MOST_TAPES)(self._make_tape)

    def prime(self, evaluation: Evaluation, rules: Collection[Rule], around: Surroundings, only_flights: bool) -> None:
        evaluation.prime(self._tape(frozenset(rules), around, only_flights))

    def broken(self, evaluation: Evaluation, rule: Rule, around: Surroundings, only_flights: bool = False) -> Rows:
        return failing_rows(evaluation, rule, evaluation.value(self._possibly(rule, around, only_flights)))

    def least(self, node: Node, around: Surroundings, only_flights: bool) -> Node:
        return self._intervals(around, only_flights).of(node)[0]

    def _possibly(self, rule: Rule, around: Surroundings, only_flights: bool) -> Node:
        # What follows cannot mend a rule that is declared monotone.
        around = around._replace(after=More.NOTHING) if rule.monotone else around
        return self._intervals(around, only_flights).of(rule.holds)[1]

    def _make_intervals(self, around: Surroundings, only_flights: bool) -> Intervals:
        return Intervals(self._folder, around, self._joining if only_flights else None)

    def _make_tape(self, rules: frozenset[Rule], around: Surroundings, only_flights: bool) -> LazyTape:
        wanted = [self._possibly(rule, around, only_flights) for rule in self._program.rules if rule in rules]
        return LazyTape(self._program, wanted, moves_known=True)

    @cached_property
    def _flights(self) -> Evaluation:
        """Has each form in which a flight can join a changed duty."""
        people, legs = self._people, self._people.entries.legs
        later = (it.changed for it in people.records if it.is_flight and not it.is_past and it.leg == NONE)
        flights = [*legs[: len(people.schedule)], *(legs[row] for row in later)]
        flights += [*map(unplanned, flights)] if people.own.is_delayed.any() else ()
        return Evaluation(self._program, Moves(flights, people.entries.table.atlas), Batch.of([], []), people.crews)

    def _range_on_flights(self, node: Node) -> Interval:
        node, op = node.unlifted, node.unlifted.op
        is_total = not any(each.partial for each in (node, *node.args))
        if node.frame is Frame.MOVE:
            # A bad input is an error only once a verdict depends on it.
            with suppress(InputError):
                if len(values := np.ravel(self._flights.value(node))) and not np.isnan(values).any():
                    return Interval(values.min(), values.max())
        elif node.frame is Frame.LEG and isinstance(op, Operation) and op.on_intervals and is_total:
            low, high = op.on_intervals(*map(self._joining, node.args))
            return Interval(max(low, node.range.low), min(high, node.range.high))
        return node.range
