"""Brings a newer export into a stored storm, unless there is cause to doubt it."""

from collections import Counter
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from crewsched.files.faults import FaultList, read_faults
from crewsched.files.options import ReadOptions
from crewsched.files.sorting import sort_tables, tables_in
from crewsched.files.source import Source
from crewsched.files.table import Table
from crewsched.model import InputError
from crewsched.storm.desk import Desk
from crewsched.storm.events import FeedMerged
from crewsched.storm.feed.diff import Merge, listings, merge_export
from crewsched.storm.state import Storm
from crewsched.storm.state.origin import Edition

_NO_COINCIDENCE = 5  # faults, that all go or come back at once
_NEARLY_ALL = 0.9


class Export(NamedTuple):
    faults: FaultList
    edition: Edition


class HeldError(InputError):
    """An export was read, and changes nothing until a person says that it is right."""


class _NothingNewError(Exception):
    pass


def read_export(storm: Storm, source: Source, edition: Edition, options: ReadOptions) -> Export:
    if options.default_repair is None:
        assumed = Counter(fault.repair_minutes for fault in storm.faults.values() if fault.assumed)
        options = replace(
            options, default_repair=max(assumed, key=assumed.__getitem__, default=None)
        )
    table = sort_tables(tables_in([source], options.encoding), options.lists)["faults"]
    if _ends_within_a_row(source, table):
        raise source.error("it ends in the middle of a row, so it is only half written.")
    return Export(read_faults(table, options, list(storm.centers.values()), newer=True), edition)


def _ends_within_a_row(source: Source, table: Table) -> bool:
    if not source.ends_within_a_line or not table.rows:
        return False
    *others, last = (len(row.cells) for row in table.rows)
    return last < min(others, default=len(table.header))


def update(desk: Desk, export: Export, *, force: bool = False) -> Merge:
    """Merges an export. That is decided inside the lock, so it never takes effect twice."""
    merges: list[Merge] = []

    def merged(storm: Storm) -> FeedMerged:
        merges.append(merge := merge_export(storm, export.faults))
        if not force and (reason := doubt(storm, export, merge)):
            raise HeldError(reason)
        if not merge:
            raise _NothingNewError
        return merge.event(export.edition)

    with suppress(_NothingNewError):
        desk.record(merged)
    return merges[0]


def doubt(storm: Storm, export: Export, merge: Merge) -> str | None:
    """Why an export should not be believed unseen. On a real feed, 29% left at once at most."""
    listed, lost = len(listings(storm)), len(merge.gone)
    if not export.faults.complete:
        return "The list was cut short."
    if not merge:
        return None
    if merge.restored and not (export.faults.faults or export.faults.closed):
        return "It lists no faults at all."
    if export.edition.is_older_than(storm.edition) or _looks_older(storm, export, merge):
        return "It seems to be older than the export before it."
    missing = lost - len(export.faults.closed.intersection(merge.gone))  # without a word
    shrunk = 2 * len(export.faults.faults) < listed or missing > _NEARLY_ALL * listed
    if missing >= _NO_COINCIDENCE and 2 * missing > listed and shrunk:
        return f"{missing:,} of the {listed:,} faults have vanished at once."
    return None


def _looks_older(storm: Storm, export: Export, merge: Merge) -> bool:
    """Faults come back and none is new; or it was seen before; or just the newest are missing."""
    if len(merge.reopened) >= _NO_COINCIDENCE and not merge.added:
        return True
    if len(merge.gone) < _NO_COINCIDENCE:
        return False
    times = [storm.clock.minute_of(f.off_since) for f in export.faults.faults if f.off_since]
    listed = listings(storm)
    gone = (listed[id_] for id_ in merge.gone if id_ not in export.faults.closed)
    newest = max(times, default=None)
    later = sum(
        newest is not None
        and f.off_since is not None
        and storm.clock.minute_of(f.off_since) > newest
        for f in gone
    )
    return export.edition.digest in storm.digests or later >= _NO_COINCIDENCE
