"""A table as people save one: CSV with any separator, a sheet of a workbook, or an HTML page."""

import csv
import math
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import lru_cache
from typing import NamedTuple

from legality.errors import Code, Diagnostic, warn
from legality.formats.tables.csv_output import FORMULA
from legality.formats.tables.merged import Merged
from legality.formats.text.files import FilePath, as_path, decode, read_bytes
from legality.formats.text.frames import DataFrame
from legality.formats.text.sizes import most, require_within

Lacking = Callable[[Sequence[str]], list[str]]
"""The columns that a row of headings would still need to be the header."""
Rows = list[tuple[int, list[str]]]
Body = Callable[[Sequence[str], Rows], Rows]
"""From the headings and all the rows under them, the rows that belong to the table."""

_SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars"}
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_TITLE_LINES = 50
_LONGEST_HEADING = 200
_BLOCK = 1 << 14
_BLANK = ",;\t| \n\x1a"
_INVISIBLE = dict.fromkeys("\ufeff\u200b\u200e\u200f", "") | dict.fromkeys("\xa0\u202f", " ")
_THOUSANDS = re.compile(r"[-+\u2212]?[1-9]\d{0,2}[.,]\d{3}")
# Thousands that no decimal could be taken for: 1 000, 1'000, 1.000.000 or 1,000.5.
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([ '\u2019.,])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?")
_SIGNS_OF_ESCAPES = ("'", '="')


@dataclass(frozen=True, slots=True)
class Sheet:
    """`rows` are trimmed and as wide as the headings, each after its number in the file. Blank ones are left out.

    `title` is the lines above the header. `unheaded` says which columns hold something but have no heading.
    """

    place: str
    form: str
    title: list[str]
    header_row: int
    headings: list[str]
    rows: Rows
    unheaded: list[Diagnostic] = field(default_factory=list)
    merged: list[Merged] = field(default_factory=list)

    def at(self, row: int) -> str:
        return f"{self.place} row {row}"

    def number(self, name: str, text: str, place: str) -> float:
        """Beside semicolons, or on a page, a point before three digits may mark thousands."""
        has_points = self.form.startswith("workbook") or self.form.endswith("commas")
        if _THOUSANDS.fullmatch(text) and ("," in text or not has_points):
            whole = re.sub("[.,]", "", text)
            cure = f"write {whole} with no thousands mark, or {text}0 if those are decimals"
            raise Code.AMBIGUOUS.error(f"{name} is '{text}', which reads two ways", cure, place)
        if (number := read_number(text)) is None:
            raise Code.BAD_VALUE.error(f"{name} is '{text}'", "give a number", place)
        return number

    def values(self, column: int) -> set[str]:
        """A column's distinct cells, but for the empty one."""
        return {cells[column] for _, cells in self.rows} - {""}


class _Header(NamedTuple):
    lacking: list[str]
    above: int
    headings: list[str]
    source: str


_NO_HEADER = _Header(["of any name"], 0, [], "")


@lru_cache(1024)
def column_name(heading: str) -> str:
    """A heading as rules and readers spell it: lower case, with underscores for spaces."""
    return "_".join(heading.lower().split())


def read_rows(
    path: FilePath | DataFrame, required: Collection[str], optional: Collection[str] | None = None
) -> Iterator[tuple[str, dict[str, str]]]:
    """Each row of a table that is not blank, as its place for messages and its trimmed cells by heading.

    Args:
        path: A CSV file, a workbook, or a pandas or Polars frame.
        required: The headings that it must have.
        optional: The other headings that are read. If given, any further column that holds something is warned of.
    """

    def lacking(headings: Sequence[str]) -> list[str]:
        return [name for name in required if name not in map(column_name, headings)]

    sheet = read_sheet(path := as_path(path), read_bytes(path), lacking)
    names = [column_name(heading) for heading in sheet.headings]
    known = ("", *required, *(names if optional is None else optional))
    if unread := [f"'{name}'" for column, name in enumerate(names) if name not in known and sheet.values(column)]:
        words = f"nothing reads {', '.join(unread)}", f"the columns are {', '.join(known[1:])}"
        Code.UNREAD.warn(*words, place=sheet.at(sheet.header_row))
    yield from named_rows(sheet, names, required)


def named_rows(sheet: Sheet, names: Sequence[str], required: Collection[str]) -> Iterator[tuple[str, dict[str, str]]]:
    for number, cells in sheet.rows:
        row = dict(zip(names, cells, strict=True))
        row.pop("", None)
        if empty := [name for name in required if not row[name]]:
            raise Code.MISSING_VALUE.error(f"{empty[0]} is empty", "fill it in, or remove the row", sheet.at(number))
        yield sheet.at(number), row


def read_number(text: str) -> float | None:
    """A finite number, or None.

    Args:
        text: Digits with a decimal point or comma. `1,234` gives None, since it reads two ways.
    """
    text = unicodedata.normalize("NFKC", text).replace("\N{MINUS SIGN}", "-")
    if not (is_doubtful := _THOUSANDS.fullmatch(text)) and (grouped := _GROUPED.fullmatch(text)):
        text = text.replace(grouped[1], "")
    with suppress(ValueError):
        number = float(text if is_doubtful else text.replace(",", "."))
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
    derived: Collection[str] = (),
    body: Body = lambda _, rows: rows,
) -> Sheet:
    """The table under the first row that lacks no column. `cure` is another way to supply a missing one.

    Sheets with the `derived` names are passed over without a word, where they stand beside an export's legs.
    """
    if data.startswith(b'{"schema"'):
        cure = "if it is a plan or rosters, end its name in .json"
        raise Code.WRONG_KIND_OF_FILE.error("this is JSON, and not a table", cure, path)
    if is_workbook(data):
        return _worksheet(path, data, lacking, name, cure, derived, body)
    if name is not None:
        raise Code.WRONG_KIND_OF_FILE.error(
            f"this is not a workbook, so it has no sheet '{name}'", "leave out --sheet", path
        )
    text, encoding = decode(path, data, encoding)
    if text.lstrip()[:1] == "<" and (sheet := _page(path, text, lacking, cure, body)):
        return sheet
    # A spreadsheet may save a million empty rows under its table.
    if not (text := _without_blank_end(text)):
        raise Code.EMPTY_INPUT.error("the file is empty", "export it again", path)
    require_within(path, "lines", text.count("\n"))
    require_within(path, "cells", max(map(text.count, _SEPARATORS)))
    escaped = any(sign in text for sign in _SIGNS_OF_ESCAPES)
    lines = _tidy(text).split("\n")
    del text
    header = _header(
        path,
        lacking,
        (
            (above, _headings(line, separator), separator)
            for above, line in enumerate(lines[:_TITLE_LINES])
            for separator in _SEPARATORS
        ),
    )
    _require_whole(header, str(path), cure)
    require_within(path, "rows", sum(1 for line in lines if line.strip(_BLANK)))
    # A heading may be wrapped over lines, as a weekday over its date is.
    is_wrapped = lines[header.above].count('"') % 2
    first = header.above + 1 - is_wrapped
    below = (line + "\n" for line in lines[first:])
    reader = csv.reader(below, delimiter=header.source, skipinitialspace=True, strict=True)
    form = f"CSV in {encoding}, separated by {_SEPARATORS[header.source]}"
    try:
        if is_wrapped:
            header = header._replace(headings=[*map(_unescaped, next(reader))])
            require_within(path, "columns", len([*filter(None, header.headings)]), "remove some")
        rows = [(first + reader.line_num, cells) for cells in reader if any(cells)]
    except csv.Error as error:
        raise Code.FILE_SYNTAX.error(
            str(error), "check the quotation marks", f"{path} row {first + reader.line_num}"
        ) from None
    if escaped:
        rows = [(number, [_unescaped(cell) for cell in cells]) for number, cells in rows]
    title = [" ".join(_headings(line, header.source)) for line in lines[: header.above]]
    rows = body(header.headings, rows)
    return _sheet(str(path), form, title, header, rows, f"quote any cell that holds '{header.source}'")


def _page(path: FilePath, text: str, lacking: Lacking, cure: str, body: Body) -> Sheet | None:
    """The rows of the header's table, and of later tables that are as wide, which are taken for its further pages."""
    from legality.formats.tables.pages import is_page, page_rows

    if not is_page(text):
        return None
    filled = [row for row in page_rows(path, text) if any(row[1])]
    rows = [(table, [*map(_tidy, cells)]) for table, cells, _ in filled]
    require_within(path, "rows", len(rows))
    in_tables = [(above, cells, "") for above, (table, cells) in enumerate(rows) if table]
    _require_whole(header := _header(path, lacking, in_tables[: 4 * _TITLE_LINES]), str(path), cure)
    own, below = rows[header.above][0], enumerate(rows[header.above + 1 :], header.above + 2)
    kept = [(at, cells) for at, (table, cells) in below if table == own or len(cells) == len(header.headings) > 1]
    title = [line for _, cells in rows[: header.above] for line in " ".join(cells).splitlines()]
    sheet = _sheet(str(path), "HTML", title, header, body(header.headings, kept), "remove those to the right")
    sheet.merged.extend(Merged(range(at, at + tall), wide) for at, _ in kept for wide, tall in filled[at - 1][2])
    return sheet


def _worksheet(
    path: FilePath, data: bytes, lacking: Lacking, only: str | None, cure: str, derived: Collection[str], body: Body
) -> Sheet:
    from legality.formats.tables.workbooks import worksheets

    found = list(worksheets(path, data, only))
    sheets = {name: [(number, [*map(_tidy, row)]) for number, row in rows] for name, rows, _ in found}
    sheets = {name: rows for name, rows in sheets.items() if name not in derived or {"Legs", "Totals"} - {*sheets}}
    headers = [
        _header(path, lacking, ((number - 1, row, name) for number, row in rows[:_TITLE_LINES] or [(1, [])]))
        for name, rows in sheets.items()
    ]
    if len(whole := [f"'{header.source}'" for header in headers if not header.lacking]) > 1:
        raise Code.AMBIGUOUS.error(
            f"the sheets {' and '.join(whole)} each hold such a table", "keep one, or for a schedule use --sheet", path
        )
    header = min(headers, key=lambda header: len(header.lacking), default=_NO_HEADER)
    place, rows = f"{path} sheet '{header.source}'", sheets.pop(header.source, [])
    _require_whole(header, place, cure)
    if unread := [f"'{name}'" for name, others in sheets.items() if others]:
        words = f"only the sheet '{header.source}' is read, and not {', '.join(unread)}", "move there whatever counts"
        Code.UNREAD.warn(*words, place=path)
    title = [line for number, row in rows if number <= header.above for line in " ".join(row).splitlines()]
    below = body(header.headings, [each for each in rows if each[0] > header.above + 1])
    sheet = _sheet(place, f"workbook, sheet '{header.source}'", title, header, below, "clear those to the right")
    sheet.merged.extend(each for name, _, merged in found if name == header.source for each in merged)
    return sheet


def _without_blank_end(text: str) -> str:
    """In blocks, since `rstrip` takes seconds over millions of characters."""
    end, blanks = len(text), dict.fromkeys(map(ord, _BLANK))
    while end and not text[max(end - _BLOCK, 0) : end].translate(blanks):
        end = max(end - _BLOCK, 0)
    return text[:end].rstrip(_BLANK)


def _tidy(text: str) -> str:
    if text.isascii():
        return text
    for unseen, seen in _INVISIBLE.items():
        text = text.replace(unseen, seen)
    return unicodedata.normalize("NFC", text)


def _unescaped(cell: str) -> str:
    """Without the marks that keep a spreadsheet from changing text."""
    if cell.startswith('="') and cell.endswith('"') and cell.count('"') == 2:
        return cell[2:-1]
    return cell[1:] if cell.startswith("'") and FORMULA.match(cell) else cell


def _headings(line: str, separator: str) -> list[str]:
    with suppress(csv.Error):
        cells = next(csv.reader([line[: most("characters in one value")]], delimiter=separator, skipinitialspace=True))
        return [heading and _unescaped(heading) for heading in cells]
    return []


def _header(path: FilePath, lacking: Lacking, rows: Iterable[tuple[int, list[str], str]]) -> _Header:
    """The first row that lacks no column, or else the nearest to that."""
    nearest = None
    for above, headings, source in rows:
        named = [heading for heading in headings if heading]
        require_within(f"{path} row {above + 1}", "columns", len(named), "remove some")
        header = _Header(lacking([heading[:_LONGEST_HEADING] for heading in named]), above, headings, source)
        if not header.lacking:
            return header
        if nearest is None or (bool(named), -len(header.lacking)) > (any(nearest.headings), -len(nearest.lacking)):
            nearest = header
    return nearest or _NO_HEADER


def _require_whole(header: _Header, place: str, cure: str) -> None:
    if header.lacking:
        wanted = header.lacking[0]
        close = get_close_matches(wanted, map(column_name, header.headings), n=1, cutoff=0.7)
        advice = f"rename '{close[0]}'" if close else f"the header needs {','.join(header.lacking)}"
        raise Code.MISSING_VALUE.error(
            f"there is no column '{wanted}'", f"{advice}{cure}", f"{place} row {header.above + 1}"
        )


def _sheet(place: str, form: str, title: list[str], header: _Header, rows: Rows, cure: str) -> Sheet:
    headings = [heading.strip() for heading in header.headings]
    sheet, width = Sheet(place, form, title, header.above + 1, headings, []), len(headings)
    require_within(place, "cells", width * len(rows))
    if twice := [name for name, count in Counter(map(column_name, headings)).items() if name and count > 1]:
        raise Code.DUPLICATE.error(
            f"two columns are called '{twice[0]}'", "rename or remove one", sheet.at(sheet.header_row)
        )
    for number, raw in rows:
        cells = list(map(str.strip, raw))
        if len(cells) != width:
            if any(cells[width:]):
                raise Code.FILE_SYNTAX.error(f"{len(cells)} cells under {width} headings", cure, sheet.at(number))
            cells = (cells + [""] * width)[:width]
        # Files that were joined, and printed pages, repeat the header.
        if any(cells) and cells != headings:
            sheet.rows.append((number, cells))
    bare = [column for column, heading in enumerate(headings) if not heading]
    if stray := next(((number, at, cells[at]) for number, cells in sheet.rows for at in bare if cells[at]), None):
        words = f"column {stray[1] + 1} has no heading, so nothing reads '{stray[2][:40]}'", "give it one if it counts"
        sheet.unheaded.append(Code.UNREAD.of(*words, place=sheet.at(stray[0])))
        warn(sheet.unheaded[0])
    return sheet
