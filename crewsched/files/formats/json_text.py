"""JSON, JSON Lines and GeoJSON: a table for each list of records, however it is wrapped."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import PurePath
from typing import Any

from crewsched.files.source import MAX_NESTING, Source
from crewsched.files.table import Table, filled_rows

_MAX_FIELDS = 1_000
_MAX_LISTS = 200
_SHAPE_KEYS = {"coordinates", "rings", "paths", "geometries"}
_KEYS_ABOUT_SHAPES = {"type", "bbox", "crs", "spatialReference"}

_Record = dict[str, Any]
_Path = tuple[str, ...]


def json_tables(source: Source, text: str) -> list[Table]:
    try:
        document = _parse(source, text)
        lists: dict[_Path, list[Any]] = defaultdict(list)
        for path, records in _record_lists(document, ()):
            lists[path] += records
            if len(lists) > _MAX_LISTS:
                raise source.error(f"it has more than {_MAX_LISTS} different lists of records.")
        if not lists and isinstance(document, dict):
            lists[()] = [document]
        return [_table(source, path, records) for path, records in lists.items()]
    except RecursionError:
        raise source.error(f"it is nested more than {MAX_NESTING} levels deep.") from None


def _parse(source: Source, text: str) -> Any:
    def record(pairs: list[tuple[str, Any]]) -> _Record:
        if len(fields := dict(pairs)) < len(pairs):
            [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
            raise source.error(f"an object has the key {key!r} twice.")
        return fields

    # Numbers stay text, so that ids keep every digit.
    decoder = json.JSONDecoder(
        object_pairs_hook=record, parse_float=str, parse_int=str, parse_constant=str
    )
    documents, end, text = [], 0, text.rstrip()
    try:
        while end < len(text):
            while text[end].isspace():
                end += 1
            document, end = decoder.raw_decode(text, end)
            documents.append(document)
    except json.JSONDecodeError as error:
        where = f"line {error.lineno}, column {error.colno}"
        raise source.error(f"the JSON is broken at {where}: {error.msg}.") from None
    return documents[0] if len(documents) == 1 else documents


def _record_lists(node: Any, path: _Path, depth: int = 0) -> Iterator[tuple[_Path, list[Any]]]:
    if depth > MAX_NESTING:
        raise RecursionError
    if isinstance(node, list):
        if any(isinstance(item, dict) for item in node) or not (node or depth > 1):
            yield path, node
        children = ((path, item) for item in node)
    elif isinstance(node, dict) and not _is_shape(node):
        if _is_keyed_by_id(node):
            yield path, [{"id": key} | record for key, record in node.items()]
            return
        children = (((*path, key), value) for key, value in node.items())
    else:
        return
    for child_path, child in children:
        if isinstance(child, dict | list):
            yield from _record_lists(child, child_path, depth + 1)


def _is_shape(node: _Record) -> bool:
    return bool(node.keys() & _SHAPE_KEYS) and node.keys() <= _SHAPE_KEYS | _KEYS_ABOUT_SHAPES


def _is_keyed_by_id(node: _Record) -> bool:
    return bool(node) and all(
        isinstance(value, dict) and any(map(str.isdigit, key)) for key, value in node.items()
    )


def _table(source: Source, path: _Path, records: list[Any]) -> Table:
    columns: dict[str, int] = {}

    def cells(record: Any) -> list[str]:
        fields = dict(_flatten(record, "", 0)) if record is not None else {}
        placed = {columns.setdefault(name, len(columns)): text for name, text in fields.items()}
        if len(columns) > _MAX_FIELDS:
            raise source.error(f"its records have more than {_MAX_FIELDS:,} different fields.")
        return [placed.get(column, "") for column in range(len(columns))]

    rows = filled_rows(source, enumerate(map(cells, records), 1))
    title = path[-1] if path else PurePath(source.name).stem
    origin = f"{source.name}, list {'.'.join(path)}" if path else source.name
    return Table(title, origin, _short_names(list(columns)), rows, row_word="record")


def _flatten(node: Any, name: str, depth: int) -> Iterator[tuple[str, str]]:
    if depth > MAX_NESTING:
        raise RecursionError
    if isinstance(node, dict) and not (depth and _is_shape(node)):
        for key, value in node.items():
            yield from _flatten(value, f"{name}.{key}" if name else key, depth + 1)
    else:
        text = "" if node is None else node if isinstance(node, str) else json.dumps(node)
        # JSON can spell half a surrogate pair, which nothing could store or print.
        yield name.encode(errors="replace").decode(), text.encode(errors="replace").decode()


def _short_names(names: list[str]) -> list[str]:
    """Without the prefixes that GeoJSON and Esri feeds give every field."""
    short = [name.removeprefix("properties.").removeprefix("attributes.") for name in names]
    uses = Counter(short)
    return [brief if uses[brief] == 1 else name for brief, name in zip(short, names, strict=True)]
