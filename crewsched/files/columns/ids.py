"""Finds the column that tells one outage from another."""

import re
from collections import Counter
from collections.abc import Sequence

from crewsched.files import cells
from crewsched.files.cells.moments import is_date
from crewsched.files.columns.names import OUTAGES_OWN_ID, PLAIN_ID, STANDARD_NAME, likeness
from crewsched.files.columns.reader import Reader
from crewsched.files.table import Row

_LONGEST = 80
_ROW_NUMBER = re.compile(
    r"(esri_?|ogc_?)?(object_?id|[fo]id)(_\d)?|row([ _]?(id|no|num(ber)?))?|index"
)


def find_ids(reader: Reader) -> None:
    """Settles on the column of ids. Repeats are a slip in a sheet, but rule it out in a feed."""
    table, passed_over = reader.table, []
    candidates = reader.candidates("fault_id")
    if table.is_feed:  # as a map's markers have
        candidates += [c for c, name in enumerate(table.header) if name.lower() == "name"]
        candidates.sort(key=lambda c: -(likeness("fault_id", table.header[c]) or 2))
    for column in candidates:
        name, ids = (
            table.header[column],
            [id_ for id_ in table.filled(column) if not cells.is_blank(id_)],
        )
        score = likeness("fault_id", name)
        if score < STANDARD_NAME and table.rows and not _could_be_ids(ids, len(table.rows)):
            continue
        is_constant = len(ids) > 2 and len(set(ids)) == 1
        must_be = score >= (OUTAGES_OWN_ID if table.is_feed else PLAIN_ID - 1) and not is_constant
        if len(set(ids)) == len(ids) or must_be or score == STANDARD_NAME:
            reader.columns["fault_id"] = column
            _warn_of_rivals(reader, column, candidates)
            return
        passed_over.append((name, Counter(ids).most_common(1)[0][0]))
    for name, repeated in passed_over[:1]:
        reader.warn(
            f"column {name} has {cells.quoted(repeated)} more than once, so ids are generated."
        )


def are_row_numbers(reader: Reader, rows: Sequence[Row]) -> bool:
    """Whether the ids may only count the rows, and so be another outage's in the next export."""
    if "fault_id" not in reader.columns or (name := reader.name_of("fault_id")) == "fault_id":
        return False
    ids = [reader.text(row, "fault_id") for row in rows]
    counting = any(ids == [str(first + n) for n in range(len(ids))] for first in (0, 1))
    return counting or bool(_ROW_NUMBER.fullmatch(name.lower()))


def _could_be_ids(texts: list[str], rows: int) -> bool:
    if 2 * len(texts) < rows or max(map(len, texts)) > _LONGEST:
        return False
    return not all(is_date(text) and not text.isdecimal() for text in texts[:20])


def _warn_of_rivals(reader: Reader, chosen: int, candidates: list[int]) -> None:
    table = reader.table
    for column in candidates[candidates.index(chosen) + 1 :]:
        name, ids = table.header[column], table.filled(column)
        as_likely = likeness("fault_id", name) == likeness("fault_id", table.header[chosen])
        if as_likely and len(set(ids)) == len(table.rows) and ids != table.filled(chosen):
            reader.warn_of_rival("fault_id", name)
            return
