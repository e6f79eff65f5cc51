"""What a crew's page says of its work."""

import hashlib
from typing import NamedTuple

from crewsched.model import Fault, Job
from crewsched.storm.state import Storm
from crewsched.storm.state.crew import Confirmed, Order
from crewsched.storm.state.orders import order_of

_TAKE_BACK_MINUTES = 120


class Briefing(NamedTuple):
    """`faults` are the crew's job and its next. `awaited` is the stage that the first waits for."""

    in_service: bool
    faults: tuple[Fault, ...]
    awaited: str | None
    job: Job | None  # as far as the crew has `confirmed` it
    confirmed: Confirmed
    unanswered: Order | None
    finished: Job | None  # lately enough to be taken back

    @classmethod
    def of(cls, storm: Storm, crew_id: str) -> "Briefing":
        state = storm.crew(crew_id)
        ids = [*([state.current.fault_id] if state.current else []), *state.queue]
        known = (storm.faults[id_] for id_ in ids[:2])
        faults = tuple(fault for fault in known if fault.reported_minute <= storm.now)
        waits = faults and not state.current and storm.release(faults[0].fault_id) is None
        order, last = order_of(storm, state), state.done[-1] if state.done else None
        unanswered = order if order and order.acknowledged is None else None
        return cls(
            state.in_service,
            faults,
            faults[0].after if waits else None,
            state.current if state.confirmed else None,
            state.confirmed if state.current else "",
            unanswered and unanswered._replace(seen=None),
            last if last and storm.now - last.finish <= _TAKE_BACK_MINUTES else None,
        )

    @property
    def version(self) -> str:
        return hashlib.sha256(repr(self).encode(errors="replace")).hexdigest()[:16]
