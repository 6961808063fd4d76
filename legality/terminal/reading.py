"""The flags that say how to read a schedule, and a plan or rosters that refer to one."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Annotated, Any

import typer

from legality.errors import InputError
from legality.formats.instants import ClockChange, Times
from legality.formats.options import Options
from legality.formats.records import LegReader
from legality.formats.rosters import read_plan_or_rosters
from legality.formats.saved_plan import SavedPlan, read_plan
from legality.formats.schedule import gather
from legality.formats.stamps import DateOrder
from legality.model.airports import Airports
from legality.model.legs import Pairing, Schedule
from legality.model.rosters import Roster
from legality.terminal.layers import LayerFlags


def _flag(*names: str, help: str, metavar: str | None = None) -> Any:
    return typer.Option(*names, metavar=metavar, help=help, rich_help_panel="Reading the schedule")


@dataclass(frozen=True)
class ScheduleFlags:
    times: Annotated[Times, _flag(help="How to read a time that has no Z or offset.")] = "local"
    date_order: Annotated[DateOrder | None, _flag(help="For dates such as 01/02/2027.")] = None
    clock_change: Annotated[
        ClockChange | None,
        _flag(help="Read a time that a clock change skips or repeats by the offset before or after."),
    ] = None
    column: Annotated[
        list[str] | None, _flag(metavar="FIELD=HEADING", help="A field's column, or none if no heading is given.")
    ] = None
    encoding: Annotated[str | None, _flag(metavar="NAME", help="A legacy code page, such as cp1251.")] = None
    sheet: Annotated[str | None, _flag(metavar="NAME", help="The sheet of a workbook.")] = None
    from_date: Annotated[str | None, _flag("--from", metavar="DATE", help="The first date of departure to keep.")] = (
        None
    )
    to_date: Annotated[str | None, _flag("--to", metavar="DATE", help="The last one.")] = None

    def read(self, path: Path, airports: Mapping[str, str]) -> Schedule:
        return self.examine(path, airports)[0]

    def examine(self, path: Path, airports: Mapping[str, str]) -> tuple[Schedule, list[tuple[str, str]]]:
        """The schedule, and labelled notes on how it was read."""
        if wrong := [choice for choice in self.column or () if "=" not in choice]:
            raise InputError(f"--column {wrong[0]}: write FIELD=HEADING, as in --column departure=Leaves")
        choices = (choice.split("=", 1) for choice in self.column or ())
        options = Options(
            times=self.times,
            airports=Airports(airports),
            date_order=self.date_order,
            clock_change=self.clock_change,
            columns={field.strip().lower(): heading.strip() for field, heading in choices},
            encoding=self.encoding,
            sheet=self.sheet,
            first=_date(self.from_date, "--from"),
            last=_date(self.to_date, "--to"),
        )
        legs = gather(path, options)
        return legs.schedule(), legs.notes


@dataclass(frozen=True)
class PlanFlags(ScheduleFlags):
    schedule: Annotated[Path | None, _flag(metavar="FILE", help="Where to look up legs given by id.")] = None

    def legs(self, airports: Mapping[str, str]) -> Schedule | None:
        return self.read(self.schedule, airports) if self.schedule else None

    def plan(self, path: Path, layers: LayerFlags) -> SavedPlan:
        zones = layers.zones()
        return read_plan(path, self.legs(zones), times=self.times, airports=zones)

    def plan_or_rosters(self, path: Path, layers: LayerFlags) -> list[Pairing] | list[Roster]:
        zones = layers.zones()
        return read_plan_or_rosters(path, LegReader(self.legs(zones), Airports(zones), self.times, self.date_order))


def _date(text: str | None, flag: str) -> date | None:
    try:
        return None if text is None else date.fromisoformat(text)
    except ValueError:
        raise InputError(f"{flag} {text}: this is not a date; write it as 2027-01-11") from None


def unknown_airports(schedule: Schedule, airports: Mapping[str, str]) -> list[str]:
    """Those whose time zone is not known."""
    zones = Airports(airports)
    codes = {leg.origin for leg in schedule} | {leg.destination for leg in schedule}
    return sorted(code for code in codes if zones.zone(code) is None)
