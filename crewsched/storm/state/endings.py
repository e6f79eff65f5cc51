"""The ways in which a ticket ends, other than by our crews' work."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace

from crewsched.storm.state.power import bypass, link
from crewsched.storm.state.reopening import resume
from crewsched.storm.state.storm import Storm
from crewsched.storm.state.ticket import Ending, Status
from crewsched.storm.state.work import finish, recall_crew, restate, unassign, work_from


def cancel(storm: Storm, fault_id: str) -> None:
    """There was no such outage. Those that were joined to it are their own again."""
    for joined in storm.tickets.joined_to(fault_id):
        resume(storm, joined.id)
    [ending] = _endings(storm, [fault_id], storm.now)
    if (state := storm.holder(fault_id)) and state.heard:  # its phone tells it at once
        recall_crew(storm, fault_id)
    unassign(storm, [fault_id])
    storm.put(storm.tickets[fault_id].ended("cancelled", ending))
    bypass(storm, [fault_id], storm.now)


def close(storm: Storm, fault_ids: Collection[str], minute: int, status: Status) -> None:
    """The power is back at some open faults."""
    for fault_id, ending in zip(fault_ids, _endings(storm, fault_ids, minute), strict=True):
        recall_crew(storm, fault_id)
        storm.put(storm.tickets[fault_id].ended(status, ending))
    bypass(storm, fault_ids, minute)


def close_by_feed(storm: Storm, fault_ids: Collection[str]) -> None:
    """A crew that had arrived has done the repair. One that is on its way turns round."""
    elsewhere = []
    for fault_id in fault_ids:
        if (job := storm.current_job(fault_id)) and job.start <= storm.now:
            finish(storm, storm.crews[job.crew_id], replace(job, finish=storm.now))
        else:
            elsewhere.append(fault_id)
    close(storm, elsewhere, storm.now, "closed")


def merge(storm: Storm, fault_id: str, parent_id: str | None, status: Status) -> None:
    """An open ticket becomes part of another open one, if it is known which."""
    [ending] = _endings(storm, [fault_id], storm.now)
    child, joined = storm.tickets[fault_id], storm.tickets.joined_to(fault_id)
    recall_crew(storm, fault_id)
    storm.put(storm.tickets[fault_id].ended(status, ending._replace(parent=parent_id)))
    if parent_id is None:
        for ticket in joined:
            resume(storm, ticket.id)
    else:
        for ticket in joined:
            storm.put(ticket.handed_on(parent_id))
        above = child.fault.upstream
        link(storm, {id_: above if id_ == parent_id else parent_id for id_ in ending.below})
        _pass_on_priority(storm, child.fault.priority, parent_id)
        _pass_on_visit(storm, ending, parent_id)
    bypass(storm, [fault_id], storm.now)


def _pass_on_priority(storm: Storm, priority: int, parent_id: str) -> None:
    if priority < (parent := storm.tickets[parent_id].fault).priority:
        restate(storm, replace(parent, priority=priority))
        storm.put(storm.tickets[parent_id].edited_in(frozenset({"priority"})))


def _pass_on_visit(storm: Storm, ending: Ending, parent_id: str) -> None:
    """A crew that is at work stays at it, unless the other ticket has a crew of its own."""
    hold, parent = ending.hold, storm.tickets[parent_id]
    if not (hold and hold.job and hold.job.start <= storm.now):
        return
    unmanned = storm.is_waiting(parent_id) and parent.attended is None
    if unmanned and storm.may_take(storm.crews[hold.crew_id].crew, parent_id):
        unassign(storm, [parent_id])
        storm.put(storm.tickets[parent_id].assigned(hold.crew_id))
        job = replace(hold.job, fault_id=parent_id)
        work_from(storm, storm.crews[hold.crew_id].back_on(hold), job, job.start)


def _endings(storm: Storm, fault_ids: Collection[str], minute: int) -> list[Ending]:
    below = defaultdict(list)
    for ticket in storm.tickets if fault_ids else ():
        if ticket.fault.upstream and ticket.is_in_plan:
            below[ticket.fault.upstream].append(ticket.id)

    def ending(fault_id: str) -> Ending:
        hold = state.hold_on(fault_id) if (state := storm.holder(fault_id)) else None
        return Ending(minute, hold, storm.tickets[fault_id].pin, below=tuple(below[fault_id]))

    return list(map(ending, fault_ids))
