"""A storm at one minute: what its events so far add up to."""

from collections.abc import Iterator, Mapping
from copy import copy
from dataclasses import dataclass, field, replace
from itertools import count, takewhile

from crewsched.files.options import ReadOptions
from crewsched.model import Center, Clock, Crew, Fault, InputError, Job, Scenario, Travel
from crewsched.model.causes import CauseRule
from crewsched.model.likely import Etr
from crewsched.model.outage import Outage, layered
from crewsched.model.timing import time_job
from crewsched.storm.state.crew import CrewState
from crewsched.storm.state.origin import Edition, Origin
from crewsched.storm.state.published import Published
from crewsched.storm.state.rules import Rules
from crewsched.storm.state.settings import Settings
from crewsched.storm.state.ticket import Ticket
from crewsched.storm.state.tickets import Tickets

_LONGEST_OFF = 30 * 24 * 60  # any longer, and it is an old export that is being practised on


@dataclass
class Storm:
    """A storm's tickets and crews at minute `now`.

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
    tickets: Tickets = field(default_factory=Tickets)
    crews: dict[str, CrewState] = field(default_factory=dict)
    now: int = 0
    revision: int = 0  # the number of the last event
    rules: Rules = field(default_factory=Rules)  # of the entry that is being applied
    first_etrs: dict[str, Etr] = field(default_factory=dict)  # in the order given
    published: tuple[Published, ...] = ()  # in the same order
    receipts: dict[str, int] = field(default_factory=dict)  # of reports from crews' phones
    causes: dict[str, CauseRule] = field(default_factory=dict)  # by `cause_key`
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
        clock = scenario.clock or Clock.starting_now()
        storm = cls(
            scenario.name, scenario.provenance, clock, live, settings, scenario.travel, centers
        )
        storm.tickets = Tickets(network=scenario.network)
        attended = set(origin.attended if origin else ())
        for fault in scenario.faults:
            ticket = Ticket(fault, listing=fault)
            storm.put(ticket.attended_from(0) if fault.fault_id in attended else ticket)
        if origin:
            storm.note_export(origin.edition, origin.reading)
            storm.causes = dict(origin.reading.cause_rules)
        for crew in scenario.crews:
            storm.put(CrewState.starting(crew, centers))
        return storm

    def copy(self) -> "Storm":
        twin = copy(self)
        vars(twin).update(
            {
                name: part.copy()
                for name, part in vars(self).items()
                if type(part) in (dict, Tickets)
            }
        )
        return twin

    def put(self, record: Ticket | CrewState) -> None:
        if isinstance(record, Ticket):
            self.tickets.put(record)
        else:
            self.crews[record.crew.crew_id] = record

    def note_export(self, edition: Edition, reading: ReadOptions | None) -> None:
        self.edition, self.reading = edition, reading or self.reading
        self.digests[edition.digest] = self.now

    @property
    def faults(self) -> Mapping[str, Fault]:
        """Those in the plan: still to do, or done by our crews."""
        return self.tickets.faults

    @property
    def crew_of(self) -> Mapping[str, str]:
        return self.tickets.crew_of

    def ticket(self, fault_id: str) -> Ticket:
        if (ticket := self.tickets.get(fault_id)) is None:
            raise InputError(f"There is no fault {fault_id}.")
        return ticket

    def open_ticket(self, fault_id: str) -> Ticket:
        ticket = self.ticket(fault_id)
        if ticket.is_finished:
            raise InputError(f"Fault {fault_id} is already finished.")
        if ticket.parent:
            raise InputError(f"Fault {fault_id} was merged into fault {ticket.parent}.")
        if not ticket.is_open:
            raise InputError(f"Fault {fault_id} was {ticket.status}.")
        return ticket

    def is_open(self, fault_id: str) -> bool:
        return (ticket := self.tickets.get(fault_id)) is not None and ticket.is_open

    def is_waiting(self, fault_id: str) -> bool:
        """Whether it is open, and no crew of ours has set out for it yet."""
        return self.is_open(fault_id) and not self.current_job(fault_id)

    def crew(self, crew_id: str) -> CrewState:
        if crew_id not in self.crews:
            raise InputError(f"There is no crew {crew_id}.")
        return self.crews[crew_id]

    def holder(self, fault_id: str) -> CrewState | None:
        ticket = self.tickets.get(fault_id)
        return self.crews[ticket.crew_id] if ticket and ticket.crew_id else None

    def current_job(self, fault_id: str) -> Job | None:
        job = state.current if (state := self.holder(fault_id)) else None
        return job if job and job.fault_id == fault_id else None

    def unused_fault_ids(self) -> Iterator[str]:
        ids = (f"F{number}" for number in count(len(self.tickets) + 1))
        return (id_ for id_ in ids if id_ not in self.tickets)

    def worked(self, fault_id: str) -> int:
        """The minutes of an unfinished repair that are done."""
        ticket = self.ticket(fault_id)
        if job := self.current_job(fault_id):
            visit = self.crews[job.crew_id].crew.minutes_on_duty(job.start, self.now)
        else:
            visit = 0 if ticket.attended is None else self.now - ticket.attended
        return ticket.progress.credit + visit

    def off_earlier(self, ticket: Ticket) -> int:
        """How long the power had been off when a live storm's fault was first reported."""
        fault = ticket.fault
        if not (self.live and fault.off_since) or ticket.is_repeat:
            return 0
        minutes = fault.reported_minute - self.clock.minute_of(fault.off_since)
        return minutes if 0 < minutes <= _LONGEST_OFF else 0

    def outages(self, ticket: Ticket, back: int | None) -> tuple[Outage, ...]:
        if (own := self.tickets.own_customers.get(ticket.id)) is not None:
            return tuple(layered(replace(ticket.fault, customers=own), (), back)) if own else ()
        return ticket.outages(back, self.off_earlier(ticket))

    def suits(self, crew: Crew, fault_id: str) -> bool:
        """Whether a fault may stay in a crew's queue."""
        fault = self.tickets[fault_id].fault
        if fault.needs and not self.rules.needs_are_lists:
            return crew.has_skill(fault.needs)
        return crew.can_repair(fault)

    def may_take(self, crew: Crew, fault_id: str) -> bool:
        ticket = self.tickets[fault_id]
        return crew.can_repair(ticket.fault) and crew.crew_id not in ticket.declined

    def has_shift_starting(self) -> bool:
        return any(state.crew.next_shift(self.now) == self.now for state in self.crews.values())

    def release(self, fault_id: str) -> int | None:
        """When its earlier stage is over, if that is known. In a live storm only a report tells."""
        if (earlier := self.tickets.get(self.tickets[fault_id].fault.after)) is None:
            return 0
        if earlier.ending:
            return earlier.ending.minute
        job = self.current_job(earlier.id)
        return job.finish if job and not self.live else None

    def is_ready(self, fault_id: str) -> bool:
        """Whether it has been reported, and a crew that went would not wait for another."""
        is_known = self.tickets[fault_id].fault.reported_minute <= self.now
        return is_known and self.release(fault_id) is not None

    def check_released(self, fault_id: str) -> None:
        if self.release(self.open_ticket(fault_id).id) is None:
            earlier = self.tickets[fault_id].fault.after
            raise InputError(f"Fault {fault_id} waits for fault {earlier}, which is not finished.")

    def may_set_out(self, state: CrewState) -> bool:
        """For the first in its queue, if it is free. A pin overrules the time that it leaves."""
        if state.current or not state.queue or self.release(state.queue[0]) is None:
            return False
        if state.crew.leaves_minute is None or self.locked(state):
            return True
        job = self.departed(state).current
        return job is not None and state.crew.stays_until(job.finish)

    def departed(self, state: CrewState) -> CrewState:
        """The crew, once it has set out for the first fault in its queue."""
        fault = self.tickets[state.queue[0]].as_left
        drive = self.travel.minutes(state.place, fault.place)
        free, released = max(state.free_minute, self.now), self.release(fault.fault_id) or 0
        job = time_job(state.crew, free, drive, fault, released)
        return state.setting_out(job, fault.place)

    def locked(self, state: CrewState) -> tuple[str, ...]:
        """The start of a crew's queue, up to the last fault whose position is pinned.

        That holds only up to a fault that waits for an earlier stage.
        """
        tickets: Iterator[Ticket] = map(self.tickets.__getitem__, state.queue)
        if self.tickets.staged:
            tickets = takewhile(lambda t: not self.is_open(t.fault.after or ""), tickets)
        pins = (ticket.pin for ticket in tickets)
        ends = [end for end, pin in enumerate(pins, 1) if pin == "position"]
        return state.queue[: max(ends, default=0)]
