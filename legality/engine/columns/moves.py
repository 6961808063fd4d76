"""The legs that sequences are made of, as columns."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from operator import attrgetter

import numpy as np

from legality.engine.columns.attributes import Stated
from legality.engine.columns.clocks import Clocks
from legality.engine.columns.places import Places
from legality.model.airports import Airports
from legality.model.legs import Leg
from legality.model.rosters import GroundLeg, Timeline
from legality.model.times import to_minute
from legality.model.values import Type
from legality.rules.compiling.facts import Attribute
from legality.rules.graph.nodes import Graph, Node
from legality.rules.graph.operations import BEYOND, Column, Interval
from legality.rules.graph.texts import Texts

REPORT, RELEASE = Attribute("report", Type.INSTANT), Attribute("release", Type.INSTANT)


class Moves:
    """Row `2 * i` is leg `i` operated, and row `2 * i + 1` the same leg as a deadhead.

    `values` keeps each node of the MOVE frame once it has been evaluated, and `ranges` what these legs leave
    possible of some others. If there are `timelines`, the legs are
    theirs, one roster after another.
    """

    def __init__(
        self, legs: Sequence[Leg], graph: Graph, airports: Airports, timelines: Sequence[Timeline] = ()
    ) -> None:
        self.legs, self.airports, self.timelines = legs, airports, timelines
        self.texts = Texts(graph.texts)
        self.clocks, self.places = Clocks(airports, self.texts), Places(self.texts)
        self.values: dict[Node, Column] = {}
        self.ranges: dict[Node, Interval] = {}
        self._columns: dict[str | Attribute, Column] = {}
        self._given: dict[Attribute, Column] = {}

    def __len__(self) -> int:
        return 2 * len(self.legs)

    def leg(self, move: int) -> Leg:
        leg = self.legs[move >> 1]
        return leg if leg.deadhead == bool(move & 1) else replace(leg, deadhead=bool(move & 1))

    def column(self, name: str | Attribute) -> Column:
        if name == "lot":
            # A number for each move, such that no two duties' are likely to have the same sum.
            return np.random.default_rng(0).integers(1, 2**47, len(self)).astype(float)
        return np.tile([False, True], len(self.legs)) if name == "deadhead" else np.repeat(self.of_legs(name), 2)

    def of_legs(self, name: str | Attribute) -> Column:
        """A column with one row for each leg."""
        if name not in self._columns:
            self._columns[name] = self._make(name)
        return self._columns[name]

    def given(self, attribute: Attribute) -> Column:
        """Whether each leg states the attribute; one false if none does."""
        if attribute not in self._given:
            if attribute in (REPORT, RELEASE):
                given = [instant is not None for instant in map(attrgetter(attribute.name), self.legs)]
            else:
                given = self._stated.given(attribute)
            self._given[attribute] = np.repeat(given, 2) if any(given) else np.False_
        return self._given[attribute]

    def faults(self, attributes: Iterable[Attribute]) -> Iterator[tuple[int, str]]:
        """The legs with unreadable values among those attributes that no rule has asked for."""
        return self._stated.faults(each for each in attributes if each not in self._columns)

    @cached_property
    def _stated(self) -> Stated:
        return Stated(self.legs, self.texts, self.airports)

    def _make(self, name: str | Attribute) -> Column:
        legs = self.legs
        if isinstance(name, Attribute):
            if name in (REPORT, RELEASE):
                return np.array([to_minute(getattr(leg, name.name) or leg.departure) for leg in legs], float)
            return self._stated.column(name)
        match name:
            case "length":
                return self.of_legs("arrival") - self.of_legs("departure")
            case "departure" | "arrival":
                return np.array([instant.timestamp() for instant in map(attrgetter(name), legs)]) // 60
            case "origin" | "destination":
                return self.places.encode(map(attrgetter(name), legs))
            case "kind":
                return self.texts.encode(leg.kind if isinstance(leg, GroundLeg) else "flight" for leg in legs)
            case "declared_kind":
                return self.texts.encode(leg.name if isinstance(leg, GroundLeg) else "flight" for leg in legs)
            case "day_off_ended" | "day_off_begins":
                return self._day_off(name == "day_off_begins")
        return self.texts.encode(map(attrgetter(name), legs))

    def _day_off(self, after: bool) -> Column:
        """When the nearest day off begins after each leg, or ended before it."""
        found, first = np.full(len(self.legs), BEYOND if after else -BEYOND), 0
        for timeline in self.timelines:
            rows, first = slice(first, first + len(timeline.legs)), first + len(timeline.legs)
            if edges := [to_minute(off.start if after else off.end) for off in timeline.days_off]:
                before = np.searchsorted(edges, self.of_legs("departure")[rows], side="right")
                found[rows] = np.array([*edges, BEYOND] if after else [-BEYOND, *edges])[before]
        return found
