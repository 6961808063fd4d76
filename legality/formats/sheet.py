"""A table as people save one: CSV with any separator, or a sheet of a workbook."""

import csv
import io
import math
import re
import unicodedata
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from difflib import get_close_matches
from typing import NamedTuple

from legality.errors import InputError
from legality.formats.code_pages import decode_table
from legality.formats.files import FilePath, read_bytes
from legality.formats.writing import FORMULA

Lacking = Callable[[Sequence[str]], list[str]]
"""The columns that a row of headings would still need to be the header."""

_SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars"}
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_TITLE_LINES = 50
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f")) | dict.fromkeys(map(ord, "\xa0\u202f"), " ")
_SIGNS_OF_ESCAPES = ("'", '="')


@dataclass(frozen=True, slots=True)
class Sheet:
    """`rows` are trimmed and as wide as the headings, each after its number in the file. Blank ones are left out."""

    place: str
    form: str
    title: str
    header_row: int
    headings: list[str]
    rows: list[tuple[int, list[str]]]

    def at(self, row: int) -> str:
        return f"{self.place} row {row}"


class _Header(NamedTuple):
    lacking: list[str]
    above: int
    headings: list[str]
    source: str


def column_name(heading: str) -> str:
    """A heading as rules and readers spell it: lower case, with underscores for spaces."""
    return "_".join(heading.lower().split())


def read_rows(path: FilePath, required: Collection[str]) -> Iterator[tuple[str, dict[str, str]]]:
    """Each row of a CSV file or workbook that is not blank, trimmed, after the place that messages give for it."""

    def lacking(headings: Sequence[str]) -> list[str]:
        return [name for name in required if name not in map(column_name, headings)]

    sheet = read_sheet(path, read_bytes(path), lacking)
    names = [column_name(heading) for heading in sheet.headings]
    for number, cells in sheet.rows:
        row = dict(zip(names, cells, strict=True))
        row.pop("", None)
        if empty := [name for name in required if not row[name]]:
            raise InputError(f"{sheet.at(number)}: {empty[0]} is empty; fill it in, or remove the row")
        yield sheet.at(number), row


def read_number(text: str) -> float | None:
    """A finite number with a decimal point or comma, or None. `1,234` is None, since it reads two ways."""
    text = unicodedata.normalize("NFKC", text)
    with suppress(ValueError):
        number = float(text if re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", text) else text.replace(",", "."))
        return number if math.isfinite(number) else None
    return None


def is_workbook(data: bytes) -> bool:
    return data.startswith(_WORKBOOKS)


def read_sheet(
    path: FilePath,
    data: bytes,
    lacking: Lacking,
    *,
    encoding: str | None = None,
    name: str | None = None,
    cure: str = "",
) -> Sheet:
    """The table under the first row that lacks no column. `cure` is another way to supply a missing one."""
    if is_workbook(data):
        return _worksheet(path, data, lacking, name, cure)
    if name is not None:
        raise InputError(f"{path}: this is not a workbook, so it has no sheet '{name}'; leave out --sheet")
    text, encoding = decode_table(path, data, encoding)
    if not text.strip():
        raise InputError(f"{path}: the file is empty; export it again")
    lines = _tidy(text).split("\n", _TITLE_LINES)
    header = _nearest(
        _Header(lacking(headings), above, headings, separator)
        for above, line in enumerate(lines[:_TITLE_LINES])
        for separator in _SEPARATORS
        if (headings := _headings(line, separator))
    )
    _require_whole(header, str(path), cure)
    body = io.StringIO("\n".join(lines[header.above + 1 :]))
    reader = csv.reader(body, delimiter=header.source, skipinitialspace=True, strict=True)
    form = f"CSV in {encoding}, separated by {_SEPARATORS[header.source]}"
    try:
        rows = [(header.above + 1 + reader.line_num, cells) for cells in reader]
    except csv.Error as error:
        raise InputError(
            f"{path} row {header.above + 1 + reader.line_num}: {error}; check the quotation marks"
        ) from None
    if any(sign in text for sign in _SIGNS_OF_ESCAPES):
        rows = [(number, [_unescaped(cell) for cell in cells]) for number, cells in rows]
    return _sheet(str(path), form, " ".join(lines[: header.above]), header, rows)


def _worksheet(path: FilePath, data: bytes, lacking: Lacking, only: str | None, cure: str) -> Sheet:
    from legality.formats.workbooks import worksheets

    sheets = {name: [[*map(_tidy, row)] for row in rows] for name, rows in worksheets(path, data, only)}
    headers = [
        _nearest(_Header(lacking(row), above, row, name) for above, row in enumerate(rows[:_TITLE_LINES] or [[]]))
        for name, rows in sheets.items()
    ]
    if len(whole := [f"'{header.source}'" for header in headers if not header.lacking]) > 1:
        raise InputError(
            f"{path}: the sheets {' and '.join(whole)} each hold such a table; keep one, or for a schedule use --sheet"
        )
    header = _nearest(headers)
    place, rows = f"{path} sheet '{header.source}'", sheets.get(header.source, [])
    _require_whole(header, place, cure)
    title = " ".join(cell for row in rows[: header.above] for cell in row)
    body = enumerate(rows[header.above + 1 :], header.above + 2)
    return _sheet(place, f"workbook, sheet '{header.source}'", title, header, body)


def _tidy(text: str) -> str:
    return text if text.isascii() else unicodedata.normalize("NFC", text.translate(_INVISIBLE))


def _unescaped(cell: str) -> str:
    """Without the marks that keep a spreadsheet from changing text."""
    if cell.startswith('="') and cell.endswith('"') and cell.count('"') == 2:
        return cell[2:-1]
    return cell[1:] if cell.startswith("'") and FORMULA.match(cell) else cell


def _headings(line: str, separator: str) -> list[str]:
    with suppress(csv.Error):
        return [_unescaped(heading) for heading in next(csv.reader([line], delimiter=separator, skipinitialspace=True))]
    return []


def _nearest(headers: Iterable[_Header]) -> _Header:
    nearest = min(headers, key=lambda header: len(header.lacking), default=None)
    return nearest or _Header(["of any name"], 0, [], "")


def _require_whole(header: _Header, place: str, cure: str) -> None:
    if header.lacking:
        wanted = header.lacking[0]
        close = get_close_matches(wanted, map(column_name, header.headings), n=1)
        advice = f"rename '{close[0]}'" if close else f"the header needs {','.join(header.lacking)}"
        raise InputError(f"{place} row {header.above + 1}: there is no column '{wanted}'; {advice}{cure}")


def _sheet(place: str, form: str, title: str, header: _Header, rows: Iterable[tuple[int, list[str]]]) -> Sheet:
    headings = [heading.strip() for heading in header.headings]
    sheet, width = Sheet(place, form, title, header.above + 1, headings, []), len(headings)
    names = [column_name(heading) for heading in headings]
    if twice := [name for name in names if name and names.count(name) > 1]:
        raise InputError(f"{sheet.at(sheet.header_row)}: two columns are called '{twice[0]}'; rename or remove one")
    for number, raw in rows:
        cells = list(map(str.strip, raw))
        if len(cells) != width:
            if any(cells[width:]):
                raise InputError(
                    f"{sheet.at(number)}: {len(cells)} cells under {width} headings; "
                    f"quote any cell that holds '{header.source}'"
                )
            cells = (cells + [""] * width)[:width]
        # Files that were joined, and printed pages, repeat the header.
        if any(cells) and cells != headings:
            sheet.rows.append((number, cells))
    return sheet
