"""The arguments and words that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

from legality.model.legs import Pairing
from legality.model.rosters import Roster

RulesArgument = Annotated[str, typer.Argument(metavar="R", help="A shipped ruleset's name, or a YAML file.")]
ManyRulesArgument = Annotated[list[str], typer.Argument(metavar="R...", help="Shipped rulesets' names, or YAML files.")]
PluginFlag = Annotated[list[Path] | None, typer.Option(metavar="FILE", help="Add a Python plugin.")]
PublishedFlag = Annotated[
    Path | None, typer.Option(metavar="FILE", help="The rosters as first published, for rules that compare the two.")
]
AirportsFlag = Annotated[list[Path] | None, typer.Option(metavar="FILE", help="A CSV file of code,zone.")]


def noun_for(subjects: list[Pairing] | list[Roster]) -> str:
    return "roster" if subjects and isinstance(subjects[0], Roster) else "pairing"
