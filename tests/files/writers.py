"""Writes flat records in each format that is read."""

import csv
import io
import json
import zipfile
from xml.sax.saxutils import escape, quoteattr

import openpyxl
import shapefile
import xlwt


def zipped(**members):
    """A member's name has _ for its dot."""
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, member in members.items():
            archive.writestr(name.replace("_", "."), member)
    return content.getvalue()


def rows_of(records):
    return [list(records[0]), *(list(record.values()) for record in records)]


def as_csv(records):
    csv.writer(text := io.StringIO()).writerows(rows_of(records))
    return text.getvalue().encode()


def as_xlsx(records, prepare=lambda book, sheet: None):
    book = openpyxl.Workbook()
    for row in rows_of(records):
        book.active.append(row)
    prepare(book, book.active)
    book.save(content := io.BytesIO())
    return content.getvalue()


def as_xls(records, prepare=lambda sheet: None):
    sheet = (book := xlwt.Workbook()).add_sheet("Tuesday", cell_overwrite_ok=True)
    for number, row in enumerate(rows_of(records)):
        for column, value in enumerate(row):
            sheet.write(number, column, value)
    prepare(sheet)
    book.save(content := io.BytesIO())
    return content.getvalue()


def as_json(document):
    return json.dumps(document).encode()


def as_xml(document):
    def element(tag, value):
        tag = "".join(c if c.isalnum() else "_" for c in tag)
        if isinstance(value, list):
            return "".join(element(tag, item) for item in value)
        if isinstance(value, dict):
            return f"<{tag}>{''.join(element(*item) for item in value.items())}</{tag}>"
        return f"<{tag}>{escape(str(value))}</{tag}>"

    return element("Feed", document if isinstance(document, dict) else {"Item": document}).encode()


def as_kml(records, points):
    marks = (
        "<Placemark><ExtendedData>"
        + "".join(
            f"<Data name={quoteattr(name)}><value>{escape(str(value))}</value></Data>"
            for name, value in record.items()
        )
        + f"</ExtendedData><Point><coordinates>{lon},{lat},0</coordinates></Point></Placemark>"
        for record, (lat, lon) in zip(records, points, strict=True)
    )
    return f'<kml xmlns="http://www.opengis.net/kml/2.2">{"".join(marks)}</kml>'.encode()


def as_shapefile(records, points, encoding="utf-8", **others):
    files = {kind: io.BytesIO() for kind in ("shp", "shx", "dbf")}
    with shapefile.Writer(**files, encoding=encoding) as writer:
        for name, value in records[0].items():
            writer.field(name, "N" if isinstance(value, int) else "C", 40)
        for record, (y, x) in zip(records, points, strict=True):
            writer.point(x, y)
            writer.record(*record.values())
    parts = {kind: file.getvalue() for kind, file in files.items()} | others
    return zipped(**{f"storm_{kind}": content for kind, content in parts.items()})
