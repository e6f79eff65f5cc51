"""Events that keep a storm's plan and its ETRs current between re-plans."""

from crewsched.model import InputError, Job, count_label, first_few
from crewsched.model.likely import Etr, Likely
from crewsched.model.place import fault_key
from crewsched.storm.events.base import Event
from crewsched.storm.events.faults import FaultEvent
from crewsched.storm.events.plans import FaultMoved
from crewsched.storm.state import CrewState, Storm, work

_NAMED = 4


class PlanAdjusted(Event, frozen=True, tag="plan_adjusted"):
    """New `routes` for a few crews. The other fields only say what that amounts to.

    It never refuses, and so never stands in the way of an undo: what is no longer possible is
    skipped, and faults that it does not name stay with their crews.
    """

    keeps_bound = True
    routes: dict[str, tuple[str, ...]]
    placed: dict[str, str] = {}  # the crew of each fault that had none  # noqa: RUF012
    sent: dict[str, str] = {}  # the new next fault of each crew that is free  # noqa: RUF012
    moved: int = 0  # faults that change crew

    def apply(self, storm: Storm) -> None:
        taken: dict[str, str] = {}
        for crew_id, route in self.routes.items():
            if crew_id in storm.crews and storm.crews[crew_id].in_service:
                state = storm.crews[crew_id]
                own = set(state.queue[len(storm.locked(state)) :])
                possible = (id_ for id_ in route if id_ in own or _may_take(storm, crew_id, id_))
                taken.update(dict.fromkeys(possible, crew_id))
        givers = [giver for id_ in taken if (giver := storm.tickets[id_].crew_id)]
        for fault_id, crew_id in taken.items():
            storm.put(storm.tickets[fault_id].assigned(crew_id))
        for crew_id in {*givers, *taken.values()}:
            locked = storm.locked(state := storm.crews[crew_id])
            route = self.routes.get(crew_id, ())
            new = dict.fromkeys(id_ for id_ in route if taken.get(id_) == crew_id)
            rest = [id_ for id_ in state.queue[len(locked) :] if id_ not in taken]
            storm.put(state.with_queue(locked, new, rest))

    def describe(self) -> str:
        return f"Adjusted the plan: {self.summary()}"

    def summary(self) -> str:
        parts = [f"{crew_id} to fault {id_} now" for crew_id, id_ in self.sent.items()]
        parts += [
            f"fault {id_} to {crew_id}"
            for id_, crew_id in self.placed.items()
            if self.sent.get(crew_id) != id_
        ]
        summary = [first_few(parts, _NAMED)] if parts else []
        if self.moved:
            summary.append(f"{count_label(self.moved, 'waiting fault')} to another crew")
        return "; ".join(summary) or "later stops in a better order"

    def subjects(self) -> tuple[str, ...]:
        return ()


def _may_take(storm: Storm, crew_id: str, fault_id: str) -> bool:
    if not storm.is_waiting(fault_id) or (ticket := storm.tickets[fault_id]).attended is not None:
        return False
    holder = storm.holder(fault_id)
    if holder and fault_id in storm.locked(holder):
        return False
    pinned_elsewhere = ticket.pin != "none" and ticket.crew_id != crew_id
    return not pinned_elsewhere and storm.may_take(storm.crews[crew_id].crew, fault_id)


class CrewPulled(Event, frozen=True, tag="crew_pulled"):
    """A crew leaves the repair that it is on, for `fault_id`. The one it leaves is its next."""

    decides = True
    crew_id: str
    from_fault: str
    fault_id: str

    def apply(self, storm: Storm) -> None:
        job = storm.crew(self.crew_id).current
        if job is None or job.fault_id != self.from_fault:
            raise InputError(f"Crew {self.crew_id} is no longer on fault {self.from_fault}.")
        if storm.now < job.start:
            raise InputError(f"Crew {self.crew_id} can be pulled only once it has arrived.")
        self._send_on(storm, job)

    def _leave(self, storm: Storm, job: Job) -> CrewState:
        work.interrupt(storm, job)
        return storm.crews[self.crew_id].called_off(storm.now)

    def _send_on(self, storm: Storm, job: Job) -> None:
        storm.check_released(self.fault_id)
        FaultMoved(self.fault_id, self.crew_id, 0).apply(storm)
        state = storm.departed(self._leave(storm, job))
        storm.put(state.with_queue([job.fault_id], state.queue))
        if (left := storm.tickets[job.fault_id]).pin == "position":  # which means nothing now
            storm.put(left.pinned("crew"))
        if not state.crew.can_repair(left.fault):
            work.unassign(storm, [job.fault_id])

    def describe(self) -> str:
        return f"Pulled crew {self.crew_id} off fault {self.from_fault}, for fault {self.fault_id}"

    def subjects(self) -> tuple[str, ...]:
        return fault_key(self.from_fault), fault_key(self.fault_id)


class CrewDiverted(CrewPulled, frozen=True, tag="crew_diverted"):
    """The same for a crew that is still driving. It turns where it is."""

    def apply(self, storm: Storm) -> None:
        job = storm.crew(self.crew_id).current
        if job is None or job.fault_id != self.from_fault or job.start <= storm.now:
            raise InputError(
                f"Crew {self.crew_id} is no longer driving to fault {self.from_fault}."
            )
        self._send_on(storm, job)

    def _leave(self, storm: Storm, job: Job) -> CrewState:
        return storm.crews[self.crew_id].turned_round(storm.now)

    def describe(self) -> str:
        return f"Diverted crew {self.crew_id} from fault {self.from_fault} to fault {self.fault_id}"


class CrewSent(FaultEvent, frozen=True, tag="crew_sent"):
    """A free crew is told to leave for a fault now."""

    decides = True
    crew_id: str

    def apply(self, storm: Storm) -> None:
        state = storm.crew(self.crew_id)
        if job := state.current:
            raise InputError(f"Crew {self.crew_id} has already set out for fault {job.fault_id}.")
        storm.check_released(self.fault_id)
        if state.queue[:1] != (self.fault_id,):
            FaultMoved(self.fault_id, self.crew_id, 0).apply(storm)
        storm.put(storm.departed(storm.crews[self.crew_id]))

    def describe(self) -> str:
        return f"Sent crew {self.crew_id} to fault {self.fault_id}"


class EtrsGiven(Event, frozen=True, tag="etrs_given"):
    """The first range for each of some faults, which is kept to see how it fares."""

    keeps_bound = True
    ranges: dict[str, Likely]

    def apply(self, storm: Storm) -> None:
        for fault_id, likely in self.ranges.items():
            storm.first_etrs.setdefault(fault_id, Etr(fault_id, storm.now, *likely))

    def describe(self) -> str:
        return f"Gave {count_label(len(self.ranges), 'first ETR')}"

    def subjects(self) -> tuple[str, ...]:
        return ()
