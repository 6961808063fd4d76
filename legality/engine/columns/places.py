"""Which texts name the same airport, for whole columns. Columns keep the user's spelling, for messages and plugins."""

from collections.abc import Iterable, Iterator, Sequence
from threading import Lock

import numpy as np

from legality.model.airports import airports_of, same_airport
from legality.rules.graph.texts import Listed, Texts
from legality.rules.graph.values import Column

_FEW = 100
_Named = tuple[str, ...] | Listed


class PlaceIndex:
    """A place is one airport, or a base of several. A text must come through `encode` or `as_places` to be one.

    So must a list, which meets its members. It may only be the first of the two that are compared.
    """

    def __init__(self, texts: Texts) -> None:
        self._texts, self._lock = texts, Lock()
        self._airports: dict[int, _Named] = {}
        # None while every place has one airport and one spelling, so that equal codes are the whole answer.
        self._sharing: tuple[Column, Column] | None = None

    def encode(self, words: Iterable[str]) -> Column:
        codes = self._texts.encode(words)
        return codes if len(codes) < _FEW and self._airports.keys() >= {*codes.tolist()} else self.as_places(codes)

    def __len__(self) -> int:
        return len(self._airports)

    def known(self) -> tuple[Column, Column]:
        """Each text's number as in `_find_sharing`, or NaN if it is no place yet, and which numbers meet."""
        with self._lock:
            codes, (number_of, meet) = list(self._airports), self._sharing or (None, np.zeros((1, 1), bool))
        numbers = np.full(max(codes, default=-1) + 1, np.nan)
        numbers[codes] = 0 if number_of is None else number_of[codes]
        return numbers, meet

    def as_places(self, texts: Column) -> Column:
        used = np.flatnonzero(np.bincount(np.fmax(texts, 0).astype(np.intp).ravel())).tolist()
        with self._lock:
            if new := [code for code in used if code not in self._airports]:
                named = (it if isinstance(it, Listed) else airports_of(it) for it in self._texts.decode(np.array(new)))
                found = zip(new, named, strict=True)
                # `encode` trusts a code that it finds here without taking the lock, so the sharing comes first.
                self._sharing = _find_sharing(airports := {**self._airports, **dict(found)})
                self._airports = airports
        return texts

    def same_airport(self, one: Column, other: Column) -> Column:
        if self._sharing is None:
            return one == other
        number_of, meet = self._sharing
        rows, columns = (number_of[np.fmax(each, -1).astype(np.intp)] for each in (one, other))
        return (one == other) | meet[rows, columns]

    def as_labelled(self, labels: Sequence[str], keys: Column) -> Column:
        """Each key as a table's bands spell it, if any of them names its airport."""
        codes, rows = np.unique(keys, return_inverse=True)
        words = [
            word if word in labels else next((label for label in labels if same_airport(label, word)), word)
            for word in self._texts.decode(codes)
        ]
        return np.where(np.isnan(keys), np.nan, self._texts.encode(words)[rows].reshape(np.shape(keys)))


def _find_sharing(places: dict[int, _Named]) -> tuple[Column, Column] | None:
    """A number for each code, and which numbers meet. Number 0, and code -1, meet none. Lists have rows alone."""
    naming: dict[str, list[int]] = {}
    spelling: dict[tuple[str, ...], list[int]] = {}
    for code, airports in places.items():
        if not isinstance(airports, Listed):
            spelling.setdefault(airports, []).append(code)
            for airport in airports:
                naming.setdefault(airport, []).append(code)

    def held(listed: Listed) -> Iterator[int]:
        for member in map(airports_of, listed.members):
            for codes in (naming.get(each) for each in member) if listed.of_airports else (spelling.get(member),):
                yield from codes or ()

    lists = {code: own for code, each in places.items() if isinstance(each, Listed) and (own := [*held(each)])}
    if not (groups := [codes for codes in naming.values() if len(codes) > 1]) and not lists:
        return None
    shared, number_of = np.unique(np.concatenate([*groups, *lists.values()])), np.zeros(max(places) + 2, np.intp)
    number_of[[*shared, *lists]] = np.arange(1, len(shared) + len(lists) + 1)
    meet = np.zeros((len(shared) + len(lists) + 1, len(shared) + 1), bool)
    for codes in groups:
        meet[np.ix_(number_of[codes], number_of[codes])] = True
    for code, codes in lists.items():
        meet[number_of[code], number_of[codes]] = True
    return number_of, meet
