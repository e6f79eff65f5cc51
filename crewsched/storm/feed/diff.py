"""Works out what a newer export from the outage system changes in a running storm."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from crewsched.files.faults import FaultList
from crewsched.files.options import ReadOptions
from crewsched.model import Fault
from crewsched.model.fault import TEXT_FACTS, TIME_FACTS
from crewsched.storm.events.feed import FeedMerged, Patch
from crewsched.storm.state import Storm
from crewsched.storm.state.origin import Edition

_FACTS = (*TEXT_FACTS, *TIME_FACTS)
_FIELDS = ("lat", "lon", "repair_minutes", "customers", "priority", "needs", "upstream", "notes")


class Difference(NamedTuple):
    fault_id: str
    field: str
    ours: object
    theirs: object


@dataclass
class Merge:
    """What an export would change. `kept` are the differences in which a dispatcher's edit stands.

    Of the faults that are `gone` from it, those that were still unfinished are `restored`.
    """

    added: list[Fault] = field(default_factory=list)
    reopened: list[Fault] = field(default_factory=list)
    changed: dict[str, Patch] = field(default_factory=dict)
    differences: list[Difference] = field(default_factory=list)
    kept: list[Difference] = field(default_factory=list)
    gone: list[str] = field(default_factory=list)
    restored: list[str] = field(default_factory=list)
    listed: list[str] = field(default_factory=list)
    attended: list[str] = field(default_factory=list)
    unattended: list[str] = field(default_factory=list)

    def __bool__(self) -> bool:
        return any((self.added, self.reopened, self.changed, self.gone, self.listed))

    def does_no_more_than(self, other: "Merge") -> bool:
        return self._effects() <= other._effects()

    def _effects(self) -> set[tuple[str, str]]:
        return {
            *((fault.fault_id, "added") for fault in (*self.added, *self.reopened)),
            *((difference.fault_id, difference.field) for difference in self.differences),
            *((fault_id, "restored") for fault_id in self.restored),
        }

    def event(self, edition: Edition, reading: ReadOptions | None = None) -> FeedMerged:
        return FeedMerged(
            edition,
            added=(*self.added, *self.reopened),
            changed=self.changed,
            listed=tuple(self.listed),
            gone=tuple(self.gone),
            attended=tuple(self.attended),
            unattended=tuple(self.unattended),
            reading=reading,
        )


def merge_export(storm: Storm, export: FaultList) -> Merge:
    merge, faults = Merge(), _with_our_ids(storm, export)
    ids = {fault.fault_id for fault in faults}
    dismissed = {
        t.id for t in storm.tickets if t.status == "cancelled" and t.is_listed
    }  # so for good
    stated = {"lat", "lon", *export.given, *(["notes"] if "cause" in export.given else [])}
    for theirs in faults:
        id_, upstream = theirs.fault_id, theirs.upstream
        if upstream and not _is_linkable(storm, upstream, ids, dismissed):
            theirs = replace(theirs, upstream=None)
        if id_ in dismissed:
            continue
        if _is_back(storm, id_):
            merge.reopened.append(_reopened(storm, theirs))
        elif not (ticket := storm.tickets.get(id_)) or ticket.status == "cancelled":
            reported = theirs.reported_minute if "reported_minute" in export.given else storm.now
            merge.added.append(replace(theirs, reported_minute=reported))
        else:
            if ticket.is_in_plan and not ticket.is_listed:
                merge.listed.append(id_)
            if ticket.is_open:  # a feed may lag behind a report
                _compare(storm, theirs, stated, export, merge)
    merge.attended += [f.fault_id for f in (*merge.added, *merge.reopened) if f.has_crew_on_site]
    listed = ids | export.left_out | dismissed
    merge.gone = [
        id_
        for id_ in listings(storm)
        if id_ not in listed and (export.complete or id_ in export.closed)
    ]
    merge.restored = list(filter(storm.is_open, merge.gone))
    return merge


def listings(storm: Storm) -> dict[str, Fault]:
    return {t.id: t.listing for t in storm.tickets if t.listing and t.is_listed}


def _is_back(storm: Storm, fault_id: str) -> bool:
    ticket = storm.tickets.get(fault_id)
    return ticket is not None and ticket.is_finished and ticket.delisted is not None


def _is_linkable(storm: Storm, fault_id: str, listed: set[str], dismissed: set[str]) -> bool:
    if (ticket := storm.tickets.get(fault_id)) and ticket.is_finished and not ticket.is_in_plan:
        return fault_id in listed and _is_back(storm, fault_id)
    return (fault_id in listed or fault_id in storm.faults) and fault_id not in dismissed


def _reopened(storm: Storm, theirs: Fault) -> Fault:
    """Dispatchers' edits stand, apart from a link to what may have gone meanwhile."""
    ours = storm.tickets[theirs.fault_id]
    edits = {name: getattr(ours.fault, name) for name in ours.edited if name != "upstream"}
    return replace(theirs, reported_minute=storm.now, **edits)


def _compare(
    storm: Storm, theirs: Fault, stated: set[str], export: FaultList, merge: Merge
) -> None:
    id_ = theirs.fault_id
    ours, edited, patch = storm.faults[id_], storm.tickets[id_].edited, dict[str, Any]()
    for name in (*_FIELDS, *_FACTS):
        if (old := getattr(ours, name)) == (new := getattr(theirs, name)):
            continue
        if name in edited:
            merge.kept.append(Difference(id_, name, old, new))
        elif name in stated and not (name == "repair_minutes" and theirs.assumed):
            patch[name] = new
            if name not in _FACTS:  # which are listed below, by their columns
                merge.differences.append(Difference(id_, name, old, new))
    if "repair_minutes" in patch:
        patch["assumed"] = False
    if ours.details != theirs.details:
        for name in ours.details | theirs.details:
            old, new = ours.details.get(name, ""), theirs.details.get(name, "")
            if old != new and name in export.details:  # a column that it lacks says nothing
                patch.setdefault("details", {})[name] = new
                merge.differences.append(Difference(id_, name, old, new))
    if "crew_status" in patch and ours.has_crew_on_site != theirs.has_crew_on_site:
        (merge.attended if theirs.has_crew_on_site else merge.unattended).append(id_)
    if patch:
        merge.changed[id_] = Patch(**patch)


def _with_our_ids(storm: Storm, export: FaultList) -> list[Fault]:
    """Faults without ids take that of a known fault at the same position, or else a new one."""
    named = {fault.fault_id for fault in export.faults} - export.unnamed
    unnamed = [fault for fault in export.faults if fault.fault_id in export.unnamed]
    if not unnamed:
        return list(export.faults)
    known = [  # where the export put them, with as many customers as it last said
        replace(fault, customers=storm.faults.get(id_, fault).customers)
        for id_, fault in {**storm.faults, **listings(storm)}.items()
        if id_ not in named
    ]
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
