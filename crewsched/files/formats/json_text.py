"""JSON, JSON Lines and GeoJSON, also when a script or a string is wrapped around them."""

import json
import re
from collections import Counter
from contextlib import suppress
from typing import Any

from crewsched.files.formats.trees.tables import tree_tables
from crewsched.files.source import Source
from crewsched.files.table import Table
from crewsched.model import InputError

_JSON = re.compile(r'\s*(\{\s*["}]|\[\s*[\[\]{"]|\[\s*$)')
_SCRIPT = re.compile(r"\s*((var|let|const) +[\w$]+ *= *|[\w$.]+ *\( *)(?=[\[{])")


def json_within(text: str) -> str | None:
    """The JSON in a text, if that is what it is. A script is never run."""
    if script := _SCRIPT.match(text):
        text = text[script.end() :].rstrip("); \t\r\n")
    return text if _JSON.match(text) else None


def json_tables(source: Source, text: str) -> list[Table]:
    with source.within_nesting():
        document = _parse(source, text)
        if isinstance(document, dict):  # ASP.NET sends {"d": "[...]"}
            for key, value in document.items():
                if isinstance(value, str) and _JSON.match(value):
                    with suppress(InputError):
                        document[key] = _parse(source, value)
        return tree_tables(source, document)


def _parse(source: Source, text: str) -> Any:
    def record(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(fields := dict(pairs)) < len(pairs):
            [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
            raise source.error(f"an object has the key {key[:40]!r} twice.")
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
