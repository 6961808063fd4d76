"""Verdicts on many retimings of a few rosters, which are judged as edits of those rosters' columns."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from itertools import accumulate, chain
from typing import NamedTuple

import numpy as np

from legality.engine.columns.crews import Crews, DaysOff, PickedCrews
from legality.engine.columns.moves import Moves
from legality.engine.columns.retimed import RetimedMoves
from legality.engine.evaluation.as_planned import PlannedView
from legality.engine.evaluation.compiled.tape import LazyTape
from legality.engine.evaluation.evaluator import Evaluation, failing_rows
from legality.engine.verdicts.checking import as_planned, overlaps_of
from legality.engine.verdicts.explanation import Figures, violations_of
from legality.engine.verdicts.undecided import OtherPasts, still_undecided
from legality.engine.verdicts.unread import Unread
from legality.model.retimings import SHIFTED
from legality.model.rosters import LOOSE
from legality.model.times import from_minute
from legality.questions.examiner import Assessment, Breach, Retimings
from legality.rules.compiling.program import Program, Rule
from legality.rules.graph.frames import Frame
from legality.rules.graph.values import Column, Rows, joined_ranges
from legality.stream import Batch

# More minutes than any instant has, so that one sorted column serves all the rosters.
_APART = 2.0**32
_LEGAL = Assessment(())


class Models(NamedTuple):
    """The columns of some rosters. `numbers` gives each one's row by its `id()`, and `crews` keeps it alive."""

    numbers: Mapping[int, int]
    table: Moves
    batch: Batch
    crews: Crews
    groups: Column


class Trials:
    """A rule about the input is broken like any other, since the change is at fault and not the caller."""

    def __init__(self, program: Program) -> None:
        self._program, self._rules = program, [rule for rule in program.rules if not rule.warning]
        self._planned, self._pasts, self._unread = PlannedView(program), OtherPasts(program), Unread(program)
        holds = [rule.holds for rule in self._rules]
        self._start, self._figures = program.duty_edges[0], Figures(program)
        wanted = [*holds, self._start, *self._planned.nodes]
        self._quick = LazyTape(program, wanted, moves_known=False)
        self._whole = LazyTape(program, wanted + self._pasts.nodes, moves_known=False)

    def of(self, models: Models, families: Sequence[Retimings], words: bool) -> list[Assessment]:
        owners = [*chain.from_iterable([family] * len(family.ends) for family in families)]
        with _retimed(self._program, models, families) as evaluation:
            evaluation.prime(self._whole if words else self._quick)
            found = [[*_overlaps(family)] if family.roster.timeline.overlaps else [] for family in owners]
            for rule in self._rules:
                if len(rows := failing_rows(evaluation, rule)):
                    if words:
                        self._figures.prime(evaluation, rule)
                    for number, breach in _breaches(evaluation, rule, rows, owners, words):
                        if rule.is_about_days or owners[number].keys:
                            found[number].append(breach)
            for rule, view, rows, rosters in self._planned.breaches(evaluation):
                if words:
                    self._figures.prime(view, rule)
                for number, breach in _breaches(view, rule, rows, [owners[at] for at in rosters.tolist()], words):
                    if not any(each[:2] == breach[:2] for each in found[rosters[number]]):
                        found[rosters[number]].append(
                            breach._replace(violation=breach.violation and as_planned(breach.violation))
                        )
            trials = [
                Assessment(own, start) if own or start else _LEGAL
                for own, start in zip(found, self._starts(evaluation, families), strict=True)
            ]
            if not words:
                return trials
            unread = self._unread.of([family.roster for family in owners])
            return [
                trial._replace(
                    undecided=(*still_undecided(missing, {it.rule for it in trial.breaches}), *own.undecided)
                )
                for trial, missing, own in zip(
                    trials, self._pasts.undecided(evaluation, self._planned), unread, strict=True
                )
            ]

    def _starts(self, evaluation: Evaluation, families: Sequence[Retimings]) -> list[datetime | None]:
        """For each roster, the start of the duty that its watched entry begins, if any."""
        places = [each.keys.index(each.watched) if each.watched else -1 for each in families]
        if max(places) < 0:
            return [None] * evaluation.batch.size
        frames, own = evaluation.frames, np.repeat(places, [len(each.ends) for each in families])
        rows = evaluation.batch.offsets[:-1] + own
        duties = frames.owners(Frame.LEG, Frame.DUTY)[rows]
        begins = (own >= 0) & (frames.starts(Frame.LEG, Frame.DUTY)[duties] == rows)
        starts = evaluation.on(self._start, Frame.DUTY)[duties].tolist()
        return [from_minute(it) if is_first else None for it, is_first in zip(starts, begins.tolist(), strict=True)]


def _retimed(program: Program, models: Models, families: Sequence[Retimings]) -> Evaluation:
    """Each roster shares its model's rows of the table, but for the legs that it retimes, which get their own."""
    numbers = [models.numbers[id(each.roster)] for each in families]
    counts, offsets, size = [len(each.ends) for each in families], models.batch.offsets, len(models.table.legs)
    picked = np.array(numbers).repeat(counts)
    sizes = offsets[picked + 1] - offsets[picked]
    legs, edges = joined_ranges(offsets[picked], sizes), np.concatenate(([0], sizes.cumsum()))
    groups, roles = models.groups[legs], models.batch.moves[legs] & 1
    groups = np.where(groups == LOOSE, LOOSE, groups + np.arange(len(picked)).repeat(sizes) * (groups.max() + 1))
    # A new row is one entry of one roster. They come in the order that `later` has.
    spans = zip(families, accumulate(counts, initial=0), counts, strict=False)
    moved = [(first, count, it.keys.index(key)) for it, first, count in spans for key in it.moved]
    firsts, lengths, entries = np.array(moved, np.intp).reshape(-1, 3).T
    places = edges[joined_ranges(firsts, lengths)] + entries.repeat(lengths)
    originals = np.concatenate((np.arange(size), legs[places]))
    legs[places] = np.arange(size, len(originals))
    parts = np.zeros((len(SHIFTED), size)), *(it.later.reshape(len(SHIFTED), -1) for it in families)
    later = {time: it for time, it in zip(SHIFTED, np.concatenate(parts, axis=1), strict=True) if np.count_nonzero(it)}
    batch = Batch(*(it.astype(np.int32) for it in (2 * legs + roles, edges, np.arange(len(picked)))))
    ends, no_more = np.concatenate([each.ends for each in families]), DaysOff(np.empty(0, np.intp), *np.empty((2, 0)))
    crews = PickedCrews(models.crews, picked, ends.astype(float), no_more)
    return Evaluation(program, RetimedMoves(models.table, originals, later), batch, crews, groups)


def _overlaps(family: Retimings) -> Iterator[Breach]:
    for each in overlaps_of(family.roster):
        yield Breach(each.rule, tuple(key for key in family.keys if key.id in each.legs), violation=each)


def _breaches(
    evaluation: Evaluation, rule: Rule, rows: Rows, owners: Sequence[Retimings], words: bool
) -> Iterator[tuple[int, Breach]]:
    """For each of these rows of a rule's frame, after the number of its roster."""
    frames, frame = evaluation.frames, rule.level.frame
    rosters = frames.owners(frame, Frame.ROSTER)[rows]
    figures: Sequence[tuple[float, ...] | None] = [None] * len(rows)
    if frame.calendar:
        grid, lines = evaluation.periods.grid(frame), frames.owners(Frame.LEG, Frame.ROSTER) * _APART
        leaves, lands = (np.maximum.accumulate(lines + frames.of_legs(edge)) for edge in ("departure", "arrival"))
        firsts = lands.searchsorted(rosters * _APART + grid.starts[rows], "right")
        stops = leaves.searchsorted(rosters * _APART + grid.ends[rows])
        sides = (rule.comparison.actual, rule.comparison.limit) if rule.comparison else ()
        columns = grid.starts[rows], *(np.nan_to_num(evaluation.on(side.node, frame)[rows]) for side in sides)
        figures = [*zip(*(column.tolist() for column in columns), strict=True)]
    else:
        firsts, stops = frames.starts(Frame.LEG, frame)[rows], frames.ends(Frame.LEG, frame)[rows] + 1
        firsts, stops = (firsts - 1, firsts + 1) if rule.level.is_gap else (firsts, stops)
    firsts, stops = (edge - evaluation.batch.offsets[rosters] for edge in (firsts, stops))
    worded = [each for _, each in violations_of(evaluation, rule, rows)] if words else [None] * len(rows)
    places = zip(rosters.tolist(), firsts.tolist(), stops.tolist(), strict=True)
    for (number, first, stop), own, violation in zip(places, figures, worded, strict=True):
        yield number, Breach(rule.name, tuple(owners[number].keys[first:stop]), own, violation)
