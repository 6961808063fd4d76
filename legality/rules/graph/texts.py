"""Dictionary encoding: texts as numbers, so that columns of airports and tails compare like any other."""

from collections.abc import Iterable, Mapping
from threading import Lock
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from legality.rules.graph.values import Column


class Listed(str):
    """A list as one text, which equals no plain one. `members` are all that a value may equal."""

    members: tuple[str, ...]
    of_airports: bool

    def __new__(cls, shown: Iterable[str], members: tuple[str, ...] = (), of_airports: bool = False) -> Self:
        text = super().__new__(cls, f"[{', '.join(shown)}]")
        text.members, text.of_airports = members, of_airports
        return text

    def __getnewargs__(self) -> tuple[Any, ...]:
        return [self[1:-1]], self.members, self.of_airports

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Listed) and self.__getnewargs__() == other.__getnewargs__()

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash(self.members)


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
