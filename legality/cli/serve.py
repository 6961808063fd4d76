"""`legality serve`."""

from pathlib import Path
from typing import Annotated

import typer


def serve(
    rules: Annotated[list[str], typer.Argument(metavar="R...", help="Shipped rulesets' names, or YAML files.")],
    port: Annotated[int, typer.Option(min=0, max=65535, metavar="N", help="0 picks a free port.")] = 50051,
    plugin: Annotated[list[Path] | None, typer.Option(metavar="FILE", help="Add a Python plugin.")] = None,
    airports: Annotated[Path | None, typer.Option(metavar="FILE", help="A CSV file of code,zone.")] = None,
) -> None:
    """Answer questions of legality over gRPC."""
    from legality.service.catalog import Catalog
    from legality.service.server import run

    run(Catalog(rules, plugin or (), airports), port, lambda address: print(f"listening on {address}", flush=True))
