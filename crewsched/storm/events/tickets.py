"""Mending a slip: a ticket that ended by mistake, or two that are one outage."""

from crewsched.model import InputError
from crewsched.model.place import fault_key
from crewsched.storm.events.faults import RemarkableEvent
from crewsched.storm.state import Storm, endings
from crewsched.storm.state.reopening import resume


class Reopened(RemarkableEvent, frozen=True, tag="reopened"):
    """A ticket was finished, cancelled or merged by mistake."""

    def apply(self, storm: Storm) -> None:
        if storm.ticket(self.fault_id).is_open:
            raise InputError(f"Fault {self.fault_id} is open already.")
        resume(storm, self.fault_id)

    def describe(self) -> str:
        return f"Reopened fault {self.fault_id}"


class Joined(RemarkableEvent, frozen=True, tag="joined"):
    """One repair, that of `parent`, will bring back this ticket's customers too."""

    parent: str

    def apply(self, storm: Storm) -> None:
        if self.fault_id == self.parent:
            raise InputError("A fault cannot be merged into itself.")
        for fault_id in (self.fault_id, self.parent):
            if storm.open_ticket(fault_id).fault.reported_minute > storm.now:
                raise InputError(f"Fault {fault_id} has not been reported yet.")
        endings.merge(storm, self.fault_id, self.parent, "joined")

    def describe(self) -> str:
        return f"Merged fault {self.fault_id} into fault {self.parent}"

    def subjects(self) -> tuple[str, ...]:
        return fault_key(self.fault_id), fault_key(self.parent)
