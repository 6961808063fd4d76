"""Which texts name the same airport, for whole columns. Columns keep the user's spelling, for messages and plugins."""

from collections.abc import Sequence
from threading import Lock

import numpy as np

from legality.engine.texts import Texts
from legality.model.airports import airports_of, same_airport
from legality.rules.operations import Column


class Places:
    """A place is one airport, or a base of several. Two places meet if they share an airport."""

    def __init__(self, texts: Texts) -> None:
        self._texts, self._lock = texts, Lock()
        self._numbers: dict[tuple[str, ...], int] = {}
        self._number_of = np.empty(0, np.intp)
        # Only once there is a base of several airports; until then, places meet where their numbers are equal.
        self._meet: Column | None = None

    def same_airport(self, one: Column, other: Column) -> Column:
        if (missing := np.isnan(one + other)).any():
            return self.same_airport(np.nan_to_num(one), np.nan_to_num(other)) & ~missing
        one, other = self._number(one), self._number(other)
        return one == other if self._meet is None else self._meet[one, other]

    def as_labelled(self, labels: Sequence[str], keys: Column) -> Column:
        """Each key as a table's bands spell it, if any of them names its airport."""
        codes, rows = np.unique(keys, return_inverse=True)
        words = [
            word if word in labels else next((label for label in labels if same_airport(label, word)), word)
            for word in self._texts.decode(codes)
        ]
        return np.where(np.isnan(keys), np.nan, self._texts.encode(words)[rows].reshape(np.shape(keys)))

    def _number(self, place: Column) -> Column:
        codes = np.asarray(place).astype(np.intp)
        if len(self._number_of) >= len(self._texts) and (found := self._number_of[codes]).min(initial=0) >= 0:
            return found
        with self._lock:
            known = np.append(self._number_of, np.full(len(self._texts) - len(self._number_of), -1))
            used = np.flatnonzero(np.bincount(codes.ravel()))
            for code, word in zip(used.tolist(), self._texts.decode(used), strict=True):
                known[code] = self._numbers.setdefault(airports_of(word), len(self._numbers))
            if wide := [(number, {*each}) for each, number in self._numbers.items() if len(each) > 1]:
                meet = np.eye(len(self._numbers), dtype=bool)
                for number, airports in wide:
                    meet[number] = meet[:, number] = [not airports.isdisjoint(each) for each in self._numbers]
                self._meet = meet
            self._number_of = known
        return known[codes]
