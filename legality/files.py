"""Reading and writing files with the care that Dutyline's own formats get, for programs that add formats."""

from legality.formats import files as _files
from legality.formats.files import FilePath, write_text
from legality.formats.schedule import write_schedule
from legality.formats.sheet import read_number, read_rows
from legality.formats.sizes import require_within
from legality.formats.stamps import read_dates
from legality.formats.writing import write_rows

__all__ = [
    "FilePath",
    "read_dates",
    "read_number",
    "read_rows",
    "read_text",
    "require_within",
    "write_rows",
    "write_schedule",
    "write_text",
]


def read_text(path: FilePath, largest: int | None = 1 << 30) -> str:
    """The text of a file of at most `largest` bytes, gzipped or not, in any Unicode encoding, with plain newlines.

    With None, the limit is that of Dutyline's own formats.
    """
    return _files.read_text(path, largest)
