"""Reads the tables of known minutes: travel, and true repair times."""

import re
from collections import Counter
from collections.abc import Collection, Sequence

import numpy as np

from crewsched.files.cells import quoted
from crewsched.files.columns.durations import duration_parser
from crewsched.files.columns.names import minutes_per_unit
from crewsched.files.columns.reader import Parser, Reader
from crewsched.files.table import Row, Table
from crewsched.model import Center, Fault, TravelTable, first_few
from crewsched.model.errors import MAX_MINUTES
from crewsched.model.travel import NO_WAY

_NINES = re.compile(r"9{5,}([.,]0+)?")  # how programs write that there is no way


def read_travel(table: Table, centers: Sequence[Center], faults: Sequence[Fault]) -> TravelTable:
    """The table of drives. Rows and columns for other places are ignored."""
    reader = Reader(table, ())
    ids = [center.center_id for center in centers] + [fault.fault_id for fault in faults]
    for id_ in (id_ for id_, uses in Counter(ids).items() if uses > 1):
        reader.complain(f"{quoted(id_)} is both a center and a fault. Rename one of them.")
    rows = list(reader.rows())
    row_of = _index(reader, "row", ids, [row.cells[0] for row in rows])
    column_of = _index(reader, "column", ids, table.header[1:])
    reader.raise_problems()
    columns = [1 + column_of[id_] for id_ in ids]
    minutes = np.array([_travel_row(reader, rows[row_of[id_]], columns) for id_ in ids], np.int32)
    reader.raise_problems()
    keys = (*(center.place.key for center in centers), *(fault.place.key for fault in faults))
    return TravelTable(keys, keys, minutes)


def _index(reader: Reader, kind: str, ids: Sequence[str], labels: Sequence[str]) -> dict[str, int]:
    uses = Counter(labels)
    for verb, wrong in (("no", 0), ("more than one", 2)):
        if found := [id_ for id_ in ids if min(uses[id_], 2) == wrong]:
            reader.complain(f"there is {verb} {kind} for {first_few(found)}.")
    return {label: index for index, label in enumerate(labels)}


def _travel_row(reader: Reader, row: Row, columns: Sequence[int]) -> list[int]:
    minutes = []
    for column in columns:
        text, name = row.cell(column), reader.table.header[column]
        try:
            if name == row.cells[0]:  # often left empty, or a dash
                text = "0"
            if not text or _NINES.fullmatch(text):
                minutes.append(NO_WAY)
                continue
            value = int(text) if len(text) < 7 and text.isdecimal() else reader.minutes(text)
            if value > MAX_MINUTES:
                raise ValueError(f"{quoted(text)} is more than {MAX_MINUTES:,} minutes")
        except ValueError as error:
            value = 0
            if len(reader.problems) < 1000:  # a matrix can have millions of bad cells
                reader.complain(f"{error}.", row, name)
        minutes.append(value)
    return minutes


def read_actuals(
    table: Table, warnings: list[str], fault_ids: Collection[str], unit: str | None
) -> tuple[dict[str, int], dict[str, int]]:
    """True repair times, and the minutes at which tickets clear. A row may have either."""
    reader = Reader(table, ("fault_id", "actual_minutes", "clears_minute"), warnings=warnings)
    reader.require("fault_id", "actual_minutes")
    reader.raise_problems()
    rows = list(reader.rows("actual_minutes", "clears_minute"))
    reader.check_unique("fault_id", rows)
    # The unit given for the estimates must not override one that this header names.
    unit = None if minutes_per_unit(reader.name_of("actual_minutes")) else unit
    parsers: dict[str, Parser] = {
        "fault_id": str,
        "actual_minutes": duration_parser(reader, "actual_minutes", rows, unit),
        "clears_minute": reader.whole,
    }
    found: dict[str, dict[str, int]] = {"actual_minutes": {}, "clears_minute": {}}
    for row in rows:
        if (values := reader.values(row, parsers)) is None:
            continue
        needed = "clears_minute" if "clears_minute" in values else "actual_minutes"
        if not reader.has_all(row, values, "fault_id", needed):
            continue
        if values["fault_id"] not in fault_ids:
            reader.complain(f"there is no fault {quoted(values['fault_id'])}.", row, "fault_id")
        for field in found.keys() & values.keys():
            if not 0 <= values[field] <= MAX_MINUTES:
                reader.complain(f"it must be from 0 to {MAX_MINUTES:,} minutes.", row, field)
            found[field][values["fault_id"]] = values[field]
    reader.raise_problems()
    return found["actual_minutes"], found["clears_minute"]
