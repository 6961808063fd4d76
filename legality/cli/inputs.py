"""The flags that say how to read a plan or rosters."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import typer

from legality.formats.records import LegReader
from legality.formats.rosters import read_plan_or_rosters
from legality.formats.schedule import read_schedule
from legality.model.airports import Airports
from legality.model.legs import Pairing
from legality.model.rosters import Roster
from legality.terminal import LayerFlags, TimesFlag

JsonFlag = Annotated[bool, typer.Option("--json", help="Print the result as JSON.")]
RulesArgument = Annotated[str, typer.Argument(metavar="R", help="A shipped ruleset's name, or a YAML file.")]
ManyRulesArgument = Annotated[list[str], typer.Argument(metavar="R...", help="Shipped rulesets' names, or YAML files.")]
PluginFlag = Annotated[list[Path] | None, typer.Option(metavar="FILE", help="Add a Python plugin.")]
AirportsFlag = Annotated[Path | None, typer.Option(metavar="FILE", help="A CSV file of code,zone.")]


@dataclass(frozen=True)
class ReadingFlags:
    schedule: Annotated[Path | None, typer.Option(metavar="FILE", help="Where to look up legs given by id.")] = None
    times: TimesFlag = "local"

    def read(self, file: Path, layers: LayerFlags) -> list[Pairing] | list[Roster]:
        zones = layers.zones()
        legs = read_schedule(self.schedule, times=self.times, airports=zones) if self.schedule else None
        return read_plan_or_rosters(file, LegReader(legs, Airports(zones), self.times))


def noun_for(subjects: list[Pairing] | list[Roster]) -> str:
    return "roster" if subjects and isinstance(subjects[0], Roster) else "pairing"
