"""Makes one row of a record, with the lists inside it joined to it."""

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from crewsched.files.cells.positions import Point, degrees, middle, position
from crewsched.files.columns import words as w
from crewsched.files.columns.names import best_columns, likeness
from crewsched.files.columns.words import words
from crewsched.files.formats.trees.shaping import is_shape

Fields = dict[str, str]
JOINED_POSITION = "position"
_COUNTED = w.CUSTOMERS | w.OUT | {"restored"}


class Cell(NamedTuple):
    name: str
    text: str
    joined: bool = False


def cells_of(node: Any, name: str = "") -> Iterator[Cell]:
    if isinstance(node, dict) and not (name and is_shape(node)):
        if name and (point := _as_point(node, name)):
            yield Cell(name, point)
            return
        for key, value in node.items():
            inner = f"{name}.{key}" if name else key
            if isinstance(value, str):  # as most are
                yield Cell(inner, value)
            else:
                yield from cells_of(value, inner)
    elif isinstance(node, list) and node and all(isinstance(item, dict) for item in node):
        children = [{cell.name: cell.text for cell in cells_of(child)} for child in node]
        for key, text in together(children).items():
            yield Cell(f"{name}.{key}", text, joined=True)
    else:
        yield Cell(name, _text(node, name))


def together(records: Sequence[Mapping[str, str]], *, repeated_counts: bool = False) -> Fields:
    """Positions give a centroid, customers are summed, and other texts are listed.

    With `repeated_counts`, a count that every record gives alike is the whole one, and not a part.
    """
    columns: dict[str, list[str]] = defaultdict(list)
    for record in records:
        for name, text in record.items():
            if text:
                columns[name].append(text)
    joined: Fields = {}
    places, points = _positions(records, list(columns))
    if points:
        lat, lon = middle(points)
        joined[JOINED_POSITION] = json.dumps({"coordinates": [lon, lat]})
    for name, texts in columns.items():
        if name not in places:
            distinct = list(dict.fromkeys(texts))
            is_count = words(name) & _COUNTED and not words(name) & (w.WHEN | {"id"})
            if is_count and all(text.isdecimal() and len(text) < 10 for text in texts):
                texts = distinct if repeated_counts and len(distinct) == 1 else texts
                joined[name] = str(sum(map(int, texts)))
            else:
                joined[name] = ", ".join(distinct)
    return joined


def _positions(
    records: Iterable[Mapping[str, str]], names: list[str]
) -> tuple[list[str], list[Point]]:
    """The fields that place the records, and the places."""
    lats, lons = (best_columns(axis, names) for axis in ("lat", "lon"))
    options = [[names[lats[0]], names[lons[0]]]] if lats and lons else []
    options += [[name] for name in names if likeness("position", name) and not words(name) & w.BOX]
    for fields in options:
        points: list[Point] = []
        for record in records:
            with suppress(ValueError, KeyError):
                first, *second = (record[name] for name in fields)
                if second:
                    points.append((degrees(first), degrees(second[0])))
                elif not first.isalpha():  # a word would pass for a polyline
                    points.append(position(first))
        if points := [point for point in points if point != (0, 0)]:
            return fields, points
    return [], []


def _as_point(node: Mapping[str, Any], name: str) -> str | None:
    """Esri's geometry is a shape, which comes before any x and y among the attributes."""
    if name == "geometry" and {"x", "y"} <= node.keys() <= {"x", "y", "z", "m", "spatialReference"}:
        return json.dumps({"coordinates": [node["x"], node["y"]]})
    return None


def _text(node: Any, name: str) -> str:
    if node is None or node == []:
        return ""
    is_listing = isinstance(node, list) and all(isinstance(item, str) for item in node)
    if is_listing and not (likeness("position", name) or name.isdecimal()):
        return ", ".join(node)
    return node if isinstance(node, str) else json.dumps(node, ensure_ascii=False)
