"""Some tables, and a plot of bars, as one HTML page that loads nothing."""

from collections.abc import Sequence
from importlib import resources
from typing import NamedTuple

from legality.formats.tables.csv_output import Cell
from legality.formats.text.files import FilePath, write_text


class Table(NamedTuple):
    title: str
    headings: Sequence[Cell]
    rows: Sequence[Sequence[Cell]]
    note: str = ""


class Bar(NamedTuple):
    """`least` and `most` are the ends of its uncertainty, where they are known."""

    label: str
    value: float
    least: float | None
    most: float | None


def write_tables(
    path: FilePath, title: str, tables: Sequence[Table], notes: Sequence[str], bars: Sequence[Bar] = ()
) -> None:
    from legality.report.templates import template

    ends = [0.0, *(each for bar in bars for each in bar[1:] if isinstance(each, float))]
    low, width = min(ends), max(ends) - min(ends) or 1.0
    page = template("tables.html").render(
        title=title,
        tables=[table for table in tables if table.rows],
        notes=notes,
        bars=bars,
        place=lambda amount: round(100 * (amount - low) / width, 2),
        style=resources.files(__package__).joinpath("page.css").read_text("utf-8"),
    )
    write_text(path, page)
