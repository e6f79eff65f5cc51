"""Excel workbooks: a table for each visible sheet."""

import io
import posixpath
import re
import warnings
from datetime import datetime, time, timedelta
from typing import Any

import openpyxl
from defusedxml.ElementTree import fromstring, iterparse
from openpyxl.utils.cell import coordinate_to_tuple, range_boundaries
from openpyxl.utils.datetime import to_excel

from crewsched.files.formats.archive import Archive
from crewsched.files.formats.grid import Markings, Merged, duration_text, number_text, sheet_table
from crewsched.files.table import Table

_MAY_HAVE_MARKINGS = re.compile(rb"""mergeCell|hidden=["'][1t]|[<:]f[ >/]""")


def workbook_tables(archive: Archive) -> list[Table]:
    source, tables = archive.source, []
    with (
        source.failing_as("this is not an .xlsx workbook, or it is damaged."),
        warnings.catch_warnings(action="ignore"),  # about styles and extensions
    ):
        book = openpyxl.load_workbook(
            io.BytesIO(source.content), True, data_only=True, keep_links=False
        )
        paths, recalculates = _sheet_paths(archive)
        for sheet in book.worksheets:
            if sheet.sheet_state == "visible":
                sheet.reset_dimensions()  # some programs record them wrongly
                rows = ([_text(cell, book.epoch) for cell in cells] for cells in sheet.iter_rows())
                marks = _markings(archive.read(paths[sheet.title]), recalculates)
                tables.append(sheet_table(source, sheet.title, rows, marks))
    return tables


def _text(cell: Any, epoch: datetime) -> str:
    """What the user sees in the cell, near enough."""
    match value := cell.value:
        case None:
            return ""
        case timedelta():
            return duration_text(value / timedelta(days=1))
        case datetime() if value.year <= epoch.year + 1:  # a time cell that has run past 24 hours
            return duration_text(to_excel(value, epoch))
        case time():
            return f"{value:%H:%M:%S}"
        case int() | float() if not isinstance(value, bool):
            return number_text(value, cell.number_format)
    return str(value)


def _sheet_paths(archive: Archive) -> tuple[dict[str, str], bool]:
    """By title; and whether the workbook asks to be calculated when it is opened."""
    book, links = (
        fromstring(archive.read(f"xl/{n}")) for n in ("workbook.xml", "_rels/workbook.xml.rels")
    )
    targets = {link.get("Id"): posixpath.join("/xl", link.get("Target")) for link in links}
    paths = {
        sheet.get("name"): posixpath.normpath(targets[link]).lstrip("/")
        for sheet in book.iterfind(".//{*}sheet")
        for key, link in sheet.items()
        if key.endswith("}id")
    }
    return paths, any(
        each.get("fullCalcOnLoad") in ("1", "true") for each in book.iterfind("{*}calcPr")
    )


def _markings(sheet_xml: bytes, recalculates: bool) -> Markings:
    """openpyxl shows these only in the mode that makes an object of every cell, merged ones too."""
    marks, number = Markings(), 0
    for _, element in (
        iterparse(io.BytesIO(sheet_xml)) if _MAY_HAVE_MARKINGS.search(sheet_xml) else ()
    ):
        match element.tag.rpartition("}")[2]:
            case "mergeCell":
                column, first_row, _, last_row = range_boundaries(element.get("ref"))
                marks.merged.append(Merged(first_row, last_row, column - 1))
            case "row":
                number = int(element.get("r", number + 1))
                if element.get("hidden") in ("1", "true"):
                    marks.hidden_rows.add(number)
                for position, cell in enumerate(element, 1):
                    if cell.find("{*}f") is not None and _has_no_result(cell, recalculates):
                        column = (
                            coordinate_to_tuple(cell.get("r"))[1] if cell.get("r") else position
                        )
                        marks.uncalculated.append((number, column - 1))
                element.clear()
    return marks


def _has_no_result(cell: Any, recalculates: bool) -> bool:
    """Programs that cannot calculate write nothing, or a 0 and a request to calculate."""
    result = cell.findtext("{*}v")
    return (recalculates and result == "0") or not (result or cell.get("t") in ("str", "inlineStr"))
