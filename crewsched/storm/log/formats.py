"""The formats that storms have been stored in: their rules, and the events that only they wrote.

Nothing here may change what it does, or an old storm would open as another.
"""

from dataclasses import replace

from crewsched.files.options import ReadOptions
from crewsched.model import Fault
from crewsched.model.place import fault_key
from crewsched.storm.events.base import EVERYTHING, Event
from crewsched.storm.events.faults import add_faults, check_links
from crewsched.storm.events.feed import Patch
from crewsched.storm.state import Storm, Ticket, endings, work
from crewsched.storm.state.origin import Edition
from crewsched.storm.state.rules import Rules

FORMAT = 3
_TODAYS_RULES = Rules()
_RULES_OF_2 = Rules(
    keeps_work=False, keeps_restorations=False, orders_reports=False, keeps_shift_hours=False
)
_OLDER_RULES = {1: replace(_RULES_OF_2, needs_are_lists=False), 2: _RULES_OF_2}


def rules_of(format_: int) -> Rules:
    return _OLDER_RULES.get(format_, _TODAYS_RULES)


class ExportMerged(Event, frozen=True, tag="export_merged"):
    """A newer export, as format 1 stored it: what vanished was cancelled."""

    added: tuple[Fault, ...]
    changed: tuple[Fault, ...]
    vanished: tuple[str, ...]
    listed: tuple[Fault, ...]

    def apply(self, storm: Storm) -> None:
        for fault in self.changed:
            storm.open_ticket(fault.fault_id)
            work.restate(storm, fault)
        add_faults(storm, self.added)
        for fault_id in self.vanished:
            storm.open_ticket(fault_id)
            endings.cancel(storm, fault_id)
            storm.put(storm.tickets[fault_id].listed_as(None))
        for fault in self.listed:
            if ticket := storm.tickets.get(fault.fault_id):
                storm.put(ticket.listed_as(fault))
        check_links(storm)

    def describe(self) -> str:
        counts = f"{len(self.added)} new, {len(self.changed)} changed, {len(self.vanished)} gone"
        return f"Imported a newer export: {counts}"

    def subjects(self) -> tuple[str, ...]:
        touched = [*(fault.fault_id for fault in (*self.added, *self.changed)), *self.vanished]
        return (EVERYTHING, *map(fault_key, touched))


class FeedMerged(Event, frozen=True, omit_defaults=True, tag="feed_merged"):
    """A newer export, as format 2 stored it: whatever left was restored."""

    edition: Edition
    added: tuple[Fault, ...] = ()  # new, or back again
    changed: dict[str, Patch] = {}  # noqa: RUF012
    listed: tuple[str, ...] = ()  # known to us, and now in the export too
    gone: tuple[str, ...] = ()
    attended: tuple[str, ...] = ()
    unattended: tuple[str, ...] = ()
    reading: ReadOptions | None = None

    def apply(self, storm: Storm) -> None:
        for fault in self.added:
            _open(storm, fault)
        for fault_id in list(filter(storm.is_open, self.changed)):
            work.recount(storm, self.changed[fault_id].applied_to(storm.tickets[fault_id].fault))
        for ticket in filter(None, map(storm.tickets.get, self.changed)):
            if ticket.is_listed:
                storm.put(ticket.listed_as(self.changed[ticket.id].applied_to(ticket.last_heard)))
        for ticket in filter(None, map(storm.tickets.get, self.listed)):
            if ticket.is_in_plan:
                storm.put(ticket.listed_as(ticket.fault))
        endings.close_by_feed(storm, list(filter(storm.is_open, dict.fromkeys(self.gone))))
        for ticket in filter(None, map(storm.tickets.get, self.gone)):
            storm.put(ticket.left_feed(storm.now))
        for fault_id in filter(storm.is_open, self.attended):
            work.attend(storm, fault_id)
        for ticket in filter(None, map(storm.tickets.get, self.unattended)):
            storm.put(ticket.unattended())
        if any(f.upstream for f in self.added) or any(p.upstream for p in self.changed.values()):
            check_links(storm)
        storm.note_export(self.edition, self.reading)

    def describe(self) -> str:
        counts = f"{len(self.added)} new, {len(self.changed)} changed, {len(self.gone)} restored"
        return f"Merged a newer export: {counts}"

    def subjects(self) -> tuple[str, ...]:
        return ()


def _open(storm: Storm, fault: Fault) -> None:
    if (ticket := storm.tickets.get(fault.fault_id)) is None:
        storm.put(Ticket(fault))
    elif not ticket.is_open:
        state = storm.holder(ticket.id)
        reinstated = ticket.reinstated(storm.outages(ticket, ticket.over_since))
        storm.put(reinstated if state or not ticket.is_finished else reinstated.replaced(fault))
        work.restate(storm, fault)
        if state:  # so its crew's visit did not mend it after all
            storm.put(state.disowning(job := state.job_done(ticket.id)))
            storm.put(storm.tickets[ticket.id].begun_afresh(job))
    storm.put(storm.tickets[fault.fault_id].relisted_as(fault))


RetiredEvent = ExportMerged | FeedMerged
