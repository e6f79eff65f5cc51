"""Turns a file of any supported format into tables. The content decides, not the extension."""

import re

from crewsched.files.formats.delimited import delimited_table
from crewsched.files.formats.records import json_tables
from crewsched.files.formats.text import decode
from crewsched.files.source import Source
from crewsched.files.table import Table

_JSON = re.compile(r'\s*(\{\s*["}]|\[\s*[\[\]{"]|\[\s*$)')
_NOT_READ = {
    b"\xd0\xcf\x11\xe0": "an old .xls workbook, or one with a password",
    b"\x1f\x8b": "a compressed file",
    b"%PDF": "a PDF",
}


def read_tables(source: Source) -> list[Table]:
    for start, kind in _NOT_READ.items():
        if source.content.startswith(start):
            raise source.error(f"this is {kind}. Save it as CSV or as a plain .xlsx workbook.")
    if source.content.startswith(b"PK\x03\x04"):
        from crewsched.files.formats.workbook import workbook_tables  # slow to import

        return workbook_tables(source)
    text, remarks = decode(source)
    if not text.strip():
        raise source.error("the file is empty.")
    if _JSON.match(text) or source.name.lower().endswith("json"):
        return json_tables(source, text)
    return [delimited_table(source, text, remarks)]
