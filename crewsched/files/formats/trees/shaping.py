"""Rewrites the many ways of saying "a list of records" in a tree as the one plain way."""

import re
from typing import Any

from crewsched.files.columns import words as w
from crewsched.files.columns.names import likeness
from crewsched.files.columns.words import words
from crewsched.files.source import MAX_NESTING

Record = dict[str, Any]
_SHAPE_KEYS = {"coordinates", "rings", "paths", "geometries"}
_KEYS_ABOUT_SHAPES = {"type", "bbox", "crs", "spatialReference", "hasZ", "hasM"}
_LABEL_KEYS, _VALUE_KEYS = (
    ("name", "key", "label", "field", "title", "property", "attribute"),
    ("value", "val", "text", "values"),
)
_ROW_KEYS, _HEADER_KEYS = (
    ("rows", "data", "values", "records"),
    ("columns", "fields", "headers", "header", "cols"),
)
_CORNERS = (
    ("xmin", "ymin", "xmax", "ymax"),
    ("west", "south", "east", "north"),
    ("minlon", "minlat", "maxlon", "maxlat"),
    ("minlng", "minlat", "maxlng", "maxlat"),
)


def is_shape(node: Any) -> bool:
    return (
        isinstance(node, dict)
        and bool(node.keys() & _SHAPE_KEYS)
        and node.keys() <= _SHAPE_KEYS | _KEYS_ABOUT_SHAPES
    )


def plain(node: Any, key: str = "", depth: int = 0) -> Any:
    """`key` is the name that `node` has in its parent."""
    if depth > MAX_NESTING:
        raise RecursionError
    if isinstance(node, list):
        if pairs := _as_pairs(node):
            return plain(pairs, key, depth)
        return [
            plain(item, key, depth + 1) if isinstance(item, dict | list) else item for item in node
        ]
    if not isinstance(node, dict) or is_shape(node):
        return node
    if node.get("type") == "Feature":  # which says nothing of the outage
        node = {name: value for name, value in node.items() if name != "type"}
    if box := _as_box(node, key):
        return box
    node = {
        k: plain(v, k, depth + 1) if isinstance(v, dict | list) else v
        for k, v in _with_named_rows(node).items()
    }
    return _as_keyed_records(node, key) or _as_parallel_lists(node) or node


def _as_pairs(items: list[Any]) -> Record | None:
    """From [{"Name": "Cause", "Value": "Wind"}, ...]."""
    if not (items and isinstance(first := items[0], dict) and 2 <= len(first) <= 6):
        return None
    keys = {key.lower(): key for key in first}
    label, value = (
        next((keys[k] for k in kind if k in keys), None) for kind in (_LABEL_KEYS, _VALUE_KEYS)
    )
    if not (label and value) or any(likeness("lat", k) or likeness("position", k) for k in first):
        return None
    if not all(isinstance(item, dict) and isinstance(item.get(label), str) for item in items):
        return None
    pairs = {item[label]: item.get(value) for item in items}
    return pairs if len(pairs) == len(items) else None


def _as_box(node: Record, key: str) -> Record | None:
    """A bounding box is a shape, whose middle will do if there is nothing better."""
    if not 2 <= len(node) <= 5:
        return None
    lower = {re.sub("_", "", name.lower()): value for name, value in node.items()}
    for corners in _CORNERS:
        if lower.keys() - {"spatialreference"} == set(corners):
            return {"coordinates": [lower[corner] for corner in corners]}
    are_corners = len(node) == 2 and lower.keys() <= w.BOX
    if are_corners and all(
        isinstance(corner, dict) and len(corner) == 2 for corner in node.values()
    ):
        return {"coordinates": list(node.values())}
    return None


def _with_named_rows(node: Record) -> Record:
    """From {"columns": ["id", ...], "rows": [["a", ...], ...]}."""
    rows_key = next((key for key in _ROW_KEYS if isinstance(node.get(key), list)), None)
    header_key = next((key for key in _HEADER_KEYS if isinstance(node.get(key), list)), None)
    if not (rows_key and header_key and all(isinstance(row, list) for row in node[rows_key])):
        return node
    names = [
        str(name.get("name") or name.get("id") or name.get("title"))
        if isinstance(name, dict)
        else str(name)
        for name in node[header_key]
    ]
    records = [dict(zip(names, row, strict=False)) for row in node[rows_key]]
    return {key: value for key, value in node.items() if key != header_key} | {rows_key: records}


def _as_keyed_records(node: Record, key: str) -> list[Record] | None:
    """From {"T1": {...}, "T2": {...}}, or the same by the names of areas."""
    records = list(node.values())
    if not (records and all(isinstance(record, dict) and record for record in records)):
        return None
    numbered = all(any(map(str.isdigit, name)) for name in node)
    alike = all(2 * len(record.keys() & records[0].keys()) > len(record) for record in records)
    # Parts of one record can be alike too, such as its own position and its crew's.
    are_parts = any(words(name) & w.NAMES_OF_PARTS for name in node)
    is_plural = key.lower().endswith(("s", "list", "map")) and key not in (
        "properties",
        "attributes",
    )
    if not (numbered or (alike and not are_parts and (len(records) > 1 or is_plural))):
        return None
    return [record | {"key": record.get("key", name)} for name, record in node.items()]


def _as_parallel_lists(node: Record) -> list[Record] | None:
    """From {"lat": [...], "lon": [...], ...}."""
    lists = list(node.values())
    if len(lists) < 2 or not all(
        isinstance(each, list) and len(each) == len(lists[0]) for each in lists
    ):
        return None
    if not (
        any(likeness("lat", name) for name in node) and any(likeness("lon", name) for name in node)
    ):
        return None
    return [dict(zip(node, values, strict=True)) for values in zip(*lists, strict=True)]
