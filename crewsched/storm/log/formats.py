"""The formats that storms have been stored in: their rules, and the events that only they wrote.

Nothing here may change what it does, or an old storm would open as another.
"""

from crewsched.model import Fault
from crewsched.model.place import fault_key
from crewsched.storm.events.base import EVERYTHING, Event
from crewsched.storm.events.faults import add_faults, check_links
from crewsched.storm.state import Storm, endings, work
from crewsched.storm.state.rules import Rules

FORMAT = 2
_TODAYS_RULES = Rules()
_OLDER_RULES = {1: Rules(needs_are_lists=False)}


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


RetiredEvent = ExportMerged
