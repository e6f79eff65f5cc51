"""Reads a date with its time of day: ISO, epoch, and US and European spellings."""

import re
import warnings
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from functools import lru_cache
from typing import NamedTuple

from crewsched.files.cells.zones import offset_of
from crewsched.model.place import Place

DATE_ORDERS = ("dmy", "mdy")
_EPOCH = re.compile(r"(?:/Date\()?([1-3]\d{9})(\d{3}|\.\d+)?(?:\.0)?(?:[-+]\d{4})?(?:\)/)?")
_NUMERIC_DATE = re.compile(r"(?<![\d:./-])(\d{1,2})([-/.])(\d{1,2})\2(\d{4}|\d{2})(?![\d:])")
_DAY_AND_MONTH = re.compile(r"(?<![\d:./-])\d{1,2}/\d{1,2}(?![\d/])")
_YEAR_FIRST = re.compile(r"\d{4}[-/.]\d\d?[-/.]\d\d?(?![\d-])")
_NAMED_MONTH = re.compile(r"jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec", re.IGNORECASE)
_TIME_OF_DAY = re.compile(r"\d:\d\d|\d ?[ap]\.?m\b", re.IGNORECASE)
_PROSE = re.compile(r"^(before|by|around|about|approx\w*\.?|since|until) | \(.*\)$", re.IGNORECASE)
_AFTER_GMT = re.compile(r"\b(?:GMT|UTC) ?(?=[-+]\d)")  # which dateutil would read as its opposite
_ZONE_LETTERS = re.compile(r"(?<=[\dM.] )(?!AM|PM|UTC|GMT)[A-Z]{2,4}T$")
_DAY_NUMBER, _DAY_ZERO = re.compile(r"[3-6]\d{4}([.,]\d+)?"), datetime(1899, 12, 30)
_YEARS, _NO_YEAR = range(1990, 2100), 1904  # outside the first, a date stands for none
_LONGEST = 80


class Setting(NamedTuple):
    """When and where a storm is, for a time that lacks a year or names its zone by letters."""

    time: datetime
    place: Place | None = None


def is_date(text: str) -> bool:
    """Whether it is a date in any spelling, with or without a time."""
    if len(text) > _LONGEST:
        return False
    if _EPOCH.fullmatch(text) or _YEAR_FIRST.match(text) or _NUMERIC_DATE.search(text):
        return True
    return has_time_of_day(text) and bool(_NAMED_MONTH.search(text) or _DAY_AND_MONTH.search(text))


def is_day_number(text: str) -> bool:
    """Whether it could be a date as a spreadsheet counts them."""
    return bool(_DAY_NUMBER.fullmatch(text))


def has_time_of_day(text: str) -> bool:
    return bool(_TIME_OF_DAY.search(text[:_LONGEST]))


def possible_orders(text: str) -> set[str]:
    """The orders of day and month that this text allows, if that matters to it; else none."""
    if not (date := _NUMERIC_DATE.search(text[:_LONGEST])) or int(date[1]) == int(date[3]):
        return set()
    if date[2] == "." or int(date[1]) > 12:
        return {"dmy"}
    return {"mdy"} if int(date[3]) > 12 else set(DATE_ORDERS)


def zone_letters(text: str) -> str:
    return found[0] if text.endswith("T") and (found := _ZONE_LETTERS.search(text)) else ""


@lru_cache(maxsize=4096)
def moment(text: str, order: str | None = None, setting: Setting | None = None) -> datetime | None:
    """None unless it is a whole date and time. With no zone, it is a time in the storm's own.

    Only with a `setting` is it read with no year, or as a spreadsheet's number.
    """
    if setting and is_day_number(text):
        return _DAY_ZERO + timedelta(minutes=round(float(text.replace(",", ".")) * 24 * 60))
    if not is_date(text):
        return None
    if epoch := _EPOCH.fullmatch(text):
        return datetime.fromtimestamp(int(epoch[1]), UTC)
    orders = possible_orders(text)
    if not has_time_of_day(text) or (len(orders) > 1 and order is None):
        return None
    with suppress(ValueError):
        return _if_likely(datetime.fromisoformat(text))
    found = _parsed(text, (order if len(orders) > 1 else min(orders, default="")) == "dmy", setting)
    if found and found.year == _NO_YEAR and setting:
        readings = (_parsed(text, day_first, setting) for day_first in (False, True))
        found = _nearest([reading for reading in readings if reading], setting.time)
    return _if_likely(found) if found else None


def _if_likely(found: datetime) -> datetime | None:
    return found.replace(microsecond=0) if found.year in _YEARS else None


def _nearest(readings: list[datetime], near: datetime) -> datetime | None:
    dated = []
    for reading in readings:
        for year in (near.year - 1, near.year, near.year + 1):
            with suppress(ValueError):  # 29 February
                dated.append(reading.replace(year=year))
    return min(
        dated,
        key=lambda each: abs(each.replace(tzinfo=None) - near.replace(tzinfo=None)),
        default=None,
    )


def _parsed(text: str, day_first: bool, setting: Setting | None) -> datetime | None:
    from dateutil import parser

    def zone(letters: str | None, offset: int | None) -> int | None:
        if offset is not None or not letters:
            return offset
        if letters in ("UTC", "GMT", "Z"):
            return 0
        known = (
            offset_of(letters, setting.place, setting.time.year)
            if setting and setting.place
            else None
        )
        return None if known is None else round(known.total_seconds())

    plain, default = _AFTER_GMT.sub("", _PROSE.sub("", text)), datetime(_NO_YEAR, 1, 1)
    try:
        with warnings.catch_warnings(action="ignore"):
            found: datetime = parser.parse(plain, default=default, dayfirst=day_first, tzinfos=zone)
            found.utcoffset()
    except (ValueError, ArithmeticError):
        return None
    return found
