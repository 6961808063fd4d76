"""Printing results: rows of text lined up, or JSON."""

import json
from collections.abc import Iterable, Mapping, Sequence
from typing import Annotated

from typer import Option

from legality.terminal.commands import plain

_WIDEST = 44
JsonFlag = Annotated[bool, Option("--json", help="Print the result as JSON.")]
SCHEMA = 1


def print_json(result: Mapping[str, object]) -> None:
    print(json.dumps({"schema": SCHEMA, **result}, allow_nan=False))


def table(rows: Iterable[Sequence[object]], text_columns: int = 1) -> str:
    """The first columns are set to the left, and the others to the right."""
    cells = [[plain(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join(
        "  ".join(
            cell.ljust(widths[at]) if at < text_columns else cell.rjust(widths[at]) for at, cell in enumerate(row)
        ).rstrip()
        for row in cells
    )


def print_columns(rows: Sequence[Sequence[str]], indent: int = 0) -> None:
    """A row of one cell runs across the columns. A very long cell pushes the rest of its own row along."""
    cells = [[plain(cell) for cell in row] for row in rows]
    full = [row for row in cells if len(row) > 1]
    widths = [
        max((len(cell) for cell in column if len(cell) <= _WIDEST), default=0) for column in zip(*full, strict=True)
    ]
    for row in cells:
        print(" " * indent + "  ".join(map(str.ljust, row, widths or [0])).rstrip())
