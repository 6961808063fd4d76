"""Bulk verdicts on continuations, in process."""

from collections.abc import Iterator
from concurrent.futures import Future
from dataclasses import replace
from itertools import pairwise
from typing import Self

import numpy as np

from legality.engine.evaluation.as_planned import PlannedView
from legality.engine.evaluation.compiled.tape import LazyTape
from legality.engine.evaluation.costs import cost_of
from legality.engine.evaluation.evaluator import CHUNK
from legality.engine.search.continuations.bounds import Bounds
from legality.engine.search.continuations.lines import UNFIT, Composer
from legality.engine.search.continuations.old_breaches import OldBreaches
from legality.engine.search.continuations.people import NONE, People
from legality.engine.search.continuations.previews import Previewer, require_previewable
from legality.engine.search.continuations.pruning import Pruner, blamed
from legality.engine.search.continuations.rules import ContinuationProgram
from legality.engine.search.continuations.starts import starts_of
from legality.engine.search.continuations.writing import rosters_of
from legality.engine.search.session import STATUSES, finished
from legality.model.rosters import Roster
from legality.rules.compiling.program import Rule
from legality.rules.graph.values import Column, Rows
from legality.stream import Batch, Explanation, Judgement, Piece, Preview, require_sound


class LocalContinuationSession:
    """See `legality.stream.ContinuationSession`. Each future is already finished."""

    def __init__(self, compiled: ContinuationProgram, people: People, previewer: Previewer) -> None:
        program, self._rules = compiled.program, compiled.rules
        self._people, self._previewer, self._composer = people, previewer, Composer(people)
        self._planned, bounds = PlannedView(program), Bounds(people)
        self._tape = LazyTape(
            program, [*(it.verdict for it in self._rules.values()), *program.cost_outputs], moves_known=True
        )
        self._old = OldBreaches(people, self._rules, self._composer, bounds, self._planned)
        self._pruner = Pruner(people, self._rules, self._composer, bounds, self._old)
        self._numbers = {rule: number for number, rule in enumerate(self._rules, len(UNFIT))}
        self.outline = replace(previewer.outline, rules=(*UNFIT, *(rule.name for rule in self._rules)))
        starts = starts_of(people)
        current = Batch.of([each.current for each in starts], range(len(starts)))
        for chunk in self._chunks(current):
            self._old.find(chunk, self._tape)
        self._pruner.is_legal = np.concatenate([self._whole(chunk)[0] == NONE for chunk in self._chunks(current)])
        self.starts = tuple(
            replace(start, breaches=tuple(names), connects_like=other)
            for start, names, other in zip(starts, self._old.names, previewer.alike(), strict=True)
        )

    def judge(self, batch: Batch, *, prefixes: bool = True) -> Future[Judgement]:
        return finished(Judgement(*self._judged(batch, prefixes)[:3]))

    def explain(self, batch: Batch) -> Future[Explanation]:
        status, cost, dead, causes = self._judged(batch, True)
        return finished(Explanation(status, cost, dead, np.array([*self.outline.rules, ""], object)[causes]))

    def preview(self, batch: Batch, piece: Piece, *, fresh: bool = False) -> Future[Preview]:
        require_previewable(Piece(piece))
        return self._previewer.preview(batch, piece, fresh=fresh)

    def rosters(self, batch: Batch) -> Future[list[Roster]]:
        found: list[Roster] = []
        for chunk in self._chunks(batch):
            calls_now = self._whole(chunk)[3] if self._composer.may_call_now(chunk).any() else np.False_
            found += rosters_of(self._composer.lines(chunk, calls_now=calls_now))
        return finished(found)

    def legs_in(self, batch: Batch) -> Column:
        """How many entries each roster comes to."""
        require_sound(batch, 2 * len(self._people.schedule), len(self._people.people), empty_too=True)
        return np.diff(batch.offsets) + np.diff(self._people.fixed[1])[batch.bases]

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._previewer.close()
        self._people.entries.table.values.clear()
        self._people.entries.table.packed.clear()

    def _chunks(self, batch: Batch) -> Iterator[Batch]:
        sizes = (self.legs_in(batch) + 1).cumsum()
        cuts = np.unique([0, *np.flatnonzero(np.diff(sizes // CHUNK)) + 1, batch.size]).tolist()
        return (batch.take(np.arange(start, stop)) for start, stop in pairwise(cuts))

    def _judged(self, batch: Batch, prefixes: bool) -> list[Column]:
        """Each one's status, cost, dead prefix and cause."""
        parts = [(np.empty(0, np.uint8), np.empty(0), np.empty(0, np.int32), np.empty(0, np.intp))]
        for chunk in self._chunks(batch):
            causes, cost, broken, _ = self._whole(chunk)
            dead = np.zeros(chunk.size, np.int32)
            if len(rows := np.flatnonzero((causes != NONE) & (np.diff(chunk.offsets) > 0))):
                dead[rows], killers = self._pruner.dead(chunk.take(rows), broken, prefixes)
                causes[rows] = np.where(killers == NONE, causes[rows], killers)
            parts.append((STATUSES[np.add(causes != NONE, dead > 0, dtype=np.uint8)], cost, dead, causes))
        return [*map(np.concatenate, zip(*parts, strict=True))]

    def _whole(self, batch: Batch) -> tuple[Rows, Column, list[Rule], Column]:
        """As `_as_called`, and which lines are legal only if a reserve is called now, before it begins."""
        (causes, cost, broken), calls_now = self._as_called(batch, np.False_), np.zeros(batch.size, bool)
        if len(rows := np.flatnonzero((causes != NONE) & self._composer.may_call_now(batch))):
            others, costs, more = self._as_called(batch.take(rows), np.True_)
            calls_now[rows[others == NONE]], cost, broken = True, np.array(cost), [*dict.fromkeys(broken + more)]
            causes[calls_now], cost[calls_now] = NONE, costs[others == NONE]
        return causes, cost, broken, calls_now

    def _as_called(self, batch: Batch, calls_now: Column) -> tuple[Rows, Column, list[Rule]]:
        """The first cause that makes each roster illegal, its cost, and the rules that any breaks as flown."""
        lines, own, broken = self._composer.lines(batch, calls_now=calls_now), self._people.own, []
        causes, rows = np.full(batch.size, NONE), lines.rows
        with lines.evaluation() as it:
            it.prime(self._tape)
            for rule, facts in reversed(self._rules.items()):
                if len(found := blamed(it, lines, rule, facts, self._old)):
                    causes[found] = self._numbers[rule]
                    broken.append(rule)
            causes[lines.clashes] = 0
            causes = np.where(lines.unfit == NONE, causes, lines.unfit)
            # No move can change how a duty was planned if a whole duty lies between them.
            planned = self._people.has_plan[rows.own] & (rows.kept | own.is_past[rows.own]) & ~own.is_settled[rows.own]
            if (planned := planned & (causes == NONE)[rows.line]).any():
                for breach in self._planned.breaches(it, only=planned):
                    causes[self._old.new_as_planned(breach, lines)] = self._numbers[breach.rule]
            return causes, cost_of(it, causes == NONE), broken
