"""The crews that fly a batch, as columns."""

import math
from collections.abc import Iterable, Sequence
from datetime import datetime
from functools import cached_property
from typing import Any

import numpy as np

from legality.engine.columns.attributes import Stated
from legality.engine.columns.moves import Moves
from legality.errors import InputError
from legality.model.history import MEASURES, last_work, weighted_spans
from legality.model.rosters import Roster, StandIn, name_of
from legality.model.times import to_minute
from legality.rules.compiling.totals import Measure
from legality.rules.graph.operations import Column, Rows

_Spans = Sequence[tuple[datetime, datetime, float]]


class Crews:
    """One row for each base of a session, each lone pairing or each roster. Only rosters have more than a base."""

    def __init__(self, table: Moves, bases: Sequence[str], rosters: Sequence[Roster] = ()) -> None:
        self.bases, self.rosters, self._table = bases, rosters, table
        self._columns: dict[object, Column] = {"base": table.places.encode(bases)}
        self.stated = Stated(rosters, table.texts, table.airports)
        self._past: dict[object, tuple[Column, Rows]] = {}

    def column(self, name: Any) -> Column:
        """The value of a `crew` node, with NaN where a roster does not give it."""
        if name not in self._columns:
            self._columns[name] = self._make(name)
        return self._columns[name]

    @cached_property
    def idle(self) -> Column:
        """Whether each roster has no work."""
        return np.array([isinstance(each.legs[0], StandIn) for each in self._table.timelines], bool)

    def past(self, measure: Measure) -> tuple[Column, Rows]:
        """The earlier work of all rosters as spans of start, end and weight, and how many each roster has."""
        given = self._may_give(measure)
        return self._spans(measure, (self._earlier(roster, measure) if given else () for roster in self.rosters))

    def time_off(self, kinds: tuple[str, ...]) -> tuple[Column, Rows]:
        """The same for their time off of some kinds."""
        each = (
            [(off.start, off.end, 1.0) for off in timeline.days_off if off.kind in kinds or name_of(off) in kinds]
            for timeline in self._table.timelines
        )
        return self._spans(kinds, each)

    def known_since(self, measure: Measure) -> Column:
        """How far back each roster's earlier totals reach without a gap."""
        if not self.rosters:
            return np.float64(math.nan)
        return self.column(("known_since", measure.name)) if self._may_give(measure) else self.column("start")

    def _may_give(self, measure: Measure) -> bool:
        return measure.name in MEASURES or self._gives_others

    @cached_property
    def _gives_others(self) -> bool:
        return any(total.others for roster in self.rosters for total in roster.history.totals)

    @staticmethod
    def _earlier(roster: Roster, measure: Measure) -> _Spans:
        try:
            return weighted_spans(roster.history, *measure)
        except InputError as error:
            raise InputError(f"roster {roster.id}: {error}") from None

    def _spans(self, key: object, each: Iterable[_Spans]) -> tuple[Column, Rows]:
        if key not in self._past:
            rosters = list(each)
            spans = [(to_minute(start), to_minute(end), weight) for own in rosters for start, end, weight in own]
            self._past[key] = np.array(spans, float).reshape(-1, 3), np.array([*map(len, rosters)], np.intp)
        return self._past[key]

    def _make(self, name: Any) -> Column:
        rosters = self.rosters
        match name:
            case ("value", attribute) if not rosters:
                raise InputError(f"the rules need the crew's '{attribute.name}'; check a roster, or give it a default")
            case ("value", attribute):
                return self.stated.column(attribute)
            case ("given", attribute):
                return np.array(self.stated.given(attribute) or [False] * len(rosters))
            case ("total", measure):
                spans, counts = self.past(measure)
                amounts = (spans[:, 1] - spans[:, 0]) * spans[:, 2]
                return np.bincount(np.repeat(np.arange(len(counts)), counts), amounts, len(counts))
            case ("known_since", total):
                pairs = zip(rosters, (timeline.start for timeline in self._table.timelines), strict=True)
                return _instants([start and roster.history.known_since(total, start) for roster, start in pairs])
            case "acclimatised_to":
                codes = self._table.places.encode(roster.history.acclimatised_to for roster in rosters)
                return np.where(codes > 0, codes, np.nan)
            case "last_release" | "last_duty":
                last = [last_work(roster.history.totals) for roster in rosters]
                if name == "last_release":
                    return _instants([each and each[0] for each in last])
                return np.array([each[1].total_seconds() / 60 if each else math.nan for each in last])
            case "time_off":
                days_off = ([off for off in each.days_off if off.kind == "off"] for each in self._table.timelines)
                return np.array(
                    [sum(to_minute(off.end) - to_minute(off.start) for off in own) for own in days_off], float
                )
            case "start" | "end":
                return _instants([getattr(timeline, name) for timeline in self._table.timelines])
        return _instants([getattr(roster.history, name) for roster in rosters])


def _instants(instants: Sequence[datetime | None]) -> Column:
    return np.array([math.nan if instant is None else to_minute(instant) for instant in instants], float)
