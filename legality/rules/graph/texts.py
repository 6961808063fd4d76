"""Dictionary encoding: texts as numbers, so that columns of airports and tails compare like any other."""

from collections.abc import Iterable, Mapping
from threading import Lock

import numpy as np
from numpy.typing import NDArray

from legality.rules.graph.values import Column


class Texts:
    """Continues the numbering of the texts that a ruleset mentions."""

    def __init__(self, written: Mapping[str, int]) -> None:
        self._codes = dict(written)
        self._words = np.array(list(written), dtype=object)
        self._lock = Lock()

    def __len__(self) -> int:
        return len(self._codes)

    def encode(self, words: Iterable[str]) -> NDArray[np.float64]:
        listed, codes = list(words), self._codes
        try:
            return np.fromiter(map(codes.__getitem__, listed), np.float64, len(listed))
        except KeyError:
            with self._lock:
                for word in dict.fromkeys(listed):
                    codes.setdefault(word, len(codes))
            return self.encode(listed)

    def decode(self, codes: Column) -> Column:
        """The words, with an empty one for no value."""
        with self._lock:
            if len(self._words) < len(self._codes):
                self._words = np.array(list(self._codes), dtype=object)
        return self._words[np.nan_to_num(codes).astype(np.intp)]
