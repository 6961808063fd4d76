"""Bulk verdicts on rosters that are made of the same crews and the same work, in process."""

from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import Future
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from legality.engine.columns.atlas import Atlas
from legality.engine.columns.crews import Crews, Picked
from legality.engine.columns.moves import Moves
from legality.engine.evaluation.compiled.tape import Verdicts
from legality.engine.evaluation.costs import cost_of
from legality.engine.evaluation.evaluator import CHUNK, Evaluation, with_stand_in
from legality.engine.search.pruning import failing_rows
from legality.engine.search.session import require_sound
from legality.errors import InputError
from legality.model.legs import Leg, Pairing
from legality.model.rosters import LOOSE, TIME_OFF, Activity, Roster, with_kinds
from legality.model.times import to_minute
from legality.rules.compiling.program import Program
from legality.rules.graph.frames import Frame
from legality.rules.graph.operations import Column
from legality.stream import Batch, RosterOutline, Rulings

# What stands in for a rule's name where work cannot be put on a roster at all.
OVERLAP, TOO_EARLY = "overlap", "before_the_period"
_STRETCH = 2**32


class _Item(NamedTuple):
    """Something that takes up a crew's time. Time off has no legs."""

    start: int
    end: int
    legs: Sequence[Leg]
    is_pairing: bool


class Material:
    """The crews and the work, checked and cut into items: first the work, and then what each crew has already."""

    def __init__(self, crews: Sequence[Roster], work: Sequence[Pairing | Activity], kinds: Mapping[str, str]) -> None:
        self.crews = [with_kinds(crew, kinds) for crew in crews]
        for crew in self.crews:
            if not (crew.start and crew.end):
                raise InputError(f"roster {crew.id}: it states no period; give it a start and an end")
        self.work = len(work)
        own = [list(_fixed(crew)) for crew in self.crews]
        self.items = [*(_shared(each, kinds) for each in work), *(item for items in own for item in items)]
        self.fixed = np.cumsum([self.work, *map(len, own)])
        self.legs = [leg for item in self.items for leg in item.legs]
        self.stand_ins = len(self.legs)
        self.legs += (with_stand_in(crew.timeline, crew.base).legs[0] for crew in self.crews)


def _of_legs(legs: Sequence[Leg], is_pairing: bool) -> _Item:
    start, end = min(leg.report or leg.departure for leg in legs), max(leg.release or leg.arrival for leg in legs)
    return _Item(to_minute(start), to_minute(end), legs, is_pairing)


def _shared(item: Pairing | Activity, kinds: Mapping[str, str]) -> _Item:
    if isinstance(item, Pairing):
        return _of_legs(Roster(item.id, item.base, [item]).timeline.legs, True)
    if kinds.get(item.kind, item.kind) in TIME_OFF or not item.airport:
        raise InputError(f"activity {item.id}: shared work is work at a stated airport; give time off with its crew")
    return _of_legs(with_kinds(Roster(item.id, item.airport, activities=[item]), kinds).timeline.legs, False)


def _fixed(crew: Roster) -> Iterator[_Item]:
    """Time off inside a pairing that the crew has already adds nothing to what that pairing takes up."""
    timeline, pairings = crew.timeline, []
    for group, members in groupby(zip(timeline.groups, timeline.legs, strict=True), key=lambda pair: pair[0]):
        legs = [leg for _, leg in members]
        if group == LOOSE:
            yield from (_of_legs([leg], False) for leg in legs)
        else:
            pairings.append(_of_legs(legs, True))
    yield from pairings
    for off in timeline.days_off:
        item = _Item(to_minute(off.start), to_minute(off.end), (), False)
        if not any(each.start < item.start < each.end for each in pairings):
            yield item


class LocalRosterSession:
    """See `legality.stream.RosterSession`. Each future is already finished."""

    def __init__(self, program: Program, atlas: Atlas, revision: str, material: Material) -> None:
        self._program, self._material, crews, items = program, material, material.crews, material.items
        self._table = Moves(material.legs, atlas)
        self._crews = Crews(self._table, [crew.base for crew in crews], crews, [crew.timeline for crew in crews])
        self._rules = [rule for rule in program.rules if not rule.warning]
        self._compiled = Verdicts(program, moves_known=True, warnings=False)
        self._starts, self._ends, self._sizes = (
            np.array([(item.start, item.end, len(item.legs)) for item in items], np.int64).reshape(-1, 3).T.copy()
        )
        self._firsts = self._sizes.cumsum() - self._sizes
        self._is_pairing = np.array([item.is_pairing for item in items], bool)
        self._moves = np.array([2 * at + leg.deadhead for at, leg in enumerate(material.legs)], np.int32)
        self.outline = RosterOutline(revision, (OVERLAP, TOO_EARLY, *(rule.name for rule in self._rules)))

    def judge(self, batch: Batch) -> Future[Rulings]:
        legs = self.legs_in(batch)
        found = Rulings(np.full(batch.size, -1, np.int32), np.zeros(batch.size))
        cuts = np.unique([0, *np.flatnonzero(np.diff((legs + 1).cumsum() // CHUNK)) + 1, batch.size]).tolist()
        for start, stop in pairwise(cuts):
            self._judge(batch.take(np.arange(start, stop)), found.broken[start:stop], found.cost[start:stop])
        future: Future[Rulings] = Future()
        future.set_result(found)
        return future

    def legs_in(self, batch: Batch) -> Column:
        """How many legs each roster comes to."""
        require_sound(batch, self._material.work, len(self._material.crews), empty_too=True)
        own, before = np.append(0, self._sizes[batch.moves].cumsum()), np.append(0, self._sizes.cumsum())
        return np.diff(own[batch.offsets]) + np.diff(before[self._material.fixed])[batch.bases]

    def close(self) -> None:
        self._table.values.clear()
        self._table.packed.clear()

    def _judge(self, batch: Batch, broken: Column, cost: Column) -> None:
        owners, items = self._in_order(batch)
        broken[owners[1:][(owners[1:] == owners[:-1]) & (self._starts[items[1:]] < self._ends[items[:-1]])]] = 0
        broken[owners[self._starts[items] < self._crews.column("start")[batch.bases[owners]]]] = 1
        if not len(rows := np.flatnonzero(broken < 0)):
            return
        kept = broken[owners] < 0
        with self._evaluate((np.cumsum(broken < 0) - 1)[owners[kept]], items[kept], batch.bases[rows]) as evaluation:
            evaluation.prime(self._compiled)
            first, frames = np.full(len(rows), -1), evaluation.frames
            for number, rule in reversed(list(enumerate(self._rules, 2))):
                if len(failing := failing_rows(evaluation, rule, evaluation.value(rule.holds))):
                    rosters = frames.owners(rule.level.frame, Frame.ROSTER)[failing]
                    first[rosters if rule.is_about_days else rosters[~frames.idle[rosters]]] = number
            broken[rows], cost[rows] = first, cost_of(evaluation, first < 0)
            if not self._program.reads_calendar:
                cost[rows[frames.idle]] = 0

    def _in_order(self, batch: Batch) -> tuple[Column, Column]:
        """Each roster's items, its crew's own among them, by time."""
        rows, fixed = np.arange(batch.size), self._material.fixed
        counts = np.diff(fixed)[batch.bases]
        owners = np.append(rows.repeat(np.diff(batch.offsets)), rows.repeat(counts))
        items = np.append(batch.moves, _ranges(fixed[batch.bases], counts))
        order = np.argsort(owners * _STRETCH + self._starts[items], kind="stable")
        return owners[order], items[order]

    def _evaluate(self, owners: Column, items: Column, crews: Column) -> Evaluation:
        sizes, ends = self._sizes[items], self._crews.column("end")[crews]
        np.maximum.at(ends, owners, self._ends[items].astype(float))
        moves = self._moves[_ranges(self._firsts[items], sizes)]
        groups = np.where(self._is_pairing[items], np.arange(len(items)), LOOSE).repeat(sizes)
        counts = np.bincount(owners, sizes, len(crews)).astype(np.int32)
        if len(idle := np.flatnonzero(counts == 0)):
            places = counts.cumsum()[idle]
            moves = np.insert(moves, places, self._moves[self._material.stand_ins + crews[idle]])
            groups, counts[idle] = np.insert(groups, places, LOOSE), 1
        batch = Batch(moves, np.append(0, counts.cumsum()).astype(np.int32), np.arange(len(crews), dtype=np.int32))
        return Evaluation(self._program, self._table, batch, Picked(self._crews, crews, ends), groups)


def _ranges(firsts: Column, counts: Column) -> Column:
    return np.repeat(firsts - (counts.cumsum() - counts), counts) + np.arange(counts.sum())
