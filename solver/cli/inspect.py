"""`solver inspect`."""

import shutil
import sys
import textwrap
import warnings
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import legality
from legality.errors import Code, warn
from legality.files import FilePath, write_schedule
from legality.lists import LegReader, unread_of_people
from legality.terminal import (
    ForceFlag,
    Input,
    PlanFlags,
    opened,
    people_in,
    plain,
    require_writable,
    unknown_airports,
    unread_columns,
)
from solver.analysis.survey import contents, troubles
from solver.cli.holdings import Lines, of_people, of_standby, of_wishes
from solver.rostering.model.crew_list import attributes_read
from solver.rostering.model.standby import standby_in
from solver.rostering.model.wishes import wishes_in

_LABEL = 14
_NOUNS = {"schedule": "a schedule", "crews": "a crew list"}


def inspect(
    file: Annotated[Path, Argument(metavar="FILE", help="A schedule, rosters, a crew list, wishes or standby.")],
    *,
    kind: Annotated[Input | None, Option("--as", help="Which it is, if its columns do not tell.")] = None,
    out: Annotated[Path | None, Option(metavar="CLEAN.csv", help="Write the standard schedule CSV, in UTC.")] = None,
    airports: Annotated[list[Path] | None, Option(metavar="FILE", help="A CSV file of code,zone.")] = None,
    rules: Annotated[str | None, Option(metavar="R", help="Name the columns that these rules do not read.")] = None,
    force: ForceFlag = False,
    reading: PlanFlags,
) -> None:
    """Say what a file holds, how it was read, and what looks wrong or was left unread.

    Example: solver inspect summer.ssim --from 2027-07-05 --to 2027-07-11 --out week.csv
    """
    if out:
        require_writable(out, "a standard schedule", (file, airports, reading), force=force)
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", UserWarning)
            zones = legality.read_airports(airports or ())
            engine = legality.Engine(rules, airports=zones) if rules else None
            reader = reading.reader(
                zones, None, (lambda it, _: engine.describe(category=it).declared_kinds()) if engine else None
            )
            source, kind = opened(file, reader, kind)
            if kind in (None, "schedule"):
                legs, lines = _schedule(source, reading, zones, engine, is_sure=bool(kind))
            elif out:
                raise Code.BAD_ARGUMENTS.error(
                    "--out writes only a schedule", "leave it out, or pass --as schedule", file
                )
            else:
                assert kind is not None
                held = [*_others(source, kind, replace(reader, schedule=reading.legs(zones)), engine)]
                lines = [*reader.notes, *held]
    except legality.InputError:
        for each in caught:
            warnings.warn(each.message, stacklevel=1)
        raise
    lines = [("Read as", _NOUNS.get(kind or "schedule", str(kind))), *lines]
    lines += [("Warning", str(each.message)) for each in caught]
    width = shutil.get_terminal_size().columns if sys.stdout.isatty() else sys.maxsize
    for label, text in lines:
        print(textwrap.fill(plain(text), width, initial_indent=label.ljust(_LABEL), subsequent_indent=" " * _LABEL))
    if out:
        write_schedule(out, legs)
        print(f"Written to {plain(out)}")


def _schedule(
    file: FilePath, reading: PlanFlags, zones: Mapping[str, str], engine: legality.Engine | None, *, is_sure: bool
) -> tuple[legality.Schedule, list[tuple[str, str]]]:
    try:
        legs, notes = reading.examine(file, zones)
    except legality.InputError as error:
        if is_sure or not Code.MISSING_VALUE.is_in(error):
            raise
        cure = f"{error.diagnostic.cure}; if it is no schedule, pass --as rosters, crews, wishes or standby"
        raise legality.InputError(replace(error.diagnostic, cure=cure)) from None
    if given := [f"--{name}" for name in ("crew", "base", "codes", "schedule") if getattr(reading, name)]:
        Code.UNREAD.warn(f"nothing reads {' and '.join(given)}, since this is a schedule", "if it is not, pass --as")
    doubts = [*troubles(legs)]
    if engine and (unread := unread_columns(file, legs, engine.describe())):
        doubts.append(str(unread))
    if unknown := unknown_airports(legs, zones):
        some = ", ".join(unknown[:8]) + (", ..." if len(unknown) > 8 else "")
        doubts.append(
            f"airports with no known time zone, which some rules need ({len(unknown):,}): {some}; see --airports"
        )
    return legs, [*notes, *contents(legs), *(("Warning", doubt) for doubt in doubts)]


def _others(file: FilePath, kind: Input, reader: LegReader, engine: legality.Engine | None) -> Lines:
    if kind in ("wishes", "standby"):
        if reader.table.crew or reader.table.base:
            Code.UNREAD.warn(f"nothing reads --crew or --base, since this is a list of {kind}")
        yield from of_wishes(wishes_in(file, reader)) if kind == "wishes" else of_standby(standby_in(file, reader))
        return
    yield from of_people(people := people_in(file, reader, kind))
    if kind == "crews":
        if unread := unread_of_people(people, attributes_read(people, engine) if engine else ()):
            warn(unread)
    elif engine:
        found = (each for verdict in engine.check(people) for each in verdict.undecided)
        missing = dict.fromkeys(each.missing for each in found if each.rule == "unread_column")
        yield from (("Left unread", words) for words in missing)
