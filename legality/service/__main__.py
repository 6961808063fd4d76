"""`python -m legality.service` is `legality serve`, for a parent that knows its interpreter but not its PATH."""

import typer

from legality.cli.serve import serve
from legality.terminal import command

if __name__ == "__main__":
    app = typer.Typer(add_completion=False, pretty_exceptions_enable=False)
    command(app, serve)
    app()
