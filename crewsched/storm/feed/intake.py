"""Brings a newer export into a stored storm, unless there is cause to doubt it."""

from collections import Counter
from contextlib import suppress
from dataclasses import replace

from crewsched.files.faults import read_faults
from crewsched.files.options import ReadOptions
from crewsched.files.parts import sort_tables, tables_in
from crewsched.files.source import Source
from crewsched.files.table import Table
from crewsched.model import InputError
from crewsched.storm.desk import Desk
from crewsched.storm.events import ExportReconciled
from crewsched.storm.feed.checks import Export, doubt
from crewsched.storm.feed.diff import Diff, diff_of
from crewsched.storm.state import Storm
from crewsched.storm.state.origin import Edition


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
    centers, now = list(storm.centers.values()), storm.clock.at(storm.now)
    counted = bool(storm.tickets.counting_network)
    faults = read_faults(table, options, centers, newer=True, near=now, counted=counted)
    return Export(faults, edition)


def _ends_within_a_row(source: Source, table: Table) -> bool:
    if not source.ends_within_a_line or not table.rows:
        return False
    *others, last = (len(row.cells) for row in table.rows)
    return last < min(others, default=len(table.header))


def update(desk: Desk, export: Export, *, force: bool = False) -> Diff:
    """Merges an export. That is decided inside the lock, so it never takes effect twice."""
    diffs: list[Diff] = []

    def reconciled(storm: Storm) -> ExportReconciled:
        diffs.append(diff := diff_of(storm, export.faults))
        if not force and (reason := doubt(storm, export, diff)):
            raise HeldError(reason)
        # One with no news still shows that whatever is dated before it is out of date.
        is_later = export.edition.dated_by == "content" and storm.edition.is_older_than(
            export.edition
        )
        if not (diff or is_later):
            raise _NothingNewError
        return diff.event(export.edition)

    with suppress(_NothingNewError):
        desk.record(reconciled)
    return diffs[0]
