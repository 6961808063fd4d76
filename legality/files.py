"""Reading and writing files with the care that Dutyline's own formats get, for programs that add formats."""

from legality.formats.files import FilePath, read_text, write_text
from legality.formats.schedule import write_schedule
from legality.formats.sheet import read_number, read_rows
from legality.formats.stamps import read_dates
from legality.formats.writing import write_rows

__all__ = [
    "FilePath",
    "read_dates",
    "read_number",
    "read_rows",
    "read_text",
    "write_rows",
    "write_schedule",
    "write_text",
]
