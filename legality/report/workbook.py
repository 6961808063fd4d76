"""A report as an xlsx workbook."""

import io
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date, datetime
from typing import Any

from openpyxl import Workbook
from openpyxl.cell.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from legality.errors import Code
from legality.formats.tables.csv_output import Cell, as_text, spelt_out
from legality.formats.text.files import FilePath, write_bytes
from legality.report import listings
from legality.report.summary import Summary
from legality.report.tables import Table

_WIDEST, _SAMPLE = 70, 200
_NOT_XML = re.compile("[\0-\x08\v\f\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
# A spreadsheet reads _x0041_ as A, unless its first underscore is written in the same way.
_LIKE_AN_ESCAPE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")
# What a cell holds, in units of UTF-16.
_LONGEST, _CUT = 32_767, " [cut]"


def write_workbook(path: FilePath, summary: Summary, crews: Table) -> None:
    about = [("Verdict", summary.verdict()), *(("Notice", notice) for notice in summary.notices())]
    about += [*summary.totals(), ("Times", "UTC"), ("Revision", summary.rules.revision if summary.rules else "")]
    time_off = [table] if (table := listings.time_off(summary)).rows else []
    wishes = [table] if (table := listings.wishes(summary)).rows else []
    totals = Table("Totals", (summary.title, "figure"), about)
    more = *summary.tables(), *time_off, *wishes, *[crews] * bool(crews.rows)
    write_sheets(path, (listings.legs(summary), listings.lines(summary), totals, *more))


def write_sheets(path: FilePath, tables: Sequence[Table]) -> None:
    book, cut = Workbook(write_only=True), list[str]()
    try:
        for table in tables:
            cut += _fill(book.create_sheet(table.title), table)
        book.save(buffer := io.BytesIO())
    except Exception as error:
        # openpyxl writes with lxml if that is installed, which has an error of its own for a write that fails.
        if not isinstance(error, OSError) and type(error).__name__ != "SerialisationError":
            raise
        for sheet in book.worksheets:
            # A sheet that is left open fails again, aloud, when it is collected.
            with suppress(Exception):
                sheet.close()
        cure = "make room in the folder for temporary files, or name another with TMPDIR"
        why = getattr(error, "strerror", error)
        raise Code.FILE_UNWRITABLE.error(f"cannot be written ({why})", cure, path) from None
    write_bytes(path, buffer.getvalue())
    if cut:
        more = f", and so is that in {len(cut) - 1:,} more" * (len(cut) > 1)
        problem = f"a cell holds {_LONGEST:,} characters, so the text in {cut[0]} is cut{more}"
        Code.TOO_LARGE.warn(problem, "a CSV file keeps it whole", place=path)


def _fill(sheet: Any, table: Table) -> list[str]:
    """Gives the cells whose text was cut."""
    for number, column in enumerate(zip(table.headings, *table.rows[:_SAMPLE], strict=True), 1):
        width = min(max(len(as_text(value)) for value in column) + 3, _WIDEST)
        sheet.column_dimensions[get_column_letter(number)].width = width
    sheet.freeze_panes = "A2"
    sheet.auto_filter.ref = f"A1:{get_column_letter(len(table.headings))}{len(table.rows) + 1}"
    cut: list[str] = []

    def cells(number: int, row: Sequence[Cell]) -> Iterator[Any]:
        for column, value in enumerate(row, 1):
            if isinstance(value, str):
                value = _LIKE_AN_ESCAPE.sub("_x005F_", spelt_out(_NOT_XML, value))
                if len(units := value.encode("utf-16-le")) > 2 * _LONGEST:
                    value = units[: 2 * (_LONGEST - len(_CUT))].decode("utf-16-le", "ignore") + _CUT
                    cut.append(f"{get_column_letter(column)}{number} of the sheet '{table.title}'")
            yield None if value in (None, "") else _cell(sheet, value)

    headings = [*cells(1, table.headings)]
    for heading in filter(None, headings):
        heading.font = Font(bold=True)
    sheet.append(headings)
    for number, row in enumerate(table.rows, 2):
        sheet.append([*cells(number, row)])
    return cut


def _cell(sheet: Any, value: Cell) -> Any:
    if isinstance(value, str):
        cell = WriteOnlyCell(sheet, value)
        # Text that begins with = would otherwise be stored as a formula.
        cell.data_type = "s"
        return cell
    cell = WriteOnlyCell(sheet)
    cell.value = value.replace(tzinfo=None) if isinstance(value, datetime) else value
    if isinstance(value, date):
        cell.number_format = 'yyyy-mm-dd hh:mm"Z"' if isinstance(value, datetime) else "yyyy-mm-dd"
    elif isinstance(value, float):
        cell.number_format = "#,##0.00"
    return cell
