"""The table of legs as columns. A *move* is a leg that is either operated or ridden as a deadhead."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from functools import cached_property
from itertools import compress, repeat
from operator import attrgetter

import numpy as np

from legality.engine.columns.atlas import Atlas
from legality.engine.columns.attributes import StatedAttributes
from legality.model.legs import PLANNED_TIMES, Leg, plain_name
from legality.model.notices import notice_facts
from legality.model.pieces import outside_runs, places_outside_runs
from legality.model.rosters import GroundLeg, StandIn
from legality.model.times import to_minute
from legality.model.values import Type
from legality.rules.graph.inputs import Attribute
from legality.rules.graph.nodes import Given, LegColumn, Node
from legality.rules.graph.values import Column, Rows

REPORT, RELEASE = Attribute("report", Type.INSTANT), Attribute("release", Type.INSTANT)
_ZERO = np.float64(0)


class Moves:
    """Row `2 * i` is leg `i` operated, and row `2 * i + 1` the same leg as a deadhead.

    `values` keeps each node of the MOVE frame once it has been evaluated, and `packed` the inputs of compiled code.
    """

    def __init__(self, legs: Sequence[Leg], atlas: Atlas) -> None:
        self.legs, self.atlas, self.airports = legs, atlas, atlas.airports
        self.texts, self.clocks, self.places = atlas.texts, atlas.clocks, atlas.places
        self.packed: dict[object, Column] = {}
        self.values: dict[Node, Column] = {}
        self._columns: dict[str | Attribute, Column] = {}
        self._given: dict[Attribute, Column] = {}
        self._fields: dict[Attribute, Column] = {}

    def __len__(self) -> int:
        return 2 * len(self.legs)

    @cached_property
    def originals(self) -> Rows:
        """A number for each leg, which those share that differ in nothing but their times."""
        return np.arange(len(self.legs))

    @cached_property
    def ids(self) -> Column:
        return np.fromiter(map(attrgetter("id"), self.legs), object, len(self.legs))

    @cached_property
    def deadheads(self) -> Column:
        """Whether each leg says that it is one."""
        return np.fromiter(map(attrgetter("deadhead"), self.legs), bool, len(self.legs))

    def leg(self, move: int) -> Leg:
        leg = self.legs[move >> 1]
        return leg if leg.deadhead == bool(move & 1) else replace(leg, deadhead=bool(move & 1))

    @cached_property
    def stated(self) -> frozenset[str]:
        """The plain names of the attributes and fields that some leg may state."""
        return frozenset((REPORT.name, RELEASE.name, *self._stated.names, *map(plain_name, self._plan)))

    def leaf(self, node: Node) -> Column:
        """The value of a node of the MOVE frame that has no arguments."""
        if (column := self.leaf_of_legs(node)) is None:
            assert isinstance(node.op, LegColumn)
            return self.column(node.op.name)
        return column.repeat(2) if column.ndim else column

    def leaf_of_legs(self, node: Node) -> Column | None:
        """The same for each leg, or None if a leg's two moves differ. What no leg states is one zero for them all."""
        if isinstance(op := node.op, Given):
            return self.given_by_legs(op.attribute)
        assert isinstance(op, LegColumn)
        if isinstance(name := op.name, str):
            return None if name in ("deadhead", "fingerprint") else self.of_legs(name)
        if not name.required and name.names.isdisjoint(self.stated):
            return np.False_ if name.type is Type.TRUTH else _ZERO
        return self.of_legs(name)

    def column(self, name: str | Attribute) -> Column:
        if name == "fingerprint":
            # A number for each move, such that no two duties' are likely to have the same sum.
            return np.random.default_rng(0).integers(1, 2**47, len(self)).astype(float)
        return np.arange(len(self)) & 1 == 1 if name == "deadhead" else self.of_legs(name).repeat(2)

    def of_legs(self, name: str | Attribute) -> Column:
        """A column with one row for each leg."""
        if (column := self._columns.get(name)) is None:
            column = self._columns[name] = self._make(name)
        return column

    def given(self, attribute: Attribute) -> Column:
        """Whether each move states the attribute; one false if none does."""
        given = self.given_by_legs(attribute)
        return given.repeat(2) if given.ndim else given

    def given_by_legs(self, attribute: Attribute) -> Column:
        if attribute.names.isdisjoint(self.stated):
            return np.False_
        if (given := self._given.get(attribute)) is None:
            given = self._find_given(attribute)
            given = self._given[attribute] = given if np.count_nonzero(given) else np.False_
        return given

    def _find_given(self, attribute: Attribute) -> Column:
        if is_edge(attribute):
            read = attrgetter(attribute.name)
            return np.array([*map(bool, map(read, self.legs))], bool) if any(map(read, self.legs)) else np.False_
        return ~np.isnan(self._field(attribute)) if attribute.is_field else self._stated.given(attribute)

    def faults(self, attributes: Iterable[Attribute]) -> Iterator[tuple[int, str]]:
        """The legs with unreadable values among those attributes that no rule has asked for."""
        return self._stated.faults(each for each in attributes if each not in self._columns)

    @cached_property
    def _stated(self) -> StatedAttributes:
        return StatedAttributes(self.legs, self.atlas)

    @cached_property
    def _plan(self) -> dict[str, dict[int, int]]:
        """By name, the planned times and facts of notices, for the legs that have them."""
        found: dict[str, dict[int, int]] = defaultdict(dict)
        for at, leg in zip(places_outside_runs(self.legs), outside_runs(self.legs), strict=True):
            if leg.planned_departure or leg.planned_arrival or leg.planned_report or leg.notices:
                facts = notice_facts(leg.notices) if leg.notices else {}
                for name, instant in (*facts.items(), *((name, getattr(leg, name)) for name in PLANNED_TIMES)):
                    if instant:
                        found[name][at] = to_minute(instant)
        return found

    def _field(self, field: Attribute) -> Column:
        """A planned time or notice of each leg, or NaN. Where attributes give it too, the more demanding one counts."""
        if field not in self._fields:
            name, values = field.name, np.full(len(self.legs), np.nan)
            if own_times := self._plan.get(name):
                values[[*own_times]] = [*own_times.values()]
            for other in filter(self._stated.has, field.also):
                own = np.where(self._stated.given(other), self._stated.column(other), np.nan)
                values = (np.fmax if name in ("call", "planned_arrival") else np.fmin)(values, own)
            self._fields[field] = values
        return self._fields[field]

    def _make(self, name: str | Attribute) -> Column:
        legs = self.legs
        if isinstance(name, Attribute):
            if is_edge(name):
                if not self.given_by_legs(name).ndim:
                    return self.of_legs("departure")
                return np.array([to_minute(getattr(leg, name.name) or leg.departure) for leg in legs], float)
            if not name.is_field:
                return self._stated.column(name)
            if name.required and np.isnan(self._field(name)).any():
                lacking = [legs[at] for at in np.flatnonzero(np.isnan(self._field(name))).tolist()]
                StatedAttributes(lacking, self.atlas).column(replace(name.also[0], required=True))
            return np.where(np.isnan(values := self._field(name)), 0.0, values)
        match name:
            case "length":
                return self.of_legs("arrival") - self.of_legs("departure")
            case "departure" | "arrival":
                return minutes_of(legs, name)
            case "origin" | "destination":
                return self.places.encode(map(attrgetter(name), legs))
            case "kind" | "declared_kind":
                rows, ground = self._ground
                kinds = self.texts.encode(["flight", *map(attrgetter("kind" if name == "kind" else "name"), ground)])
                column = kinds[:1].repeat(len(legs))
                column[rows] = kinds[1:]
                return column
            case "stands_in":
                (rows, ground), column = self._ground, np.zeros(len(legs), bool)
                column[rows] = [isinstance(each, StandIn) for each in ground]
                return column
        return self.texts.encode(map(attrgetter(name), legs))

    @cached_property
    def _ground(self) -> tuple[Rows, list[Leg]]:
        """The rows that are no flights, and their legs."""
        legs = outside_runs(self.legs)
        are_ground = [*map(isinstance, legs, repeat(GroundLeg))]
        return np.array([*compress(places_outside_runs(self.legs), are_ground)], np.intp), [*compress(legs, are_ground)]


def minutes_of(entries: Sequence[object], time: str) -> Column:
    return np.fromiter(map(datetime.timestamp, map(attrgetter(time), entries)), float, len(entries)) / 60


def is_edge(attribute: Attribute) -> bool:
    return attribute.name in ("report", "release") and attribute in (REPORT, RELEASE)
