"""A zipped shapefile: its shapes, its table, and its coordinate system."""

import codecs
import io
import json
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise
from pathlib import PurePosixPath
from typing import Any

import shapefile

from crewsched.files.formats.archive import Archive
from crewsched.files.formats.grid import number_text
from crewsched.files.formats.text import encoding_of
from crewsched.files.table import Table, filled_rows


def shapefile_table(archive: Archive, name: str, encoding: str | None) -> Table:
    source, title = archive.source, PurePosixPath(name).stem
    siblings = {member.lower(): member for member in archive.names}
    parts = {
        kind: archive.read(siblings[member])
        for kind in ("shp", "shx", "dbf", "prj")
        if (member := f"{name[:-3]}{kind}".lower()) in siblings
    }
    if "dbf" not in parts:
        raise source.error(f"{title}.dbf, which has the outages' columns, is missing from it.")
    files = {kind: io.BytesIO(content) for kind, content in parts.items() if kind != "prj"}
    with source.failing_as(f"the shapefile {title} is damaged."):
        # Latin-1 keeps every byte, for the encoding to be told from all the text together.
        reader = shapefile.Reader(**files, encoding="latin-1")
        header = [*(field[0] for field in reader.fields[1:]), "geometry"]
        records = _records(reader)
        texts = [
            text for record in reader.iterRecords() for text in record if isinstance(text, str)
        ]
        content = " ".join([*header, *texts]).encode("latin-1")
        encoding, remarks = encoding_of(
            source, content, encoding or _code_page(archive, siblings, name, parts["dbf"])
        )

        def decoded(cells: list[str]) -> list[str]:
            return [cell.encode("latin-1").decode(encoding, "replace") for cell in cells]

        rows = filled_rows(source, enumerate(map(decoded, records), 1))
    crs = parts.get("prj", b"").decode("utf-8-sig", "replace") or None
    origin = f"{source.name}, layer {title}"
    return Table(title, origin, decoded(header), rows, "record", remarks, crs=crs)


def _records(reader: Any) -> Iterator[list[str]]:
    for number in range(len(reader)):
        if (record := reader.record(number)) is not None:  # or else it was deleted
            yield [*map(_text, record), _geometry(reader.shape(number))]


def _text(value: object) -> str:
    return "" if value is None else number_text(value, "") if type(value) is float else str(value)


def _geometry(shape: Any) -> str:
    points = [list(point[:2]) for point in shape.points]
    if not (starts := list(getattr(shape, "parts", ()))):
        return json.dumps({"coordinates": points}) if points else ""
    return json.dumps({"rings": [points[a:b] for a, b in pairwise([*starts, len(points)])]})


def _code_page(archive: Archive, siblings: dict[str, str], name: str, dbf: bytes) -> str | None:
    """As the .cpg file names it, or else the table's language byte."""
    if (member := siblings.get(f"{name[:-3]}cpg".lower())) is None:
        return _LANGUAGE_BYTES.get(dbf[29]) if len(dbf) > 29 else None
    named = archive.read(member)[:20].decode("ascii", "ignore").strip()
    if not (found := _CODE_PAGE.fullmatch(named)):
        return None
    with suppress(LookupError):
        return codecs.lookup(f"iso8859-{found[1]}" if found[1] else f"cp{found[2]}").name
    return None


_CODE_PAGE = re.compile(r"(?:ISO)?[-_ ]?8859[-_ ]?(\d\d?)|[A-Z]*[-_ ]?(\d{3,4})", re.IGNORECASE)
# 0x57 is left out: it means only "this computer's", and many programs write it regardless.
_LANGUAGE_BYTES = {
    0x01: "cp437",
    0x02: "cp850",
    0x03: "cp1252",
    0x13: "cp932",
    0x26: "cp866",
    0x4D: "cp936",
    0x4E: "cp949",
    0x4F: "cp950",
    0x50: "cp874",
    0x64: "cp852",
    0x65: "cp866",
    0x6B: "cp857",
    0x78: "cp950",
    0x79: "cp949",
    0x7A: "cp936",
    0x7B: "cp932",
    0x7C: "cp874",
    0x7D: "cp1255",
    0x7E: "cp1256",
    0xC8: "cp1250",
    0xC9: "cp1251",
    0xCA: "cp1254",
    0xCB: "cp1253",
    0xCC: "cp1257",
}
