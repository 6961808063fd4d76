"""The arguments and words that several commands share."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

from legality.errors import Code, suggest
from legality.model.legs import Pairing
from legality.model.rosters import Roster
from legality.terminal import listed

RulesArgument = Annotated[str, typer.Argument(metavar="R", help="A shipped ruleset's name, or a YAML file.")]
ManyRulesArgument = Annotated[list[str], typer.Argument(metavar="R...", help="Shipped rulesets' names, or YAML files.")]
PluginFlag = Annotated[list[Path] | None, typer.Option(metavar="FILE", help="Add a Python plugin.")]
PublishedFlag = Annotated[
    Path | None, typer.Option(metavar="FILE", help="The rosters as first published, for rules that compare the two.")
]
AirportsFlag = Annotated[list[Path] | None, typer.Option(metavar="FILE", help="A CSV file of code,zone.")]
OnlyFlag = Annotated[list[str] | None, typer.Option(metavar="ID,ID", help="Only these pairings or rosters.")]


def chosen(subjects: Sequence[Pairing | Roster], only: list[str] | None, file: Path) -> list[int]:
    """The numbers of those that `--only` names, or of all."""
    wanted, ids = set(listed(only)), [each.id for each in subjects]
    for name in sorted(wanted.difference(ids)):
        raise Code.UNKNOWN_NAME.error(f"it has no pairing or roster '{name}'", suggest(name, ids), str(file))
    return [number for number, name in enumerate(ids) if not wanted or name in wanted]


def noun_for(subjects: list[Pairing] | list[Roster]) -> str:
    return "roster" if subjects and isinstance(subjects[0], Roster) else "pairing"
