"""Legs, rosters and their parts made a column at a time, by a reader whose values have the right types already."""

from collections import deque
from collections.abc import Iterable, Mapping
from itertools import repeat
from typing import Protocol, TypeVar


class _Checked(Protocol):
    def _check(self) -> None: ...


Record = TypeVar("Record", bound=_Checked)


def from_columns(kind: type[Record], count: int, columns: Mapping[str, Iterable[object]]) -> list[Record]:
    """There is a column for every field, with instants as `in_utc` gives them and tuples for lists.

    Each record is checked as its constructor checks it. Only the conversions are left out, which take most of the time.
    """
    records: list[Record] = [*map(object.__new__, repeat(kind, count))]
    for name, column in columns.items():
        deque(map(getattr(kind, name).__set__, records, column), 0)
    for record in records:
        record._check()
    return records
