"""Events that decide who does what."""

from crewsched.model import InputError
from crewsched.model.errors import check_whole
from crewsched.storm.events.base import EVERYTHING, Event
from crewsched.storm.events.faults import FaultEvent
from crewsched.storm.state import Storm, Ticket, work
from crewsched.storm.state.ticket import Pin

STAND_IN = "rule of thumb"  # the method of the plan that a storm has until its first real one


class PlanAccepted(Event, frozen=True, tag="plan_accepted"):
    """A new plan for all the waiting work.

    `routes` follow each crew's current job, and whatever is pinned in position.
    """

    keeps_bound = True
    decides = True
    routes: dict[str, tuple[str, ...]]
    method: str
    lower_bound: int = 0

    def apply(self, storm: Storm) -> None:
        before = {} if storm.method == STAND_IN else storm.crew_of
        loose: dict[str, Ticket] = {}
        for state in storm.crews.values():
            locked = storm.locked(state)
            loose |= {id_: storm.tickets[id_] for id_ in state.queue[len(locked) :]}
            storm.put(state.with_queue(locked))
        pinned = {id_: ticket.crew_id for id_, ticket in loose.items() if ticket.pin != "none"}
        for crew_id, route in self.routes.items():
            state = storm.crew(crew_id)
            for fault_id in route:
                if not loose.pop(fault_id, None) and (holder := storm.ticket(fault_id).crew_id):
                    raise InputError(f"Fault {fault_id} is already with crew {holder}.")
                _give(storm, fault_id, crew_id)
            storm.put(state.with_queue(state.queue, route))
        for ticket in loose.values():
            state = storm.crews[ticket.crew_id or ""]
            may_be_stuck = ticket.fault.after or state.crew.leaves_minute is not None
            if ticket.id in pinned and may_be_stuck:  # so that no plan can have it for now
                storm.put(state.with_queue(state.queue, [ticket.id]))
            else:
                storm.put(ticket.unassigned())
        for fault_id, pinned_to in pinned.items():
            if storm.tickets[fault_id].crew_id != pinned_to:
                raise InputError(f"Fault {fault_id} is pinned to crew {pinned_to}.")
        storm.method = self.method
        PlanKept(self.lower_bound).apply(storm)
        storm.came_from = {id_: old for id_, old in before.items() if storm.crew_of.get(id_) != old}

    def describe(self) -> str:
        return f"Accepted a plan by {self.method}"

    def subjects(self) -> tuple[str, ...]:
        return (EVERYTHING,)


class PlanKept(Event, frozen=True, tag="plan_kept"):
    keeps_bound = True
    decides = True
    lower_bound: int = 0

    def apply(self, storm: Storm) -> None:
        storm.planned_minute, storm.came_from = storm.now, {}
        storm.lower_bound = max(storm.lower_bound, self.lower_bound)

    def describe(self) -> str:
        return "Kept the plan"

    def subjects(self) -> tuple[str, ...]:
        return (EVERYTHING,)


class FaultMoved(FaultEvent, frozen=True, tag="fault_moved"):
    """A dispatcher gives a fault to a crew. `position` 0 is next, after the crew's current job."""

    decides = True
    crew_id: str
    position: int
    pin: Pin = "none"

    def apply(self, storm: Storm) -> None:
        check_whole("position", self.position)
        storm.open_ticket(self.fault_id)
        if job := storm.current_job(self.fault_id):
            raise InputError(f"Crew {job.crew_id} has already set out for fault {self.fault_id}.")
        work.unassign(storm, [self.fault_id])
        _give(storm, self.fault_id, self.crew_id)
        state = storm.crew(self.crew_id)
        before, after = state.queue[: self.position], state.queue[self.position :]
        if (earlier := storm.tickets[self.fault_id].fault.after) in after:
            raise InputError(f"Fault {self.fault_id} must come after fault {earlier}.")
        for later in storm.tickets.later_stages(self.fault_id):
            if later.id in before:
                raise InputError(f"Fault {self.fault_id} must come before fault {later.id}.")
        storm.put(state.with_queue(before, [self.fault_id], after))
        work.unassign_impassable(storm)
        if not storm.holder(self.fault_id):
            raise InputError(f"Crew {self.crew_id} would have no way to fault {self.fault_id}.")
        storm.put(storm.tickets[self.fault_id].pinned(self.pin))

    def describe(self) -> str:
        pinned = "" if self.pin == "none" else f", pinned to that {self.pin}"
        return f"Made fault {self.fault_id} stop {self.position + 1} of crew {self.crew_id}{pinned}"


def _give(storm: Storm, fault_id: str, crew_id: str) -> None:
    ticket, state = storm.open_ticket(fault_id), storm.crew(crew_id)
    if not state.in_service:
        raise InputError(f"Crew {crew_id} is not in service.")
    if not state.crew.can_repair(ticket.fault):
        raise InputError(state.crew.why_not(ticket.fault))
    storm.put(ticket.given(crew_id))
