"""Excel's .xls workbooks, from before 2007: a table for each visible sheet."""

import io
import math
from typing import Any

import xlrd

from crewsched.files.formats.grid import Markings, Merged, duration_text, number_text, sheet_table
from crewsched.files.source import Source
from crewsched.files.table import Table

_YEAR = 366  # days: a time cell with a smaller number is a duration


def old_workbook_tables(source: Source, encoding: str | None) -> list[Table]:
    with source.failing_as("this is not an .xls workbook, or it is damaged, or has a password."):
        book = xlrd.open_workbook(
            file_contents=source.content,
            logfile=io.StringIO(),
            encoding_override=encoding,
            formatting_info=True,
            ragged_rows=True,
        )
        return [_table(source, book, sheet) for sheet in book.sheets() if not sheet.visibility]


def _table(source: Source, book: Any, sheet: Any) -> Table:
    marks = Markings(
        [Merged(first + 1, last, column) for first, last, column, _ in sheet.merged_cells],
        {index + 1 for index, row in sheet.rowinfo_map.items() if row.hidden},
    )
    rows = ([_text(book, cell) for cell in cells] for cells in sheet.get_rows())
    return sheet_table(source, sheet.name, rows, marks)


def _text(book: Any, cell: Any) -> str:
    match cell.ctype:
        case xlrd.XL_CELL_DATE if 1 <= cell.value < _YEAR:
            return duration_text(cell.value)
        case xlrd.XL_CELL_DATE:
            moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
            return f"{moment:%H:%M:%S}" if cell.value < 1 else str(moment)
        case xlrd.XL_CELL_NUMBER if math.isfinite(cell.value):
            style = book.format_map.get(book.xf_list[cell.xf_index].format_key)
            return number_text(cell.value, (style and style.format_str) or "")
        case xlrd.XL_CELL_BOOLEAN:
            return str(bool(cell.value))
        case xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code.get(cell.value, "#ERROR"))
    return str(cell.value)
