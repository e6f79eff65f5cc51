"""Numbers and lists as people read them."""

from collections.abc import Sequence


def duration_label(minutes: int) -> str:
    """Such as "45 min", "2 h" or "62 h 31 min"."""
    hours, rest = divmod(minutes, 60)
    if not hours:
        return f"{rest} min"
    return f"{hours:,} h {rest} min" if rest else f"{hours:,} h"


def count_label(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def first_few(items: Sequence[object], most: int = 20) -> str:
    """For messages, such as "2, 5 and 30 more"."""
    shown = ", ".join(map(str, items[:most]))
    return shown if len(items) <= most else f"{shown} and {len(items) - most:,} more"


def shift_label(minutes_later: int) -> str:
    if not minutes_later:
        return "as before"
    return f"{duration_label(abs(minutes_later))} {'later' if minutes_later > 0 else 'sooner'}"
