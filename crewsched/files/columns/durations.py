"""Works out what a column of durations means, or says why that is in doubt."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from statistics import median

from crewsched.files import cells
from crewsched.files.cells.moments import is_date
from crewsched.files.columns.names import is_clock_time, likeness, minutes_per_unit, says_out
from crewsched.files.columns.reader import Parser, Reader
from crewsched.files.columns.words import words
from crewsched.files.options import DURATION_UNITS
from crewsched.files.table import Row

_LOOKS_LIKE_HOURS = 24
_TIME_OF_DAY = re.compile(r"([01]?\d|2[0-3]):[0-5]\d(:00)?")
_MORNING = 7  # most repairs take fewer hours than this, and most times of day have more
_DAYS_FIRST = re.compile(r"\bd+:h+:m+\b", re.IGNORECASE)


def find_repair_times(reader: Reader) -> None:
    """Whatever its name, a column of dates holds none, and nor does one with no number in it."""
    table, usable = reader.table, []
    for column in reader.candidates("repair_minutes"):
        name = table.header[column]
        texts = [text for text in table.filled(column) if not cells.is_blank(text)]
        if name != "repair_minutes" and texts:
            if any(map(is_date, texts[:200])):
                continue
            # A live feed says how long the power has been off, and not how long a repair takes.
            is_elapsed = table.is_feed and _may_be_elapsed(name, table.header)
            if is_elapsed or not any(any(map(str.isdigit, text)) for text in texts):
                reader.warn_of_rival("repair_minutes", name)
                continue
        usable.append(column)
    reader.settle("repair_minutes", usable)


def spelled_out(reader: Reader, field: str, rows: list[Row]) -> list[Row]:
    """`rows`, with each duration whole in its own cell if it relied on another or the header."""
    if field not in reader.columns or not (spell := _speller(reader, field, rows)):
        return rows
    column = reader.columns[field]
    return [row.with_cell(column, spell(row, row.cell(column))) for row in rows]


def _speller(reader: Reader, field: str, rows: list[Row]) -> Callable[[Row, str], str] | None:
    name = reader.name_of(field)
    if _DAYS_FIRST.search(name):
        return lambda _, text: re.sub(r"^(\d+):(\d+):(\d+)$", r"\1d \2h \3m", text)
    for other, other_name in reader.unused_columns().items():
        texts = [text for row in rows if (text := row.cell(other))]
        if words(other_name) & {"unit", "units", "uom"} and all(map(minutes_per_unit, texts)):
            return partial(_with_unit, other)
        if (
            likeness(field, other_name)
            and (minutes_per_unit(other_name), minutes_per_unit(name)) == (60, 1)
            and all(map(str.isdecimal, texts))
            and any(text.strip("0") for text in texts)
            and all(re.fullmatch(r"[0-5]?\d|", reader.text(row, field)) for row in rows)
        ):
            reader.warn(f"columns {other_name} and {name} were added together.")
            return partial(_with_hours, other)
    return None


def _with_unit(column: int, row: Row, text: str) -> str:
    return f"{text} {row.cell(column)}".strip() if text[-1:].isdigit() else text


def _with_hours(column: int, row: Row, text: str) -> str:
    return f"{row.cell(column)}h {text}" if row.cell(column) else text


def duration_parser(reader: Reader, field: str, rows: Sequence[Row], unit: str | None) -> Parser:
    """`unit` is the user's word for bare numbers, which also settles that these are durations."""
    name, texts = reader.name_of(field), [text for row in rows if (text := reader.text(row, field))]
    stated, in_header = DURATION_UNITS.get(unit or ""), minutes_per_unit(name)
    if is_clock_time(name):
        reader.complain("a restoration time is a clock time, not a duration.", None, field)
    elif not (stated or in_header) and (doubt := _doubt(name, texts)):
        reader.complain(doubt, None, field)
    if stated and in_header and stated != in_header:
        reader.warn(f"column {name} was read in {unit}, whatever its name says.")
    if _may_be_elapsed(name, reader.table.header):
        reader.warn(
            f"column {name} was read as repair time. "
            "Check that it is not time since the outage began."
        )
    return partial(reader.minutes, unit_minutes=stated or in_header or 1)


def _doubt(name: str, texts: list[str]) -> str | None:
    if (
        texts
        and "time" in words(name)
        and all(map(_TIME_OF_DAY.fullmatch, texts))
        and median(int(text.partition(":")[0]) for text in texts) >= _MORNING
    ):
        return (
            "these look like times of day. Ignore the column (--column repair_minutes=), "
            "or say that they are hours (--duration-unit hours)."
        )
    numbers = (text.replace(",", ".") for text in texts)
    if bare := [float(text) for text in numbers if text.replace(".", "", 1).isdecimal()]:
        has_fractions = not all(map(float.is_integer, bare))
        if 0 < (median(bare) if has_fractions else max(bare)) <= _LOOKS_LIKE_HOURS:
            return "these could be hours or minutes. Say which (--duration-unit)."
    return None


def _may_be_elapsed(name: str, header: Sequence[str]) -> bool:
    if not name or words(name) & {"repair", "est", "estimate", "estimated", "actual"}:
        return False
    return (
        "outage" in words(name) or says_out(name) or any(likeness("off_since", n) for n in header)
    )
