"""What the commands share in writing their results."""

import json
from collections.abc import Iterable, Mapping, Sequence
from typing import Annotated

from typer import Option

from legality.terminal import plain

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
