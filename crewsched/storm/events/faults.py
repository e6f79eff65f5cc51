"""Events about faults."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

from crewsched.model import Fault, InputError, count_label, duration_label
from crewsched.model.errors import MAX_MINUTES, check_choice, check_number
from crewsched.model.fault import PRIORITY_NAMES
from crewsched.model.network import NO_ZONE, Network
from crewsched.model.place import fault_key
from crewsched.model.scenario import MAX_FAULTS
from crewsched.model.stages import stage_problems
from crewsched.model.upstream import upstream_problems
from crewsched.storm.events.base import Event
from crewsched.storm.state import Storm, Ticket, endings, hazards, power, work

EDITABLE = (
    "customers",
    "priority",
    "needs",
    "upstream",
    "notes",
    "lat",
    "lon",
    "after",
    "due_minute",
    "line_id",
)


class FaultEvent(Event, frozen=True):
    fault_id: str

    def subjects(self) -> tuple[str, ...]:
        return (fault_key(self.fault_id),)


class RemarkableEvent(FaultEvent, frozen=True):
    """Somebody's word on how a fault stands, which its ticket keeps."""

    def remarks(self) -> list[tuple[str, str]]:
        return [(self.fault_id, self.describe())]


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
            ticket = storm.open_ticket(fault_id)
            first = ticket.progress.first or ticket.fault
            minutes = min(MAX_MINUTES, round(first.repair_minutes * self.pace))
            work.restate(storm, replace(ticket.fault, repair_minutes=minutes, assumed=True))
            storm.put(storm.tickets[fault_id].rescaled_from(ticket))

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
        if network := storm.tickets.network:
            self._check_against(network, storm.tickets[self.fault_id].fault)
            power.restore_power(storm, storm.now)
        if "upstream" in self.changes:
            check_links(storm)
        if "after" in self.changes:
            _check_stages(storm, self.fault_id)

    def _check_against(self, network: Network, fault: Fault) -> None:
        if self.changes.get("line_id") and not network.has_line(fault.line_id):
            raise InputError(f"The network has no line {fault.line_id}.")
        derived = ("upstream", *["customers"] * network.counts)
        if network.zone_of(fault) != NO_ZONE and any(map(self.changes.get, derived)):
            raise InputError(
                f"The network says what fault {fault.fault_id} cuts off and waits for. "
                "Correct its line."
            )

    def describe(self) -> str:
        shown = {
            field: "none" if value in (None, "") else value for field, value in self.changes.items()
        }
        if isinstance(level := shown.get("priority"), int):
            shown["priority"] = PRIORITY_NAMES[level].lower()
        if (due := shown.pop("due_minute", None)) is not None:
            shown["deadline"] = (
                f"{duration_label(due)} into the storm" if isinstance(due, int) else due
            )
        if (line := shown.pop("line_id", None)) is not None:
            shown["line"] = "the nearest" if line == "none" else line
        changes = (f"{field} to {value}" for field, value in shown.items())
        return f"Changed fault {self.fault_id}: {', '.join(changes)}"


class FaultCancelled(RemarkableEvent, frozen=True, tag="fault_cancelled"):
    def apply(self, storm: Storm) -> None:
        storm.open_ticket(self.fault_id)
        endings.cancel(storm, self.fault_id)

    def describe(self) -> str:
        return f"Cancelled fault {self.fault_id}"


class FaultAdded(Event, frozen=True, tag="fault_added"):
    fault: Fault

    def apply(self, storm: Storm) -> None:
        add_faults(storm, [self.fault])
        hazards.apply_rule(storm, self.fault.fault_id, self.fault.reported_minute)
        if self.fault.upstream:
            check_links(storm)
        if self.fault.after:
            _check_stages(storm, self.fault.fault_id)

    def describe(self) -> str:
        return f"Added fault {self.fault.fault_id}"

    def subjects(self) -> tuple[str, ...]:
        return (self.fault.place.key,)


def _edit(storm: Storm, fault_id: str, **changes: Any) -> None:
    fault = replace(storm.open_ticket(fault_id).fault, **changes)
    if "customers" in changes:  # a dispatcher sees one count, with those of joined tickets
        joined = sum(ticket.fault.customers for ticket in storm.tickets.joined_to(fault_id))
        fault = replace(fault, customers=max(0, fault.customers - joined))
    work.restate(storm, fault)
    storm.put(storm.tickets[fault_id].edited_in(frozenset(changes)))


def add_faults(storm: Storm, faults: Collection[Fault]) -> None:
    """A fault may take the id of one that was cancelled."""
    if faults and sum(ticket.is_open for ticket in storm.tickets) + len(faults) > MAX_FAULTS:
        raise InputError(f"A storm can have {MAX_FAULTS:,} open faults at most.")
    for fault in faults:
        if (ticket := storm.tickets.get(fault.fault_id)) is None:
            storm.put(Ticket(fault))
        elif ticket.status == "cancelled":
            storm.put(ticket.reinstated(ticket.past))
            work.restate(storm, fault)
        else:
            raise InputError(f"There is already a fault {fault.fault_id}.")


def check_links(storm: Storm) -> None:
    if problems := upstream_problems(t.fault for t in storm.tickets if t.is_in_plan):
        raise InputError(*problems)


def _check_stages(storm: Storm, fault_id: str) -> None:
    chain = {fault_id: (ticket := storm.tickets[fault_id]).fault}
    while (earlier := ticket.fault.after) and earlier not in chain:
        chain[earlier] = (ticket := storm.ticket(earlier)).fault
    if problems := stage_problems(chain.values()):
        raise InputError(*problems)
