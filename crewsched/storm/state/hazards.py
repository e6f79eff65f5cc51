"""The deadlines and skills that tickets get from their causes."""

from dataclasses import replace

from crewsched.model.causes import CauseRule, cause_key
from crewsched.storm.state.storm import Storm
from crewsched.storm.state.work import restate

_RULED = ("due_minute", "needs")


def set_rule(storm: Storm, cause: str, rule: CauseRule) -> None:
    """Open tickets lose what the last rule gave them, and get what this one does."""
    old = storm.causes.get(key := cause_key(cause), CauseRule())
    storm.causes[key] = rule
    for ticket in [t for t in storm.tickets if t.is_open and cause_key(t.fault.cause) == key]:
        fault = ticket.fault
        if old.within is not None and "due_minute" not in ticket.edited:
            fault = replace(fault, due_minute=None)
        if fault.needs == old.needs and "needs" not in ticket.edited:
            fault = replace(fault, needs=None)
        restate(storm, fault)
        apply_rule(storm, ticket.id, fault.reported_minute)


def apply_rule(storm: Storm, fault_id: str, known_since: int) -> None:
    """A dispatcher's edits stand."""
    ticket = storm.tickets[fault_id]
    if ticket.is_open and (rule := storm.causes.get(cause_key(ticket.fault.cause))):
        edits = {name: getattr(ticket.fault, name) for name in _RULED if name in ticket.edited}
        if (fault := replace(rule.filling_in(ticket.fault, known_since), **edits)) != ticket.fault:
            restate(storm, fault)
