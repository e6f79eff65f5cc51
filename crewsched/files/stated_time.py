"""When an export says that it was made."""

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, datetime

import msgspec

from crewsched.files.cells.moments import moment
from crewsched.files.source import Source

_WHEN = "(at|on|date|time|stamp|utc)*"
_MADE = re.compile(
    rf"{_WHEN}(last|data|file|feed)*(updated?|modified|refresh(ed)?|generated|published|asof){_WHEN}"
    r"|timestamp(utc)?"
)
_HEADINGS = ("meta", "metadata", "info", "header", "summary", "properties")
_LONGEST = 100


def stated_time(source: Source) -> datetime | None:
    """From a field such as `lastUpdated` at the top of a JSON export, and never from a record's.

    It only puts exports in order, so a time with no zone is as good as any.
    """
    for name, raw in _fields(source.content.removeprefix(b"\xef\xbb\xbf")):
        if _MADE.fullmatch(re.sub(r"[\W_]", "", name.lower())) and len(raw) <= _LONGEST:
            value = msgspec.json.decode(raw)
            if isinstance(value, str | int) and (found := moment(str(value))):
                return found if found.tzinfo else found.replace(tzinfo=UTC)
    return None


def _fields(content: bytes | msgspec.Raw, *, top: bool = True) -> Iterator[tuple[str, msgspec.Raw]]:
    fields: dict[str, msgspec.Raw] = {}
    with suppress(msgspec.DecodeError, UnicodeDecodeError, RecursionError):
        fields = msgspec.json.decode(content, type=dict[str, msgspec.Raw])
    yield from fields.items()
    for name, raw in fields.items():
        if top and name.lower() in _HEADINGS:
            yield from _fields(raw, top=False)
