"""The atlas: the airport data of one batch or session, indexed by the numbers of its texts."""

from collections.abc import Iterable, Sequence

import numpy as np

from legality.engine.columns.clocks import Clocks
from legality.engine.columns.places import PlaceIndex
from legality.model.airports import Airports
from legality.model.legs import Leg
from legality.model.pieces import pieces_of
from legality.rules.graph.graph import Graph
from legality.rules.graph.texts import Texts
from legality.rules.graph.values import Column

_MOST_TEXTS, _MOST_DAYS = 20_000, 8 * 365


class Atlas:
    """It only ever grows, and threads may share it."""

    def __init__(self, graph: Graph, airports: Airports) -> None:
        self.airports, self.texts = airports, Texts(graph.texts)
        self.clocks, self.places = Clocks(airports, self.texts), PlaceIndex(self.texts)
        self._arrays: tuple[int, tuple[Column, ...]] = -1, ()

    @property
    def is_small(self) -> bool:
        """Whether it is still worth sharing: look-ups slow down as it grows."""
        return len(self.texts) <= _MOST_TEXTS and self.clocks.days_covered <= _MOST_DAYS

    @property
    def arrays(self) -> tuple[Column, ...]:
        """For compiled code: each text's zone, longitude, latitude and place; which places meet; and the clocks.

        What has not been looked up yet is NaN. Such code asks for a missing clock, but cannot tell a missing place.
        """
        count, arrays = self._arrays
        return arrays if count == len(self.places) else self.refresh()

    def refresh(self) -> tuple[Column, ...]:
        count, (numbers, meet), (*facts, changes, starts) = len(self.places), self.places.known(), self.clocks.known()
        text_facts = np.full((len(self.texts), 4), np.nan)
        for column, known in zip(text_facts.T, (*facts, numbers), strict=True):
            column[: len(known)] = known
        self._arrays = count, (arrays := (text_facts, meet, changes, starts))
        return arrays


class SharedAtlas:
    """The compiled loop starts again at each airport and clock that its atlas lacks, so calls share one."""

    def __init__(self, graph: Graph, airports: Airports) -> None:
        self._graph, self._airports = graph, airports
        self._shared: tuple[int, Atlas | None] = 0, None

    def covering(self, sequences: Iterable[Sequence[Leg]]) -> Atlas:
        """The same one while calls stay near in time, since its clocks cover all between."""
        years = {legs[end].departure.year for legs in map(pieces_of, sequences) if legs for end in (0, -1)}
        year, atlas = self._shared
        if atlas is None or not atlas.is_small or not years <= {year - 1, year, year + 1}:
            atlas = Atlas(self._graph, self._airports)
            self._shared = (min(years), atlas) if years and max(years) - min(years) < 2 else self._shared
        return atlas
