"""Rows that share an id: several polls in one file, or several parts of one outage."""

from collections import defaultdict
from dataclasses import replace

from crewsched.files.cells.moments import is_date
from crewsched.files.columns import words as w
from crewsched.files.columns.reader import Reader
from crewsched.files.columns.words import words
from crewsched.files.options import POSITION_FIELDS
from crewsched.files.table import Row, Table


def last_poll(table: Table) -> Table:
    """A scraper may append each poll to one file, with the time at which it was fetched."""
    for column, name in enumerate(table.header[:200]):
        times = table.filled(column) if words(name) & w.POLLED else ()
        if len(times) == len(table.rows) > 0 and is_date(times[0]):
            polls = list(dict.fromkeys(times))
            if 1 < len(polls) <= len(times) / 2 or (len(polls) > 1 and _has_repeats(table, column)):
                last = max(polls[0], polls[-1]) if polls[0][:4].isdecimal() else polls[-1]
                rows = [row for row in table.rows if row.cell(column) == last]
                return replace(table, rows=rows).remarking(
                    f"{table.origin}: by column {name}, it has {len(polls):,} polls. "
                    f"Only the last was read, of {last}."
                )
    return table


def _has_repeats(table: Table, time_column: int) -> bool:
    """Whether some row comes again at another time, and so they were not fetched one by one."""
    return len({tuple(row.with_cell(time_column, "").cells) for row in table.rows}) < len(
        table.rows
    )


def are_parts(reader: Reader) -> bool:
    """Whether rows that share an id agree on the position and the count, and differ in another."""
    fields = (*POSITION_FIELDS, "customers", "repair_minutes")
    groups = _repeated(reader)
    return bool(groups) and all(
        len({tuple(reader.text(row, field) for field in fields) for row in rows}) == 1
        and len({tuple(row.cells) for row in rows}) > 1
        for rows in groups
    )


def may_be_different_faults(reader: Reader) -> bool:
    """Whether no rows that share an id share a position too."""
    return all(
        len({tuple(reader.text(row, field) for field in POSITION_FIELDS) for row in rows})
        == len(rows)
        for rows in _repeated(reader)
    )


def _repeated(reader: Reader) -> list[list[Row]]:
    groups = defaultdict(list)
    for row in reader.table.rows:
        groups[reader.text(row, "fault_id")].append(row)
    return [rows for id_, rows in groups.items() if id_ and len(rows) > 1]
