"""Says how a fault list's columns were understood, and what was passed over that may matter."""

from crewsched.files.columns.reader import Reader
from crewsched.files.columns.words import words

_TELLTALES = {
    "priority": {"priority", "prio", "urgency"},
    "needs": {"skill", "skills", "needs"},
    "upstream": {"upstream", "parent"},
}
_STANDARD = ("fault_id", "lat", "lon", "repair_minutes")


def guesses(reader: Reader) -> str:
    """A note of what was read as what; none for a file in the standard format."""
    names = {field: reader.name_of(field) for field in reader.columns}
    read = ", ".join(f"{name} as {field}" for field, name in names.items() if name != field)
    return f"{reader.table.origin}: read {read}." if read else ""


def warn_of_overlooked(reader: Reader) -> None:
    unused = reader.unused_columns()
    for name in unused.values():
        unread = (
            field for field in _TELLTALES if field not in reader.columns.keys() | reader.chosen
        )
        if field := next((field for field in unread if words(name) & _TELLTALES[field]), None):
            reader.warn_of_rival(field, name)
    # Our own format may leave customers out, as the thesis's storms do.
    is_ours = all(reader.name_of(field) == field for field in _STANDARD) and not unused
    if not (is_ours or "customers" in reader.columns or "customers" in reader.chosen):
        reader.warn("no column counts customers, so each fault has 1 (--column customers=NAME).")
