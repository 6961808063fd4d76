"""Files of columns: CSV, or the OR-Library's layout for set partitioning."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import cast

from legality.arguments import as_kind, forgiving
from legality.errors import Code
from legality.files import DataFrame, FilePath, read_rows, read_text, require_within
from solver.running.amounts import amount

_MOST_ROWS = 10_000_000


@dataclass(frozen=True, slots=True)
class Column:
    """One candidate of a set covering problem, such as a pairing.

    Attributes:
        id: Its name.
        cost: What choosing it costs; not negative.
        rows: The names of the rows that it covers, such as the ids of legs. One that is named twice counts once.
    """

    id: str
    cost: float
    rows: tuple[str, ...]

    def __post_init__(self) -> None:
        if type(self.cost) is not float:
            object.__setattr__(self, "cost", as_kind(self.cost, float, f"column {self.id}", "cost"))
        object.__setattr__(self, "rows", _names(self.rows, f"column {self.id}"))


@dataclass(frozen=True, slots=True)
class ColumnSet:
    """A set covering problem.

    Attributes:
        columns: The candidates. Every row that one of them names must be covered.
        rows: Further rows that must be covered.
    """

    columns: Sequence[Column]
    rows: Sequence[str] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "columns", as_kind(self.columns, Sequence[Column], "ColumnSet", "columns"))
        # Text is one row's name, unless the columns show that its letters are the rows.
        is_name = isinstance(self.rows, str) and not {*self.rows} <= {row for it in self.columns for row in it.rows}
        if is_name or not isinstance(self.rows, Sequence):
            object.__setattr__(self, "rows", _names(self.rows, "ColumnSet"))


def _names(rows: object, place: str) -> tuple[str, ...]:
    if isinstance(rows, str) and re.search(r"[\s,;|]", rows):
        raise Code.AMBIGUOUS.error(f"'{rows}' may be one row or several", "give a list of their names", place)
    if type(rows) is not tuple or not {*map(type, rows)} <= {str, int}:
        rows = as_kind(rows, Sequence[str | int], place, "rows")
    return tuple(dict.fromkeys(cast(Sequence[str], rows)))


@forgiving
def read_columns(path: FilePath | DataFrame) -> ColumnSet:
    """Read a set covering problem for `select`.

    Args:
        path: A table or frame with the columns `cost`, `legs` and perhaps `pairing`, or an OR-Library file.
    """
    if not isinstance(path, DataFrame) and re.match(r"\s*\d+\s+\d+\s", text := read_text(path, None), re.ASCII):
        found = _orlib(path, text)
    else:
        found = ColumnSet(list(_sheet(path)))
    if not found.columns:
        place = "the frame" if isinstance(path, DataFrame) else path
        raise Code.EMPTY_INPUT.error("there are no columns to choose from", "add a line for each", place)
    return found


def _sheet(path: FilePath | DataFrame) -> Iterator[Column]:
    seen: set[str] = set()
    for number, (place, row) in enumerate(read_rows(path, ("cost", "legs"), ("pairing", "id", "base")), 1):
        id, legs = row.get("pairing") or row.get("id") or str(number), re.findall(r"[^\s,;|]+", row["legs"])
        if id in seen:
            raise Code.DUPLICATE.error(f"the pairing '{id}' is also on an earlier row", "give each its own name", place)
        if not legs or len(set(legs)) < len(legs):
            raise Code.BAD_VALUE.error(f"legs is '{row['legs']}'", "name each leg once, with spaces between", place)
        seen.add(id)
        yield Column(id, amount(place, "cost", row["cost"]), tuple(legs))


def _words(path: FilePath, text: str) -> Iterator[tuple[str, str]]:
    line, place = 1, f"{path} line 1"
    for gap, word in map(re.Match.groups, re.finditer(r"(\s*+)(\S+)", text.rstrip())):
        if "\n" in gap:
            line += gap.count("\n")
            place = f"{path} line {line}"
        yield place, word


def _orlib(path: FilePath, text: str) -> ColumnSet:
    require_within(path, "cells", sum(map(text.count, " \t\n")))
    words = _words(path, text)

    def take(what: str) -> tuple[str, str]:
        if found := next(words, None):
            return found
        raise Code.FILE_SYNTAX.error(
            f"the file ends before {what}", "check that it is whole, and its first line's counts", path
        )

    def whole(what: str, least: int, most: int) -> int:
        place, word = take(what)
        if word.isascii() and word.isdigit() and len(word) < 12 and least <= int(word) <= most:
            return int(word)
        raise Code.BAD_VALUE.error(f"{what} is '{word}'", f"give a whole number from {least} to {most:,}", place)

    # A row that no column names cannot be covered, so a small file has no use for millions.
    most = min(_MOST_ROWS, max(len(text), 100_000))
    rows = [str(row) for row in range(1, whole("the number of rows", 1, most) + 1)]
    columns = []
    count = whole("the number of columns", 0, 10**10)
    require_within(path, "rows", min(count, len(text)))
    for id in range(1, count + 1):
        place, cost = take(f"column {id}")
        price, size = amount(place, f"the cost of column {id}", cost), whole(f"the size of column {id}", 0, len(rows))
        own = tuple(rows[whole(f"a row of column {id}", 1, len(rows)) - 1] for _ in range(size))
        if len(set(own)) < size:
            raise Code.DUPLICATE.error(f"column {id} names a row twice", "keep one", place)
        columns.append(Column(str(id), price, own))
    if more := next(words, None):
        raise Code.FILE_SYNTAX.error(
            f"there is more after column {len(columns)}", "check the first line's counts", more[0]
        )
    return ColumnSet(columns, rows)
