"""What every file format is read into: a header, and numbered rows of text."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from crewsched.files.columns.names import header_likeness
from crewsched.files.source import MAX_CELLS, MAX_COLUMNS, MAX_ROWS, Source

TITLE_ROWS = 40  # how far down a header is looked for
_DECIMAL_COMMA = re.compile(r"-?\d+,(\d{1,2}|\d{4,})")
_COORDINATE = re.compile(r"^[\[( ]*-?\d+[.,]\d{2,}\b(?!.*[a-z])")


class Row(NamedTuple):
    """One row's cells, as text. `number` is the one that the user's editor or spreadsheet shows."""

    number: int
    cells: Sequence[str]

    def cell(self, column: int | None) -> str:
        return self.cells[column] if column is not None and column < len(self.cells) else ""

    def with_cell(self, column: int, text: str) -> "Row":
        before = [self.cell(earlier) for earlier in range(column)]
        return Row(self.number, [*before, text, *self.cells[column + 1 :]])


@dataclass(frozen=True)
class Table:
    """A header and rows of text, from a file of any format.

    `title` is a sheet's name, a JSON key or the file's stem. `origin` begins each message. `crs` is
    the coordinate system that the file declares. If it was `cut_short`, rows are missing.
    """

    title: str
    origin: str
    header: Sequence[str]
    rows: Sequence[Row]
    row_word: str = "row"
    remarks: tuple[str, ...] = ()
    _: KW_ONLY
    path: tuple[str, ...] = ()  # the keys that lead to a list in a feed
    crs: str | None = None
    cut_short: bool = False
    # By column:
    joined: frozenset[int] = frozenset()  # gathered from the lists inside each record
    derived: frozenset[int] = frozenset()  # worked out by us, and so no detail of a fault
    count_column: int | None = None  # where the other counts show which is of customers out now
    uncalculated: Mapping[int, Sequence[str]] = field(default_factory=dict)  # names of cells

    @property
    def name(self) -> str:
        """What a user chooses it by."""
        return ".".join(self.path) or self.title

    @property
    def is_feed(self) -> bool:
        """Whether a program wrote it as records, and nobody typed it."""
        return self.row_word == "record"

    @property
    def is_unnamed(self) -> bool:
        return bool(self.header) and list(self.header) == numbered(len(self.header))

    def filled(self, column: int) -> Sequence[str]:
        """The cells of a column that have something in them."""
        if column not in self._filled:
            self._filled[column] = [text for row in self.rows if (text := row.cell(column))]
        return self._filled[column]

    def with_column(self, name: str, texts: Sequence[str]) -> "Table":
        column = len(self.header)
        rows = [  # one that is too long stays so, to be refused
            Row(row.number, [*row.with_cell(column, text).cells[: column + 1], *row.cells[column:]])
            for row, text in zip(self.rows, texts, strict=True)
        ]
        return replace(
            self, header=[*self.header, name], rows=rows, derived=self.derived | {column}
        )

    def counted_in(self, column: int) -> "Table":
        return replace(self, count_column=column)

    def remarking(self, *remarks: str) -> "Table":
        return replace(self, remarks=(*self.remarks, *remarks))

    @cached_property
    def _filled(self) -> dict[int, list[str]]:
        return {}

    @cached_property
    def decimal_comma(self) -> bool:
        cells = (cell for row in self.rows[:200] for cell in row.cells[:200])
        return any(map(_DECIMAL_COMMA.fullmatch, cells))


def numbered(columns: int) -> list[str]:
    """The header of a table that has none."""
    return [str(number) for number in range(1, columns + 1)]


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
    if any(map(_COORDINATE.search, header.cells)):  # so it is the first row of data
        width = max(len(row.cells) for row in rows)
        return numbered(width), [row for row in rows if len(row.cells) > 1]
    below = [row for row in rows if row.number > header.number and row.cells != header.cells]
    return header.cells, below
