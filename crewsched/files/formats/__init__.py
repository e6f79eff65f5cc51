"""Turns a file of any supported format into tables. The content decides, not the extension."""

import re

from crewsched.files.formats.archive import Archive
from crewsched.files.formats.delimited import delimited_table
from crewsched.files.formats.json_text import json_tables, json_within
from crewsched.files.formats.text import decode
from crewsched.files.source import OLD_OFFICE, ZIP, Source
from crewsched.files.table import Table

_XML = re.compile(r"\s*<[?!A-Za-z_]")
_SAVE_AS = "Export it as CSV, xlsx or GeoJSON."
_NOT_READ = {
    b"\x1f\x8b": "a gzip file. Unpack it first.",
    b"7z\xbc\xaf": "a 7-Zip archive. Unpack it first.",
    b"Rar!\x1a": "a RAR archive. Unpack it first.",
    b"\xfd7zXZ": "an xz file. Unpack it first.",
    b"BZh91AY": "a bzip2 file. Unpack it first.",
    b"\x00\x00\x27\x0a": "one part of a shapefile. Zip it with its .dbf and .prj.",
    b"%PDF": f"a PDF. {_SAVE_AS}",
    b"{\\rtf": f"an RTF document. {_SAVE_AS}",
    b"SQLite format 3": f"an SQLite database or a GeoPackage. {_SAVE_AS}",
    b"PAR1": f"a Parquet file. {_SAVE_AS}",
    b"fgb\x03": f"a FlatGeobuf file. {_SAVE_AS}",
    b"\x00\x01\x00\x00Standard": f"an Access database. {_SAVE_AS}",
    b"\x89PNG": f"a picture. {_SAVE_AS}",
    b"\xff\xd8\xff": f"a picture. {_SAVE_AS}",
}
_NOT_READ_BY_NAME = {".yaml": "YAML", ".yml": "YAML", ".toml": "TOML", ".dbf": "a dBASE table"}


def read_tables(source: Source, encoding: str | None = None) -> list[Table]:
    """`encoding` is the user's word for text that is not Unicode."""
    if source.content.startswith(ZIP):
        return _archived_tables(Archive(source), encoding)
    return _unpacked_tables(source, encoding)


def _unpacked_tables(source: Source, encoding: str | None) -> list[Table]:
    # The readers that need a library are imported on demand, as those are slow to load.
    for start, kind in _NOT_READ.items():
        if source.content.startswith(start):
            raise source.error(f"this is {kind}")
    if source.suffix in _NOT_READ_BY_NAME:
        raise source.error(f"this is {_NOT_READ_BY_NAME[source.suffix]}. {_SAVE_AS}")
    if source.content.startswith(OLD_OFFICE):
        from crewsched.files.formats.old_workbook import old_workbook_tables

        return old_workbook_tables(source, encoding)
    text, remarks = decode(source, encoding)
    if not text.strip():
        raise source.error("the file is empty.")
    if _XML.match(text):
        from crewsched.files.formats.xml_text import xml_tables

        tables = xml_tables(source, text)
    elif (json_text := json_within(text)) or source.suffix.endswith("json"):
        tables = json_tables(source, json_text or text)
    else:
        tables = [delimited_table(source, text)]
    return [table.remarking(*remarks) for table in tables]


def _archived_tables(archive: Archive, encoding: str | None) -> list[Table]:
    source = archive.source
    if "xl/workbook.xml" in archive.names:
        from crewsched.files.formats.workbook import workbook_tables

        return workbook_tables(archive)
    for member, kind in (
        ("xl/workbook.bin", "a binary .xlsb workbook"),
        ("mimetype", "an OpenDocument file"),
        ("word/document.xml", "a Word document"),
        ("ppt/presentation.xml", "a presentation"),
    ):
        if member in archive.names:
            raise source.error(f"this is {kind}. {_SAVE_AS}")
    if shapes := archive.ending_in(".shp"):
        from crewsched.files.formats.shapefiles import shapefile_table

        return [shapefile_table(archive, name, encoding) for name in shapes]
    texts = archive.ending_in(".kml") or archive.ending_in(".csv", ".tsv", "json", ".xml")
    if not texts:
        raise source.error("this archive has no workbook, shapefile, KML, CSV, JSON or XML in it.")
    return [table for name in texts for table in _unpacked_tables(archive.member(name), encoding)]
