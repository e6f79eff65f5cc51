"""The ways in which a ticket ends, other than by our crews' work."""

from collections.abc import Collection

from crewsched.storm.state.storm import Storm
from crewsched.storm.state.ticket import Status
from crewsched.storm.state.work import recall_crew, unassign


def cancel(storm: Storm, fault_id: str) -> None:
    storm.open_ticket(fault_id)
    unassign(storm, [fault_id])
    storm.put(storm.tickets[fault_id].ended_as("cancelled", storm.now))
    _bypass(storm, [fault_id])


def close(storm: Storm, fault_ids: Collection[str], minute: int, status: Status) -> None:
    """The power is back at some open faults."""
    for fault_id in fault_ids:
        recall_crew(storm, fault_id)
        ticket = storm.tickets[fault_id]
        storm.put(ticket.with_past(storm.outage(ticket, minute)).ended_as(status, minute))
    _bypass(storm, fault_ids)


def _bypass(storm: Storm, fault_ids: Collection[str]) -> None:
    """What was downstream of them now waits for what they waited for."""
    above: dict[str | None, str | None] = {
        fault_id: storm.tickets[fault_id].fault.upstream for fault_id in fault_ids
    }
    for ticket in [t for t in storm.tickets if t.fault.upstream in above and t.is_in_plan]:
        upstream = ticket.fault.upstream
        while upstream in above:
            upstream = above[upstream]
        storm.put(ticket.linked(upstream))
