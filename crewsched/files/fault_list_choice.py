"""Chooses which of a file's lists holds the outages. It is the one that most looks like outages."""

from collections.abc import Sequence

from crewsched.files.columns import words as w
from crewsched.files.columns.names import OUTAGES_OWN_ID, likeness
from crewsched.files.columns.positions import has_position
from crewsched.files.columns.words import any_of, words
from crewsched.files.joined_lists import stacked, with_siblings
from crewsched.files.table import Table
from crewsched.model import InputError, count_label, first_few

_OUTAGES = w.FAULT | any_of(
    "faults outages incidents events tickets jobs orders interruptions powercuts cuts unplanned "
    "active current features placemarks"
)
_SOMETHING_ELSE = any_of(
    "region regions district districts county counties area areas town towns city cities zip zips "
    "postcode postcodes boundary boundaries summary summaries substations offices crews trucks "
    "device devices transformer transformers meters points polygon polygons slices clusters"
)
_NO_CREW_NEEDED = any_of(
    "planned scheduled future upcoming restored closed resolved cancelled past history"
)
_CLEAR_LEAD = 2


def fault_list_among(tables: Sequence[Table], wanted: Sequence[str]) -> Table:
    """With what belongs to it joined on, and a remark on each other list that may matter."""
    chosen = _named(tables, wanted) if wanted else _likeliest(tables)
    faults, used = with_siblings(stacked(chosen), [t for t in tables if not _is_related(t, chosen)])
    remarks = []
    if len(chosen) > 1 and not wanted:
        remarks.append(
            f"The lists {_names(chosen)} were read together. One can be chosen (--list NAME)."
        )
    for other in tables if not wanted else ():
        if not other.rows or any(other is table for table in (*chosen, *used)):
            continue
        if _needs_no_crew(other) and has_position(other):
            count = count_label(len(other.rows), other.row_word)
            remarks.append(
                f"{other.origin} is planned or finished work, and was left out: {count}."
            )
        elif _is_related(other, chosen):
            if _is_whole(other) and _merit(other) > _merit(chosen[0]) - _CLEAR_LEAD:
                doubt = f"but could be {other.name} (--list {other.name})"
                remarks.append(f"The faults are from {faults.origin}, {doubt}.")
        elif not other.is_feed or has_position(other):  # a feed is full of small lists
            remarks.append(
                f"{other.origin} was not read. The faults are from {faults.origin} alone."
            )
    return faults.remarking(*remarks)


def possible_lists(tables: Sequence[Table]) -> list[str]:
    return list(dict.fromkeys(table.name for table in tables if table.rows and has_position(table)))


def _named(tables: Sequence[Table], wanted: Sequence[str]) -> list[Table]:
    chosen = []
    for name in dict.fromkeys(wanted):
        found = [table for table in tables if table.name == name]
        found = found or [t for t in tables if name.lower() in (t.name.lower(), t.title.lower())]
        if not found:
            raise InputError(
                f"No list or sheet is named {name[:40]!r}. There are {_names(tables)}."
            )
        chosen += found
    return chosen


def _likeliest(tables: Sequence[Table]) -> list[Table]:
    filled = [table for table in tables if table.rows]
    located = [table for table in filled if has_position(table)]
    emptied = [t for t in tables if not t.rows and t.is_feed and words(t.title) & _OUTAGES]
    # With no outages now, a feed's other lists must not be taken for them.
    if emptied and not any(_merit(table) > 2 and not _needs_no_crew(table) for table in located):
        return emptied[:1]
    located += [t for t in tables if t.title.strip().lower() == "faults" and t not in located]
    if not (rivals := [t for t in located if not _needs_no_crew(t)] or located):
        return [max(filled or tables, key=_merit)]
    best = max(rivals, key=_merit)  # of a list and one inside it, the outer comes first
    tied = [
        t for t in rivals if t is best or (_merit(t) == _merit(best) and not _is_related(t, [best]))
    ]
    by_area = all(
        t.is_feed and t.path[:-1] == best.path[:-1] and {*t.header} == {*best.header} for t in tied
    )
    if len(tied) > 1 and not (by_area and best.path):
        raise InputError(
            f"The faults could be in {_names(tied)}. Choose one, or several (--list NAME)."
        )
    return tied


def _merit(table: Table) -> int:
    title = words(table.title)
    merit = 2 * bool(title & _OUTAGES) - 3 * bool(
        title & _SOMETHING_ELSE and not title & {"outages"}
    )
    merit += 10 * (
        table.title.strip().lower() == "faults" and not table.path
    )  # our own name for it
    if not table.is_feed:  # sheets are told apart by their titles, or else by their user
        return merit
    own = _own_names(table)

    def best(field: str, names: Sequence[str] = own) -> int:
        return max((likeness(field, name) for name in names), default=0)

    counts_outages = any(
        words(name) & {"outages", "incidents"} and words(name) & w.COUNT for name in own
    )
    merit += 3 if best("fault_id") >= OUTAGES_OWN_ID else bool(best("fault_id"))
    merit += bool(best("customers")) + bool(best("customers", table.header))
    merit += bool(best("lat") or best("position")) - 2 * counts_outages
    return merit + bool(best("cause") or best("off_since") or best("utility_etr"))


def _own_names(table: Table) -> list[str]:
    return [name for column, name in enumerate(table.header) if column not in table.joined]


def _is_whole(table: Table) -> bool:
    return has_position(table) and any(likeness("customers", name) for name in _own_names(table))


def _needs_no_crew(table: Table) -> bool:
    found = words(" ".join(table.path) or table.title)
    return bool(found & _NO_CREW_NEEDED) and not found & {"unplanned", "un", "not"}


def _is_related(table: Table, others: Sequence[Table]) -> bool:
    """Whether it is one of them, or is inside one, or has one inside it."""
    return any(
        table is other or _is_inside(table, other) or _is_inside(other, table) for other in others
    )


def _is_inside(table: Table, other: Table) -> bool:
    return table.origin.startswith((f"{other.origin}.", f"{other.origin}, list"))


def _names(tables: Sequence[Table]) -> str:
    return first_few([table.name for table in tables], 8)
