"""Tells a table's totals and footnotes from its data."""

import math
import re
from contextlib import suppress

from crewsched.files import cells
from crewsched.files.table import Row, Table

_TOTAL = re.compile(r"((grand |sub-?)?totals?|sum|count|average|avg|mean)\b")
_NAMED_TOTAL = re.compile(r".* (sub-?)?totals?")  # as in "North total"


def is_summary(row: Row, table: Table, has_data: bool) -> bool:
    """Whether a row is a total. A plain "Total" counts even beside a position."""
    texts = (cell.casefold().rstrip(":") for cell in row.cells if cell)
    if has_data:
        return bool(_TOTAL.fullmatch(next(texts)))
    first, *others = texts
    is_footnote = not others and first.count(" ") > 1
    labelled = _TOTAL.match(first) or _NAMED_TOTAL.fullmatch(first)
    return is_footnote or any((labelled, *map(_TOTAL.fullmatch, others))) or _adds_up(row, table)


def _adds_up(row: Row, table: Table) -> bool:
    """Whether this is the last row, and each cell that it fills is the sum of its column."""

    def value(text: str) -> float:
        return cells.number(text or "0", table.decimal_comma)

    if row is table.rows[-1] and len(above := table.rows[:-1]) > 1:
        with suppress(ValueError):
            return all(
                math.isclose(value(text), sum(value(other.cell(column)) for other in above))
                for column, text in enumerate(row.cells)
                if text
            )
    return False
