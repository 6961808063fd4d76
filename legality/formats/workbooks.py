"""The cells of a workbook, as the text that a CSV file would hold."""

import io
import re
import warnings
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from datetime import date, datetime, time, timedelta
from itertools import zip_longest

from python_calamine import CalamineError, CalamineWorkbook

from legality.errors import InputError, suggest
from legality.formats.files import FilePath
from legality.model.times import format_duration

# A spreadsheet counts days from here, so a time of 24:00 or later may arrive as a date in 1900.
_DAY_ZERO = datetime(1899, 12, 31)

_ERROR = re.compile(rb'<c r="(\w+)"[^>]* t="e"')


def worksheets(path: FilePath, data: bytes, only: str | None) -> Iterator[tuple[str, list[list[str]]]]:
    """Each sheet's name and rows, from row 1."""
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        if only is not None and only not in book.sheet_names:
            raise InputError(f"{path}: there is no sheet '{only}'; {suggest(only, book.sheet_names)}")
        if cell := _first_error(data):
            warnings.warn(f"{path}: cell {cell} holds an error such as #REF!, and is read as empty", stacklevel=2)
        for name in book.sheet_names if only is None else [only]:
            rows = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            columns = map(_column, zip_longest(*rows, fillvalue=""))
            yield name, [list(row) for row in zip(*columns, strict=True)]
    except (CalamineError, zipfile.BadZipFile, zlib.error) as error:
        raise InputError(f"{path}: this is not a readable workbook ({error}); save it again as xlsx or CSV") from None


def _first_error(data: bytes) -> str | None:
    """The library gives an error as an empty cell, so this looks in the file itself."""
    if not data.startswith(b"PK"):
        return None
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        for name in archive.namelist():
            if name.startswith("xl/worksheets/") and (found := _ERROR.search(archive.read(name))):
                return found[1].decode()
    return None


def _column(values: Sequence[object]) -> list[str]:
    # Midnight comes as a date alone, and only the rest of its column shows that it has a time.
    timed = any(isinstance(value, datetime) and value.year > 1900 for value in values)
    return [_text(value, timed) for value in values]


def _text(value: object, timed: bool) -> str:
    if isinstance(value, date):
        moment = value if isinstance(value, datetime) else datetime.combine(value, time())
        if moment.year > 1900:
            return (moment + timedelta(seconds=0.5)).isoformat(timespec="seconds")[: None if timed else 10]
        value = moment - _DAY_ZERO
    if isinstance(value, time):
        value = datetime.combine(_DAY_ZERO, value) - _DAY_ZERO
    if isinstance(value, timedelta):
        return format_duration(value / timedelta(minutes=1))
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:.15g}" if isinstance(value, float) else str(value)
