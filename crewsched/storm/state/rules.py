"""The rules that have changed between formats. A stored entry keeps those of its own."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Rules:
    """By default, today's."""

    needs_are_lists: bool = True  # otherwise a|b is the name of one skill
    keeps_work: bool = True  # whenever a crew leaves a repair, and not only when it is pulled
    keeps_restorations: bool = True  # otherwise a later change of links can move them
    orders_reports: bool = True  # otherwise the last to come wins
    keeps_shift_hours: bool = True  # when the clocks change
