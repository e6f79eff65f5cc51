"""What the field finds: a hazard that is now safe, or trees that must be cleared first."""

from dataclasses import replace

from crewsched.model import InputError, duration_label
from crewsched.model.causes import CauseRule
from crewsched.model.errors import check_text
from crewsched.storm.events.base import Event
from crewsched.storm.events.faults import RemarkableEvent
from crewsched.storm.events.reports import Report
from crewsched.storm.state import Storm, hazards, stages


class MadeSafe(Report, frozen=True, tag="made_safe"):
    def apply(self, storm: Storm) -> None:
        state, job, minute = self._reported(storm)
        storm.put(state)
        stages.make_safe(storm, replace(job, start=min(job.start, minute), finish=minute))

    def describe(self) -> str:
        return f"Marked fault {self.fault_id} made safe{self._ago()}"


class TreeCrewNeeded(RemarkableEvent, frozen=True, tag="tree_crew_needed"):
    def apply(self, storm: Storm) -> None:
        if storm.is_open(earlier := storm.open_ticket(self.fault_id).fault.after or ""):
            raise InputError(f"Fault {self.fault_id} already waits for fault {earlier}.")
        stages.add_tree_stage(storm, self.fault_id)

    def describe(self) -> str:
        return f"Asked for a tree crew at fault {self.fault_id}"


class CauseRuled(Event, frozen=True, tag="cause_ruled"):
    """For the open faults with that cause, and for those yet to come."""

    cause: str
    rule: CauseRule

    def apply(self, storm: Storm) -> None:
        check_text("The cause", self.cause)
        hazards.set_rule(storm, self.cause, self.rule)

    def describe(self) -> str:
        within, needs = self.rule.within, self.rule.needs
        due = "no deadline" if within is None else f"due within {duration_label(within)}"
        return f"Set the cause {self.cause}: {due}, needing {needs or 'no skill'}"

    def subjects(self) -> tuple[str, ...]:
        return (f"cause:{self.cause}",)
