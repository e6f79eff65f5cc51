"""What every source of exports hands over."""

from collections.abc import Iterator
from typing import NamedTuple, Protocol

from crewsched.files.source import Source
from crewsched.storm.state.origin import Edition

Cursor = dict[str, str]
"""A source's note of how far it has been followed. It is stored, so it holds no secret."""


class Delivery(NamedTuple):
    source: Source
    edition: Edition
    cursor: Cursor  # once this export has been dealt with
    partial: bool = False  # whether it may lack faults that are still out


class FeedSource(Protocol):
    @property
    def identity(self) -> str:
        """The same for the same source, whatever its credentials."""

    def deliveries(self, cursor: Cursor, last: Edition) -> Iterator[Delivery]:
        """The exports after `cursor`, oldest first; `last` is the storm's. Raises InputError."""

    def redacted(self, message: str) -> str:
        """Without anything that only whoever runs the server may know."""
