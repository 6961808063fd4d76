"""The table of legs of which some are still in a reader's columns, and are read from there."""

from collections.abc import Callable
from functools import cached_property
from itertools import accumulate, count

import numpy as np

from legality.engine.columns.atlas import Atlas
from legality.engine.columns.moves import Moves, is_edge
from legality.model.legs import TEXT_FIELDS
from legality.model.pieces import Flights, Pieces, Run, outside_runs
from legality.rules.graph.inputs import Attribute
from legality.rules.graph.values import Column, joined_ranges


class PiecedMoves(Moves):
    """A column is those of the runs' flights and of the other legs, end to end, and then put in order."""

    def __init__(self, legs: Pieces, atlas: Atlas) -> None:
        super().__init__(legs, atlas)
        self._others = Moves(outside_runs(legs), atlas)
        self._flights = [*dict.fromkeys(each.flights for each in legs.pieces if isinstance(each, Run))]
        edges = [0, *accumulate(len(each.deadheads) for each in self._flights)]
        firsts, others = dict(zip(self._flights, edges, strict=False)), count(edges[-1])
        starts = [firsts[each.flights] + each.start if isinstance(each, Run) else next(others) for each in legs.pieces]
        places = np.array(legs.firsts)
        self._order = joined_ranges(np.array(starts), places[1:] - places[:-1])

    @cached_property
    def ids(self) -> Column:
        return self._joined(lambda flights: np.fromiter(flights.ids, object), self._others.ids)

    @cached_property
    def deadheads(self) -> Column:
        return self._joined(lambda flights: flights.deadheads, self._others.deadheads)

    def _joined(self, read: Callable[[Flights], Column], others: Column) -> Column:
        return np.concatenate([*map(read, self._flights), others]).take(self._order)

    def _find_given(self, attribute: Attribute) -> Column:
        if not is_edge(attribute):
            return super()._find_given(attribute)
        others = self._others.given_by_legs(attribute) | np.zeros(len(self._others.legs), bool)
        return self._joined(lambda flights: flights.minutes[attribute.name] > 0, others)

    def _make(self, name: str | Attribute) -> Column:
        if isinstance(name, Attribute):
            if not (is_edge(name) and (given := self.given_by_legs(name)).ndim):
                return super()._make(name)
            stated = self._joined(lambda flights: flights.minutes[name.name], self._others.of_legs(name))
            return np.where(given, stated, self.of_legs("departure"))
        if name in ("departure", "arrival"):
            return self._joined(lambda flights: flights.minutes[name], self._others.of_legs(name))
        if name not in ("id", "origin", "destination", *TEXT_FIELDS):
            return super()._make(name)
        encode = self.places.encode if name in ("origin", "destination") else self.texts.encode

        def codes(flights: Flights) -> Column:
            texts, places = flights.coded(name)
            return encode(texts).take(places)

        return self._joined(codes, self._others.of_legs(name))
