"""KML: a record for each placemark. Its links are never followed."""

import html
import re
from collections.abc import Iterator
from itertools import pairwise
from typing import Any
from xml.etree.ElementTree import Element

from crewsched.files.source import MAX_NESTING, Source

_NEW_LINE = re.compile(r"<(?:br|/?tr|/?p|/?div|/?li|/h\d)\b[^<>]*>", re.IGNORECASE)
_NEW_CELL = re.compile(r"</t[dh]\s*>", re.IGNORECASE)
_TAG = re.compile(r"<[^<>]*>")
_LABEL_END = re.compile(r":? ?\t|(?<!\d):(?!//)")
_LONGEST_LABEL = 50


def placemarks(source: Source, root: Element) -> list[dict[str, Any]]:
    records = list(_records(root, "", 0))
    if not records and root.find(".//NetworkLink") is not None:
        raise source.error("it only links to another file, which is not fetched. Give that file.")
    return records


def _records(parent: Element, folder: str, depth: int) -> Iterator[dict[str, Any]]:
    if depth > MAX_NESTING:
        raise RecursionError
    for child in parent:
        if child.tag == "Placemark":
            yield _record(child) | ({"folder": folder} if folder else {})
        elif child.tag in ("Folder", "Document"):
            name = child.findtext("name", "").strip() if child.tag == "Folder" else folder
            yield from _records(child, name, depth + 1)


def _record(placemark: Element) -> dict[str, Any]:
    record: dict[str, Any] = {
        tag: placemark.findtext(tag, "").strip() for tag in ("name", "address")
    }
    record |= _described(placemark.findtext("description", ""))
    for data in placemark.iter():
        if data.tag in ("Data", "SimpleData"):
            record[data.get("name", "")] = (data.findtext("value", data.text) or "").strip()
    if style := placemark.findtext("styleUrl", "").strip():  # such as #planned
        record.setdefault("style", style.rpartition("#")[2])
    if id_ := placemark.get("id"):
        record.setdefault("placemark id", id_)
    parts = [
        [point.split(",")[:2] for point in re.sub(r"\s*,\s*", ",", " ".join(text.split())).split()]
        for element in placemark.iter("coordinates")
        if (text := (element.text or "").strip())
    ]
    return record | {"geometry": {"coordinates": parts} if parts else None}


def _described(description: str) -> dict[str, str]:
    """Many maps have their columns only in the balloon: as a table, or as "Label: value" lines."""
    lined = _NEW_LINE.sub(
        "\n", " ".join(description.split()) if "<" in description else description
    )
    text = html.unescape(_TAG.sub("", _NEW_CELL.sub("\t", lined)))
    lines = [line for raw in text.splitlines() if (line := raw.strip())]
    fields, others, taken = {}, [], False
    for line, following in pairwise([*lines, ""]):
        if taken:
            taken = False
            continue
        label, *rest = _LABEL_END.split(line, maxsplit=1)
        if rest and 0 < len(label) <= _LONGEST_LABEL:
            taken = not (rest[0].strip() or _LABEL_END.search(following))  # it is on the next line
            fields[label.strip()] = following if taken else " ".join(rest[0].split())
        else:
            others.append(line)
    return fields | {"description": " ".join(others)}
