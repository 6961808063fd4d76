"""Rows of a CSV file, by column name."""

import csv
import io
from collections.abc import Collection, Iterator, Sequence
from difflib import get_close_matches

from legality.errors import InputError
from legality.formats.files import FilePath, read_text

_SEPARATORS = ",;\t|"
_TITLE_LINES = 20


def column_name(heading: str) -> str:
    """A heading as rules and readers spell it: lower case, with underscores for spaces."""
    return "_".join(heading.lower().split())


def read_rows(path: FilePath, required: Collection[str]) -> Iterator[tuple[str, dict[str, str]]]:
    """Each row that is not blank, trimmed, after the place that messages give for it."""
    lines = read_text(path).split("\n")
    above, separator = _find_header(path, lines, required)
    reader = csv.reader(io.StringIO("\n".join(lines[above:])), delimiter=separator, skipinitialspace=True, strict=True)
    try:
        names = [column_name(heading) for heading in next(reader)]
        if twice := [name for name in names if name and names.count(name) > 1]:
            raise InputError(f"{path} row {above + 1}: two columns are called '{twice[0]}'; rename or remove one")
        for raw in reader:
            cells = [cell.strip() for cell in raw]
            if not any(cells):
                continue
            place = f"{path} row {above + reader.line_num}"
            if any(cells[len(names) :]):
                raise InputError(
                    f"{place}: {len(cells)} cells under {len(names)} headings; quote any cell that holds '{separator}'"
                )
            row = dict(zip(names, cells + [""] * (len(names) - len(cells)), strict=False))
            row.pop("", None)
            if empty := [name for name in required if not row[name]]:
                raise InputError(f"{place}: {empty[0]} is empty; fill it in, or remove the row")
            yield place, row
    except csv.Error as error:
        raise InputError(f"{path} row {above + reader.line_num}: {error}; check the quotation marks") from None


def _find_header(path: FilePath, lines: Sequence[str], required: Collection[str]) -> tuple[int, str]:
    """The number of lines above the header, and the separator."""
    nearest: tuple[int, list[str], list[str]] = (0, list(required), [])
    for number, line in enumerate(lines[:_TITLE_LINES]):
        for separator in _SEPARATORS:
            names = [column_name(heading.strip().strip('"')) for heading in line.split(separator)]
            missing = [name for name in required if name not in names]
            if not missing:
                return number, separator
            if len(missing) < len(nearest[1]):
                nearest = number, missing, names
    number, missing, names = nearest
    close = get_close_matches(missing[0], [name for name in names if name not in required], n=1)
    cure = f"rename '{close[0]}'" if close else f"the header needs {','.join(required)}"
    raise InputError(f"{path} row {number + 1}: there is no column '{missing[0]}'; {cure}")
