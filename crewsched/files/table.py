"""What every file format is read into: a header, and numbered rows of text."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from crewsched.files.columns.names import header_likeness
from crewsched.files.source import MAX_CELLS, MAX_COLUMNS, MAX_ROWS, Source

TITLE_ROWS = 40  # how far down a header is looked for
_DECIMAL_COMMA = re.compile(r"-?\d+,(\d{1,2}|\d{4,})")


class Row(NamedTuple):
    """`number` is the one that the user's editor or spreadsheet shows."""

    number: int
    cells: Sequence[str]

    def cell(self, column: int | None) -> str:
        return self.cells[column] if column is not None and column < len(self.cells) else ""

    def with_cell(self, column: int, text: str) -> "Row":
        before = [self.cell(earlier) for earlier in range(column)]
        return Row(self.number, [*before, text, *self.cells[column + 1 :]])


@dataclass(frozen=True)
class Table:
    """`title` is a sheet's name, a JSON key or the file's stem. `origin` begins each message."""

    title: str
    origin: str
    header: Sequence[str]
    rows: Sequence[Row]
    row_word: str = "row"
    remarks: tuple[str, ...] = ()

    @cached_property
    def decimal_comma(self) -> bool:
        cells = (cell for row in self.rows[:200] for cell in row.cells[:200])
        return any(map(_DECIMAL_COMMA.fullmatch, cells))


def filled_rows(source: Source, rows: Iterable[tuple[int, Iterable[str]]]) -> list[Row]:
    """Trims the cells, drops what is empty, and stops as soon as a limit is passed."""
    filled: list[Row] = []
    cell_count = 0
    for number, raw in rows:
        cells = [cell.strip().strip("\u200b\ufeff") for cell in raw]
        cell_count += len(cells) + 10  # so that endless empty rows reach a limit too
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            filled.append(Row(number, cells))
        if len(filled) > MAX_ROWS or len(cells) > MAX_COLUMNS or cell_count > MAX_CELLS:
            raise source.error(
                f"a table may have {MAX_ROWS:,} rows, {MAX_COLUMNS:,} columns "
                f"and {MAX_CELLS:,} cells at most."
            )
    return filled


def split_header(rows: Sequence[Row]) -> tuple[Sequence[str], list[Row]]:
    """The header and the rows below it, without title rows above or repeats of it."""
    if not rows:
        return [], []
    top = rows[:TITLE_ROWS]
    header = max(top, key=lambda row: header_likeness(row.cells))
    if header_likeness(header.cells) < 2:
        header = max(top, key=lambda row: sum(map(bool, row.cells)))
    below = [row for row in rows if row.number > header.number and row.cells != header.cells]
    return header.cells, below
