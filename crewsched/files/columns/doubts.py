"""Says how a fault list's columns were understood, and what was passed over that may matter."""

from collections.abc import Container, Mapping, Sequence

from crewsched.files.cells.moments import has_time_of_day, is_date
from crewsched.files.columns import words as w
from crewsched.files.columns.names import likeness
from crewsched.files.columns.reader import Reader
from crewsched.files.columns.words import words
from crewsched.model import first_few
from crewsched.model.fault import TIME_FACTS

_TELLTALES = {
    "priority": {"priority", "prio", "urgency"},
    "needs": {"skill", "skills", "needs"},
    "upstream": {"upstream", "parent"},
}
_NAMED = 6
_STANDARD = ("fault_id", "lat", "lon", "repair_minutes")


def guesses(reader: Reader) -> str:
    """A note of what was read as what; none for a file in the standard format."""
    names = {field: reader.name_of(field) for field in reader.columns}
    read = ", ".join(f"{name} as {field}" for field, name in names.items() if name != field)
    return f"{reader.table.origin}: read {read}." if read else ""


def warn_of_overlooked(reader: Reader, statuses: Container[int], *, counted: bool) -> None:
    """`statuses` are the columns that say whether an outage is over. See `read_faults`."""
    unused = reader.unused_columns()
    for name in unused.values():
        unread = (
            field for field in _TELLTALES if field not in reader.columns.keys() | reader.chosen
        )
        if field := next((field for field in unread if words(name) & _TELLTALES[field]), None):
            reader.warn_of_rival(field, name)
    _warn_of_unread_times(reader, unused, statuses)
    if reader.table.rows and set(reader.texts("customers")) == {"0"}:
        reader.warn(f"column {reader.name_of('customers')} counts 0 customers in every row.")
    # Our own format may leave customers out, as the thesis's storms do.
    is_ours = all(reader.name_of(field) == field for field in _STANDARD) and not unused
    if not (is_ours or counted or "customers" in reader.columns or "customers" in reader.chosen):
        whole = (n for c, n in unused.items() if all(map(str.isdecimal, reader.table.filled(c))))
        maybe = first_few([name for name in whole if not words(name) & {"id"}], _NAMED)
        reader.warn(
            "no column counts customers, so each fault has 1 (--column customers=NAME)."
            + (maybe and f" Whole numbers are in {maybe}.")
        )


def _warn_of_unread_times(reader: Reader, unused: Mapping[int, str], known: Container[int]) -> None:
    """Once the start and the ETR are found, a file's other times are only details."""
    missing = [field for field in TIME_FACTS if field not in reader.columns.keys() | reader.chosen]
    dated = [
        name
        for column, name in unused.items()
        if column not in known and _holds_unread_times(name, reader.table.filled(column)[:20])
    ]
    if missing and dated:
        how = " or ".join(f"--column {field}=NAME" for field in missing)
        reader.warn(f"the times in {first_few(dated, _NAMED)} are kept only as text ({how}).")


def _holds_unread_times(name: str, texts: Sequence[str]) -> bool:
    if any(likeness(field, name) for field in TIME_FACTS):  # its dates have warnings of their own
        return any(has_time_of_day(text) and not is_date(text) for text in texts)
    return not words(name) & (w.UPDATED | w.POLLED | w.NUMBER) and all(map(is_date, texts))
