"""A table for each list of records in a tree, however it is wrapped."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from pathlib import PurePath
from typing import Any

from crewsched.files.columns import words as w
from crewsched.files.columns.names import header_likeness, likeness
from crewsched.files.columns.words import words
from crewsched.files.formats.trees.declarations import declared_system, is_cut_short
from crewsched.files.formats.trees.records import cells_of
from crewsched.files.formats.trees.shaping import is_shape, plain
from crewsched.files.source import MAX_ROWS, Source
from crewsched.files.table import Table, filled_rows, numbered

_MAX_FIELDS = 1_000
_MAX_LISTS = 200

_Path = tuple[str, ...]


def tree_tables(source: Source, document: Any) -> list[Table]:
    tree = plain(document)
    if _is_an_error(tree):
        raise source.error("this is a server's error message, with no outages in it.")
    lists: dict[_Path, list[Any]] = defaultdict(list)
    for path, records in _record_lists(tree, (), inside=False):
        lists[path] += records
        if len(lists) > _MAX_LISTS:
            raise source.error(f"it has more than {_MAX_LISTS} different lists of records.")
    # All the outlines' corners can be too many for a table. They are joined to their outages.
    tables = [
        _table(source, path, records)
        for path, records in lists.items()
        if len(records) <= MAX_ROWS or not any(path[:end] in lists for end in range(len(path)))
    ]
    if isinstance(tree, dict) and (not tables or _is_one_outage(tree)):
        tables.insert(0, _table(source, (), [tree]))
    crs = declared_system(document)
    return [
        replace(table, crs=crs, cut_short=is_cut_short(tree, table.path, len(table.rows)))
        for table in tables
    ]


def _is_an_error(tree: Any) -> bool:
    if not isinstance(tree, dict) or any(isinstance(value, list) for value in tree.values()):
        return False
    return bool(tree.get("error")) and len(tree) <= 3


def _is_one_outage(node: dict[str, Any]) -> bool:
    """Whether a document is a single record, with lists of its parts."""
    while len(node) == 1 and isinstance(inner := next(iter(node.values())), dict):
        node = inner
    names = [name for name, value in node.items() if isinstance(value, str)]
    has_id = any(likeness("fault_id", name) > 3 for name in names)
    figures = (name for name in names if any(map(str.isdigit, node[name])))
    return has_id and any(likeness("customers", name) or likeness("lat", name) for name in figures)


def _record_lists(node: Any, path: _Path, *, inside: bool) -> Iterator[tuple[_Path, list[Any]]]:
    """`inside` a record, a list of lists is an outline, and an empty list is nothing."""
    if isinstance(node, dict) and not is_shape(node):
        for key, child in node.items():
            if isinstance(child, dict | list):
                yield from _record_lists(child, (*path, key), inside=inside)
    elif isinstance(node, list):
        if records := [item for item in node if isinstance(item, dict)]:
            yield path, records
        elif not inside and (not node or _are_rows(node, path)):
            yield path, _named(node)
            return
        for item in node:
            if isinstance(item, dict | list):
                yield from _record_lists(item, path, inside=inside or isinstance(item, dict))


def _are_rows(items: list[Any], path: _Path) -> bool:
    if path and (likeness("position", path[-1]) or words(path[-1]) & w.BOX):
        return False
    return all(
        isinstance(row, list) and any(isinstance(cell, str) for cell in row) for row in items
    )


def _named(rows: list[list[Any]]) -> list[dict[str, Any]]:
    """By the first row if that is a header, and otherwise by number."""
    names = numbered(max(map(len, rows), default=0))
    in_words = rows and all(isinstance(cell, str) and not cell[-1:].isdigit() for cell in rows[0])
    if in_words and header_likeness(rows[0]) >= 2:
        names, rows = rows[0], rows[1:]
    return [dict(zip(names, row, strict=False)) for row in rows]


def _table(source: Source, path: _Path, records: list[Any]) -> Table:
    columns: dict[str, int] = {}
    joined: set[int] = set()

    def cells(record: Any) -> list[str]:
        placed = {}
        for cell in cells_of(record):
            placed[column := columns.setdefault(cell.name, len(columns))] = cell.text
            if cell.joined:
                joined.add(column)
        if len(columns) > _MAX_FIELDS:
            raise source.error(f"its records have more than {_MAX_FIELDS:,} different fields.")
        return [_storable(placed.get(column, "")) for column in range(len(columns))]

    rows = filled_rows(source, enumerate(map(cells, records), 1))
    path = tuple(map(_storable, path))
    title = path[-1] if path else PurePath(source.name).stem
    origin = f"{source.name}, list {'.'.join(path)}" if path else source.name
    header = _short_names(list(map(_storable, columns)))
    return Table(title, origin, header, rows, "record", path=path, joined=frozenset(joined))


def _storable(text: str) -> str:
    """JSON can spell half a surrogate pair, which nothing could store or print."""
    return text if text.isascii() else text.encode(errors="replace").decode()


def _short_names(names: list[str]) -> list[str]:
    """Without the wrappers that feeds put around every field."""
    short = [
        ".".join(part for part in name.split(".") if part.lower() not in _WRAPPERS) or name
        for name in names
    ]
    uses = Counter(short)
    return [brief if uses[brief] == 1 else name for brief, name in zip(short, names, strict=True)]


_WRAPPERS = ("properties", "attributes", "fields")
