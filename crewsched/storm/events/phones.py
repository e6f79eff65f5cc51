"""A crew's own report. It says what is so, whatever the plan thinks."""

from dataclasses import replace
from typing import Literal

from crewsched.model import InputError, Job, duration_label
from crewsched.model.errors import check_whole
from crewsched.storm.events.base import Event
from crewsched.storm.events.faults import EstimateRevised, RemarkableEvent
from crewsched.storm.events.reports import Finished
from crewsched.storm.events.stages import MadeSafe, TreeCrewNeeded
from crewsched.storm.state import CrewState, Storm, endings, work
from crewsched.storm.state.crew import Order
from crewsched.storm.state.orders import order_of
from crewsched.storm.state.reopening import resume

Said = Literal[
    "leaving", "arrived", "delayed", "finished", "unfinished", "declined", "safe", "trees"
]
_LEAVING_IT = ("finished", "declined", "safe", "trees")


class CrewReported(RemarkableEvent, frozen=True, tag="crew_reported"):
    """A crew's word from its phone.

    `receipt` is the same each time that one report is sent, so that it counts once.
    """

    crew_id: str
    said: Said
    receipt: str
    minutes: int = 0  # more, if delayed
    note: str = ""
    minutes_ago: int = 0  # when it was made, if the phone had no signal

    @property
    def decides(self) -> bool:
        return self.said in ("leaving", "arrived", "unfinished")

    def apply(self, storm: Storm) -> None:
        check_whole("minutes_ago", self.minutes_ago)
        if self.said == "unfinished":
            self._take_back(storm)
        else:
            self._take(storm)
        if (state := storm.crews[self.crew_id]).heard:
            order = None if self.said in _LEAVING_IT else order_of(storm, state)
            storm.put(
                state.hearing(order.acknowledged_at(storm.now) if order else Order.none(storm.now))
            )

    def _take(self, storm: Storm) -> None:
        fault, state = storm.open_ticket(self.fault_id).fault, storm.crew(self.crew_id)
        if not state.in_service:
            raise InputError(f"Crew {self.crew_id} is not in service.")
        if fault.reported_minute > storm.now:
            raise InputError(f"Fault {self.fault_id} has not been reported yet.")
        storm.receipts[self.receipt] = storm.now
        if self.said == "declined":
            self._decline(storm)
            return
        since = max(fault.reported_minute, state.done[-1].finish if state.done else 0)
        made = max(min(since, storm.now), storm.now - self.minutes_ago)
        if storm.rules.orders_reports:
            self._check_order(storm, state)
            if _is_elsewhere(state, self.fault_id):  # so it finished this one before it went
                endings.close(storm, [self.fault_id], made, "mended")
                return
        state, job = self._on_the_job(storm, made)
        match self.said:
            case "leaving" if not state.confirmed:
                drive = storm.travel.minutes(state.origin or state.place, fault.place)
                arrival = max(made, state.fix.minute if state.fix else 0) + drive
                work.work_from(
                    storm, state.confirming("leaving"), replace(job, depart=made), arrival
                )
            case "arrived" if state.confirmed != "arrived":
                work.work_from(storm, state.confirming("arrived"), job, made)
            case "delayed":
                check_whole("minutes", self.minutes, low=1)
                so_far = max(fault.repair_minutes, storm.worked(self.fault_id) - storm.now + made)
                EstimateRevised(self.fault_id, so_far + self.minutes).apply(storm)
            case "finished":
                Finished(self.fault_id, storm.now - made).apply(storm)
            case "safe":
                MadeSafe(self.fault_id, storm.now - made).apply(storm)
            case "trees":
                work.work_from(storm, state, job, min(job.start, made))
                TreeCrewNeeded(self.fault_id).apply(storm)

    def _check_order(self, storm: Storm, state: CrewState) -> None:
        """Refuses a report of something that later events have overtaken."""
        job, crew = state.current, f"Crew {self.crew_id}"
        if job and job.fault_id == self.fault_id:
            if (self.said, state.confirmed) == ("leaving", "arrived"):
                raise InputError(f"{crew} has already arrived there.")
            return
        visits = storm.tickets[self.fault_id].progress.interruptions
        was_pulled = job and visits and visits[-1].crew_id == self.crew_id
        if job and self.said != "finished" and (state.confirmed or was_pulled):
            raise InputError(f"{crew} has since gone to fault {job.fault_id}.")
        other = storm.current_job(self.fault_id)
        if other and storm.crews[other.crew_id].confirmed:
            raise InputError(f"Crew {other.crew_id} has fault {self.fault_id} now.")

    def _take_back(self, storm: Storm) -> None:
        ticket = storm.ticket(self.fault_id)
        if (ticket.status, ticket.crew_id) != ("repaired", self.crew_id):
            raise InputError(f"Crew {self.crew_id} is not down as having finished it.")
        storm.receipts[self.receipt] = storm.now
        resume(storm, self.fault_id, crew_stayed=True)

    def _on_the_job(self, storm: Storm, minute: int) -> tuple[CrewState, Job]:
        """Makes this the crew's current job. The one that it was on is then its next."""
        theirs = storm.current_job(self.fault_id)
        if not (theirs and theirs.crew_id == self.crew_id):
            if theirs and (self.said == "leaving" or storm.crews[theirs.crew_id].confirmed):
                raise InputError(f"Crew {theirs.crew_id} has fault {self.fault_id} now.")
            work.recall_crew(storm, self.fault_id)
            storm.put(storm.tickets[self.fault_id].assigned(self.crew_id))
            state, again = storm.crews[self.crew_id], list[str]()
            if skipped := state.current:
                if state.confirmed == "arrived":
                    work.interrupt(storm, skipped)
                state = state.turned_round(storm.now if state.confirmed else skipped.depart)
                again = [skipped.fault_id]
            storm.put(storm.departed(state.with_queue([self.fault_id], again, state.queue)))
            work.unassign(storm, (id_ for id_ in again if not storm.may_take(state.crew, id_)))
        state = storm.crews[self.crew_id]
        assert state.current
        job = replace(state.current, depart=min(state.current.depart, minute))  # if off duty
        storm.put(state := state.on(job))
        return state, job

    def _decline(self, storm: Storm) -> None:
        if storm.tickets[self.fault_id].crew_id == self.crew_id:
            job = storm.current_job(self.fault_id)
            assumed_there = job and storm.rules.keeps_work and job.start < storm.now
            if job and (assumed_there or storm.crews[self.crew_id].confirmed == "arrived"):
                work.interrupt(storm, job)
            work.recall_crew(storm, self.fault_id)
        storm.put(storm.tickets[self.fault_id].declined_by(self.crew_id))

    def describe(self) -> str:
        said = {
            "leaving": "is on its way to",
            "arrived": "has arrived at",
            "delayed": f"needs {duration_label(self.minutes)} more for",
            "finished": "has finished",
            "unfinished": "has not finished",
            "declined": "cannot do",
            "safe": "has made safe",
            "trees": "needs a tree crew at",
        }[self.said]
        late = f", {duration_label(self.minutes_ago)} earlier" if self.minutes_ago else ""
        note = self.note and f": {self.note}"
        return f"Crew {self.crew_id} {said} fault {self.fault_id}{late}{note}"


class ReportSetAside(Event, frozen=True, tag="report_set_aside"):
    """A crew's report that came too late, or cannot be true. It is only kept."""

    keeps_bound = True
    decides = True
    report: CrewReported
    why: str

    def apply(self, storm: Storm) -> None:
        pass

    def describe(self) -> str:
        return f"Set aside: {self.report.describe()}. {self.why.rstrip('.')}"

    def remarks(self) -> list[tuple[str, str]]:
        return [(self.report.fault_id, self.describe())]

    def subjects(self) -> tuple[str, ...]:
        return ()


def weighed(storm: Storm, report: CrewReported) -> CrewReported | ReportSetAside:
    """The event to record for a report, which is never lost."""
    try:
        report.apply(storm.copy())
    except InputError as error:
        return ReportSetAside(report, str(error))
    return report


def _is_elsewhere(state: CrewState, fault_id: str) -> bool:
    """Whether a crew is known, and not just assumed, to be on another job."""
    return bool(state.confirmed and state.current and state.current.fault_id != fault_id)
