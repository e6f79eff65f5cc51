"""What old and new workbooks share: a sheet's cells, as their user sees them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from crewsched.files.source import MAX_CELLS, Source
from crewsched.files.table import Table, filled_rows, split_header
from crewsched.model import first_few


class Merged(NamedTuple):
    """A range of merged cells. Rows count from 1, and columns from 0."""

    first_row: int
    last_row: int
    column: int


@dataclass
class Markings:
    """What a sheet's values alone do not show. `uncalculated` has (row, column)."""

    merged: list[Merged] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    uncalculated: list[tuple[int, int]] = field(default_factory=list)


def sheet_table(source: Source, title: str, rows: Iterable[list[str]], marks: Markings) -> Table:
    origin, down = (
        f"{source.name}, sheet {title}",
        [m for m in marks.merged if m.last_row > m.first_row],
    )
    header, below = split_header(filled_rows(source, _filled_down(source, rows, down)))
    top, remarks = below[0].number if below else 0, []
    if hidden := [row.number for row in below if row.number in marks.hidden_rows]:
        remarks.append(f"{origin}: hidden rows were read too: {first_few(hidden)}.")
    if shared := [_cell_name(m.first_row, m.column) for m in down if m.first_row >= top > 0]:
        remarks.append(
            f"{origin}: the merged cell at {first_few(shared)} counts for each of its rows."
        )
    uncalculated = defaultdict(list)
    for row, column in marks.uncalculated:
        if row >= top - 1:
            uncalculated[column].append(_cell_name(row, column))
    return Table(
        title, origin, header, below, remarks=tuple(remarks), uncalculated=dict(uncalculated)
    )


def number_text(value: float, number_format: str) -> str:
    if value != int(value):
        return str(value)
    return str(int(value)).zfill(len(number_format) if set(number_format) == {"0"} else 0)


def duration_text(days: float) -> str:
    return f"{days * 1440:.0f} min"


def _filled_down(
    source: Source, rows: Iterable[list[str]], merged: list[Merged]
) -> Iterator[tuple[int, list[str]]]:
    """A merged cell's value is in its first row alone. Across columns, it is still one value."""
    starting = defaultdict(list)
    for area in merged:
        starting[area.first_row].append(area)
    active: dict[int, tuple[int, str]] = {}  # by column: the last row, and the text
    work = 0
    for number, cells in enumerate(rows, 1):
        active = {column: held for column, held in active.items() if held[0] >= number}
        if (work := work + len(active)) > MAX_CELLS:
            raise source.error(f"it has more than {MAX_CELLS:,} merged cells.")
        if any(cells):
            cells += [""] * (max(active, default=-1) + 1 - len(cells))
            for column, (_, text) in active.items():
                cells[column] = text
        for area in starting.get(number, ()):
            if area.column < len(cells):
                active[area.column] = area.last_row, cells[area.column]
        yield number, cells


def _cell_name(row: int, column: int) -> str:
    from openpyxl.utils import get_column_letter

    return f"{get_column_letter(column + 1)}{row}"
