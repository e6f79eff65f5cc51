"""A storm at one minute: what its events so far add up to."""

from collections.abc import Collection, Iterable, Iterator
from copy import copy
from dataclasses import dataclass, field, replace
from itertools import count
from typing import Literal

from crewsched.files.options import ReadOptions
from crewsched.model import Center, Clock, Crew, Fault, InputError, Job, Scenario, Travel
from crewsched.model.evaluate import time_job
from crewsched.model.likely import Etr
from crewsched.model.outage import Closure, Outage
from crewsched.model.travel import IMPASSABLE
from crewsched.storm.state.crew import CrewState
from crewsched.storm.state.origin import Edition, Origin
from crewsched.storm.state.progress import NOT_BEGUN, RESUME_MINUTES, Progress
from crewsched.storm.state.settings import Settings

_LONGEST_OFF = 30 * 24 * 60  # any longer, and it is an old export that is being practised on


@dataclass
class Storm:
    """A storm's faults, crews and plan at minute `now`.

    Only events change it, and only ever a copy that nobody else holds yet.
    In a `live` storm only a report ends a repair; in a drill, repairs end as estimated.
    """

    name: str
    provenance: str
    clock: Clock
    live: bool
    settings: Settings
    travel: Travel
    centers: dict[str, Center]
    faults: dict[str, Fault]
    crews: dict[str, CrewState] = field(default_factory=dict)
    now: int = 0
    revision: int = 0  # the number of the last event
    needs_are_lists: bool = True  # but not while an entry of format 1 is applied
    # By fault id:
    crew_of: dict[str, str] = field(default_factory=dict)
    pins: dict[str, bool] = field(default_factory=dict)  # True if its position is pinned too
    edited: dict[str, frozenset[str]] = field(default_factory=dict)  # fields set by dispatchers
    cancelled: dict[str, Fault] = field(default_factory=dict)
    closed: dict[str, Closure] = field(default_factory=dict)  # no longer among `faults`
    attended: dict[str, int] = field(default_factory=dict)  # since when another crew is on site
    declined: dict[str, frozenset[str]] = field(default_factory=dict)  # crews that cannot do it
    imported: dict[str, Fault] = field(default_factory=dict)  # those in the latest export
    delisted: dict[str, int] = field(default_factory=dict)  # when it last left the exports
    reopened: dict[str, int] = field(default_factory=dict)  # when it last came back
    progress: dict[str, Progress] = field(default_factory=dict)  # where there is any to tell
    first_etrs: dict[str, Etr] = field(default_factory=dict)
    past_outages: tuple[Outage, ...] = ()  # what `faults`, as they now stand, do not tell
    receipts: dict[str, int] = field(default_factory=dict)  # of reports from crews' phones
    # Of the outage system's exports:
    reading: ReadOptions = field(default_factory=ReadOptions)
    edition: Edition = field(default_factory=Edition)
    digests: dict[str, int] = field(default_factory=dict)  # when each was merged
    # Of the last plan accepted or kept:
    planned_minute: int = 0
    method: str = ""
    came_from: dict[str, str] = field(default_factory=dict)  # the crew that it took a fault from
    lower_bound: int = 0  # 0 once the storm has changed

    @classmethod
    def of(
        cls,
        scenario: Scenario,
        settings: Settings,
        *,
        live: bool = False,
        origin: Origin | None = None,
    ) -> "Storm":
        centers = {center.center_id: center for center in scenario.centers}
        faults = {fault.fault_id: fault for fault in scenario.faults}
        clock = scenario.clock or Clock.starting_now()
        storm = cls(
            scenario.name,
            scenario.provenance,
            clock,
            live,
            settings,
            scenario.travel,
            centers,
            faults,
        )
        storm.imported = dict(faults)
        if origin:
            storm.reading = origin.reading
            storm.edition, storm.digests = origin.edition, {origin.edition.digest: 0}
            storm.attended = {id_: 0 for id_ in origin.attended if id_ in faults}
        for crew in scenario.crews:
            storm.add_crew(crew)
        return storm

    def copy(self) -> "Storm":
        twin = copy(self)
        vars(twin).update({k: dict(v) for k, v in vars(self).items() if isinstance(v, dict)})
        return twin

    def fault(self, fault_id: str) -> Fault:
        if fault_id in self.closed:
            raise InputError(f"Fault {fault_id} is already finished.")
        if fault_id not in self.faults:
            gone = fault_id in self.cancelled
            raise InputError(
                f"Fault {fault_id} was cancelled." if gone else f"There is no fault {fault_id}."
            )
        return self.faults[fault_id]

    def crew(self, crew_id: str) -> CrewState:
        if crew_id not in self.crews:
            raise InputError(f"There is no crew {crew_id}.")
        return self.crews[crew_id]

    def unused_fault_ids(self) -> Iterator[str]:
        used: tuple[Collection[str], ...] = (self.faults, self.cancelled, self.closed)
        ids = (f"F{number}" for number in count(sum(map(len, used)) + 1))
        return (id_ for id_ in ids if not any(id_ in faults for faults in used))

    def holder(self, fault_id: str) -> CrewState | None:
        return self.crews.get(self.crew_of.get(fault_id, ""))

    def current_job(self, fault_id: str) -> Job | None:
        job = state.current if (state := self.holder(fault_id)) else None
        return job if job and job.fault_id == fault_id else None

    def is_waiting(self, fault_id: str) -> bool:
        """Whether it is open, and no crew of ours has set out for it yet."""
        state = self.holder(fault_id)
        return fault_id in state.queue if state else fault_id not in self.closed

    def is_finished(self, fault_id: str) -> bool:
        return not (self.is_waiting(fault_id) or self.current_job(fault_id))

    def unfinished_fault(self, fault_id: str) -> Fault:
        if self.is_finished(fault_id):
            raise InputError(f"Fault {fault_id} is already finished.")
        return self.fault(fault_id)

    def progress_of(self, fault_id: str) -> Progress:
        return self.progress.get(fault_id, NOT_BEGUN)

    def as_left(self, fault_id: str) -> Fault:
        """The fault, with the work that earlier visits have left as its repair time."""
        fault, progress = self.faults[fault_id], self.progress_of(fault_id)
        if not progress.interruptions:
            return fault
        return replace(fault, repair_minutes=progress.minutes_left(fault.repair_minutes))

    def worked(self, fault_id: str) -> int:
        """The minutes of an unfinished repair that are done."""
        credit, job = self.progress_of(fault_id).credit, self.current_job(fault_id)
        if job is None:
            return credit + self.now - self.attended.get(fault_id, self.now)
        return credit + self.crews[job.crew_id].crew.minutes_on_duty(job.start, self.now)

    def off_earlier(self, fault: Fault) -> int:
        """How long the power had been off when a live storm's fault was first reported."""
        if not (self.live and fault.off_since) or fault.fault_id in self.reopened:
            return 0
        minutes = fault.reported_minute - self.clock.minute_of(fault.off_since)
        return minutes if 0 < minutes <= _LONGEST_OFF else 0

    def outage(self, fault: Fault, back: int | None) -> Outage:
        off = fault.reported_minute - self.off_earlier(fault)
        return Outage(
            fault.fault_id, fault.customers, off, back if back is None else max(off, back)
        )

    def suits(self, crew: Crew, fault: Fault) -> bool:
        """Whether a fault may stay in a crew's queue. In format 1, a|b named one skill."""
        if fault.needs and not self.needs_are_lists:
            return crew.has_skill(fault.needs)
        return crew.can_repair(fault)

    def may_take(self, crew: Crew, fault_id: str) -> bool:
        declined = crew.crew_id in self.declined.get(fault_id, ())
        return crew.can_repair(self.faults[fault_id]) and not declined

    def has_shift_starting(self) -> bool:
        return any(state.crew.next_shift(self.now) == self.now for state in self.crews.values())

    def advance_to(self, minute: int) -> None:
        """Crews follow their queues. A crew due to leave at `minute` itself has not left yet."""
        if minute > self.now:
            for state in self.crews.values():
                job = state.current
                if (not self.live and job.finish <= minute) if job else state.queue:
                    self.put(self._advanced(state, minute))
            for fault_id, since in [] if self.live else list(self.attended.items()):
                if (finish := since + self.faults[fault_id].repair_minutes) <= minute:
                    self.close([fault_id], max(finish, self.now), "done")
            self.now = minute

    def _advanced(self, state: CrewState, minute: int) -> CrewState:
        while True:
            if state.current and not self.live and state.current.finish <= minute:
                state = state.having_finished(state.current)
            if state.current or not state.queue or self.settings.explicit:
                return state
            departed = self.departed(state)
            if departed.current and departed.current.depart >= minute:
                return state
            state = departed

    def departed(self, state: CrewState) -> CrewState:
        """The crew, once it has set out for the first fault in its queue."""
        fault = self.as_left(state.queue[0])
        drive = self.travel.minutes(state.place, fault.place)
        job = time_job(state.crew, max(state.free_minute, self.now), drive, fault)
        return CrewState(
            state.crew,
            fault.place,
            state.free_minute,
            state.done,
            job,
            state.queue[1:],
            state.in_service,
            origin=state.place,
        )

    def put(self, state: CrewState) -> None:
        self.crews[state.crew.crew_id] = state

    def add_crew(self, crew: Crew) -> None:
        self.put(CrewState(crew, self.centers[crew.center_id].place))

    def put_fault(self, fault: Fault) -> None:
        """Add or replace a fault, and bring the crew that has it up to date."""
        before = self.faults.get(fault.fault_id) or self.cancelled.pop(fault.fault_id, None)
        if before and (before.lat, before.lon) != (fault.lat, fault.lon):
            self.travel = self.travel.forgetting(fault.place)
        if before and (before.repair_minutes, before.assumed) != (
            fault.repair_minutes,
            fault.assumed,
        ):
            self._note_revision(before)
        self.faults[fault.fault_id] = fault
        if (state := self.holder(fault.fault_id)) is None:
            return
        if job := self.current_job(fault.fault_id):
            self.work_from(state, job, job.start)
        elif not self.suits(state.crew, fault) and fault.fault_id in state.queue:
            self.release([fault.fault_id])

    def _note_revision(self, before: Fault) -> None:
        progress, worked = self.progress_of(before.fault_id), self.worked(before.fault_id)
        first, after = (progress.first or before, worked) if worked > 0 else (None, None)
        self.progress[before.fault_id] = replace(progress, first=first, revised_after=after)

    def work_from(self, state: CrewState, job: Job, start: int) -> None:
        """Re-time a crew's current job. In a drill, it may turn out to be over."""
        finish = state.crew.after_working(start, self.as_left(job.fault_id).repair_minutes)
        job = Job(job.fault_id, job.crew_id, job.depart, start, finish)
        over = not self.live and finish <= self.now
        self.put(state.having_finished(job) if over else replace(state, current=job))

    def interrupt(self, job: Job) -> None:
        """Keep the work done on a current job, which its crew is about to leave."""
        credit = self.worked(job.fault_id) - RESUME_MINUTES
        progress = self.progress_of(job.fault_id)
        self.progress[job.fault_id] = progress.interrupted(job, self.now, credit)

    def release(self, fault_ids: Iterable[str]) -> None:
        """Return unfinished faults to the pool."""
        for fault_id in fault_ids:
            if state := self.holder(fault_id):
                called_off = self.current_job(fault_id)
                self.put(state.called_off(self.now) if called_off else state.without(fault_id))
                del self.crew_of[fault_id]
            self.pins.pop(fault_id, None)

    def release_impassable(self) -> None:
        """Any change to a queue can leave a stop with no way to it from the one before."""
        for state in list(self.crews.values()) if self.travel.has_gaps else ():
            place = state.place
            for fault in map(self.faults.__getitem__, state.queue):
                if self.travel.minutes(place, fault.place) < IMPASSABLE:
                    place = fault.place
                else:
                    self.release([fault.fault_id])

    def withdraw(self, fault_id: str) -> None:
        """`release`, with a crew that is on its way turning round where it is."""
        if job := self.current_job(fault_id):
            self.put(self.crews[job.crew_id].turned_round(self.now))
        self.release([fault_id])

    def cancel(self, fault_id: str) -> None:
        self.cancelled[fault_id] = self.unfinished_fault(fault_id)
        self.release([fault_id])
        self._remove([fault_id])

    def close(
        self, fault_ids: Collection[str], minute: int, status: Literal["done", "closed"]
    ) -> None:
        """The power is back at some unfinished faults, and not by the work of our crews."""
        faults = [self.faults[fault_id] for fault_id in fault_ids]
        self.past_outages += tuple(self.outage(fault, minute) for fault in faults)
        for fault in faults:
            self.withdraw(fault.fault_id)
            self.closed[fault.fault_id] = Closure(fault, minute, status)
        self._remove(fault_ids)

    def _remove(self, fault_ids: Collection[str]) -> None:
        """What was downstream of them now waits for what they waited for."""
        upstream_of = {fault_id: self.faults.pop(fault_id).upstream for fault_id in fault_ids}
        for fault_id in fault_ids:
            self.attended.pop(fault_id, None)
        for other in [
            other
            for other in self.faults.values()
            if other.upstream and other.upstream in upstream_of
        ]:
            upstream = other.upstream
            while upstream in upstream_of:
                upstream = upstream_of[upstream]
            self.faults[other.fault_id] = replace(other, upstream=upstream)

    def locked(self, state: CrewState) -> tuple[str, ...]:
        """The start of a crew's queue, up to the last fault whose position is pinned."""
        if not self.pins:
            return ()
        ends = [end for end, fault_id in enumerate(state.queue, 1) if self.pins.get(fault_id)]
        return state.queue[: max(ends, default=0)]
