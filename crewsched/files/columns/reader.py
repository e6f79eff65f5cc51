"""Reads the fields of a table's rows, collecting every problem with its row and column."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any, TypeVar

from crewsched.files import cells
from crewsched.files.columns.names import best_columns
from crewsched.files.columns.totals import is_summary
from crewsched.files.table import Row, Table
from crewsched.model import FieldError, InputError, first_few

_Item = TypeVar("_Item")
Parser = Callable[[str], Any]


class Reader:
    """`chosen` names the column of a field, or "" for none; other fields are recognised."""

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
        chosen = chosen or {}
        for field, name in chosen.items():
            self._choose(field, name)
        taken = set(self.columns.values())
        header = ["" if column in taken else name for column, name in enumerate(table.header)]
        for field in fields:
            if field not in chosen:
                self._recognise(field, header)

    def name_of(self, field: str) -> str:
        return self.table.header[self.columns[field]] if field in self.columns else ""

    def text(self, row: Row, field: str) -> str:
        return row.cell(self.columns.get(field))

    def unused_columns(self) -> dict[int, str]:
        """The names of those that have something in them."""
        return {
            column: name
            for column, name in enumerate(self.table.header[:200])
            if column not in self.columns.values()
            and any(row.cell(column) for row in self.table.rows)
        }

    def require(self, *fields: str, hint: str = "") -> None:
        if missing := [f for f in fields if f not in self.columns and f not in self.undecided]:
            found = ", ".join(map(cells.quoted, self.table.header[:30])) or "none"
            self.complain(f"no column holds {' or '.join(missing)}. The columns are {found}.{hint}")

    def rows(self, *essential: str) -> Iterator[Row]:
        """The rows of data. One with no `essential` field may be a total or a footnote."""
        width, word = len(self.table.header), self.table.row_word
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
            if (text := self.text(row, field)) and (parse is str or not cells.is_blank(text)):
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

    def check_unique(self, field: str, rows: Iterable[Row]) -> None:
        rows_with = defaultdict(list)
        for row in rows:
            rows_with[self.text(row, field)].append(row.number)
        for id_, numbers in rows_with.items():
            if id_ and len(numbers) > 1:
                self.complain(
                    f"the id {cells.quoted(id_)} is in {self.listed(numbers)}.", None, field
                )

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
        if name and len(found) == 1:
            self.columns[field] = found[0]
        elif name:
            self.undecided.add(field)
            self.complain(f"{len(found) or 'no'} columns are named {cells.quoted(name)}.")

    def _recognise(self, field: str, header: Sequence[str]) -> None:
        found = best_columns(field, header)
        contents = {tuple(row.cell(column) for row in self.table.rows): column for column in found}
        filled = [column for content, column in contents.items() if any(content)] or found[:1]
        if len(filled) == 1:
            self.columns[field] = filled[0]
        elif filled:
            names = " or ".join(cells.quoted(header[column]) for column in filled)
            if field in ("notes", "cause"):  # no plan depends on these
                self.columns[field] = filled[0]
                self.warn(f"{field} could be {names}; the first was used.")
            else:
                self.undecided.add(field)
                self.complain(f"{field} could be {names}. Choose one (--column {field}=NAME).")
