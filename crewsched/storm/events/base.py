"""What every event has."""

from collections.abc import Iterable
from typing import ClassVar

import msgspec

from crewsched.storm.state import Storm

EVERYTHING = "*"


class Event(msgspec.Struct, frozen=True, tag_field="kind", forbid_unknown_fields=True):
    """One change to a storm.

    Stored as JSON under its tag. Tags, fields and their meaning are the storage format.
    """

    keeps_bound: ClassVar[bool] = False  # whether the last plan's lower bound still holds after it

    @property
    def decides(self) -> bool:
        """Whether a person is saying who does what. No adjustment then second-guesses it."""
        return False

    @property
    def newcomers(self) -> int:
        """How many crews it brings."""
        return 0

    def apply(self, storm: Storm) -> None:
        """Change `storm`, or raise InputError."""
        raise NotImplementedError

    def describe(self) -> str:
        raise NotImplementedError

    def remarks(self) -> Iterable[tuple[str, str]]:
        """What it says of some tickets, by their ids, to be kept with them."""
        return ()

    def subjects(self) -> tuple[str, ...]:
        """Two events that share a subject conflict, unless one was made in sight of the other."""
        raise NotImplementedError
