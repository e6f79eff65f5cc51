"""Reports from the field."""

from contextlib import suppress
from dataclasses import replace

from crewsched.model import InputError, Job
from crewsched.model.errors import check_whole
from crewsched.storm.events.faults import RemarkableEvent
from crewsched.storm.events.plans import FaultMoved
from crewsched.storm.state import CrewState, Storm, endings, work


class Report(RemarkableEvent, frozen=True):
    minutes_ago: int = 0

    def _reported(self, storm: Storm) -> tuple[CrewState, Job, int]:
        """The crew, its job, and the minute that the report is about."""
        storm.open_ticket(self.fault_id)
        state = storm.holder(self.fault_id)
        if state and not state.current and state.queue[0] == self.fault_id:
            state = storm.departed(state)
        if not (state and (job := state.current) and job.fault_id == self.fault_id):
            raise InputError(f"No crew has set out for fault {self.fault_id} yet.")
        return state, job, self._minute(storm, job)

    def _minute(self, storm: Storm, job: Job) -> int:
        check_whole("minutes_ago", self.minutes_ago)
        if (minute := storm.now - self.minutes_ago) < job.depart:
            left = storm.clock.label(job.depart)
            raise InputError(f"That is before crew {job.crew_id} sets out for it, at {left}.")
        return minute

    def _ago(self) -> str:
        return f", {self.minutes_ago} min earlier" if self.minutes_ago else ""


class Arrived(Report, frozen=True, tag="arrived"):
    def apply(self, storm: Storm) -> None:
        state, job, minute = self._reported(storm)
        work.work_from(storm, _arrived(storm, state), job, minute)

    def describe(self) -> str:
        return f"Marked the crew arrived at fault {self.fault_id}{self._ago()}"


class ArrivedInstead(Report, frozen=True, kw_only=True, tag="arrived_instead"):
    """A crew is at a fault that it was not sent to. The one that it was sent to is next again."""

    crew_id: str

    def apply(self, storm: Storm) -> None:
        FaultMoved(self.fault_id, self.crew_id, 0).apply(storm)
        state, fault = storm.crew(self.crew_id), storm.tickets[self.fault_id].fault
        skipped = [state.current] if state.current else []
        free = max(state.free_minute, state.crew.available_minute, fault.reported_minute)
        left = max(free, skipped[0].depart if skipped else storm.now - self.minutes_ago)
        if skipped and state.confirmed == "arrived" and storm.rules.keeps_work:
            left = max(left, skipped[0].start, storm.now - self.minutes_ago)
            work.interrupt(storm, skipped[0], left)
        job = Job(self.fault_id, self.crew_id, left, left, left)
        again = [each.fault_id for each in skipped]
        state = state.on(job, fault.place).with_queue(again, state.queue[1:])
        work.work_from(storm, _arrived(storm, state), job, self._minute(storm, job))
        work.unassign(storm, (id_ for id_ in again if not storm.suits(state.crew, id_)))

    def describe(self) -> str:
        return f"Marked crew {self.crew_id} arrived at fault {self.fault_id} instead{self._ago()}"


class Finished(Report, frozen=True, tag="finished"):
    def apply(self, storm: Storm) -> None:
        state, job, minute = self._reported(storm)
        work.finish(storm, state, replace(job, start=min(job.start, minute), finish=minute))

    def describe(self) -> str:
        return f"Marked fault {self.fault_id} finished{self._ago()}"


class FinishedByOthers(Report, frozen=True, tag="finished_by_others"):
    """A fault is mended that none of our crews was on, or could have reached by then."""

    def apply(self, storm: Storm) -> None:
        check_whole("minutes_ago", self.minutes_ago)
        storm.open_ticket(self.fault_id)
        endings.close(storm, [self.fault_id], max(0, storm.now - self.minutes_ago), "mended")

    def describe(self) -> str:
        return f"Marked fault {self.fault_id} finished by others{self._ago()}"


def _arrived(storm: Storm, state: CrewState) -> CrewState:
    return state.confirming("arrived") if storm.rules.orders_reports else state


def finishing(storm: Storm, fault_id: str, minutes_ago: int = 0) -> Finished | FinishedByOthers:
    """The report that a fault is finished, whoever did it."""
    if storm.current_job(fault_id) or not storm.settings.explicit:
        with suppress(InputError):
            (by_its_crew := Finished(fault_id, minutes_ago))._reported(storm)
            return by_its_crew
    return FinishedByOthers(fault_id, minutes_ago)
