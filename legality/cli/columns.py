"""Rows of text, lined up."""

from collections.abc import Sequence

from legality.terminal import plain

_WIDEST = 44


def print_columns(rows: Sequence[Sequence[str]], indent: int = 0) -> None:
    """A row of one cell runs across the columns. A very long cell pushes the rest of its own row along."""
    cells = [[plain(cell) for cell in row] for row in rows]
    full = [row for row in cells if len(row) > 1]
    widths = [
        max((len(cell) for cell in column if len(cell) <= _WIDEST), default=0) for column in zip(*full, strict=True)
    ]
    for row in cells:
        print(" " * indent + "  ".join(map(str.ljust, row, widths or [0])).rstrip())
