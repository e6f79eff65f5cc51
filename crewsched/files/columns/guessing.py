"""Settles which column of a fault list holds each field."""

from crewsched.files.columns.customers import find_customers
from crewsched.files.columns.durations import find_repair_times
from crewsched.files.columns.facts import find_facts
from crewsched.files.columns.ids import find_ids
from crewsched.files.columns.positions import find_position
from crewsched.files.columns.reader import Reader
from crewsched.files.options import ReadOptions
from crewsched.files.table import Table
from crewsched.model.fault import TEXT_FACTS, TIME_FACTS

_BY_NAME_ALONE = (
    "lat",
    "lon",
    "priority",
    "needs",
    "upstream",
    "reported_minute",
    "notes",
    "after",
    "due_minute",
)
_BY_VALUES_TOO = {
    "fault_id": find_ids,
    "customers": find_customers,
    "repair_minutes": find_repair_times,
}


def fault_reader(table: Table, options: ReadOptions) -> Reader:
    chosen = options.columns
    reader = Reader(table, _BY_NAME_ALONE, chosen)
    if "priority" not in chosen:
        _doubt_priority(reader)
    if "after" not in chosen:
        _doubt_after(reader)
    find_position(reader, may_guess=not ("position" in chosen or chosen.get("lat")))
    for field, find in _BY_VALUES_TOO.items():
        if field not in chosen:
            find(reader)
    find_facts(reader, [field for field in (*TEXT_FACTS, *TIME_FACTS) if field not in chosen])
    return reader


def _doubt_after(reader: Reader) -> None:
    """So plain a word may head something else, such as a photograph: then it names no row."""
    if (column := reader.columns.get("after")) is not None and reader.name_of("after") != "after":
        elsewhere = {
            text for row in reader.table.rows for c, text in enumerate(row.cells) if c != column
        }
        if elsewhere.isdisjoint(reader.texts("after")):
            del reader.columns["after"]


def _doubt_priority(reader: Reader) -> None:
    """A feed's own scale, such as 1 to 8, is not ours."""
    levels = set(reader.texts("priority"))
    if reader.table.is_feed and all(map(str.isdecimal, levels)) and levels - {"1", "2", "3"}:
        del reader.columns["priority"]
