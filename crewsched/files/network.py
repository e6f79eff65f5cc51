"""Reads a network: tables of nodes and lines, or a GIS layer of lines."""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any

from crewsched.files import cells
from crewsched.files.cells.positions import Point, position, strands
from crewsched.files.columns.positions import (
    POSITION_PARSERS,
    conversion,
    find_position,
    line_column,
    place,
)
from crewsched.files.columns.reader import Parser, Reader
from crewsched.files.columns.words import words
from crewsched.files.options import ReadOptions
from crewsched.files.parts import Tables
from crewsched.files.table import Row, Table
from crewsched.model import InputError
from crewsched.model.fault import MAX_CUSTOMERS
from crewsched.model.network import Network
from crewsched.model.network.tracing import KINDS, Line, Node, traced

_YES, _NO = ("yes", "y", "true", "1", "open"), ("no", "n", "false", "0", "closed")
_KIND_NAMED = {kind: kind for kind in KINDS} | {
    **dict.fromkeys(("oh", "line", "conductor"), "overhead"),
    **dict.fromkeys(("ug", "cable"), "underground"),
    **dict.fromkeys(("cutout", "sectionalizer"), "fuse"),
    "cb": "breaker",
}
_COLUMNS = {
    "node_id": ("node_id", "node", "id", "name"),
    "line_id": ("line_id", "line", "id", "name", "facilityid", "objectid"),
    "from_node": ("from_node", "from", "from_id"),
    "to_node": ("to_node", "to", "to_id"),
    "kind": ("kind", "type"),
    "open": ("open", "is_open", "normally_open"),
    "customers": ("customers", "customer_count"),
    "source": ("source",),
}
_JOINED_DIGITS = 5  # of a degree: ends that are a metre apart may be drawn as one


def read_network(tables: Tables, options: ReadOptions) -> tuple[Network, list[str]]:
    """With its warnings."""
    warnings: list[str] = []
    fields = ("line_id", "from_node", "to_node", "kind", "open", "customers", "source")
    reader = _reader(tables["lines"], fields, warnings)
    nodes = _nodes(tables["nodes"], options, warnings) if "nodes" in tables else []
    if nodes and reader.columns.keys() & {"from_node", "to_node"}:
        found = [node for node, _ in nodes], _lines_between(reader, nodes)
    else:
        found = _layer(reader, nodes, options)
    reader.raise_problems()
    if not any(node.source for node in found[0]):
        origin = tables.get("nodes", reader.table).origin
        raise InputError(f"{origin}: there is no source. Give each feeder's name, as `source`.")
    remarks: list[str] = []
    try:
        network = traced(*found, remarks)
    except InputError as error:
        raise InputError(f"{reader.table.origin}: {error}") from None
    return network, [*warnings, *(f"{reader.table.origin}: {remark}" for remark in remarks)]


def _reader(table: Table, fields: Sequence[str], warnings: list[str]) -> Reader:
    number_of = {words(name): number for number, name in reversed(list(enumerate(table.header)))}
    reader = Reader(table, (), warnings=warnings)
    for field in fields:
        numbers = (number_of.get(words(name)) for name in _COLUMNS[field])
        if (number := next((n for n in numbers if n is not None), None)) is not None:
            reader.columns[field] = number
    return reader


def _nodes(table: Table, options: ReadOptions, warnings: list[str]) -> list[tuple[Node, Point]]:
    reader = _reader(table, ("node_id", "customers", "source"), warnings)
    for axis in ("lat", "lon"):
        reader.settle(axis, reader.candidates(axis))
    find_position(reader)
    reader.require("node_id")
    reader.raise_problems()
    convert, nodes = conversion(reader, options.crs, ()), []
    parsers = {"node_id": str, **_loads(reader), **POSITION_PARSERS}
    reader.check_unique("node_id", table.rows)
    for row in reader.rows("lat", "lon", "position"):
        values = reader.values(row, parsers)
        if (
            values
            and reader.has_all(row, values, "node_id")
            and place(reader, row, values, "", convert)
        ):
            node = Node(values["node_id"], values.get("customers", 0), values.get("source", ""))
            nodes.append((node, (values["lat"], values["lon"])))
    reader.raise_problems()
    return nodes


def _lines_between(reader: Reader, nodes: Sequence[tuple[Node, Point]]) -> list[Line]:
    reader.require("line_id", "from_node", "to_node")
    reader.raise_problems()
    number_of, lines = {node.node_id: n for n, (node, _) in enumerate(nodes)}, []

    def node_number(text: str) -> int:
        if text not in number_of:
            raise ValueError(f"there is no node {cells.quoted(text)}")
        return number_of[text]

    for row, values in _line_rows(reader, dict.fromkeys(("from_node", "to_node"), node_number)):
        if reader.has_all(row, values, "line_id", "from_node", "to_node"):
            one, other = values["from_node"], values["to_node"]
            lines.append(_line(values, one, other, (nodes[one][1], nodes[other][1])))
    return lines


def _layer(
    reader: Reader, given: Sequence[tuple[Node, Point]], options: ReadOptions
) -> tuple[list[Node], list[Line]]:
    """Lines join where their ends meet. One's source is at its start, its customers at its end."""
    if (shapes := line_column(reader.table)) is None:
        raise InputError(
            f"{reader.table.origin}: it has no shapes of lines, and there are no nodes."
        )
    reader.columns["position"] = shapes
    convert = conversion(reader, options.crs, ()) or (lambda lat, lon: (lat, lon))
    reader.raise_problems()
    nodes, number_at, lines = list[Node](), dict[object, int](), []

    def node_at(point: Point, name: str = "", customers: int = 0, source: str = "") -> int:
        rounded = round(point[0], _JOINED_DIGITS), round(point[1], _JOINED_DIGITS)
        if (number := number_at.setdefault(name or rounded, len(nodes))) == len(nodes):
            nodes.append(Node(name or "at {}, {}".format(*rounded)))
        old = nodes[number]
        nodes[number] = Node(old.node_id, old.customers + customers, old.source or source)
        return number

    for node, point in given:
        node_at(point, "", node.customers, node.source)
    names = dict.fromkeys(("node_id", "from_node", "to_node"), str)
    if "node_id" in reader.table.header:
        reader.columns["node_id"] = list(reader.table.header).index("node_id")
    for row, values in _line_rows(reader, {"position": _path, **names, **_loads(reader)}):
        if not reader.has_all(row, values, "position"):
            continue
        points = [convert(*point) for point in values["position"]]
        customers, source = values.get("customers", 0), values.get("source", "")
        if not all(abs(lat) <= 90 and abs(lon) <= 180 for lat, lon in points):
            reader.complain("it is out of range.", row, "position")
        elif len(points) == 1:
            name = values.get("node_id", "") if "to_node" in reader.columns else ""
            node_at(points[0], name, customers, source)
        else:
            values.setdefault("line_id", f"{reader.table.row_word} {row.number}")
            one = node_at(points[0], values.get("from_node", ""), source=source)
            other = node_at(points[-1], values.get("to_node", ""), customers)
            lines.append(_line(values, one, other, points))
    return nodes, lines


def _line_rows(reader: Reader, more: dict[str, Parser]) -> Iterator[tuple[Row, dict[str, Any]]]:
    reader.check_unique("line_id", reader.table.rows)
    parsers = {"line_id": str, "kind": _kind, "open": _is_open, **more}
    rows = ((row, reader.values(row, parsers)) for row in reader.rows())
    return ((row, values) for row, values in rows if values is not None)


def _line(values: dict[str, Any], one: int, other: int, points: Sequence[Point]) -> Line:
    kind, is_open = values.get("kind", "overhead"), values.get("open", False)
    return Line(values["line_id"], one, other, points, kind, is_open)


def _loads(reader: Reader) -> dict[str, Parser]:
    @cache
    def customers(text: str) -> int:
        if not 0 <= (count := reader.whole(text)) <= MAX_CUSTOMERS:
            raise ValueError(f"{cells.quoted(text)} is not from 0 to {MAX_CUSTOMERS:,}")
        return count

    return {"customers": customers, "source": lambda text: "" if text.lower() in _NO else text}


def _path(text: str) -> list[Point]:
    """A line's points, or the one point of a node."""
    return [point for part in strands(text) for point in part] or [position(text)]


def _kind(text: str) -> str:
    if (kind := _KIND_NAMED.get(text.lower())) is None:
        raise ValueError(f"{cells.quoted(text)} is not one of {', '.join(KINDS)}")
    return kind


def _is_open(text: str) -> bool:
    if text.lower() not in (*_YES, *_NO):
        raise ValueError(f"{cells.quoted(text)} is neither yes nor no")
    return text.lower() in _YES
