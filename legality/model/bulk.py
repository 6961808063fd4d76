"""Legs, activities and totals made a column at a time, by a reader whose values have the right types already."""

from collections import deque
from collections.abc import Iterable, Mapping
from itertools import repeat
from typing import TypeVar

from legality.model.history import Total
from legality.model.legs import Leg
from legality.model.rosters import Activity

Entry = TypeVar("Entry", bound=Leg | Activity | Total)


def from_columns(kind: type[Entry], count: int, columns: Mapping[str, Iterable[object]]) -> list[Entry]:
    """There is a column for every field, and instants are as `in_utc` gives them.

    Each entry is checked as its constructor checks it. Only the conversions are left out, which take most of the time.
    """
    entries: list[Entry] = [*map(object.__new__, repeat(kind, count))]
    for name, column in columns.items():
        deque(map(getattr(kind, name).__set__, entries, column), 0)
    for entry in entries:
        entry._check()
    return entries
