"""`solver inspect`."""

import shutil
import sys
import textwrap
import warnings
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import legality
from legality.files import write_schedule
from legality.terminal import ScheduleFlags, plain, require_writable, unknown_airports
from solver.survey import contents, troubles

_LABEL = 14


def inspect(
    schedule: Annotated[Path, Argument(metavar="SCHEDULE", help="CSV, a workbook or SSIM, gzipped or not.")],
    *,
    out: Annotated[Path | None, Option(metavar="CLEAN.csv", help="Write the standard schedule CSV, in UTC.")] = None,
    airports: Annotated[Path | None, Option(metavar="FILE", help="A CSV file of code,zone.")] = None,
    reading: ScheduleFlags,
) -> None:
    """Say what a schedule holds, how it was read, and what looks wrong.

    Example: solver inspect summer.ssim --from 2027-07-05 --to 2027-07-11 --out week.csv
    """
    if out:
        require_writable(out, schedule, airports)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        zones = legality.read_airports(airports) if airports else {}
        legs, notes = reading.examine(schedule, zones)
    doubts = [*(str(each.message) for each in caught), *troubles(legs)]
    if unknown := unknown_airports(legs, zones):
        some = ", ".join(unknown[:8]) + (", ..." if len(unknown) > 8 else "")
        doubts.append(
            f"airports with no known time zone, which some rules need ({len(unknown):,}): {some}; see --airports"
        )
    width = shutil.get_terminal_size().columns if sys.stdout.isatty() else sys.maxsize
    for label, text in [*notes, *contents(legs), *(("Warning", doubt) for doubt in doubts)]:
        print(textwrap.fill(plain(text), width, initial_indent=label.ljust(_LABEL), subsequent_indent=" " * _LABEL))
    if out:
        write_schedule(out, legs)
        print(f"Written to {plain(out)}")
