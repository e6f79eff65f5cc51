"""Reads the fields of a table's rows, collecting every problem with its row and column."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any, TypeVar

from crewsched.files import cells
from crewsched.files.columns.names import likeness, ranked_columns
from crewsched.files.columns.totals import is_summary
from crewsched.files.options import PLANNING_FIELDS
from crewsched.files.table import Row, Table
from crewsched.model import FieldError, InputError, first_few

_Item = TypeVar("_Item")
Parser = Callable[[str], Any]
_NAMED = 12  # columns, in one message


class Reader:
    """Reads one table's fields, and collects its problems.

    `chosen` has the name or number of a field's column, or "" for none. The other `fields` are
    recognised by their columns' names.
    """

    def __init__(
        self,
        table: Table,
        fields: Iterable[str],
        chosen: Mapping[str, str] | None = None,
        warnings: list[str] | None = None,
    ) -> None:
        self.table = table
        self.problems: list[str] = []
        self.warnings = [] if warnings is None else warnings
        self.columns: dict[str, int] = {}
        self.undecided: set[str] = set()
        self.whole = partial(cells.whole, decimal_comma=table.decimal_comma)
        self.minutes = partial(cells.duration, decimal_comma=table.decimal_comma)
        self.chosen = chosen or {}
        for field, name in self.chosen.items():
            self._choose(field, name)
        taken = set(self.columns.values())
        self._free = ["" if column in taken else name for column, name in enumerate(table.header)]
        for field in fields:
            if field not in self.chosen:
                self.settle(field, self.candidates(field))

    def candidates(self, field: str) -> list[int]:
        """The columns that may hold `field` by their names, the likeliest first."""
        return [c for c in ranked_columns(field, self._free) if c not in self.table.derived]

    def settle(self, field: str, candidates: Sequence[int]) -> None:
        """Takes the likeliest, or asks if several with different contents are as likely."""
        scores = {column: likeness(field, self.table.header[column]) for column in candidates}
        found = [column for column, score in scores.items() if score == max(scores.values())]
        contents = {tuple(row.cell(column) for row in self.table.rows): column for column in found}
        filled = [column for content, column in contents.items() if any(content)] or found[:1]
        if len(filled) > 1 and field != "notes":  # no plan depends on those
            self.ask(field, filled)
        elif filled:
            self.columns[field] = filled[0]

    def ask(self, field: str, columns: Sequence[int]) -> None:
        names = [cells.quoted(self.table.header[column]) for column in columns[:_NAMED]]
        how = "NAME" if len(set(names)) == len(names) else f"NUMBER, such as {columns[0] + 1}"
        self.undecided.add(field)
        self.complain(
            f"{field} could be {' or '.join(names)}. Choose one (--column {field}={how})."
        )

    def warn_of_rival(self, field: str, name: str) -> None:
        self.warn(f"column {name} is unused, but may hold {field} (--column {field}=NAME).")

    def texts(self, field: str) -> Sequence[str]:
        return self.table.filled(self.columns[field]) if field in self.columns else ()

    def name_of(self, field: str) -> str:
        return self.table.header[self.columns[field]] if field in self.columns else ""

    def text(self, row: Row, field: str) -> str:
        return row.cell(self.columns.get(field))

    def unused_columns(self) -> dict[int, str]:
        """The names of those that have something in them."""
        return {
            column: name
            for column, name in enumerate(self.table.header[:200])
            if column not in self.columns.values() and self.table.filled(column)
        }

    def require(self, *fields: str, hint: str = "") -> None:
        if missing := [f for f in fields if f not in self.columns and f not in self.undecided]:
            found = first_few(list(map(cells.quoted, self.table.header)), _NAMED) or "none"
            self.complain(f"no column holds {' or '.join(missing)}. The columns are {found}.{hint}")

    def require_numbers(self) -> None:
        if not (self.undecided or self.columns.keys() >= {"lat", "lon"}):
            first = enumerate(self.table.rows[0].cells if self.table.rows else (), 1)
            sample = first_few([f"{n}: {cells.quoted(text)}" for n, text in first if text], _NAMED)
            self.complain(
                f"its columns have no names. They begin {sample}. Choose them by number "
                "(--column position=N, or lat and lon; --column customers=N)."
            )

    def rows(self, *essential: str) -> Iterator[Row]:
        """The rows of data. One with no `essential` field may be a total or a footnote."""
        width, word = len(self.table.header), self.table.row_word
        self._check_calculated()
        for row in self.table.rows:
            has_data = any(any(map(str.isdigit, self.text(row, field))) for field in essential)
            if word == "row" and is_summary(row, self.table, has_data or not essential):
                self.warn(f"row {row.number} is a total or a footnote, and was skipped.")
            elif len(row.cells) > width:
                self.complain("it has more cells than the header. Is a comma unquoted?", row)
            else:
                yield row

    def values(self, row: Row, parsers: Mapping[str, Parser]) -> dict[str, Any] | None:
        """The fields that the row fills, or None if one is bad."""
        before, values = len(self.problems), {}
        for field, parse in parsers.items():
            if (text := row.cell(self.columns.get(field))) and (
                parse is str or not cells.is_blank(text)
            ):
                try:
                    values[field] = parse(text)
                except ValueError as error:
                    self.complain(f"{error}.", row, field)
        return values if len(self.problems) == before else None

    def has_all(self, row: Row, values: Mapping[str, Any], *fields: str, hint: str = "") -> bool:
        for field in (missing := [field for field in fields if field not in values]):
            self.complain(f"it is empty. {hint}".strip(), row, field)
        return not missing

    def build(
        self, row: Row, kind: Callable[..., _Item], values: Mapping[str, Any]
    ) -> _Item | None:
        try:
            return kind(**values)
        except FieldError as error:
            self.complain(f"it {error.complaint}.", row, error.field)
            return None

    def check_unique(self, field: str, rows: Iterable[Row], hint: str = "") -> None:
        rows_with = defaultdict(list)
        for row in rows:
            rows_with[self.text(row, field)].append(row.number)
        for id_, numbers in rows_with.items():
            if id_ and len(numbers) > 1:
                self.complain(
                    f"the id {cells.quoted(id_)} is in {self.listed(numbers)}.{hint}", None, field
                )
                hint = ""

    def listed(self, numbers: Sequence[int]) -> str:
        return f"{self.table.row_word}{'s' * (len(numbers) > 1)} {first_few(numbers)}"

    def complain(self, complaint: str, row: Row | None = None, field: str = "") -> None:
        where = [self.table.origin]
        if row:
            where.append(f"{self.table.row_word} {row.number}")
        if field:
            where.append(f"column {self.name_of(field) or field}")
        self.problems.append(f"{', '.join(where)}: {complaint}")

    def warn(self, warning: str) -> None:
        self.warnings.append(f"{self.table.origin}: {warning}")

    def raise_problems(self) -> None:
        if self.problems:
            raise InputError(*self.problems)

    def _choose(self, field: str, name: str) -> None:
        header = self.table.header
        found = [column for column, title in enumerate(header) if title == name]
        found = found or [c for c, title in enumerate(header) if title.lower() == name.lower()]
        if not found and name.isdecimal() and 0 < int(name[:9]) <= len(header):
            found = [int(name) - 1]
        if name and len(found) == 1:
            self.columns[field] = found[0]
        elif name:
            self.undecided.add(field)
            self.complain(f"{len(found) or 'no'} columns are named {cells.quoted(name)}.")

    def _check_calculated(self) -> None:
        """A formula with no value must never pass for an empty cell, and get a default."""
        header, advice = self.table.header, "Open the workbook in a spreadsheet, and save it."
        for column, names in self.table.uncalculated.items():
            name = header[column] if column < len(header) else ""
            matters = column in self.columns.values() or not self.columns
            matters |= any(likeness(f, name) for f in PLANNING_FIELDS if f not in self.chosen)
            tell = self.complain if matters else self.warn
            tell(f"the formula in {first_few(names, 5)} has never been calculated. {advice}")
