"""CSV and TSV, with whichever separator makes sense of the header."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice
from pathlib import PurePath

from crewsched.files.columns.names import header_likeness
from crewsched.files.source import MAX_BYTES, Source
from crewsched.files.table import TITLE_ROWS, Table, filled_rows, split_header

_SEPARATORS = ",;\t|"
_SAMPLE = 100_000  # characters


def delimited_table(source: Source, text: str) -> Table:
    csv.field_size_limit(MAX_BYTES)  # a polygon can be longer than the default
    separator = max(_SEPARATORS, key=lambda separator: _sense(text[:_SAMPLE], separator))
    header, rows = split_header(filled_rows(source, _rows(source, text, separator)))
    cut_short = _ends_midway(text, separator)
    return Table(PurePath(source.name).stem, source.name, header, rows, cut_short=cut_short)


def _ends_midway(text: str, separator: str) -> bool:
    """Whether the last line stops short of the cells that the lines before it all have."""
    *before, last = text[-_SAMPLE:].split("\n")[-6:]
    widths = {line.count(separator) for line in before[1:] if '"' not in line}
    is_footnote = " " in last.partition(separator)[0] or not any(map(str.isdigit, last))
    return len(widths) == 1 and not is_footnote and last.count(separator) < min(widths)


def _sense(sample: str, separator: str) -> tuple[int, int]:
    reader = csv.reader(io.StringIO(sample, newline=""), delimiter=separator)
    top = [[cell.strip() for cell in row] for row in islice(filter(any, reader), TITLE_ROWS)]
    return max(((header_likeness(row), len(row)) for row in top), default=(0, 0))


def _rows(source: Source, text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    # The reader is strict, so that an unclosed quote cannot swallow rows; but spaces are harmless.
    text = re.sub(rf'" +(?={re.escape(separator)}|\r|\n|$)', '"', text)
    reader = csv.reader(
        io.StringIO(text.replace("\r\r\n", "\n"), newline=""),
        delimiter=separator,
        skipinitialspace=True,
        strict=True,
    )
    number = 0
    try:
        for number, cells in enumerate(reader, 1):
            yield number, cells
    except csv.Error:
        raise source.error(f"row {number + 1} has a quotation mark out of place.") from None
