"""What a reader assumed or passed over."""

import warnings
from collections import Counter
from itertools import islice

_MOST = 50


class Doubts:
    """Those of one kind become one warning, which names the first."""

    def __init__(self) -> None:
        self._first: dict[str, str] = {}
        self._counts = Counter[str]()

    def add(self, kind: str, place: object, words: str) -> None:
        self._first.setdefault(kind, f"{place}: {words}")
        self._counts[kind] += 1

    def is_full(self) -> bool:
        """Whether more kinds would go unseen, so that wording them is wasted."""
        return len(self._first) > _MOST

    def warn(self) -> None:
        for kind, words in islice(self._first.items(), _MOST):
            more = self._counts[kind] - 1
            warnings.warn(words + (f" (and {more:,} more like it)" if more else ""), stacklevel=4)
        if self.is_full():
            warnings.warn("there are more warnings than these", stacklevel=4)
