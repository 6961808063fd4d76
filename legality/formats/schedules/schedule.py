"""Schedule files of every format in, and the standard CSV out."""

from collections.abc import Collection, Iterable, Mapping
from datetime import date

from legality.arguments import forgiving
from legality.formats.schedules.gathering import Gathering
from legality.formats.schedules.headings import STANDARD
from legality.formats.schedules.options import Options
from legality.formats.schedules.ssim import gather_ssim, is_ssim
from legality.formats.schedules.table import gather_sheet
from legality.formats.tables.csv_output import write_rows
from legality.formats.tables.sheet import is_workbook
from legality.formats.text.dates import DateOrder
from legality.formats.text.files import FilePath, as_path, read_bytes, without_collector
from legality.formats.text.frames import DataFrame
from legality.formats.text.time_zones import ClockChange, Times
from legality.model.airports import Airports
from legality.model.legs import Leg, Schedule


@forgiving
def read_schedule(
    path: FilePath | DataFrame,
    *,
    times: Times = "local",
    airports: Mapping[str, str] | None = None,
    date_order: DateOrder | None = None,
    clock_change: ClockChange | None = None,
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    first: date | None = None,
    last: date | None = None,
    keep: Collection[str] = (),
) -> Schedule:
    """Read a schedule from CSV, a workbook, SSIM or a data frame.

    What is ambiguous is an `InputError`. Anything that had to be assumed or left out is a `DutylineWarning`.

    Args:
        path: A file, or a pandas or Polars frame.
        times: Whether a time with no `Z` or offset is `local` at its airport, or `utc`.
        date_order: `day-first` or `month-first`, for dates such as 01/02/2027.
        airports: Time zones by airport code, to add to the published ones or replace them.
        clock_change: Read a local time that a clock change skips or repeats by the offset `before` or `after` it.
        columns: The heading of a field, or "" for none, as in `{"departure": "Leaves"}`.
        encoding: A code page, such as `cp1251`.
        sheet: The sheet of a workbook.
        first: The first date of departure to keep, as the file writes it.
        last: The last such date.
        keep: What would otherwise be left out: `codeshares`, `surface` or `through`.
    """
    options = Options(
        times=times,
        airports=Airports(airports),
        date_order=date_order,
        clock_change=clock_change,
        columns=columns or {},
        encoding=encoding,
        sheet=sheet,
        first=first,
        last=last,
        keep=keep,
    )
    return gather(as_path(path), options).schedule()


def gather(path: FilePath, options: Options) -> Gathering:
    """The format is told by what the file holds, and never by its name."""
    data = read_bytes(path)
    with without_collector():
        return (gather_ssim if not is_workbook(data) and is_ssim(data) else gather_sheet)(path, data, options)


@forgiving
def write_schedule(path: FilePath, schedule: Iterable[Leg]) -> None:
    """Write the standard schedule CSV, in UTC, atomically.

    Args:
        path: The file to replace.
        schedule: The legs, one for each row.
    """
    legs = list(schedule)
    fields = (*STANDARD, "carry") if any(leg.carry for leg in legs) else STANDARD
    others = list(dict.fromkeys(name for leg in legs for name in leg.attributes))
    rows = ([*(getattr(leg, name) for name in fields), *map(leg.attributes.get, others)] for leg in legs)
    write_rows(path, [(*fields, *others), *rows])
