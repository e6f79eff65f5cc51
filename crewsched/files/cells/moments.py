"""Reads a date with its time of day: ISO, epoch, and US and European spellings."""

import re
import warnings
from datetime import UTC, datetime
from functools import lru_cache

DATE_ORDERS = ("dmy", "mdy")
_EPOCH = re.compile(r"(?:/Date\()?([1-3]\d{9})(\d{3}|\.\d+)?(?:\.0)?(?:[-+]\d{4})?(?:\)/)?")
_NUMERIC_DATE = re.compile(r"(?<![\d:./-])(\d{1,2})([-/.])(\d{1,2})\2(\d{4}|\d{2})(?![\d:])")
_YEAR_FIRST = re.compile(r"\d{4}[-/.]\d\d?[-/.]\d\d?")
_NAMED_MONTH = re.compile(r"jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec", re.IGNORECASE)
_TIME_OF_DAY = re.compile(r"\d:\d\d|\d ?[ap]\.?m\b", re.IGNORECASE)
_YEARS = range(1990, 2100)  # outside these, a date stands for none
_LONGEST = 60


def is_date(text: str) -> bool:
    """Whether it is a date in any spelling, with or without a time."""
    if len(text) > _LONGEST:
        return False
    named = _NAMED_MONTH.search(text) and _TIME_OF_DAY.search(text)
    return bool(
        named or _EPOCH.fullmatch(text) or _YEAR_FIRST.match(text) or _NUMERIC_DATE.search(text)
    )


def has_time_of_day(text: str) -> bool:
    return bool(_TIME_OF_DAY.search(text[:_LONGEST]))


def possible_orders(text: str) -> set[str]:
    """The orders of day and month that this text allows, if that matters to it; else none."""
    if not (date := _NUMERIC_DATE.search(text[:_LONGEST])) or int(date[1]) == int(date[3]):
        return set()
    if date[2] == "." or int(date[1]) > 12:
        return {"dmy"}
    return {"mdy"} if int(date[3]) > 12 else set(DATE_ORDERS)


@lru_cache(maxsize=4096)
def moment(text: str, order: str | None = None) -> datetime | None:
    """None unless it is a whole date and time. With no zone, it is a time in the storm's own."""
    if not is_date(text):
        return None
    if epoch := _EPOCH.fullmatch(text):
        return datetime.fromtimestamp(int(epoch[1]), UTC)
    orders = possible_orders(text)
    if not has_time_of_day(text) or (len(orders) > 1 and order is None):
        return None
    try:
        found = datetime.fromisoformat(text)
    except ValueError:
        parsed = _parsed(
            text, day_first=(order if len(orders) > 1 else min(orders, default="")) == "dmy"
        )
        if parsed is None:
            return None
        found = parsed
    return found.replace(microsecond=0) if found.year in _YEARS else None


def _parsed(text: str, *, day_first: bool) -> datetime | None:
    from dateutil import parser

    try:
        with warnings.catch_warnings(action="ignore"):
            # With no year of its own, it gets one that is then refused.
            found: datetime = parser.parse(
                text, default=datetime(1904, 1, 1), dayfirst=day_first, tzinfos=_zone
            )
            found.utcoffset()
    except (ValueError, ArithmeticError):
        return None
    return found


def _zone(name: str | None, offset: int | None) -> int | None:
    """A name such as CST means different things in different countries, so it is passed over."""
    return 0 if offset is None and name in ("UTC", "GMT", "Z") else offset
