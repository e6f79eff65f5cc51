"""The two ways in which a ticket is open again: it never ended, or it is out a second time."""

from dataclasses import replace

from crewsched.model import Fault, Job
from crewsched.storm.state.crew import CrewState, Hold
from crewsched.storm.state.power import darken_below, link
from crewsched.storm.state.storm import Storm
from crewsched.storm.state.ticket import LAG_MINUTES, Ending, Ticket
from crewsched.storm.state.work import unassign, work_from


def resume(storm: Storm, fault_id: str, *, crew_stayed: bool = False) -> None:
    """Its ending was a mistake. It keeps its work, and its crew if that cannot have gone far."""
    ticket = storm.tickets[fault_id]
    ending = ticket.ending
    assert ending
    visit = _disown(storm, ticket) or (ending.hold.job if ending.hold else None)
    storm.put(ticket.resumed())
    _relink(storm, ticket, ending)
    if ticket.back is not None:
        darken_below(storm, fault_id, ticket.back)
    earlier = storm.tickets.get(ticket.fault.after)
    if (
        earlier
        and earlier.status in ("mended", "cancelled")
        and earlier.over_since >= ending.minute
    ):
        resume(storm, earlier.id)  # which ended only because this did
    hold = ending.hold
    state = storm.crews[hold.crew_id] if hold else None
    fresh = crew_stayed or storm.now - ending.minute < LAG_MINUTES
    if hold and state and state.in_service and storm.may_take(state.crew, fault_id):
        if _is_same_visit(state, hold) or (fresh and _may_go_back(storm, state, hold, ending)):
            _put_back_to_work(storm, state, hold, ending)
            return
        if fresh:
            _put_back_in_queue(storm, state, fault_id, hold.position, ending)
    if visit and state and visit.start < ending.minute:
        worked = state.crew.minutes_on_duty(visit.start, ending.minute)
        storm.put(storm.tickets[fault_id].interrupted(visit, ending.minute, worked))


def begin_again(storm: Storm, fault: Fault) -> None:
    """A second outage at a ticket's place. The first one, and its restoration, stand."""
    ticket = storm.tickets[fault.fault_id]
    past = storm.outages(ticket, ticket.back)
    if visit := _disown(storm, ticket):
        ticket = ticket.interrupted(visit, visit.finish, 0)
    if ticket.fault.place != fault.place:
        storm.travel = storm.travel.forgetting(fault.place)
    fault = replace(fault, reported_minute=storm.now, upstream=None, after=None, due_minute=None)
    storm.put(ticket.reinstated(past).out_again(fault))


def _disown(storm: Storm, ticket: Ticket) -> Job | None:
    """Takes the job that repaired it, if one did, from among its crew's finished ones."""
    if (state := storm.holder(ticket.id)) is None:
        return None
    storm.put(state.disowning(job := state.job_done(ticket.id)))
    return job


def _relink(storm: Storm, ticket: Ticket, ending: Ending) -> None:
    """Those that were downstream are so again, unless their links have been changed since."""
    above = ticket.fault.upstream
    below = (storm.tickets[fault_id] for fault_id in ending.below)
    unchanged = (t.id for t in below if t.is_in_plan and t.fault.upstream in (above, ending.parent))
    if above or ending.below:
        link(storm, {**dict.fromkeys(unchanged, ticket.id), ticket.id: above})


def _is_same_visit(state: CrewState, hold: Hold) -> bool:
    """Whether the crew has worked on ever since, under the ticket that this was merged into."""
    now, then = state.current, hold.job
    same = now and then and (now.depart, now.start) == (then.depart, then.start)
    return bool(same and state.place == hold.place)


def _may_go_back(storm: Storm, state: CrewState, hold: Hold, ending: Ending) -> bool:
    """Whether all that the crew has done since is only what the plan assumed."""
    if hold.job is None or (not storm.live and hold.job.finish <= storm.now):
        return False
    if any(job.finish > hold.job.depart for job in state.done):
        return False
    if not (job := state.current):
        return True
    is_next = job.depart >= ending.minute and not storm.tickets[job.fault_id].progress.visits
    return is_next and not (state.confirmed or storm.settings.explicit)


def _put_back_to_work(storm: Storm, state: CrewState, hold: Hold, ending: Ending) -> None:
    job = hold.job
    assert job
    again = [state.current.fault_id] if state.current else []
    storm.put(storm.tickets[job.fault_id].assigned(hold.crew_id).pinned(ending.pin))
    work_from(storm, state.back_on(hold).with_queue(again, state.queue), job, job.start)
    unassign(storm, (id_ for id_ in again if not storm.may_take(state.crew, id_)))


def _put_back_in_queue(
    storm: Storm, state: CrewState, fault_id: str, position: int, ending: Ending
) -> None:
    storm.put(state.with_queue(state.queue[:position], [fault_id], state.queue[position:]))
    storm.put(storm.tickets[fault_id].assigned(state.crew.crew_id).pinned(ending.pin))
