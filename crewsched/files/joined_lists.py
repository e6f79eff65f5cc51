"""Puts together what a file keeps apart: several lists of outages, or several entries for one."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from crewsched.files.columns.names import likeness
from crewsched.files.columns.positions import has_position
from crewsched.files.formats.trees.records import JOINED_POSITION, together
from crewsched.files.table import Row, Table
from crewsched.model import first_few

_Record = Mapping[str, str]


def stacked(tables: Sequence[Table]) -> Table:
    first, *others = tables
    if not others:
        return first
    records = [_record(table, row) for table in tables for row in table.rows]
    return replace(
        _rebuilt(first, enumerate(records, 1)),
        origin=" and ".join([first.origin, *(table.name for table in others)]),
        remarks=tuple(dict.fromkeys(remark for table in tables for remark in table.remarks)),
        cut_short=any(table.cut_short for table in tables),
        uncalculated={c: cells for table in tables for c, cells in table.uncalculated.items()},
    )


def with_siblings(faults: Table, others: Sequence[Table]) -> tuple[Table, list[Table]]:
    """Joins on each other list of a feed that has the same ids, and says which those were."""
    used = []
    for other in others:
        if faults.is_feed and other.is_feed and (keys := _shared_key(faults, other)):
            faults = _joined(faults, other, *keys)
            used.append(other)
    return faults, used


def with_repeats_joined(table: Table, id_column: int) -> Table:
    """A feed may list an outage once for each of its areas."""
    groups: dict[str | int, list[Row]] = defaultdict(list)
    for row in table.rows:
        groups[row.cell(id_column) or row.number].append(row)
    if not (repeated := [id_ for id_, rows in groups.items() if len(rows) > 1]):
        return table
    records = (
        (rows[0].number, together([_record(table, row) for row in rows], repeated_counts=True))
        for rows in groups.values()
    )
    return _rebuilt(table, records, drop_unused=True).remarking(
        f"{table.origin}: the records of {first_few(repeated, 5)} were joined into one fault each. "
        "Customers were summed, unless each record gave the same count."
    )


def _shared_key(faults: Table, other: Table) -> tuple[int, int] | None:
    """Two lists can both count from 1 by chance, so plain small numbers need more to go on."""
    for ours in _key_columns(faults):
        if len(ids := set(faults.filled(ours))) < len(faults.filled(ours)):
            continue
        for theirs in _key_columns(other):
            their_ids = set(other.filled(theirs))
            if 2 * len(ids & their_ids) <= min(len(ids), len(their_ids)):
                continue
            telling = any(len(id_) > 3 or not id_.isdecimal() for id_ in ids & their_ids)
            named = likeness("fault_id", other.header[theirs]) > 6
            needed = ids == their_ids and not _counts_customers(faults) and not has_position(other)
            if telling or named or needed:
                return ours, theirs
    return None


def _key_columns(table: Table) -> list[int]:
    names = enumerate(table.header[:200])
    keys = [c for c, name in names if likeness("fault_id", name) or name.lower() in ("name", "key")]
    return [column for column in keys if column not in table.joined][:6]


def _counts_customers(table: Table) -> bool:
    return any(likeness("customers", name) for name in table.header)


def _joined(faults: Table, other: Table, ours: int, theirs: int) -> Table:
    groups = defaultdict(list)
    for row in other.rows:
        groups[row.cell(theirs)].append(
            {n: t for n, t in _record(other, row).items() if n != other.header[theirs]}
        )
    own, records = set(faults.header), []
    for row in faults.rows:
        added = together(groups.pop(row.cell(ours), []))
        names = (
            f"{other.title}.{name}" if name in own or name == JOINED_POSITION else name
            for name in added
        )
        records.append(
            (row.number, _record(faults, row) | dict(zip(names, added.values(), strict=True)))
        )
    table = _rebuilt(faults, records)
    new_columns = frozenset(range(len(faults.header), len(table.header)))
    table = replace(
        table, joined=table.joined | new_columns, cut_short=faults.cut_short or other.cut_short
    )
    if groups:
        lost = first_few(list(groups), 5)
        return table.remarking(
            f"{other.origin} has {lost} too, which {faults.name} lacks. They were not read."
        )
    return table


def _record(table: Table, row: Row) -> dict[str, str]:
    return dict(zip(table.header, row.cells, strict=False))


def _rebuilt(
    table: Table, records: Iterable[tuple[int, _Record]], *, drop_unused: bool = False
) -> Table:
    numbered = list(records)
    used = dict.fromkeys(name for _, record in numbered for name in record)
    kept = [name for name in table.header if name in used or not drop_unused]
    header = list(dict.fromkeys([*kept, *used]))
    rows = [Row(number, [record.get(name, "") for name in header]) for number, record in numbered]
    joined = {table.header[column] for column in table.joined}
    return replace(
        table,
        header=header,
        rows=rows,
        joined=frozenset(c for c, name in enumerate(header) if name in joined),
    )
