"""Bulk verdicts on rosters that are made of the same crews and the same work, in process."""

from collections.abc import Sequence
from concurrent.futures import Future
from contextlib import ExitStack
from itertools import pairwise
from typing import NamedTuple, Self

import numpy as np

from legality.arguments import as_kind
from legality.engine.columns.atlas import Atlas
from legality.engine.columns.crews import Crews, DaysOff, PickedCrews
from legality.engine.columns.moves import Moves
from legality.engine.evaluation.as_planned import PlannedView
from legality.engine.evaluation.compiled.tape import LazyTape
from legality.engine.evaluation.costs import cost_of
from legality.engine.evaluation.evaluator import CHUNK, Evaluation, failing_rosters
from legality.engine.search.caps import CapNodes, cap_of, caps_in
from legality.engine.search.excess import excess_node, excess_of, summed_excess_node, summed_excess_of
from legality.engine.search.requests import UNFIT, require_measurable
from legality.engine.search.roster_inputs import RosterInputs
from legality.engine.search.rule_outline import reads_days_off, windows_of
from legality.engine.search.session import finished
from legality.engine.search.work_outline import crewing_in, work_in
from legality.model.rosters import LOOSE
from legality.rules.compiling.crewing import credit_of
from legality.rules.compiling.program import Program, Rule
from legality.rules.graph.frames import Frame
from legality.rules.graph.nodes import Node
from legality.rules.graph.values import Column, joined_ranges
from legality.stream import Batch, RosterOutline, Rulings, Work, require_sound

_STRETCH = 2**32
_MOST_TAPES = 8


class RosterProgram(NamedTuple):
    """A program with the nodes that only this stream needs. They are made at once, since threads share the graph.

    A rule on periods has its verdict and its excess for each roster, so that only the compiled loop needs its calendar.
    """

    program: Program
    rules: list[Rule]
    verdicts: list[Node]
    excesses: list[Node | None]
    sums: list[Node]
    credit: Node
    caps: dict[int, CapNodes]

    @classmethod
    def of(cls, program: Program) -> "RosterProgram":
        rules = [rule for rule in program.rules if not rule.warning]
        verdicts = [verdict_of(program, rule) for rule in rules]
        excesses, sums = [excess_node(program, it) for it in rules], [summed_excess_node(program, it) for it in rules]
        caps = {number: cap for number, rule in enumerate(rules, len(UNFIT)) if (cap := cap_of(program, rule))}
        return cls(program, rules, verdicts, excesses, sums, credit_of(program.scope), caps)


def verdict_of(program: Program, rule: Rule) -> Node:
    frame = rule.level.frame
    return program.graph.gather("min", rule.holds, frame, Frame.ROSTER) if frame.calendar else rule.holds


class LocalRosterSession:
    """See `legality.stream.RosterSession`. Each future is already finished."""

    def __init__(self, compiled: RosterProgram, atlas: Atlas, revision: str, inputs: RosterInputs) -> None:
        self._program, self._rules, self._verdicts, self._excesses, self._sums, credit, caps = compiled
        self._planned = PlannedView(self._program)
        self._inputs, crews, items = inputs, inputs.crews, inputs.items
        self._table = Moves(inputs.legs, atlas)
        self._crews = Crews(self._table, [crew.base for crew in crews], crews, [crew.timeline for crew in crews])
        self._tapes: dict[tuple[tuple[int, ...], bool], LazyTape] = {}
        self._tape((), False)
        self._starts, self._ends, self._sizes = (
            np.array([(item.start, item.end, len(item.legs)) for item in items], np.int64).reshape(-1, 3).T.copy()
        )
        self._firsts = self._sizes.cumsum() - self._sizes
        self._is_pairing = np.array([item.is_pairing for item in items], bool)
        self._moves = np.array([2 * at + leg.deadhead for at, leg in enumerate(inputs.legs)], np.int32)
        self.outline = self._outline(revision, credit, caps)

    def judge(self, batch: Batch, measure: Sequence[int] = (), *, summed: bool = False) -> Future[Rulings]:
        measure = as_kind(measure, Sequence[int], "RosterSession.judge", "measure")
        require_measurable(measure, self.outline)
        legs, rows = self.legs_in(batch), batch.size
        broken, excess = np.zeros((rows, len(self.outline.rules)), bool), np.full((rows, len(measure)), -np.inf)
        found = Rulings(broken, np.zeros(rows), excess)
        cuts = np.unique([0, *np.flatnonzero(np.diff((legs + 1).cumsum() // CHUNK)) + 1, rows]).tolist()
        for start, stop in pairwise(cuts):
            part = Rulings._make(column[start:stop] for column in found)
            numbers = tuple(rule - len(UNFIT) for rule in measure)
            self._judge(batch.take(np.arange(start, stop)), numbers, summed, part)
        return finished(found)

    def legs_in(self, batch: Batch) -> Column:
        """How many legs each roster comes to. A day off counts as one."""
        require_sound(batch, self._inputs.work, len(self._inputs.crews), empty_too=True)
        sizes = np.maximum(self._sizes, 1)
        own, before = np.append(0, sizes[batch.moves].cumsum()), np.append(0, sizes.cumsum())
        return np.diff(own[batch.offsets]) + np.diff(before[self._inputs.fixed])[batch.bases]

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._table.values.clear()
        self._table.packed.clear()

    def _outline(self, revision: str, credit: Node, caps: dict[int, CapNodes]) -> RosterOutline:
        size, nothing, program = self._inputs.work, np.empty(0, np.intp), self._program
        times = zip(self._starts[:size].tolist(), self._ends[:size].tolist(), strict=True)
        work, worked = [Work(start, end, 0.0, 0.0, ()) for start, end in times], np.flatnonzero(self._sizes[:size])
        with ExitStack() as stack:
            items, everyone = None, np.arange(len(self._inputs.crews))
            if len(worked):
                items = stack.enter_context(self._evaluate(np.arange(len(worked)), worked, np.zeros_like(worked)))
                for place, each in zip(worked.tolist(), work_in(items, credit), strict=True):
                    work[place] = each
            crews = stack.enter_context(self._evaluate(nothing, nothing, everyone))
            places = np.where(self._is_pairing[worked], worked, -1)
            crewing = crewing_in(program.crewing, items, places, self._inputs.seats, crews)
            capped = tuple(caps_in(caps, items, worked, size, crews))
        names = *UNFIT, *(rule.name for rule in self._rules)
        numbered = [*enumerate(self._rules, len(UNFIT))]
        return RosterOutline(
            *(revision, names, bool(program.accounts or program.extras), tuple(work), *crewing),
            blind_to_days_off=tuple(number for number, rule in numbered if not reads_days_off([rule.holds])),
            cost_blind_to_days_off=not reads_days_off(program.cost_outputs),
            windows=tuple((number, length) for number, rule in numbered for length in windows_of(rule)),
            caps=capped,
        )

    def _judge(self, batch: Batch, measure: tuple[int, ...], summed: bool, found: Rulings) -> None:
        owners, items = self._in_order(batch)
        broken, cost, excess = found
        overlaps_previous = (owners[1:] == owners[:-1]) & (self._starts[items[1:]] < self._ends[items[:-1]])
        too_early = self._starts[items] < self._crews.column("start")[batch.bases[owners]]
        broken[owners[1:][overlaps_previous], 0] = broken[owners[too_early], 1] = True
        broken[:, 0] |= self._inputs.overlapping[batch.bases]
        fit: Column = ~broken[:, : len(UNFIT)].any(axis=1)
        if not len(rows := np.flatnonzero(fit)):
            return
        kept = fit[owners]
        with self._evaluate((np.cumsum(fit) - 1)[owners[kept]], items[kept], batch.bases[rows]) as evaluation:
            evaluation.prime(self._tape(measure, summed))
            faults, frames = np.zeros((len(rows), len(self._rules)), bool), evaluation.frames
            for number, (rule, holds) in enumerate(zip(self._rules, self._verdicts, strict=True)):
                if rule.level.frame.calendar:
                    rosters = np.flatnonzero(~evaluation.on(holds, Frame.ROSTER))
                else:
                    rosters = failing_rosters(evaluation, rule)
                if len(rosters):
                    faults[rosters if rule.is_about_days else rosters[~frames.idle[rosters]], number] = True
            for breach in self._planned.breaches(evaluation):
                faults[breach.failing_rosters(), self._rules.index(breach.rule)] = True
            broken[rows, len(UNFIT) :], cost[rows] = faults, cost_of(evaluation, ~faults.any(axis=1))
            for at, number in enumerate(measure):
                rule, is_broken = self._rules[number], faults[:, number]
                if summed:
                    excess[rows, at] = summed_excess_of(evaluation, self._sums[number], is_broken)
                else:
                    excess[rows, at] = excess_of(evaluation, rule, self._excesses[number], is_broken)

    def _tape(self, measure: tuple[int, ...], summed: bool) -> LazyTape:
        """With the excess of these rules as well, unless there are too many tapes already."""
        if (measure, summed) not in self._tapes and len(self._tapes) < _MOST_TAPES:
            excesses = filter(None, (self._sums[at] if summed else self._excesses[at] for at in measure))
            wanted = [*self._verdicts, *self._program.cost_outputs, *excesses]
            self._tapes[measure, summed] = LazyTape(self._program, wanted, moves_known=True)
        return self._tapes.get((measure, summed), self._tapes[(), False])

    def _in_order(self, batch: Batch) -> tuple[Column, Column]:
        """Each roster's items, its crew's own among them, by time."""
        rows, fixed = np.arange(batch.size), self._inputs.fixed
        counts = np.diff(fixed)[batch.bases]
        owners = np.append(rows.repeat(np.diff(batch.offsets)), rows.repeat(counts))
        items = np.append(batch.moves, joined_ranges(fixed[batch.bases], counts))
        order = np.argsort(owners * _STRETCH + self._starts[items], kind="stable")
        return owners[order], items[order]

    def _evaluate(self, owners: Column, items: Column, crews: Column) -> Evaluation:
        sizes, ends = self._sizes[items], self._crews.column("end")[crews]
        np.maximum.at(ends, owners, self._ends[items].astype(float))
        moves = self._moves[joined_ranges(self._firsts[items], sizes)]
        groups = np.where(self._is_pairing[items], np.arange(len(items)), LOOSE).repeat(sizes)
        counts = np.bincount(owners, sizes, len(crews)).astype(np.int32)
        if len(idle := np.flatnonzero(counts == 0)):
            places = counts.cumsum()[idle]
            moves = np.insert(moves, places, self._moves[self._inputs.stand_ins + crews[idle]])
            groups, counts[idle] = np.insert(groups, places, LOOSE), 1
        off = (sizes == 0) & (items < self._inputs.work)
        days_off = DaysOff(owners[off], self._starts[items[off]].astype(float), self._ends[items[off]].astype(float))
        batch = Batch(moves, np.append(0, counts.cumsum()).astype(np.int32), np.arange(len(crews), dtype=np.int32))
        return Evaluation(self._program, self._table, batch, PickedCrews(self._crews, crews, ends, days_off), groups)
