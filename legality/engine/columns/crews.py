"""The crews that fly a batch, as columns."""

import math
from collections.abc import Collection, Hashable, Iterable, Iterator, Sequence
from copy import copy
from datetime import datetime
from functools import cached_property
from itertools import chain
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from legality.engine.columns.attributes import StatedAttributes
from legality.engine.columns.history_facts import HistoryFacts
from legality.engine.columns.moves import Moves, minutes_of
from legality.errors import Code, InputError, within
from legality.model.evidence import Evidence
from legality.model.history import MEASURES, Span
from legality.model.rosters import Roster, Timeline, name_of
from legality.model.times import to_minute
from legality.rules.graph.inputs import CrewAttribute, CrewKey, EarlierStreak, EarlierTotal, HistoryWord, Measure
from legality.rules.graph.values import BEYOND, Column, Rows, joined_ranges

# More minutes than lie between any two instants, so that one sorted column serves all crews.
_STRETCH = 2.0**35
_Spans = Sequence[Span]


class Crews:
    """One row for each base of a session, each lone pairing or each roster. Only rosters have more than a base."""

    def __init__(
        self, table: Moves, bases: Sequence[str], rosters: Sequence[Roster] = (), timelines: Sequence[Timeline] = ()
    ) -> None:
        self.bases, self.rosters, self.timelines, self._table = bases, rosters, timelines, table
        self.packed: dict[object, tuple[Column, ...]] = {}
        self._columns: dict[object, Column] = {"base": table.places.encode(bases)}
        self._past: dict[object, tuple[Column, Rows]] = {}
        self._at_most: Collection[Measure] = ()

    def in_past(self, number: int, at_most: Collection[Measure]) -> "Crews":
        """The same crews in another past: each `assume` has that value, and unknown time is full of some measures."""
        other = copy(self)
        other.packed, other._at_most = {}, at_most
        other._columns = self._columns.copy()
        for name in [name for name in self._columns if isinstance(name, EarlierTotal)]:
            del other._columns[name]
        other._columns["past"] = np.full(len(self.bases), float(number))
        return other

    def as_planned(self) -> "Crews":
        """The same crews, for the planned view."""
        other = copy(self)
        other.packed, other._columns = {}, {**self._columns, "as_planned": np.ones(len(self.bases))}
        return other

    @property
    def originals(self) -> Sequence[Hashable]:
        """A key for each row, which those share that differ in nothing."""
        return range(len(self.bases))

    @cached_property
    def evidence(self) -> list[Evidence]:
        starts = self.column("start").tolist()
        return [Evidence(roster.history, start) for roster, start in zip(self.rosters, starts, strict=True)]

    @cached_property
    def _history(self) -> HistoryFacts:
        return HistoryFacts(self.rosters, self.evidence, self._table.clocks, self.column)

    def column(self, name: CrewKey) -> Column:
        """The value of a `CrewFact`, with NaN where a roster does not give it."""
        if (column := self._columns.get(name)) is None:
            column = self._columns[name] = self._make(name)
        return column

    @cached_property
    def stated(self) -> StatedAttributes:
        return StatedAttributes(self.rosters, self._table.atlas)

    def day_off(self, after: bool, crews: Column, instants: Column) -> Column:
        """When each crew's first day off that ends after an instant begins, or the last that ended by then did."""
        if "days_off" not in self._columns:
            each = [timeline.days_off for timeline in self.timelines]
            rows, days = np.arange(len(each)).repeat([*map(len, each)]), [*chain.from_iterable(each)]
            self._columns["days_off"] = DaysOff(rows, minutes_of(days, "start"), minutes_of(days, "end"))
        return self._columns["days_off"].nearest(after, crews, instants)

    def past(self, measure: Measure, rows: Column = None) -> tuple[Column, Rows]:
        """The earlier work of all rosters, or some, as spans of start, end and weight, and how many each roster has."""
        at_most = measure in self._at_most
        return self._spans((measure, at_most), self._earlier(measure, at_most), rows)

    def time_off(self, kinds: tuple[str, ...], rows: Rows) -> tuple[Column, Rows]:
        """The same for their time off of some kinds."""
        each = (
            [
                (to_minute(off.start), to_minute(off.end), 1.0)
                for off in timeline.days_off
                if off.kind in kinds or name_of(off) in kinds
            ]
            for timeline in self.timelines
        )
        return self._spans(kinds, each, rows)

    def known_since(self, measure: Measure, rows: Rows) -> Column:
        """How far back each roster's earlier totals reach without a gap."""
        if not self.rosters:
            return np.float64(math.nan)
        if not self._may_give(measure):
            return self.column("start")[rows]
        if measure not in self._columns:
            pairs = zip(self.rosters, (timeline.start for timeline in self.timelines), strict=True)
            since = [start and roster.history.known_since(measure.name, start) for roster, start in pairs]
            self._columns[measure] = _instants(since)
        return self._columns[measure][rows]

    def _may_give(self, measure: Measure) -> bool:
        return measure.name in MEASURES or self._gives_others

    @cached_property
    def _gives_others(self) -> bool:
        return any(total.others for roster in self.rosters for total in roster.history.totals)

    def _earlier(self, measure: Measure, at_most: bool) -> Iterator[_Spans]:
        given = self._may_give(measure)
        for roster, evidence in zip(self.rosters, self.evidence, strict=True):
            try:
                yield evidence.most(*measure) if at_most else evidence.least(*measure) if given else ()
            except InputError as error:
                raise within(f"roster {roster.id}", error) from None

    def _spans(self, key: object, each: Iterable[_Spans], rows: Column) -> tuple[Column, Rows]:
        if key not in self._past:
            rosters = list(each)
            spans = np.fromiter(chain.from_iterable(chain.from_iterable(rosters)), float).reshape(-1, 3)
            self._past[key] = spans, np.array([*map(len, rosters)], np.intp)
        table, counts = self._past[key]
        return (table, counts) if rows is None or not self.rosters else _taken(table, counts, rows)

    def _make(self, name: CrewKey) -> Column:
        rosters = self.rosters
        match name:
            case "last_release" | "last_duty" | "last_block" | "last_duty_at_most" | "free_since":
                return np.array([*map(attrgetter(name), self.evidence)], float)
            case HistoryWord():
                return self._history.column(name)
            case EarlierStreak(history, most):
                return np.array([each.days_in_a_row(history.name)[most] for each in self.evidence], float)
            case "past" | "as_planned":
                return np.zeros(len(self.bases))
            case CrewAttribute(attribute, given):
                if not (rosters or given):
                    problem = f"the rules need the crew's '{attribute.name}', and a pairing has no crew member"
                    cure = "check a roster, or give it a default if 'duties', 'seats' or 'plan_limits' read it"
                    raise Code.MISSING_VALUE.error(problem, cure)
                return self.stated.given(attribute) if given else self.stated.column(attribute)
            case EarlierTotal(measure):
                spans, counts = self.past(measure)
                amounts = (spans[:, 1] - spans[:, 0]) * spans[:, 2]
                return np.bincount(np.arange(len(counts)).repeat(counts), amounts, len(counts))
            case "acclimatised_to":
                codes = self._table.places.encode(roster.history.acclimatised_to for roster in rosters)
                return np.where(codes > 0, codes, np.nan)
            case "duty_known_since":
                return np.array([each.known_since("duty") for each in self.evidence], float)
            case "time_off":
                days_off = ([off for off in each.days_off if off.kind == "off"] for each in self.timelines)
                minutes = [sum(to_minute(off.end) - to_minute(off.start) for off in own) for own in days_off]
                return np.array(minutes, float)
            case "start" | "end":
                return _instants([getattr(timeline, name) for timeline in self.timelines])
        return _instants([getattr(roster.history, name) for roster in rosters])


def _instants(instants: Sequence[datetime | None]) -> Column:
    return np.array([math.nan if instant is None else to_minute(instant) for instant in instants], float)


class DaysOff(NamedTuple):
    """In order of row, and then of time."""

    rows: Rows
    starts: Column
    ends: Column

    def nearest(self, after: bool, crews: Column, instants: Column) -> Column:
        none = np.float64(BEYOND if after else -BEYOND)
        if not len(self.rows):
            return none
        lines = self.rows * _STRETCH
        at = np.maximum.accumulate(lines + self.ends).searchsorted(crews * _STRETCH + instants, side="right")
        edges = np.concatenate(([-BEYOND], lines + (self.starts if after else self.ends), [BEYOND]))
        found = edges[at + after] - crews * _STRETCH
        return np.where(np.abs(found) < _STRETCH / 2, found, none)


class PickedCrews(Crews):
    """Some `rows` of other crews, any of them more than once, whose periods run to these `ends`, with more days off."""

    def __init__(self, whole: Crews, rows: Rows, ends: Column, more: DaysOff) -> None:
        self._whole, self._rows, self._table, self._columns = whole, rows, whole._table, {"end": ends}
        numbers, self.packed, self._more = rows.tolist(), {}, more
        self.bases = [whole.bases[row] for row in numbers]
        self.rosters = [whole.rosters[row] for row in numbers]
        self.timelines = [whole.timelines[row] for row in numbers]

    def in_past(self, number: int, at_most: Collection[Measure]) -> Crews:
        return PickedCrews(self._whole.in_past(number, at_most), self._rows, self._columns["end"], self._more)

    @property
    def originals(self) -> Sequence[Hashable]:
        if len(self._more.rows):
            return super().originals
        return [*zip(self._rows.tolist(), self._columns["end"].tolist(), strict=True)]

    @cached_property
    def evidence(self) -> list[Evidence]:
        return [self._whole.evidence[row] for row in self._rows.tolist()]

    def day_off(self, after: bool, crews: Column, instants: Column) -> Column:
        own = self._whole.day_off(after, self._rows[crews], instants)
        return (np.minimum if after else np.maximum)(own, self._more.nearest(after, crews, instants))

    def past(self, measure: Measure, rows: Column = None) -> tuple[Column, Rows]:
        return self._whole.past(measure, self._rows if rows is None else self._rows[rows])

    def time_off(self, kinds: tuple[str, ...], rows: Rows) -> tuple[Column, Rows]:
        (table, counts), more = self._whole.time_off(kinds, self._rows), self._more
        if "off" in kinds and len(more.rows):
            owners = np.append(np.arange(len(counts)).repeat(counts), more.rows)
            table = np.concatenate((table, np.column_stack((more.starts, more.ends, np.ones(len(more.rows))))))
            table, counts = table[owners.argsort(kind="stable")], np.bincount(owners, minlength=len(counts))
        return _taken(table, counts, rows)

    def known_since(self, measure: Measure, rows: Rows) -> Column:
        return self._whole.known_since(measure, self._rows[rows])

    def _make(self, name: CrewKey) -> Column:
        column, more = self._whole.column(name)[self._rows], self._more
        return column + np.bincount(more.rows, more.ends - more.starts, len(column)) if name == "time_off" else column


def _taken(table: Column, counts: Rows, rows: Rows) -> tuple[Column, Rows]:
    """The spans and counts of some rosters, from those of all."""
    return table[joined_ranges((counts.cumsum() - counts)[rows], counts[rows])], counts[rows]
