"""Says how a fault list's columns were understood, and what was passed over that may matter."""

import re
from collections.abc import Collection, Sequence

from crewsched.files.columns.names import likeness, says_out, words
from crewsched.files.columns.reader import Reader
from crewsched.files.table import Row

_TELLTALES = {
    "priority": {"priority", "prio", "urgency"},
    "needs": {"skill", "skills", "needs"},
    "upstream": {"upstream", "parent"},
}
_OVER = re.compile(r"restored|closed|cancell?ed|completed?|resolved", re.IGNORECASE)


def guesses(reader: Reader) -> str:
    """Empty for a file in the standard format."""
    names = {field: reader.name_of(field) for field in reader.columns}
    read = ", ".join(f"{name} as {field}" for field, name in names.items() if name != field)
    uncounted = "" if "customers" in names else " No column counts customers, so each fault has 1."
    return f"{reader.table.origin}: read {read}.{uncounted}" if read else ""


def warn_of_overlooked(reader: Reader, rows: Sequence[Row], settled: Collection[str]) -> None:
    """The user has named the columns of the `settled` fields."""
    for column, name in reader.unused_columns().items():
        if (field := _resembled(reader, name)) and field not in settled:
            reader.warn(f"column {name} is unused, but may hold {field} (--column {field}=NAME).")
        is_status = "status" in words(name) and "crew" not in words(name)
        if over := [row.number for row in rows if is_status and _OVER.fullmatch(row.cell(column))]:
            reader.warn(
                f"by column {name}, the outage in {reader.listed(over)} is over. "
                "Every row is planned: remove any that need no crew."
            )


def _resembled(reader: Reader, name: str) -> str | None:
    if likeness("customers", name) and says_out(name) and not says_out(reader.name_of("customers")):
        return "customers"
    unread = (field for field in _TELLTALES if field not in reader.columns)
    return next((field for field in unread if words(name) & _TELLTALES[field]), None)
