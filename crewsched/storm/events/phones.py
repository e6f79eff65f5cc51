"""A crew's own report. It says what is so, whatever the plan thinks."""

from dataclasses import replace
from typing import Literal

from crewsched.model import InputError, Job, duration_label
from crewsched.model.errors import check_whole
from crewsched.storm.events.faults import EstimateRevised, FaultEvent
from crewsched.storm.events.reports import Finished
from crewsched.storm.state import CrewState, Storm, work

Said = Literal["leaving", "arrived", "delayed", "finished", "declined"]


class CrewReported(FaultEvent, frozen=True, tag="crew_reported"):
    """A crew's word from its phone.

    `receipt` is the same each time that one report is sent, so that it counts once.
    """

    crew_id: str
    said: Said
    receipt: str
    minutes: int = 0  # more, if delayed
    note: str = ""

    @property
    def decides(self) -> bool:
        return self.said in ("leaving", "arrived")

    def apply(self, storm: Storm) -> None:
        fault, state = storm.open_ticket(self.fault_id).fault, storm.crew(self.crew_id)
        if not state.in_service:
            raise InputError(f"Crew {self.crew_id} is not in service.")
        if fault.reported_minute > storm.now:
            raise InputError(f"Fault {self.fault_id} has not been reported yet.")
        storm.receipts[self.receipt] = storm.now
        if self.said == "declined":
            self._decline(storm)
            return
        state, job = self._on_the_job(storm)
        match self.said:
            case "leaving" if not state.confirmed:
                drive = storm.travel.minutes(state.origin or state.place, fault.place)
                job = replace(job, depart=storm.now)
                work.work_from(storm, state.confirming("leaving"), job, storm.now + drive)
            case "arrived" if state.confirmed != "arrived":
                work.work_from(storm, state.confirming("arrived"), job, storm.now)
            case "delayed":
                check_whole("minutes", self.minutes, low=1)
                so_far = max(fault.repair_minutes, storm.worked(self.fault_id))
                EstimateRevised(self.fault_id, so_far + self.minutes).apply(storm)
            case "finished":
                Finished(self.fault_id).apply(storm)

    def _on_the_job(self, storm: Storm) -> tuple[CrewState, Job]:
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
        job = replace(state.current, depart=min(state.current.depart, storm.now))  # if off duty
        storm.put(state := state.on(job))
        return state, job

    def _decline(self, storm: Storm) -> None:
        if storm.tickets[self.fault_id].crew_id == self.crew_id:
            job = storm.current_job(self.fault_id)
            if job and storm.crews[self.crew_id].confirmed == "arrived":
                work.interrupt(storm, job)
            work.recall_crew(storm, self.fault_id)
        storm.put(storm.tickets[self.fault_id].declined_by(self.crew_id))

    def describe(self) -> str:
        said = {
            "leaving": "is on its way to",
            "arrived": "has arrived at",
            "delayed": f"needs {duration_label(self.minutes)} more for",
            "finished": "has finished",
            "declined": "cannot do",
        }[self.said]
        return f"Crew {self.crew_id} {said} fault {self.fault_id}{self.note and f': {self.note}'}"
