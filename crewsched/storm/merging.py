"""Works out what a newer export from the outage system changes in a running storm."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from crewsched.files.faults import FaultList
from crewsched.files.options import TEXT_FACTS, TIME_FACTS
from crewsched.model import Fault
from crewsched.storm.events import ExportMerged
from crewsched.storm.state import Storm

_FIELDS = (
    *("lat", "lon", "repair_minutes", "customers", "priority", "needs", "upstream", "notes"),
    *(*TEXT_FACTS, *TIME_FACTS),
)


class Difference(NamedTuple):
    fault_id: str
    field: str
    ours: object
    theirs: object


@dataclass
class Merge:
    """`kept` are differences in which a dispatcher's own edit stands.

    A fault that has vanished while a crew is on it is `still_worked`, and is never cancelled.
    """

    added: list[Fault] = field(default_factory=list)
    changed: list[Fault] = field(default_factory=list)
    differences: list[Difference] = field(default_factory=list)
    kept: list[Difference] = field(default_factory=list)
    vanished: list[str] = field(default_factory=list)
    still_worked: list[str] = field(default_factory=list)
    listed: list[Fault] = field(default_factory=list)

    def does_no_more_than(self, other: "Merge") -> bool:
        return self._effects() <= other._effects()

    def _effects(self) -> set[tuple[str, str]]:
        return {
            *((fault.fault_id, "added") for fault in self.added),
            *((difference.fault_id, difference.field) for difference in self.differences),
            *((fault_id, "vanished") for fault_id in self.vanished),
        }

    def event(self, *, cancel_vanished: bool = True) -> ExportMerged:
        vanished = self.vanished if cancel_vanished else ()
        return ExportMerged(
            tuple(self.added), tuple(self.changed), tuple(vanished), tuple(self.listed)
        )


def merge_export(storm: Storm, export: FaultList) -> Merge:
    merge, faults = Merge(), _with_our_ids(storm, export)
    ids = {fault.fault_id for fault in faults}
    dismissed = storm.cancelled.keys() & storm.imported.keys()  # by a dispatcher, so for good
    linkable = (ids | storm.faults.keys()) - dismissed
    for theirs in faults:
        if theirs.fault_id in dismissed:
            continue
        if theirs.upstream not in linkable:
            theirs = replace(theirs, upstream=None)
        if storm.imported.get(theirs.fault_id) != theirs:
            merge.listed.append(theirs)
        if theirs.fault_id not in storm.faults:
            reported = theirs.reported_minute if "reported_minute" in export.given else storm.now
            merge.added.append(replace(theirs, reported_minute=reported))
        elif not storm.is_finished(theirs.fault_id):
            _compare(storm, theirs, export, merge)
    listed = ids | export.left_out
    for fault_id in storm.imported:
        is_gone = fault_id in export.closed or (export.complete and fault_id not in listed)
        if is_gone and fault_id in storm.faults and not storm.is_finished(fault_id):
            (merge.vanished if storm.is_waiting(fault_id) else merge.still_worked).append(fault_id)
    return merge


def _compare(storm: Storm, theirs: Fault, export: FaultList, merge: Merge) -> None:
    ours = updated = storm.faults[theirs.fault_id]
    given = export.given
    for name in _FIELDS:
        stated = name in given or name in ("lat", "lon") or (name == "notes" and "cause" in given)
        is_estimate = name == "repair_minutes"
        difference = Difference(ours.fault_id, name, getattr(ours, name), getattr(theirs, name))
        if not stated or (is_estimate and theirs.assumed) or difference.ours == difference.theirs:
            continue
        if name in storm.edited.get(ours.fault_id, ()):
            merge.kept.append(difference)
        else:
            if name not in (*TEXT_FACTS, *TIME_FACTS):  # which are listed below, by their columns
                merge.differences.append(difference)
            updated = replace(
                updated,
                assumed=updated.assumed and not is_estimate,
                **{name: getattr(theirs, name)},
            )
    # A column that this export lacks says nothing.
    details = {name: text for name, text in ours.details.items() if name not in export.details}
    if (details := details | theirs.details) != ours.details:
        updated = replace(updated, details=details)
        for name in ours.details | details:
            if (old := ours.details.get(name, "")) != (new := details.get(name, "")):
                merge.differences.append(Difference(ours.fault_id, name, old, new))
    if updated is not ours:
        merge.changed.append(updated)


def _with_our_ids(storm: Storm, export: FaultList) -> list[Fault]:
    """Faults without ids take that of a known fault at the same position, or else a new one."""
    named = {fault.fault_id for fault in export.faults} - export.unnamed
    unnamed = [fault for fault in export.faults if fault.fault_id in export.unnamed]
    known = [f for id_, f in (storm.faults | storm.imported).items() if id_ not in named]
    known.sort(key=lambda fault: storm.is_waiting(fault.fault_id), reverse=True)
    ours: dict[str, str] = {}
    # Several faults can share a position, so first pair those that also have the same customers.
    for key in (lambda fault: (_spot(fault), fault.customers), _spot):
        taken = set(ours.values())
        left = [fault for fault in unnamed if fault.fault_id not in ours]
        ours.update(_pairs(left, [fault for fault in known if fault.fault_id not in taken], key))
    fresh = (id_ for id_ in storm.unused_fault_ids() if id_ not in named)
    return [
        replace(f, fault_id=ours.get(f.fault_id) or next(fresh)) if f.fault_id not in named else f
        for f in export.faults
    ]


def _pairs(
    theirs: list[Fault], ours: list[Fault], key: Callable[[Fault], Hashable]
) -> Iterator[tuple[str, str]]:
    waiting = defaultdict(list)
    for fault in reversed(ours):
        waiting[key(fault)].append(fault.fault_id)
    return ((f.fault_id, waiting[key(f)].pop()) for f in theirs if waiting[key(f)])


def _spot(fault: Fault) -> tuple[float, float]:
    return round(fault.lat, 5), round(fault.lon, 5)
