"""The crews that fly a batch, as columns."""

import math
from collections.abc import Sequence
from datetime import datetime
from typing import Any

import numpy as np

from legality.engine.columns.attributes import Stated
from legality.engine.columns.moves import Moves
from legality.errors import InputError
from legality.model.history import last_work
from legality.model.rosters import Roster
from legality.model.times import to_minute
from legality.rules.graph.operations import Column, Rows


class Crews:
    """One row for each base of a session, each lone pairing or each roster. Only rosters have more than a base."""

    def __init__(self, table: Moves, bases: Sequence[str], rosters: Sequence[Roster] = ()) -> None:
        self.bases, self.rosters, self._table = bases, rosters, table
        self._columns: dict[object, Column] = {"base": table.places.encode(bases)}
        self.stated = Stated(rosters, table.texts, table.airports)
        self._past: dict[str, tuple[Column, Rows]] = {}

    def column(self, name: Any) -> Column:
        """The value of a `crew` node, with NaN where a roster does not give it."""
        if name not in self._columns:
            self._columns[name] = self._make(name)
        return self._columns[name]

    def past(self, measure: str) -> tuple[Column, Rows]:
        """The earlier work of all rosters as spans of start, end and weight, and how many each roster has."""
        if measure not in self._past:
            each = [roster.history.spans(measure) for roster in self.rosters]
            spans = [(to_minute(start), to_minute(end), 1) for own in each for start, end in own]
            self._past[measure] = np.array(spans, float).reshape(-1, 3), np.array([*map(len, each)], np.intp)
        return self._past[measure]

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
                return np.bincount(np.repeat(np.arange(len(counts)), counts), spans[:, 1] - spans[:, 0], len(counts))
            case "acclimatised_to":
                codes = self._table.places.encode(roster.history.acclimatised_to for roster in rosters)
                return np.where(codes > 0, codes, np.nan)
            case "last_release" | "last_duty":
                last = [last_work(roster.history.totals) for roster in rosters]
                if name == "last_release":
                    return _instants([each and each[0] for each in last])
                return np.array([each[1].total_seconds() / 60 if each else math.nan for each in last])
            case "time_off":
                days_off = (roster.timeline.days_off for roster in rosters)
                return np.array(
                    [sum(to_minute(off.end) - to_minute(off.start) for off in own) for own in days_off], float
                )
            case "start" | "end":
                return _instants([getattr(roster.timeline, name) for roster in rosters])
        return _instants([getattr(roster.history, name) for roster in rosters])


def _instants(instants: Sequence[datetime | None]) -> Column:
    return np.array([math.nan if instant is None else to_minute(instant) for instant in instants], float)
