"""Changes that concern a ticket and its crew together: taking work on, and leaving it."""

from collections.abc import Iterable

from crewsched.model import Fault, Job
from crewsched.model.travel import IMPASSABLE
from crewsched.storm.state.crew import CrewState
from crewsched.storm.state.power import restore_power
from crewsched.storm.state.storm import Storm


def work_from(storm: Storm, state: CrewState, job: Job, start: int) -> None:
    """Re-times a crew's current job. In a drill, it may turn out to be over."""
    end = state.crew.after_working(start, storm.tickets[job.fault_id].as_left.repair_minutes)
    job = Job(job.fault_id, job.crew_id, job.depart, start, end)
    if not storm.live and end <= storm.now:
        finish(storm, state.on(job), job)
    else:
        storm.put(state.on(job))


def finish(storm: Storm, state: CrewState, job: Job) -> None:
    """`state` is on that job, as it was planned."""
    storm.put(storm.tickets[job.fault_id].repaired(job.finish, state.hold_on(job.fault_id)))
    storm.put(state.having_finished(job))
    restore_power(storm)


def interrupt(storm: Storm, job: Job, minute: int | None = None) -> None:
    """Keeps the work done on a current job, which its crew leaves at `minute`, or now."""
    minute = storm.now if minute is None else minute
    worked = storm.crews[job.crew_id].crew.minutes_on_duty(job.start, minute)
    storm.put(storm.tickets[job.fault_id].interrupted(job, minute, worked))


def attend(storm: Storm, fault_id: str) -> None:
    """A crew is on site. It is taken to be ours if ours could be: past half way, by the plan."""
    job = storm.current_job(fault_id)
    if job and 2 * storm.now >= job.depart + job.start:
        work_from(storm, storm.crews[job.crew_id], job, min(job.start, storm.now))
    else:
        recall_crew(storm, fault_id)
        storm.put(storm.tickets[fault_id].attended_from(storm.now))


def unassign(storm: Storm, fault_ids: Iterable[str]) -> None:
    """Returns open faults to the pool."""
    for fault_id in fault_ids:
        if state := storm.holder(fault_id):
            called_off = storm.current_job(fault_id)
            storm.put(state.called_off(storm.now) if called_off else state.without(fault_id))
            storm.put(storm.tickets[fault_id].unassigned())


def recall_crew(storm: Storm, fault_id: str) -> None:
    """`unassign`, with a crew that is on its way turning round where it is."""
    if job := storm.current_job(fault_id):
        storm.put(storm.crews[job.crew_id].turned_round(storm.now))
    unassign(storm, [fault_id])


def unassign_impassable(storm: Storm) -> None:
    """Any change to a queue can leave a stop with no way to it from the one before."""
    for state in list(storm.crews.values()) if storm.travel.has_gaps else ():
        place = state.place
        for fault in (storm.tickets[fault_id].fault for fault_id in state.queue):
            if storm.travel.minutes(place, fault.place) < IMPASSABLE:
                place = fault.place
            else:
                unassign(storm, [fault.fault_id])


def recount(storm: Storm, fault: Fault) -> None:
    """`restate`, for the feed's news: a count that changes was right until now."""
    storm.put(storm.tickets[fault.fault_id].recounted(fault.customers, storm.now))
    restate(storm, fault)


def restate(storm: Storm, fault: Fault) -> None:
    """Corrects a ticket's fault, and brings the crew that has it up to date."""
    ticket = storm.tickets[fault_id := fault.fault_id]
    if (ticket.fault.lat, ticket.fault.lon) != (fault.lat, fault.lon):
        storm.travel = storm.travel.forgetting(fault.place)
    storm.put(ticket.restated(fault, storm.worked(fault_id)))
    if not (ticket.is_open and (state := storm.holder(fault_id))):
        return
    if job := storm.current_job(fault_id):
        work_from(storm, state, job, job.start)
    elif not storm.suits(state.crew, fault_id):
        unassign(storm, [fault_id])
