"""Whether crews have their orders, and where they are.

These never refuse, and so never stand in the way of an undo: what is out of date is skipped.
"""

from crewsched.model import count_label
from crewsched.storm.events.base import Event
from crewsched.storm.state import Storm
from crewsched.storm.state.crew import Fix, Order
from crewsched.storm.state.orders import hear, order_of
from crewsched.storm.state.positions import locate


class OrderAcknowledged(Event, frozen=True, tag="order_acknowledged"):
    """A crew knows that it is to go to that fault or, with none, to stop."""

    keeps_bound = True
    decides = True
    crew_id: str
    fault_id: str
    minutes_ago: int = 0

    def apply(self, storm: Storm) -> None:
        state = storm.crews.get(self.crew_id)
        if state and (order := order_of(storm, state)) and order.fault_id == self.fault_id:
            minute = max(order.sent, storm.now - self.minutes_ago)
            hear(storm, state, order.acknowledged_at(minute))

    def describe(self) -> str:
        order = f"fault {self.fault_id}" if self.fault_id else "the order to stop"
        return f"Crew {self.crew_id} has acknowledged {order}"

    def subjects(self) -> tuple[str, ...]:
        return ()


class PhonesHeard(Event, frozen=True, omit_defaults=True, tag="phones_heard"):
    """By crew id: the order that its phone has `shown`, by its fault, and where the phone was."""

    decides = True
    shown: dict[str, str] = {}  # noqa: RUF012
    fixes: dict[str, Fix] = {}  # noqa: RUF012

    def apply(self, storm: Storm) -> None:
        for state in filter(None, map(storm.crews.get, self.shown)):
            order = order_of(storm, state)
            if order and order.fault_id == self.shown[state.crew.crew_id]:
                hear(storm, state, order.seen_at(storm.now))
            elif not state.heard:
                storm.put(state.hearing(Order.none(storm.now)))
        for state in filter(None, map(storm.crews.get, self.fixes)):
            locate(storm, state, self.fixes[state.crew.crew_id])

    def describe(self) -> str:
        return f"Heard from {count_label(len(self.shown.keys() | self.fixes.keys()), 'phone')}"

    def subjects(self) -> tuple[str, ...]:
        return ()
