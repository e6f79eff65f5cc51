"""Excel workbooks: a table for each visible sheet."""

import io
import warnings
import zipfile
from datetime import datetime, time, timedelta
from typing import Any

import openpyxl
from openpyxl.utils.datetime import to_excel

from crewsched.files.source import MAX_UNPACKED_BYTES, MEGABYTE, Source
from crewsched.files.table import Table, filled_rows, split_header
from crewsched.model import InputError


def workbook_tables(source: Source) -> list[Table]:
    try:
        with zipfile.ZipFile(io.BytesIO(source.content)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
                limit = MAX_UNPACKED_BYTES // MEGABYTE
                raise source.error(f"unpacked, it is larger than the limit of {limit} MB.")
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions
            book = openpyxl.load_workbook(io.BytesIO(source.content), True, data_only=True)
            return [_table(source, s) for s in book.worksheets if s.sheet_state == "visible"]
    except InputError:
        raise
    except Exception:  # a damaged workbook can raise nearly anything, from zip, XML or openpyxl
        raise source.error("this is not an .xlsx workbook, or it is damaged.") from None


def _table(source: Source, sheet: Any) -> Table:
    sheet.reset_dimensions()  # some programs record them wrongly
    rows = enumerate((map(_text, cells) for cells in sheet.iter_rows()), 1)
    header, below = split_header(filled_rows(source, rows))
    return Table(sheet.title, f"{source.name}, sheet {sheet.title}", header, below)


def _text(cell: Any) -> str:
    """What the user sees in the cell, near enough."""
    match value := cell.value:
        case None:
            return ""
        case timedelta():
            return f"{value.total_seconds() / 60:.0f} min"
        case datetime() if value.year <= 1900:  # a time cell that has run past 24 hours
            return f"{to_excel(value) * 1440:.0f} min"
        case time():
            return f"{value:%H:%M:%S}"
        case int() | float() if value == int(value) and not isinstance(value, bool):
            padded = set(cell.number_format) == {"0"}
            return str(int(value)).zfill(len(cell.number_format) if padded else 0)
    return str(value)
