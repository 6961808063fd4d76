"""Reading and writing files with the care that Dutyline's own formats get, for programs that add formats."""

from legality.formats.files import FilePath, read_text, write_text
from legality.formats.sheet import read_rows

__all__ = ["FilePath", "read_rows", "read_text", "write_text"]
