"""Why an export should not be believed unseen."""

from typing import NamedTuple

from crewsched.files.faults import FaultList
from crewsched.storm.feed.diff import Diff
from crewsched.storm.state import Storm
from crewsched.storm.state.origin import Edition

_NO_COINCIDENCE = 5  # faults, that all go or come back at once
_NEARLY_ALL = 0.9


class Export(NamedTuple):
    faults: FaultList
    edition: Edition


def doubt(storm: Storm, export: Export, diff: Diff) -> str | None:
    """The reason to hold an export, if there is one. On a real feed, 29% left at once at most."""
    if not export.faults.complete:
        return "The list was cut short."
    if not diff:
        return None
    if diff.restored and not (export.faults.faults or export.faults.closed):
        return "It lists no faults at all."
    if export.edition.is_older_than(storm.edition) or _looks_older(storm, export, diff):
        return "It seems to be older than the export before it."
    listed, missing = sum(t.is_listed for t in storm.tickets), len(_vanished(storm, export, diff))
    shrunk = 2 * len(export.faults.faults) < listed or missing > _NEARLY_ALL * listed
    if missing >= _NO_COINCIDENCE and 2 * missing > listed and shrunk:
        return f"{missing:,} of the {listed:,} faults have vanished at once."
    return None


def _vanished(storm: Storm, export: Export, diff: Diff) -> list[str]:
    """Those that are gone without a word."""
    tickets = (storm.tickets[fault_id] for fault_id in diff.gone)
    return [t.id for t in tickets if (t.feed_id or t.id) not in export.faults.closed]


def _looks_older(storm: Storm, export: Export, diff: Diff) -> bool:
    """Whether an export probably predates the last one, though no date says so.

    Faults come back and none is new; or it was seen before; or just the newest are missing.
    """
    returned = [row for row in diff.reopened if not storm.tickets[row.fault_id].is_listed]
    if len(returned) >= _NO_COINCIDENCE and not diff.added:
        return True
    if len(diff.gone) < _NO_COINCIDENCE:
        return False
    minute_of = storm.clock.minute_of
    starts = [minute_of(row.off_since) for row in export.faults.faults if row.off_since]
    missing = (storm.tickets[id_].last_heard.off_since for id_ in _vanished(storm, export, diff))
    newest = max(starts, default=None)
    later = sum(newest is not None and minute_of(start) > newest for start in missing if start)
    return export.edition.digest in storm.digests or later >= _NO_COINCIDENCE
