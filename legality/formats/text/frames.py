"""A pandas or Polars frame in place of a file. Neither library is imported."""

import csv
import io
import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from typing import Any, Protocol, cast, runtime_checkable

from legality.model.airports import named_zone
from legality.model.times import format_duration


@runtime_checkable
class DataFrame(Protocol):
    """A pandas or Polars data frame, which is read as a CSV file with the same `columns` would be."""

    @property
    def columns(self) -> Any:
        """The headings."""


@dataclass(frozen=True, slots=True)
class InMemory:
    """A table that stands where a path would. Its rows are numbered as in a file, with the header as row 1."""

    data: bytes
    name: str = ""

    def __fspath__(self) -> str:
        return self.name or "frame.csv"

    def __str__(self) -> str:
        return self.name or "the frame"


def from_frame(frame: DataFrame) -> InMemory:
    table = cast(Any, frame)
    rows: Iterable[Sequence[object]]
    if hasattr(table, "iter_rows"):
        rows = zip(*map(_values, table.iter_columns()), strict=True)
    else:
        table = table.reset_index() if any(table.index.names) else table
        rows = table.astype(object).where(table.notna(), None).itertuples(index=False)
    rows = _with_dates([*map(list, rows)])
    csv.writer(text := io.StringIO(), lineterminator="\n").writerows([table.columns, *(map(_text, r) for r in rows)])
    return InMemory(text.getvalue().encode("utf-8", "replace"))


def _values(column: Any) -> list[Any]:
    """Polars gives a wall time by its own zone data and an offset by Python's, so only its UTC can be trusted."""
    if not (name := getattr(column.dtype, "time_zone", None)):
        return list(column.to_list())
    zone = named_zone(name) or UTC
    return [each and each.astimezone(zone) for each in column.dt.convert_time_zone("UTC").to_list()]


def _with_dates(rows: list[list[Any]]) -> list[list[Any]]:
    """A frame holds a date as its midnight. That is a time only beside other times, as in 16:00 to 00:00."""
    stamped = [at for at, column in enumerate(zip(*rows, strict=True)) if any(map(_is_midnight, column))]
    timed = [at for at, column in enumerate(zip(*rows, strict=True)) if stamped and any(map(_is_time, column))]
    for row in rows if stamped else ():
        midnights = [at for at in stamped if _is_midnight(row[at])]
        sure = [at for at in midnights if at not in timed]
        if not any(_is_time(row[at]) for at in timed):
            sure = midnights if len(midnights) > 1 else sure
        elif len(sure) < 2:
            continue
        for at in sure:
            row[at] = row[at].date()
    return rows


def _is_midnight(value: object) -> bool:
    return isinstance(value, datetime) and value.tzinfo is None and value.time() == time()


def _is_time(value: object) -> bool:
    return isinstance(value, datetime) and not _is_midnight(value)


def _text(value: object) -> str:
    if isinstance(value, list | tuple | set) or getattr(value, "ndim", None):
        return json.dumps([_text(each) for each in cast(Any, value)], ensure_ascii=False)
    if value is None or value != value:
        return ""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, timedelta):
        return format_duration(value / timedelta(minutes=1))
    if isinstance(value, date | time):
        return value.isoformat()
    return str(int(value) if isinstance(value, float) and value.is_integer() else value)
