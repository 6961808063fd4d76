"""The flags that say how to read a schedule, and a plan or rosters that refer to one."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime
from functools import cache
from pathlib import Path
from typing import Annotated, Any

import typer

from legality.errors import Code, InputError, within
from legality.formats.plans.plan import read_plan
from legality.formats.plans.records import LegReader, TableOptions
from legality.formats.plans.saved import SavedPlan
from legality.formats.rosters.codes import read_codes
from legality.formats.rosters.crew_ids import doubt_twins
from legality.formats.rosters.published import with_published
from legality.formats.rosters.roster import Saved, read_plan_or_rosters, rosters_in
from legality.formats.rosters.updates import updates_in
from legality.formats.schedules.options import Options
from legality.formats.schedules.schedule import gather
from legality.formats.text.dates import DateOrder
from legality.formats.text.doubts import Doubts
from legality.formats.text.files import FilePath
from legality.formats.text.time_zones import ClockChange, Times
from legality.model.airports import Airports
from legality.model.description import Choice
from legality.model.legs import Pairing, Schedule
from legality.model.rosters import Roster
from legality.model.updates import Sickness, Update
from legality.questions.operators import by_operator, judge_named, operator_stated, operators_known
from legality.stream import Judge
from legality.terminal.layers import LayerFlags

_Kinds = Callable[[str, str], Collection[str]]
_OF_SCHEDULES = {
    **{f"--{name.replace('_', '-')}": name for name in ("clock_change", "keep")},
    "--from": "from_date",
    "--to": "to_date",
}


def _flag(*names: str, help: str, metavar: str | None = None) -> Any:
    return typer.Option(*names, metavar=metavar, help=help, rich_help_panel="Reading the files")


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
    keep: Annotated[
        list[str] | None, _flag(metavar="KIND", help="Keep what is left out: codeshares, surface or through.")
    ] = None

    def read(self, path: Path, airports: Mapping[str, str]) -> Schedule:
        return self.examine(path, airports)[0]

    def examine(self, path: FilePath, airports: Mapping[str, str]) -> tuple[Schedule, list[tuple[str, str]]]:
        """The schedule, and labelled notes on how it was read."""
        options = Options(
            times=self.times,
            airports=Airports(airports),
            date_order=self.date_order,
            clock_change=self.clock_change,
            columns=self._columns(),
            encoding=self.encoding,
            sheet=self.sheet,
            first=_date(self.from_date, "--from"),
            last=_date(self.to_date, "--to"),
            keep=listed(self.keep),
        )
        legs = gather(path, options)
        return legs.schedule(), legs.notes

    def _columns(self) -> dict[str, str]:
        columns: dict[str, str] = {}
        for choice in self.column or ():
            field, equals, heading = (part.strip() for part in choice.partition("="))
            if not equals:
                raise Code.BAD_VALUE.error(
                    "write FIELD=HEADING, as in --column departure=Leaves", place=f"--column {choice}"
                )
            if columns.get(field := field.lower(), heading) != heading:
                Code.UNREAD.warn(f"--column names two columns for {field}", "only the last counts")
            columns[field] = heading
        return columns


@dataclass(frozen=True)
class PlanFlags(ScheduleFlags):
    schedule: Annotated[list[Path] | None, _flag(metavar="FILE", help="Where to look up legs given by id.")] = None
    crew: Annotated[str | None, _flag(metavar="ID", help="Whose roster it is, if the file does not say.")] = None
    base: Annotated[str | None, _flag(metavar="AIRPORT", help="Their base, if the file does not say.")] = None
    codes: Annotated[Path | None, _flag(metavar="FILE", help="A table of code,kind for the airline's codes.")] = None

    def legs(self, airports: Mapping[str, str]) -> Schedule | None:
        if not self.schedule:
            given = [name for name, field in _OF_SCHEDULES.items() if getattr(self, field)]
            if given:
                Code.UNREAD.warn(f"nothing reads {' and '.join(given)}, since no --schedule is given")
            return None
        return Schedule({leg: None for path in self.schedule for leg in self.read(path, airports)})

    def dated_plan(
        self, path: Path, layers: LayerFlags, schedule: Schedule | None, *, any_category: bool = False
    ) -> SavedPlan:
        """A plan that has real dates, and is for the crew category that the flags name."""
        plan = self.plan(path, layers, schedule)
        if plan.repeats:
            raise Code.WRONG_KIND_OF_FILE.error(
                "this is a pattern with no dates", "solve a schedule of several periods", path
            )
        if (category := plan.rules.category) not in ("", layers.category) and not any_category:
            raise Code.WRONG_KIND_OF_FILE.error(f"this plan is for {category} crew", f"add --category {category}", path)
        # Its costs are those of the rules that it was solved under.
        return replace(plan, pairings=tuple(replace(pairing, cost=None) for pairing in plan.pairings))

    def plan(self, path: Path, layers: LayerFlags, legs: Schedule | None) -> SavedPlan:
        return read_plan(path, self._reader(layers, legs))

    def rosters(
        self, paths: Sequence[Path], layers: LayerFlags, legs: Schedule | None, judge: Judge, as_list: bool = False
    ) -> list[Roster]:
        """Those of several files, one after another."""
        kinds = _kinds_of([judge])
        readers = ((path, self._reader(layers, legs, kinds)) for path in paths)
        found = [roster for path, reader in readers for roster in rosters_in(path, reader, as_list=as_list)]
        if len(paths) > 1:
            doubt_twins((roster.id for roster in found), " and ".join(map(str, paths)), doubts := Doubts())
            doubts.warn()
        return found

    def plan_or_rosters(
        self,
        path: Path,
        layers: LayerFlags,
        legs: Schedule | None,
        judges: Sequence[Judge] = (),
        published: Path | None = None,
    ) -> Saved:
        """Every kind of activity in them is one that all the judges know."""
        kinds = _kinds_of(judges) if judges else None
        found = read_plan_or_rosters(path, self._reader(layers, legs, kinds))
        if published is None or kinds is None:
            return found
        twins = self.published(published, found, path, layers, legs, judges)
        rosters = [each for each in found.subjects if isinstance(each, Roster)]
        return found._replace(subjects=with_published(rosters, twins, published))

    def published(
        self, path: Path, of: Saved, source: Path, layers: LayerFlags, legs: Schedule | None, judges: Sequence[Judge]
    ) -> list[Roster]:
        """The rosters to compare with those that were read from `source`."""
        if not (rosters := [each for each in of.subjects if isinstance(each, Roster)]):
            raise Code.WRONG_KIND_OF_FILE.error(
                f"{source} holds no rosters, so nothing can be compared with {path}", "drop --published"
            )
        kinds, crews = _kinds_of(judges), {(each.category, operator_stated(each)) for each in rosters}
        return rosters_in(path, self._reader(layers, legs, lambda *_: {it for each in crews for it in kinds(*each)}))

    def updates(
        self, paths: Sequence[Path], layers: LayerFlags, legs: Schedule | None, rosters: Sequence[Roster]
    ) -> list[Update | Sickness]:
        """They take only the flags for clocks, dates and codes."""
        return updates_in(paths, rosters, self.reader(layers.zones, legs))

    def now(self, text: str, layers: LayerFlags, rosters: Sequence[Roster], flag: str = "--now") -> datetime:
        """The value of a flag for an instant. A local time must be one instant at every base."""
        reader = self.reader(layers.zones, None)
        try:
            found = {reader.at_base(base).instant(text, base) for base in {each.base for each in rosters}}
        except InputError as error:
            raise within(flag, error) from None
        if len(found) != 1:
            raise Code.AMBIGUOUS.error(f"'{text}' is not one instant at every base", "add Z or an offset", flag)
        return found.pop()

    def side_reader(self, layers: LayerFlags, judge: Judge) -> LegReader:
        """For wishes or standby, which take only the flags for clocks, dates and codes."""
        reader = self.reader(layers.zones, None, _kinds_of([judge]))
        return replace(reader, table=TableOptions(codes=reader.table.codes))

    def _reader(self, layers: LayerFlags, legs: Schedule | None, kinds: _Kinds | None = None) -> LegReader:
        return self.reader(layers.zones, legs, kinds)

    def reader(self, airports: Mapping[str, str], legs: Schedule | None, kinds: _Kinds | None = None) -> LegReader:
        """--column, --sheet and --encoding are for the schedule if there is one, and else for the rosters."""
        table = TableOptions(self.crew or "", self.base or "", read_codes(self.codes))
        if not self.schedule:
            table = replace(table, columns=self._columns(), sheet=self.sheet, encoding=self.encoding)
        reader = LegReader(legs, Airports(airports), self.times, self.date_order, kinds=kinds, table=table)
        return replace(reader, read_message=_read_message)


def _read_message(found: object, path: FilePath) -> tuple[Choice, list[Pairing], list[Roster]]:
    # gRPC is slow to import, and most files need none of it.
    from legality.service.saved import read_message

    return read_message(found, path)


def _kinds_of(judges: Sequence[Judge]) -> _Kinds:
    return cache(lambda *crew: set.intersection(*({*_declared(judge, *crew)} for judge in judges)))


def _declared(judge: Judge, category: str, operator: str) -> Collection[str]:
    """An operator that the rules do not know is left for whatever judges the roster to refuse."""
    several = by_operator(judge)
    if operator and operator.casefold() in map(str.casefold, operators_known(several)):
        judge = judge_named(several, operator)
    return judge.describe(category=category).declared_kinds()


def listed(texts: Iterable[str] | None) -> list[str]:
    """The values of a flag that may be repeated, and may hold several with commas between."""
    return list(dict.fromkeys(item.strip() for text in texts or () for item in text.split(",") if item.strip()))


def _date(text: str | None, flag: str) -> date | None:
    try:
        return None if text is None else date.fromisoformat(text)
    except ValueError:
        raise Code.BAD_TIME.error("this is not a date", "write it as 2027-01-11", f"{flag} {text}") from None
