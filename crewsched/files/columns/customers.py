"""Finds the column that counts the customers who are out now."""

import re
from collections.abc import Callable
from contextlib import suppress
from functools import partial

from crewsched.files import cells
from crewsched.files.cells.moments import is_date
from crewsched.files.columns import words as w
from crewsched.files.columns.names import STANDARD_NAME, likeness
from crewsched.files.columns.reader import Reader
from crewsched.files.columns.words import words
from crewsched.files.table import Table

# Public maps hide small counts, and some give only a band.
_AT_MOST = re.compile(r"(?:<=?|≤|less than|fewer than|under|up to) ?(\d[\d,.]*)", re.IGNORECASE)
_AT_LEAST = re.compile(r"(?:>=?|≥|more than|over) ?(\d[\d,.]*)|(\d[\d,.]*) ?\+", re.IGNORECASE)
_BAND = re.compile(r"(\d[\d,]*) ?(?:-|to) ?(\d[\d,]*)")
_WITH_NOUN = re.compile(r" (?:customers?|homes|premises|properties)$", re.IGNORECASE)
_PARTS = (("confirmed", "predicted"), ("residential", "commercial"), ("residential", "business"))

_Counts = list[int | None]


def customers(text: str, decimal_comma: bool = False) -> int:
    """A bound counts as itself, and a band as its middle."""
    text = _WITH_NOUN.sub("", text[:60])
    if rough := _rough(text):
        ends = [cells.whole(end, decimal_comma or "." in end) for end in rough.groups() if end]
        return -(-sum(ends) // len(ends))
    return cells.whole(text, decimal_comma)


def count_parser(reader: Reader) -> Callable[[str], int]:
    name, texts = reader.name_of("customers"), reader.texts("customers")
    if rough := [text for text in texts if not text.isdecimal() and _rough(text)]:
        example = f"{cells.quoted(rough[0])} as {customers(rough[0]) if _count(rough[0]) else '?'}"
        reader.warn(f"column {name} has {len(rough):,} rough counts, read like {example}.")
    gaps = len(reader.table.rows) - sum(not cells.is_blank(text) for text in texts)
    if name and gaps and likeness("customers", name) < STANDARD_NAME:
        reader.warn(f"column {name} has no count for {gaps:,}, so each of those has 1.")
    return partial(customers, decimal_comma=reader.table.decimal_comma)


def with_counts_worked_out(table: Table) -> Table:
    """Adds a column for a count that the file gives only as a sum or as a difference."""
    counted = {
        column: counts
        for column, name in enumerate(table.header[:200])
        if words(name) & (w.CUSTOMERS | w.OUT | {"restored"}) and (counts := _counts(table, column))
    }

    def first(*wanted: w.Words, unless: w.Words = w.NOT_A_COUNT) -> int | None:
        named = ((column, words(table.header[column])) for column in counted)
        return next(
            (c for c, f in named if all(f & one for one in wanted) and not f & unless), None
        )

    def worked_out(left: int, sign: int, right: int) -> Table:
        pairs = zip(counted[left], counted[right], strict=True)
        totals = [
            None if (a, b) == (None, None) else max(0, (a or 0) + sign * (b or 0)) for a, b in pairs
        ]
        others = (c for c in counted if sign > 0 or c != left)
        if (stated := next((c for c in others if counted[c] == totals), None)) is not None:
            return table.counted_in(stated)
        name = f"{table.header[left]} {'+' if sign > 0 else '-'} {table.header[right]}"
        more = table.with_column(name, ["" if total is None else str(total) for total in totals])
        return more.counted_in(len(table.header))

    plain = [c for c in counted if likeness("customers", table.header[c]) > 4]
    if any(likeness("customers", table.header[c]) >= 7 for c in plain):
        return table
    for pair in _PARTS:
        left, right = (first(frozenset([part])) for part in pair)
        if left is None and right is not None and pair[0] == "confirmed":
            left = next((c for c in plain if _ever_exceeds(counted[right], counted[c])), None)
        if left is not None and right is not None and left != right and {*plain} <= {left, right}:
            return worked_out(left, 1, right)
    restored = first(frozenset(["restored"]), unless=w.WHEN | {"percent", "pct", "is"})
    if restored is None or not any(counted[restored]):
        return table
    # Whatever it is called, a running total is known by being another count and those restored.
    for total in (column for column in counted if column != restored):
        if (
            less := worked_out(total, -1, restored)
        ).header == table.header and less.count_column != restored:
            return less
    ever = first(w.CUSTOMERS | w.OUT, w.EVER | {"total"})
    return table if ever is None or not {*plain} <= {ever} else worked_out(ever, -1, restored)


def _ever_exceeds(part: _Counts, whole: _Counts) -> bool:
    """If so, it is no part of that, and the two add up."""
    return any((one or 0) > (other or 0) for one, other in zip(part, whole, strict=True))


def find_customers(reader: Reader) -> None:
    table = reader.table
    usable = {
        column: counts
        for column in reader.candidates("customers")
        if (counts := _counts(table, column))
        or likeness("customers", table.header[column]) == STANDARD_NAME
    }
    if table.count_column is not None:
        reader.columns["customers"] = table.count_column
        return
    if not usable:
        return

    def rank(column: int) -> tuple[bool, int, bool, bool, int]:
        name = table.header[column]
        score = likeness("customers", name)
        own, running = column not in table.joined, "total" in words(name)
        return (
            any(usable[column] or ()) or score == STANDARD_NAME,
            score,
            own,
            not running,
            -name.count("."),
        )

    best = reader.columns["customers"] = max(usable, key=rank)
    rivals = [column for column in usable if usable[column] != usable[best] and rank(column)[0]]
    if tied := [column for column in rivals if rank(column) == rank(best)]:
        del reader.columns["customers"]
        reader.ask("customers", [best, *tied])
        return
    for column in rivals:
        name = table.header[column]
        is_a_part = column in table.joined or name.count(".") > table.header[best].count(".")
        if (
            not is_a_part
            and likeness("customers", name) > 2
            and likeness("customers", table.header[best]) != 7
        ):
            reader.warn_of_rival("customers", name)


def _rough(text: str) -> re.Match[str] | None:
    return next(filter(None, (p.fullmatch(text[:60]) for p in (_AT_MOST, _AT_LEAST, _BAND))), None)


def _count(text: str, decimal_comma: bool = False) -> int | None:
    with suppress(ValueError):
        return None if is_date(text) else customers(text, decimal_comma)
    return None


def _counts(table: Table, column: int) -> _Counts | None:
    """None unless the column is mostly of numbers. A bad cell among them is for reading to name."""
    texts = [row.cell(column) for row in table.rows]
    comma = table.decimal_comma
    counts = [
        int(t) if t.isdecimal() and len(t) < 10 else _count(t, comma) if t else None for t in texts
    ]
    filled = [
        (text, count) for text, count in zip(texts, counts, strict=True) if not cells.is_blank(text)
    ]
    numbers = sum(
        count is not None or bool(re.fullmatch(r"[\d.,]{1,9}", text)) for text, count in filled
    )
    return counts if filled and 2 * numbers >= len(filled) else None
