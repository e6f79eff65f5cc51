"""The rules that have changed between formats. A stored entry keeps those of its own."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Rules:
    """By default, today's."""

    needs_are_lists: bool = True  # otherwise a|b is the name of one skill
