"""What a file says of a fault beyond what planning needs: its town, its times, and all the rest."""

from collections.abc import Callable, Sequence
from typing import Any

from crewsched.files import cells
from crewsched.files.cells.moments import (
    DATE_ORDERS,
    has_time_of_day,
    is_date,
    moment,
    possible_orders,
)
from crewsched.files.cells.positions import is_unmistakable
from crewsched.files.columns.reader import Reader
from crewsched.files.columns.words import words
from crewsched.files.options import PLANNING_FIELDS
from crewsched.files.table import Row, Table
from crewsched.model.fault import TEXT_FACTS, TIME_FACTS

_SAMPLE = 200  # cells, by which a column is judged


def find_facts(reader: Reader, fields: Sequence[str]) -> None:
    """No plan depends on these, so the first of several likely columns will do."""
    table = reader.table
    for field in fields:
        for column in reader.candidates(field):
            texts = table.filled(column)[:_SAMPLE]
            if field in TIME_FACTS:
                fits = any(map(is_date, texts))
            else:
                fits = field == "feeder" or any(not text.isdecimal() for text in texts)
            if fits and texts:
                reader.columns[field] = column
                break


def is_date_order_in_doubt(reader: Reader) -> bool:
    matters = any(
        len(possible_orders(text)) > 1 for field in TIME_FACTS for text in reader.texts(field)
    )
    return matters and _date_order(reader.table) is None


def fact_reader(reader: Reader, date_order: str | None) -> Callable[[Row], dict[str, Any]]:
    """Gives a row's facts and details, as fields of a `Fault`."""
    if date_order is None and is_date_order_in_doubt(reader):
        reader.warn(
            "its dates could be day first or month first, so they are kept only as text. "
            f"Say which (--date-order {' or '.join(DATE_ORDERS)})."
        )
    order = date_order or (
        _date_order(reader.table) if reader.columns.keys() & TIME_FACTS else None
    )
    details = detail_columns(reader)
    texts = {field: reader.columns[field] for field in TEXT_FACTS if field in reader.columns}
    times = {field: _time_columns(reader, field) for field in TIME_FACTS if field in reader.columns}

    def facts(row: Row) -> dict[str, Any]:
        stated = {field: row.cell(column) for field, column in texts.items()}
        return {
            **{field: text for field, text in stated.items() if not cells.is_blank(text)},
            **{f: moment(" ".join(map(row.cell, columns)), order) for f, columns in times.items()},
            "details": {name: text for name, c in details.items() if (text := row.cell(c))},
        }

    return facts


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
