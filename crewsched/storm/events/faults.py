"""Events about faults."""

from dataclasses import replace
from typing import Any

from crewsched.model import Fault, InputError, count_label, duration_label
from crewsched.model.errors import MAX_MINUTES, check_choice, check_number
from crewsched.model.fault import PRIORITY_NAMES
from crewsched.model.place import fault_key
from crewsched.model.scenario import MAX_FAULTS
from crewsched.model.upstream import upstream_problems
from crewsched.storm.events.base import EVERYTHING, Event
from crewsched.storm.state import Storm

EDITABLE = ("customers", "priority", "needs", "upstream", "notes", "lat", "lon")


class FaultEvent(Event, frozen=True):
    fault_id: str

    def subjects(self) -> tuple[str, ...]:
        return (fault_key(self.fault_id),)


class EstimateRevised(FaultEvent, frozen=True, tag="estimate_revised"):
    minutes: int

    def apply(self, storm: Storm) -> None:
        _edit(storm, self.fault_id, repair_minutes=self.minutes, assumed=False)

    def describe(self) -> str:
        return f"Set the estimate of fault {self.fault_id} to {duration_label(self.minutes)}"


class GuessesRescaled(Event, frozen=True, tag="guesses_rescaled"):
    """Repair times that were only assumed become `pace` times what they first were."""

    pace: float
    fault_ids: tuple[str, ...]

    def apply(self, storm: Storm) -> None:
        check_number("pace", self.pace, 0.01, 100)
        for fault_id in self.fault_ids:
            fault, progress = storm.unfinished_fault(fault_id), storm.progress_of(fault_id)
            first = progress.first or fault
            minutes = min(MAX_MINUTES, round(first.repair_minutes * self.pace))
            storm.put_fault(replace(fault, repair_minutes=minutes, assumed=True))
            storm.progress[fault_id] = replace(progress, first=first)

    def describe(self) -> str:
        return f"Rescaled {count_label(len(self.fault_ids), 'assumed time')} by {self.pace:g}"

    def subjects(self) -> tuple[str, ...]:
        return tuple(map(fault_key, self.fault_ids))


class FaultEdited(FaultEvent, frozen=True, tag="fault_edited"):
    changes: dict[str, str | int | float | None]

    def apply(self, storm: Storm) -> None:
        for field in self.changes:
            check_choice("a fault's field", field, EDITABLE)
        _edit(storm, self.fault_id, **self.changes)
        if "upstream" in self.changes:
            check_links(storm)

    def describe(self) -> str:
        shown = {
            field: "none" if value in (None, "") else value for field, value in self.changes.items()
        }
        if isinstance(level := shown.get("priority"), int):
            shown["priority"] = PRIORITY_NAMES[level].lower()
        changes = (f"{field} to {value}" for field, value in shown.items())
        return f"Changed fault {self.fault_id}: {', '.join(changes)}"


class FaultCancelled(FaultEvent, frozen=True, tag="fault_cancelled"):
    def apply(self, storm: Storm) -> None:
        storm.cancel(self.fault_id)

    def describe(self) -> str:
        return f"Cancelled fault {self.fault_id}"


class FaultAdded(Event, frozen=True, tag="fault_added"):
    fault: Fault

    def apply(self, storm: Storm) -> None:
        add_fault(storm, self.fault)
        if self.fault.upstream:
            check_links(storm)

    def describe(self) -> str:
        return f"Added fault {self.fault.fault_id}"

    def subjects(self) -> tuple[str, ...]:
        return (self.fault.place.key,)


class ExportMerged(Event, frozen=True, tag="export_merged"):
    """A newer export, as format 1 stored it: what vanished was cancelled. See `FeedMerged`."""

    added: tuple[Fault, ...]
    changed: tuple[Fault, ...]
    vanished: tuple[str, ...]
    listed: tuple[Fault, ...]

    def apply(self, storm: Storm) -> None:
        for fault in self.changed:
            storm.unfinished_fault(fault.fault_id)
            storm.put_fault(fault)
        for fault in self.added:
            add_fault(storm, fault)
        for fault_id in self.vanished:
            storm.cancel(fault_id)
            storm.imported.pop(fault_id, None)
        storm.imported.update({fault.fault_id: fault for fault in self.listed})
        check_links(storm)

    def describe(self) -> str:
        counts = f"{len(self.added)} new, {len(self.changed)} changed, {len(self.vanished)} gone"
        return f"Imported a newer export: {counts}"

    def subjects(self) -> tuple[str, ...]:
        touched = [*(fault.fault_id for fault in (*self.added, *self.changed)), *self.vanished]
        return (EVERYTHING, *map(fault_key, touched))


def _edit(storm: Storm, fault_id: str, **changes: Any) -> None:
    storm.put_fault(replace(storm.unfinished_fault(fault_id), **changes))
    storm.edited[fault_id] = storm.edited.get(fault_id, frozenset()).union(changes)


def add_fault(storm: Storm, fault: Fault) -> None:
    if fault.fault_id in storm.faults or fault.fault_id in storm.closed:
        raise InputError(f"There is already a fault {fault.fault_id}.")
    if len(storm.faults) >= MAX_FAULTS:
        raise InputError(f"A storm can have {MAX_FAULTS:,} faults at most.")
    storm.put_fault(fault)


def check_links(storm: Storm) -> None:
    if problems := upstream_problems(storm.faults.values()):
        raise InputError(*problems)
