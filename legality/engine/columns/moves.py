"""The table of legs as columns. A *move* is a leg that is either operated or ridden as a deadhead."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from functools import cached_property
from itertools import repeat
from operator import attrgetter

import numpy as np

from legality.engine.columns.atlas import Atlas
from legality.engine.columns.attributes import StatedAttributes
from legality.model.legs import PLANNED_TIMES, Leg, plain_name
from legality.model.notices import notice_facts
from legality.model.rosters import StandIn
from legality.model.times import to_minute
from legality.model.values import Type
from legality.rules.graph.inputs import Attribute
from legality.rules.graph.nodes import Given, LegColumn, Node
from legality.rules.graph.values import Column, Rows

REPORT, RELEASE = Attribute("report", Type.INSTANT), Attribute("release", Type.INSTANT)
_NONE, _ZERO = np.zeros(0, bool), np.float64(0)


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
        self._leaves: dict[Node, Column] = {}
        self._given: dict[Attribute, Column] = {}
        self._fields: dict[Attribute, Column] = {}

    def __len__(self) -> int:
        return 2 * len(self.legs)

    @cached_property
    def originals(self) -> Rows:
        """A number for each leg, which those share that differ in nothing but their times."""
        return np.arange(len(self.legs))

    @cached_property
    def ids(self) -> list[str]:
        return [leg.id for leg in self.legs]

    def leg(self, move: int) -> Leg:
        leg = self.legs[move >> 1]
        return leg if leg.deadhead == bool(move & 1) else replace(leg, deadhead=bool(move & 1))

    @cached_property
    def stated(self) -> frozenset[str]:
        """The plain names of the attributes and fields that some leg may state."""
        return frozenset((REPORT.name, RELEASE.name, *self._stated.names, *map(plain_name, self._plan)))

    def leaf(self, node: Node) -> Column:
        """The value of a node of the MOVE frame that has no arguments. What no leg states is one zero for them all."""
        if (found := self._leaves.get(node)) is None:
            if isinstance(op := node.op, Given):
                found = self.given(op.attribute)
            else:
                assert isinstance(op, LegColumn)
                if isinstance(it := op.name, Attribute) and not it.required and it.names.isdisjoint(self.stated):
                    return np.False_ if it.type is Type.TRUTH else _ZERO
                found = self.column(it)
            self._leaves[node] = found
        return found

    def column(self, name: str | Attribute) -> Column:
        if name == "fingerprint":
            # A number for each move, such that no two duties' are likely to have the same sum.
            return np.random.default_rng(0).integers(1, 2**47, len(self)).astype(float)
        return np.arange(len(self)) & 1 == 1 if name == "deadhead" else self.of_legs(name).repeat(2)

    def of_legs(self, name: str | Attribute) -> Column:
        """A column with one row for each leg."""
        if name not in self._columns:
            self._columns[name] = self._make(name)
        return self._columns[name]

    def given(self, attribute: Attribute) -> Column:
        """Whether each leg states the attribute; one false if none does."""
        if attribute.names.isdisjoint(self.stated):
            return np.False_
        if attribute not in self._given:
            self._given[attribute] = self._find_given(attribute)
        return self._given[attribute]

    def _find_given(self, attribute: Attribute) -> Column:
        if attribute in (REPORT, RELEASE):
            read = attrgetter(attribute.name)
            given = np.array([*map(bool, map(read, self.legs))], bool) if any(map(read, self.legs)) else _NONE
        else:
            given = ~np.isnan(self._field(attribute)) if attribute.is_field else self._stated.given(attribute)
        return given.repeat(2) if np.count_nonzero(given) else np.False_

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
        for at, leg in enumerate(self.legs):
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
            if name in (REPORT, RELEASE):
                if not self.given(name).ndim:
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
                return np.fromiter(map(datetime.timestamp, map(attrgetter(name), legs)), float, len(legs)) // 60
            case "origin" | "destination":
                return self.places.encode(map(attrgetter(name), legs))
            case "kind":
                return self.texts.encode(map(getattr, legs, repeat("kind"), repeat("flight")))
            case "stands_in":
                return np.fromiter(map(isinstance, legs, repeat(StandIn)), bool, len(legs))
            case "declared_kind":
                return self.texts.encode(map(getattr, legs, repeat("name"), repeat("flight")))
        return self.texts.encode(map(attrgetter(name), legs))
