"""`solver select`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import solver
from legality import InputError
from legality.errors import within
from legality.terminal import JsonFlag, plain, print_json, table
from solver.cli.progress import stopping_on_signal


def select(
    columns: Annotated[Path, Argument(help="A CSV file of pairing,cost,legs, or an OR-Library file.")],
    *,
    partition: Annotated[bool, Option("--partition", help="Cover each row exactly once.")] = False,
    uncovered: Annotated[
        float | None, Option(metavar="PRICE", help="Allow a row to stay uncovered, at this price.")
    ] = None,
    time_limit: Annotated[float | None, Option(metavar="SECONDS", help="Stop then, with the best so far.")] = None,
    as_json: JsonFlag = False,
) -> None:
    """Choose the cheapest of some given columns that cover every row.

    Example: solver select examples/papers/five-cities.columns.csv
    """
    given = solver.read_columns(columns)
    with stopping_on_signal() as stop:
        try:
            found = solver.select(given, partition=partition, uncovered=uncovered, time_limit=time_limit, stop=stop)
        except InputError as error:
            raise within(columns, error) from None
    if as_json:
        ids = [column.id for column in found.columns]
        figures = {"objective": found.objective, "bound": found.bound, "optimal": found.optimal}
        print_json({**figures, "columns": ids, **({} if uncovered is None else {"uncovered": found.uncovered})})
        return
    rows = [(column.id, " ".join(column.rows), f"{column.cost:,.2f}") for column in found.columns]
    quality = "optimal" if found.optimal else f"stopped early; none is under {found.bound:,.2f}"
    print(table([("Column", "Rows", "Cost"), *rows], 2))
    if found.uncovered:
        print(f"Uncovered, at {uncovered:,.2f} each: {plain(' '.join(found.uncovered))}")
    print(f"Objective {found.objective:,.2f} ({quality}), with {len(rows):,} of {len(given.columns):,} columns")
