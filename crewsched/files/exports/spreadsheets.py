"""CSV and xlsx in which users' text can never become a formula."""

import csv
import io
from collections.abc import Mapping
from datetime import datetime
from typing import Any

from crewsched.files.exports.handout import Cell, Sheet
from crewsched.model.clock import zone_if_repeated

_FORMULA_STARTS = tuple("=+-@\uff1d\uff0b\uff0d\uff20")  # with their full-width forms


def to_csv(sheet: Sheet) -> bytes:
    text = io.StringIO()
    # Quoted, text cannot spill into a cell of its own where Excel splits on semicolons.
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    text.write(",".join(map(str, sheet[0])) + "\r\n")
    writer.writerows([_csv_cell(cell) for cell in row] for row in sheet[1:])
    return text.getvalue().encode("utf-8-sig" if not text.getvalue().isascii() else "ascii")


def _csv_cell(cell: Cell) -> Cell:
    if isinstance(cell, datetime):
        return cell.isoformat(" ", "minutes")
    if isinstance(cell, str) and cell.lstrip().startswith(_FORMULA_STARTS):
        return f"'{cell}"
    return cell


def to_xlsx(sheets: Mapping[str, Sheet]) -> bytes:
    import openpyxl  # slow to import

    book = openpyxl.Workbook()
    book.remove(book.worksheets[0])
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row_number, row in enumerate(rows, 1):
            for column, value in enumerate(row, 1):
                _write(sheet.cell(row_number, column), value)
        for heading in sheet[1]:
            heading.font = openpyxl.styles.Font(bold=True)
            sheet.column_dimensions[heading.column_letter].width = 17
            if heading.value.endswith("_id"):  # so that a typed 007 stays 007
                sheet.column_dimensions[heading.column_letter].number_format = "@"
        sheet.freeze_panes = "A2"
    book.save(content := io.BytesIO())
    return content.getvalue()


def _write(cell: Any, value: Cell) -> None:
    if isinstance(value, datetime):  # Excel has no time zones
        zone = zone_if_repeated(value)
        cell.value = value.replace(tzinfo=None)
        cell.number_format = "ddd d mmm hh:mm" + (zone and f'"{zone}"')
    elif isinstance(value, str):
        cell.value = "".join(c for c in value if c in "\t\n" or " " <= c < "\ufffe" or c > "\uffff")
        cell.data_type, cell.quotePrefix = "s", value.lstrip().startswith(_FORMULA_STARTS)
    else:
        cell.value = value
