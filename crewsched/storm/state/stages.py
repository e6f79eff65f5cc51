"""An outage's stages in a storm.

The outage's own ticket is always the last stage, so that the feed goes on speaking of it. Work
that turns out to be needed first, or to have been done already, gets a ticket before it.
"""

from dataclasses import replace
from itertools import chain, count

from crewsched.model import Fault, Job
from crewsched.storm.state import endings, work
from crewsched.storm.state.storm import Storm
from crewsched.storm.state.ticket import Ticket

_TREE_MINUTES = 60
_TREE_SKILLS = ("tree", "veg")


def is_tree_skill(skill: str) -> bool:
    return skill.casefold().startswith(_TREE_SKILLS)


def add_tree_stage(storm: Storm, fault_id: str) -> None:
    """A crew that is on the fault goes on to other work, and what it has done is kept."""
    if (job := storm.current_job(fault_id)) and job.start < storm.now:
        work.interrupt(storm, job)
    work.recall_crew(storm, fault_id)
    skills = (skill for state in storm.crews.values() for skill in state.crew.skills)
    skill = next(filter(is_tree_skill, skills), _TREE_SKILLS[0])
    stage = _stage_before(storm, fault_id, "tree", "Clear the trees")
    storm.put(Ticket(replace(stage, repair_minutes=_TREE_MINUTES, assumed=True, needs=skill)))
    storm.put(storm.tickets[fault_id].unattended(storm.now).staged_after(stage.fault_id))


def make_safe(storm: Storm, job: Job) -> None:
    """That visit has met the fault's deadline. The repair is still to do, in its turn."""
    ticket, state = storm.tickets[job.fault_id], storm.crews[job.crew_id]
    stage = replace(
        _stage_before(storm, ticket.id, "safe", "Make it safe"),
        repair_minutes=state.crew.minutes_on_duty(job.start, job.finish),
        due_minute=ticket.fault.due_minute,
    )
    storm.put(Ticket(stage).assigned(job.crew_id))
    storm.put(ticket.unassigned().staged_after(stage.fault_id).made_safe())
    visit = replace(job, fault_id=stage.fault_id)
    work.finish(storm, state.on(visit), visit)


def keep_stages_in_order(storm: Storm) -> None:
    """After any change: no crew is on its way to wait, and no stage outlives its outage."""
    for fault_id in sorted(storm.tickets.staged):
        ticket = storm.tickets[fault_id]
        if storm.is_open(ticket.fault.after or "") and ticket.is_open:
            _hold_back(storm, ticket)
        while storm.is_open(earlier := ticket.fault.after or "") and _end(storm, earlier):
            ticket = storm.tickets[earlier]


def _hold_back(storm: Storm, ticket: Ticket) -> None:
    if not (job := storm.current_job(ticket.id)) or storm.crews[job.crew_id].confirmed:
        return
    if (released := storm.release(ticket.id)) is None or job.start < released:
        if job.start < storm.now:
            work.interrupt(storm, job)
        state = storm.crews[job.crew_id].turned_round(storm.now)
        storm.put(state.with_queue([ticket.id], state.queue))


def _end(storm: Storm, fault_id: str) -> bool:
    """Ends an earlier stage if nothing needs it any more."""
    later = storm.tickets.later_stages(fault_id)
    if any(ticket.is_open for ticket in later):
        return False
    heir = storm.tickets.get(later[0].parent)
    if any(ticket.is_finished for ticket in later):
        endings.close(storm, [fault_id], storm.now, "mended")
    elif heir and heir.is_open and not heir.fault.after and heir.id != fault_id:
        storm.put(heir.staged_after(fault_id))
        return False
    elif not storm.tickets[fault_id].fault.customers:
        endings.cancel(storm, fault_id)
    return not storm.is_open(fault_id)


def _stage_before(storm: Storm, fault_id: str, suffix: str, task: str) -> Fault:
    fault = storm.tickets[fault_id].fault
    names = (f"{fault_id}-{suffix}{number}" for number in chain([""], count(2)))
    return Fault(
        next(name for name in names if name not in storm.tickets),
        fault.lat,
        fault.lon,
        0,
        customers=0,
        after=fault.after,
        reported_minute=fault.reported_minute,
        notes=f"{task}, before the repair of fault {fault_id}",
        town=fault.town,
        feeder=fault.feeder,
        address=fault.address,
        line_id=fault.line_id,
    )
