"""Tells which rows need no crew: outages that are over, cancelled or merged, and planned work."""

import re
from collections.abc import Callable, Iterator, Sequence

from crewsched.files.cells.moments import moment
from crewsched.files.columns import words as w
from crewsched.files.columns.words import any_of, words
from crewsched.files.table import Row, Table

OVER, PLANNED, CANCELLED, MERGED = "over", "planned work", "cancelled", "merged into another"
_OVER = re.compile(
    r"((power|supply|service|outage|fully|all)[ _](has been |is )?)?"
    r"(restored|closed|completed?|resolved|inactive)",
    re.IGNORECASE,
)
_CANCELLED = re.compile(r"(outage[ _](has been |is )?)?cancell?ed", re.IGNORECASE)
_MERGED = re.compile(r"(merged|combined|duplicate|rolled[ _]up)\b", re.IGNORECASE)
_PLANNED = re.compile(
    r"((current|future)[ _])?(planned|scheduled[ _](outage|work|maint))", re.IGNORECASE
)
_KINDS = any_of("status state type category kind cause reason nature folder list stage")
_OVER_FLAGS = any_of("restored closed cancelled canceled resolved")
_CANCELLED_FLAGS, _STATES = any_of("cancelled canceled"), any_of("status state")
_PARENT = any_of("parent into master")
_MERGED_INTO = re.compile(
    r"(?:merged|combined|duplicate) (?:into|with|to|of) #?(\S+)", re.IGNORECASE
)
_YES, _NO = ("true", "yes", "y", "1"), ("false", "no", "n", "0")

_Test = Callable[[str], object]


def closed_rows(table: Table, rows: Sequence[Row]) -> dict[tuple[str, str], list[Row]]:
    """By why they need none, and the name of the column that says so. Each row is there once."""
    found, seen = {}, set[int]()
    for column, name in enumerate(table.header[:200]):
        for kind, test in _tests(words(name), table.filled(column)):
            saying = {text for text in set(table.filled(column)) if test(text)}
            if closed := [r for r in rows if r.cell(column) in saying and r.number not in seen]:
                found[kind, name] = closed
                seen.update(row.number for row in closed)
    return found


def parent_named(table: Table, row: Row) -> str:
    """The ticket that a merged row went into, as in "Merged into T1" or a column of parents."""
    for column, name in enumerate(table.header[:200]):
        if words(name) & _PARENT and not words(name) & _STATES and row.cell(column):
            return row.cell(column)
        if named := _MERGED_INTO.fullmatch(row.cell(column)):
            return named[1]
    return ""


def _tests(name: w.Words, texts: Sequence[str]) -> Iterator[tuple[str, _Test]]:
    flag = name - w.FAULT - any_of("is flag work power cut")
    values = {text.lower() for text in texts}
    if values <= {*_YES, *_NO}:
        if flag in ({"planned"}, {"scheduled"}):
            yield PLANNED, lambda text: text.lower() in _YES
        may_be_a_count = "is" not in name and values <= {"0", "1"}
        if flag and flag <= _OVER_FLAGS and not may_be_a_count:
            yield CANCELLED if flag <= _CANCELLED_FLAGS else OVER, lambda text: text.lower() in _YES
        if flag == {"active"}:
            yield OVER, lambda text: text.lower() in _NO
    elif name & _KINDS or flag == {"planned"}:
        if "crew" in name:  # one crew may be done, and the power still off
            yield OVER, lambda text: "restored" in text.lower() and _OVER.fullmatch(text)
        elif not name & any_of("assessment tree patrol switch device call breaker etr"):
            yield OVER, _OVER.fullmatch
            yield CANCELLED, _CANCELLED.fullmatch
            yield PLANNED, _PLANNED.match
            if name & _STATES:
                yield MERGED, _MERGED.match
    elif not name & (w.ESTIMATED | w.ETR | {"by"}) and (
        "restored" in name or ("actual" in name and name & w.BACK)
    ):
        yield OVER, lambda text: moment(text, "dmy")
