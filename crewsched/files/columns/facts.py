"""What a file says of a fault beyond what planning needs: its town, its times, and all the rest."""

import re
from collections.abc import Callable, Sequence
from datetime import datetime
from typing import Any

from crewsched.files import cells
from crewsched.files.cells.moments import (
    DATE_ORDERS,
    Setting,
    has_time_of_day,
    is_date,
    is_day_number,
    moment,
    possible_orders,
    zone_letters,
)
from crewsched.files.cells.positions import is_unmistakable
from crewsched.files.columns.reader import Reader
from crewsched.files.columns.words import words
from crewsched.files.options import PLANNING_FIELDS
from crewsched.files.table import Row, Table
from crewsched.model import count_label, first_few
from crewsched.model.fault import TEXT_FACTS, TIME_FACTS

_SAMPLE = 200  # cells, by which a column is judged
_NO_TIME = re.compile(r"\D*$|0001-|1900-|1970-|0$")

_Times = dict[int, tuple[str, datetime | None]]  # by row: as written, and as read


def find_facts(reader: Reader, fields: Sequence[str]) -> None:
    """No plan depends on these, so of several likely columns the fullest, or the first, will do."""
    table = reader.table

    def fits(field: str, column: int) -> bool:
        texts = table.filled(column)[:_SAMPLE]
        if field in TIME_FACTS:
            return any(map(is_date, texts)) or (bool(texts) and all(map(is_day_number, texts)))
        return any(field in ("feeder", "line_id") or not text.isdecimal() for text in texts)

    for field in fields:
        fitting = [column for column in reader.candidates(field) if fits(field, column)]
        well_filled = (c for c in fitting if 2 * len(table.filled(c)) >= len(table.rows))
        if fitting:
            reader.columns[field] = next(well_filled, fitting[0])


def is_date_order_in_doubt(reader: Reader) -> bool:
    matters = any(
        len(possible_orders(text)) > 1 for field in TIME_FACTS for text in reader.texts(field)
    )
    return matters and _date_order(reader.table) is None


def fact_reader(
    reader: Reader, date_order: str | None, setting: Setting
) -> Callable[[Row], dict[str, Any]]:
    """Gives a row's facts and details, as fields of a `Fault`."""
    if in_doubt := date_order is None and is_date_order_in_doubt(reader):
        reader.warn(
            "its dates could be day first or month first, so they are kept only as text. "
            f"Say which (--date-order {' or '.join(DATE_ORDERS)})."
        )
    order = date_order or (
        _date_order(reader.table) if reader.columns.keys() & TIME_FACTS else None
    )
    details = detail_columns(reader)
    texts = {field: reader.columns[field] for field in TEXT_FACTS if field in reader.columns}
    times = {f: _times(reader, f, order, setting) for f in TIME_FACTS if f in reader.columns}
    for field, read in times.items():
        _check_times(reader, field, read, quietly=in_doubt)

    def facts(row: Row) -> dict[str, Any]:
        stated = {field: row.cell(column) for field, column in texts.items()}
        return {
            **{field: text for field, text in stated.items() if not cells.is_blank(text)},
            **{field: read[row.number][1] for field, read in times.items()},
            "details": {name: text for name, c in details.items() if (text := row.cell(c))},
        }

    return facts


def _times(reader: Reader, field: str, order: str | None, setting: Setting) -> _Times:
    columns = _time_columns(reader, field)
    texts = ((row.number, " ".join(map(row.cell, columns)).strip()) for row in reader.table.rows)
    return {number: (text, moment(text, order, setting)) for number, text in texts}


def _check_times(reader: Reader, field: str, times: _Times, *, quietly: bool) -> None:
    """A column from which no time was read is then not said to have been read."""
    name, read = reader.name_of(field), [(text, time) for text, time in times.values() if time]
    # Such words as "Assessing", and the year 1, are how feeds say that there is none.
    unread = (text for text, time in times.values() if not time and not _NO_TIME.match(text))
    if (dropped := list(unread)) and not quietly:
        reader.warn(
            f"column {name} has {count_label(len(dropped), 'time')} that cannot be read, such as "
            f"{cells.quoted(dropped[0])}. They are kept only as text."
        )
    if letters := {zone_letters(text) for text, time in read if not time.tzinfo} - {""}:
        reader.warn(
            f"column {name} names the zone {first_few(sorted(letters))}, which is not in use near "
            "the faults. Its times were read as in the storm's zone."
        )
    if not read:
        del reader.columns[field]


def detail_columns(reader: Reader) -> dict[str, int]:
    """Every column that planning does not read, apart from outlines, each by a name of its own."""
    table, columns = reader.table, dict[str, int]()
    used = {reader.columns.get(field) for field in PLANNING_FIELDS} | table.derived
    for column, name in enumerate(table.header):
        if column not in used and not is_unmistakable(next(iter(table.filled(column)), "")):
            columns[name if name and name not in columns else f"{name} ({column + 1})".strip()] = (
                column
            )
    return columns


def _date_order(table: Table) -> str | None:
    """Any date in the file can settle it for all the others."""
    dated = (c for c in range(len(table.header[:200])) if any(map(is_date, table.filled(c)[:20])))
    allowed = {frozenset(possible_orders(text)) for c in dated for text in set(table.filled(c))}
    settled = {order for orders in allowed if len(orders) == 1 for order in orders}
    return settled.pop() if len(settled) == 1 else None


def _time_columns(reader: Reader, field: str) -> list[int]:
    """With the next column, if this one has the date and that one the time of day."""
    table, column = reader.table, reader.columns[field]
    if column + 1 < len(table.header) and "time" in words(table.header[column + 1]):
        dates, times = (table.filled(each)[:_SAMPLE] for each in (column, column + 1))
        only_times = all(has_time_of_day(text) and not is_date(text) for text in times)
        if times and only_times and not any(map(has_time_of_day, dates)):
            return [column, column + 1]
    return [column]
