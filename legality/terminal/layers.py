"""The flags that choose rules."""

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Annotated, Any

import typer

import legality
from legality.errors import Code
from legality.formats.airports import read_airports
from legality.rules.loading.library import Source

RulesFlag = Annotated[str, typer.Option("--rules", metavar="R", help="A shipped ruleset's name, or a YAML file.")]
_PANEL = "Rules"


@dataclass(frozen=True)
class LayerFlags:
    operator: Annotated[str | None, typer.Option(help="The operator's layer.", rich_help_panel=_PANEL)] = None
    category: Annotated[str, typer.Option(help="The crew category.", rich_help_panel=_PANEL)] = "flight"
    settings: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="NAME=VALUE", help="Override a parameter.", rich_help_panel=_PANEL),
    ] = None
    derogation: Annotated[
        str | None, typer.Option(help="The approval for a --set that loosens a regulator.", rich_help_panel=_PANEL)
    ] = None
    plugin: Annotated[
        list[Path] | None, typer.Option(metavar="FILE", help="Add a Python plugin.", rich_help_panel=_PANEL)
    ] = None
    airports: Annotated[
        list[Path] | None, typer.Option(metavar="FILE", help="A CSV file of code,zone.", rich_help_panel=_PANEL)
    ] = None

    def overrides(self) -> dict[str, str]:
        overrides: dict[str, str] = {}
        for setting in self.settings or ():
            name, equals, value = (part.strip() for part in setting.partition("="))
            if not name or not equals:
                raise Code.BAD_VALUE.error("write NAME=VALUE, as in --set min_sit=0:45", place=f"--set {setting}")
            if overrides.setdefault(name, value) != value:
                raise Code.DUPLICATE.error(f"'{name}' is set twice", "keep one", f"--set {setting}")
        return overrides

    @cached_property
    def zones(self) -> dict[str, str]:
        """Read once, since a file may be a pipe."""
        return read_airports(self.airports or ())

    def changed(self, zones: dict[str, str] | None = None, **flags: Any) -> "LayerFlags":
        """With other flags, and the airports as they were read unless `zones` are given."""
        other = replace(self, **flags)
        vars(other)["zones"] = self.zones if zones is None else zones
        return other

    def engine(self, rules: str | Source) -> "legality.Engine":
        # It is imported only now, since a command that asks a server has no use for it.
        return legality.Engine(
            rules,
            operator=self.operator,
            category=self.category,
            overrides=self.overrides(),
            derogation=self.derogation,
            plugins=self.plugin or (),
            airports=self.zones,
        )
