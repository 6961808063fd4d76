"""Bulk verdicts and previews on one schedule, in process."""

from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Future
from functools import cache
from itertools import pairwise
from typing import NamedTuple, Self, TypeVar

import numpy as np
from numpy.typing import NDArray

from legality.arguments import as_kind
from legality.engine.columns.crews import Crews
from legality.engine.columns.moves import Moves
from legality.engine.evaluation.compiled.tape import LazyTape
from legality.engine.evaluation.costs import cost_of
from legality.engine.evaluation.evaluator import CHUNK, Evaluation, failing_rows
from legality.engine.search.cost_cases import by_case
from legality.engine.search.folding import Folder
from legality.engine.search.intervals import Intervals, More, Surroundings
from legality.engine.search.linear_bounds import linear_bounds, rates
from legality.engine.search.pruning import Possibility, Pruner
from legality.engine.search.requests import require_watches
from legality.engine.search.resource_bounds import Analysis
from legality.engine.search.resource_states import blank_trail, trail_of
from legality.engine.search.work_outline import seats_by_leg
from legality.errors import Code
from legality.model.rosters import LOOSE
from legality.rules.compiling.program import Program, Rule
from legality.rules.compiling.terms import Level
from legality.rules.graph import operations as ops
from legality.rules.graph.frames import Frame
from legality.rules.graph.nodes import Node, Reads
from legality.rules.graph.values import HUGE, Rows
from legality.stream import (
    Batch,
    Budget,
    Case,
    Explanation,
    Judgement,
    Keys,
    Outline,
    Piece,
    Preview,
    Seats,
    Status,
    Trail,
    Watch,
    require_sound,
)

_AROUND = {
    Piece.CONNECTION: (More.LEGS, More.LEGS),
    Piece.LINK: (More.LEGS, More.LEGS),
    Piece.MOVE: (More.LEGS, More.LEGS),
    Piece.DUTY_START: (More.DUTIES, More.LEGS),
    Piece.ROUTE: (More.DUTIES, More.LEGS),
    Piece.DUTY: (More.DUTIES, More.DUTIES),
    Piece.FIRST_DUTY: (More.NOTHING, More.DUTIES),
    Piece.LAST_DUTY: (More.DUTIES, More.NOTHING),
}
STATUSES = np.array([Status.LEGAL, Status.OPEN, Status.DEAD], np.uint8)
_Answer = TypeVar("_Answer", Judgement, Explanation, Preview, Trail)
_Result = TypeVar("_Result")


def finished(result: _Result) -> Future[_Result]:
    future: Future[_Result] = Future()
    future.set_result(result)
    return future


class _PreviewNodes(NamedTuple):
    """`values` are each sequence's latest report, and then its least release, rest after it, and shares."""

    possibility: Possibility
    values: list[Node]


class LocalSession:
    """See `legality.stream.Session`. The work is done on the caller's thread, so each future is already finished."""

    def __init__(
        self, program: Program, analysis: Analysis, revision: str, table: Moves, crews: Crews, cases: bool
    ) -> None:
        self._program, self._table, self._crews = program, table, crews
        self._rules = [rule for rule in program.rules if not rule.warning]
        self._compiled = LazyTape(program, program.outputs(warnings=False), moves_known=True)
        folder = Folder(self._evaluate(Batch.of([], [])))
        self._analysis = analysis = by_case(program, analysis, folder) if cases and len(table) else analysis
        self._folder = folder
        self._intervals = cache(lambda around: Intervals(folder, around))
        self._preview_nodes = cache(self._make_preview_nodes)
        self._pruner = Pruner(program, self._rules, self._intervals, self._evaluate)
        later_duty = folder.apply(ops.NOT, folder.graph.first_in(Frame.DUTY, Frame.ROSTER))
        self._rests = folder.graph.gather("last", later_duty, Frame.DUTY, Frame.ROSTER)
        self._gap_rules = [rule for rule in self._rules if rule.level.is_gap]
        # Rules on the whole pairing that read the base are left out, so that one preview of a duty serves every base.
        self._duty_rules = [
            rule
            for rule in self._rules
            if rule.level is not Level.REST and (rule.level.frame >= Frame.DUTY or Reads.CREW not in rule.holds.reads)
        ]
        self._shares = [*analysis.accounts.values(), *(budget.shares for budget in analysis.budgets)]
        self._linear = [(at, bound) for at, share in enumerate(self._shares) for bound in linear_bounds(share.duty)]
        self._floors = np.array([-HUGE if each.signed else 0.0 for each in self._shares])
        self._report, self._release = (program.scope.known(f"duty.{edge}").node for edge in ("report", "release"))
        self.outline = self._outline(revision)

    def judge(self, batch: Batch, *, prefixes: bool = True) -> Future[Judgement]:
        nothing = Judgement(np.empty(0, np.uint8), np.empty(0), np.empty(0, np.int32))
        return self._in_chunks(batch, lambda chunk: self._judge(chunk, prefixes), nothing)

    def explain(self, batch: Batch) -> Future[Explanation]:
        nothing = Explanation(np.empty(0, np.uint8), np.empty(0), np.empty(0, np.int32), np.empty(0, object))

        def explained(chunk: Batch) -> Explanation:
            names = np.full(chunk.size, "", object)
            return Explanation(*self._judge(chunk, True, names), names)

        return self._in_chunks(batch, explained, nothing)

    def preview(self, batch: Batch, piece: Piece, *, fresh: bool = False) -> Future[Preview]:
        flags, times = np.empty(0, bool), np.empty(0)
        nothing = Preview(flags, flags, np.empty((0, self.outline.width(Piece(piece)))), times, times)
        return self._in_chunks(batch, lambda chunk: self._preview(chunk, Piece(piece), fresh), nothing)

    def follow(self, batch: Batch, watches: Sequence[int], keys: Keys = Keys.STATES) -> Future[Trail]:
        watches = as_kind(watches, Sequence[int], "Session.follow", "watches")
        require_watches(watches, self.outline)
        chosen = [self._analysis.watches[number] for number in watches]

        def trail(chunk: Batch) -> Trail:
            with self._evaluate(chunk) as evaluation:
                return trail_of(evaluation, chosen, Keys(keys), self._intervals)

        return self._in_chunks(batch, trail, blank_trail(0, len(chosen)))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._table.values.clear()
        self._table.packed.clear()

    def _in_chunks(self, batch: Batch, work: Callable[[Batch], _Answer], nothing: _Answer) -> Future[_Answer]:
        require_sound(batch, len(self._table), len(self._crews.bases))
        moves, offsets, _ = batch
        cuts = np.unique(offsets.searchsorted(np.linspace(0, len(moves), len(moves) // CHUNK + 2))).tolist()
        parts = [work(_between(batch, start, stop)) for start, stop in pairwise(cuts)]
        return finished(type(nothing)(*map(np.concatenate, zip(nothing, *parts, strict=True))))

    def _evaluate(self, batch: Batch) -> Evaluation:
        groups = np.full(len(batch.moves), LOOSE) if self._crews.rosters else None
        return Evaluation(self._program, self._table, batch, self._crews, groups)

    def _judge(self, batch: Batch, prefixes: bool, names: NDArray[np.object_] | None = None) -> Judgement:
        """`names` is filled in with a rule that each illegal candidate breaks."""
        legal, broken = np.ones(batch.size, bool), {}
        with self._evaluate(batch) as evaluation:
            evaluation.prime(self._compiled)
            for rule in self._rules:
                if len(rows := failing_rows(evaluation, rule)):
                    legal[evaluation.frames.owners(rule.level.frame, Frame.ROSTER).take(rows)] = False
                    broken[rule] = rows
            cost = cost_of(evaluation, legal)
            dead = self._pruner.dead_lengths(evaluation, broken, prefixes) if broken else np.zeros(batch.size)
            if names is not None:
                self._name_rules(evaluation, broken, names)
        return Judgement(STATUSES.take(np.add(~legal, dead > 0, dtype=np.uint8)), cost, dead.astype(np.int32))

    def _name_rules(self, evaluation: Evaluation, broken: Mapping[Rule, Rows], names: NDArray[np.object_]) -> None:
        """The rule that kills the shortest prefix, or else the first that is broken."""
        shortest = np.full(len(names), np.inf)
        for rule, rows in broken.items():
            owners = evaluation.frames.owners(rule.level.frame, Frame.ROSTER)[rows]
            dead = self._pruner.dead_lengths(evaluation, {rule: rows}, True)[owners]
            lengths = np.where(dead > 0, dead, HUGE)
            sooner = lengths < shortest[owners]
            shortest[owners[sooner]], names[owners[sooner]] = lengths[sooner], rule.name

    def _preview(self, batch: Batch, piece: Piece, fresh: bool) -> Preview:
        never, always = np.zeros(batch.size, bool), np.full(batch.size, HUGE)
        if piece is Piece.RATES:
            if len(batch.moves) != batch.size:
                raise Code.BAD_VALUE.error("rates are those of single moves", "give each sequence one move")
            with self._evaluate(batch) as evaluation:
                each = rates(evaluation, [bound for _, bound in self._linear], batch.moves)
            return Preview(~never, never, each, always, -always)
        if piece is Piece.LAST_MOVE:
            raise Code.BAD_VALUE.error("only a continuation has a LAST_MOVE", "ask a session of open_continuations")
        if piece is Piece.WHOLE:
            with self._evaluate(batch) as evaluation:
                columns = [evaluation.on(limit.contribution, Frame.PAIRING) for limit in self._program.limits]
            return Preview(~never, never, np.reshape(columns, (-1, batch.size)).T, always, -always)
        any_role, of_gap = piece in (Piece.ROUTE, Piece.LINK), piece in (Piece.CONNECTION, Piece.LINK)
        if any_role and Reads.DEADHEADS in self._program.duty_break.reads:
            # Where duties break is not even known, so nothing can be said.
            return Preview(~never, never, np.zeros((batch.size, len(self._shares))), always, -always)
        # Pieces of duties nearly always are single duties, whose intervals are much simpler.
        around = Surroundings(*_AROUND[piece], fresh, any_role, one_duty=not of_gap)
        found = self._previewed(batch, around, of_gap)
        if around.one_duty and found.rests.any():
            return self._previewed(batch, around._replace(one_duty=False), of_gap)
        return found

    def _previewed(self, batch: Batch, around: Surroundings, of_gap: bool) -> Preview:
        wanted = self._preview_nodes(around, of_gap)
        with self._evaluate(batch) as evaluation:
            evaluation.prime(wanted.possibility.tape)
            rests, report, release, least_rest, *shares = (
                evaluation.on(node, Frame.ROSTER) for node in (self._rests, *wanted.values)
            )
            least = np.fmax(np.column_stack(shares), self._floors) * (rests[:, None] if of_gap else 1.0)
            return Preview(wanted.possibility.of(evaluation), rests, least, report, release + np.fmax(least_rest, 0.0))

    def _make_preview_nodes(self, around: Surroundings, of_gap: bool) -> _PreviewNodes:
        bounds = self._intervals(around)
        lows = self._release, self._analysis.least_rest, *(each.rest if of_gap else each.duty for each in self._shares)
        values = [bounds.of_sequence("first", bounds.of(self._report)[1])]
        values += [bounds.of_sequence("last", bounds.of(node)[0]) for node in lows]
        for at, fits in ((at, each.fits) for at, each in enumerate(self._shares, 3) if each.fits and not of_gap):
            # One base's preview may stand for all, though the fact reads the base.
            possibly = bounds.of_sequence("first", self._intervals(around._replace(any_base=True)).of(fits)[1])
            with self._folder.lock:
                values[at] = self._folder.apply(ops.IF, possibly, values[at], self._folder.graph.constant(Case.BARRED))
        rules = self._gap_rules if of_gap else self._duty_rules if around.before and around.after else self._rules
        return _PreviewNodes(Possibility(self._program, rules, self._intervals, around, [self._rests, *values]), values)

    def _seats(self) -> tuple[Seats, ...]:
        if not self._program.crewing.by_leg or not (count := len(self._table.legs)):
            return ()
        with self._evaluate(Batch.of([[2 * leg] for leg in range(count)], [0] * count)) as alone:
            return seats_by_leg(self._program.crewing, alone)

    def _outline(self, revision: str) -> Outline:
        program, analysis = self._program, self._analysis
        on_connections = _reads([program.duty_break, *(share.rest for share in self._shares)], self._gap_rules)
        on_duties = _reads(
            [program.duty_break, analysis.least_rest, *(share.duty for share in self._shares)], self._duty_rules
        )
        with self._evaluate(Batch.of([], [])) as evaluation:
            uncovered = evaluation.on(program.uncovered, Frame.MOVE)[::2].copy() if len(self._table) else np.empty(0)
        if len(wrong := np.flatnonzero(~(uncovered >= 0))):
            assert program.scope.ruleset.uncovered is not None
            raise program.scope.ruleset.uncovered.error(
                Code.NEGATIVE_COST,
                f"this is negative or has no value for leg {self._table.legs[wrong[0]].id}",
                "give every leg a price",
            )
        return Outline(
            revision,
            {str(name): shares.fixed for name, shares in analysis.accounts.items()},
            tuple(Budget(each.name, each.limit, each.shares.counts_duties) for each in analysis.budgets),
            analysis.longest_connection,
            uncovered,
            Reads.CREW in on_connections,
            Reads.DEADHEADS in on_connections,
            Reads.CREW in on_duties | self._report.reads | self._release.reads,
            Reads.STATE in on_duties,
            watches=tuple(Watch(each.name, each.accounts, each.advice) for each in analysis.watches),
            planes=tuple(column for column, _ in self._linear),
            longest_duty=analysis.longest_duty,
            limits=analysis.limits,
            cases=analysis.cases,
            case_watch=analysis.case_watch,
            rules=tuple(rule.name for rule in self._rules),
            seats=self._seats(),
        )


def _between(batch: Batch, start: int, stop: int) -> Batch:
    offsets = batch.offsets[start : stop + 1]
    return Batch(batch.moves[offsets[0] : offsets[-1]], offsets - offsets[0], batch.bases[start:stop])


def _reads(nodes: Sequence[Node], rules: Sequence[Rule]) -> Reads:
    reads = Reads.NOTHING
    for node in (*nodes, *(rule.holds for rule in rules)):
        reads |= node.reads
    return reads
