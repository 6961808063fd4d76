"""The legs that sequences are made of, as columns."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from legality.engine.clocks import Clocks
from legality.engine.texts import Texts
from legality.errors import InputError, suggest
from legality.formats.instants import read_instant
from legality.model.airports import Airports
from legality.model.legs import Leg
from legality.model.times import to_minute
from legality.rules.facts import Attribute
from legality.rules.graph import Graph, Node
from legality.rules.operations import Column
from legality.rules.values import EXAMPLES, Type, parse_quantity

REPORT, RELEASE = Attribute("report", Type.INSTANT), Attribute("release", Type.INSTANT)


class Moves:
    """Row `2 * i` is leg `i` operated, and row `2 * i + 1` the same leg as a deadhead.

    `values` keeps each node of the MOVE frame once it has been evaluated.
    """

    def __init__(self, legs: Sequence[Leg], graph: Graph, airports: Airports) -> None:
        self.legs, self._airports = legs, airports
        self.texts = Texts(graph.texts)
        self.clocks = Clocks(airports, self.texts)
        self.values: dict[Node, Column] = {}
        self._given: dict[Attribute, Column] = {}

    def __len__(self) -> int:
        return 2 * len(self.legs)

    def leg(self, move: int) -> Leg:
        leg = self.legs[move >> 1]
        return leg if leg.deadhead == bool(move & 1) else replace(leg, deadhead=bool(move & 1))

    def column(self, name: str | Attribute) -> Column:
        values: Column
        if isinstance(name, Attribute):
            values = self._attribute(name)
        elif name == "deadhead":
            return np.tile([False, True], len(self.legs))
        elif name == "block":
            return self.column("arrival") - self.column("departure")
        elif name in ("departure", "arrival"):
            values = np.array([getattr(leg, name).timestamp() for leg in self.legs]) // 60
        else:
            values = self.texts.encode(getattr(leg, name) for leg in self.legs)
        return np.repeat(values, 2)

    def given(self, attribute: Attribute) -> Column:
        """Whether each leg states the attribute; one false if none does."""
        if attribute not in self._given:
            if attribute in (REPORT, RELEASE):
                given = [getattr(leg, attribute.name) is not None for leg in self.legs]
            else:
                given = [bool(leg.attributes.get(attribute.name)) for leg in self.legs]
            self._given[attribute] = np.repeat(given, 2) if any(given) else np.False_
        return self._given[attribute]

    def _attribute(self, attribute: Attribute) -> Column:
        if attribute in (REPORT, RELEASE):
            return np.array([to_minute(getattr(leg, attribute.name) or leg.departure) for leg in self.legs], float)
        texts = [leg.attributes.get(attribute.name, "") for leg in self.legs]
        for leg, text in zip(self.legs, texts, strict=True):
            if not text and attribute.required:
                raise InputError(f"leg {leg.id}: the rules need its '{attribute.name}'; add that column or key")
            if text and attribute.choices and text not in attribute.choices:
                raise InputError(
                    f"leg {leg.id}: {attribute.name} cannot be '{text}'; {suggest(text, attribute.choices)}"
                )
        if attribute.type is Type.TEXT:
            return self.texts.encode(texts)
        values = [
            self._parse(leg, attribute, text) if text else 0.0 for leg, text in zip(self.legs, texts, strict=True)
        ]
        return np.array(values, dtype=bool if attribute.type is Type.TRUTH else float)

    def _parse(self, leg: Leg, attribute: Attribute, text: str) -> float:
        if attribute.type is Type.INSTANT:
            try:
                return to_minute(read_instant(text, leg.origin, self._airports))
            except InputError as error:
                raise InputError(f"leg {leg.id}: {attribute.name}: {error}") from None
        if (value := parse_quantity(text, attribute.type)) is None:
            raise InputError(f"leg {leg.id}: {attribute.name} is '{text}'; give {EXAMPLES[attribute.type]}")
        return value
