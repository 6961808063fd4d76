"""The flags that reach a server."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Annotated

import typer

from legality.errors import InputError
from legality.stream import Judge
from legality.terminal.layers import LayerFlags

_PANEL = "Server"


@dataclass(frozen=True)
class ServerFlags:
    server: Annotated[
        str | None, typer.Option(metavar="HOST:PORT", help="Ask this legality server.", rich_help_panel=_PANEL)
    ] = None

    @contextmanager
    def judge(self, rules: str, layers: LayerFlags) -> Iterator[Judge]:
        """The server's ruleset of this name, or an engine in this process if no server is named."""
        if self.server is None:
            yield layers.engine(rules)
            return
        if layers.plugin:
            raise InputError("--plugin cannot be sent to a server; give it to 'legality serve' instead")
        from legality.service.client import Client

        with Client(
            self.server,
            rules,
            operator=layers.operator,
            category=layers.category,
            overrides=layers.overrides(),
            derogation=layers.derogation,
            airports=layers.zones(),
        ) as client:
            yield client
