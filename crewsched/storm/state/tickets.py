"""All of a storm's tickets, and the views of them that planning reads."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from crewsched.model import Fault
from crewsched.storm.state.ticket import Ticket


@dataclass
class Tickets:
    """Tickets by id, in the order in which they last entered the plan or left it."""

    by_id: dict[str, Ticket] = field(default_factory=dict)

    def __iter__(self) -> Iterator[Ticket]:
        return iter(self.by_id.values())

    def __len__(self) -> int:
        return len(self.by_id)

    def __contains__(self, fault_id: object) -> bool:
        return fault_id in self.by_id

    def __getitem__(self, fault_id: str) -> Ticket:
        return self.by_id[fault_id]

    def get(self, fault_id: str) -> Ticket | None:
        return self.by_id.get(fault_id)

    def copy(self) -> "Tickets":
        return Tickets(dict(self.by_id))

    def put(self, ticket: Ticket) -> None:
        fault_id = ticket.id
        if (old := self.by_id.get(fault_id)) and old.is_in_plan != ticket.is_in_plan:
            del self.by_id[fault_id]
        self.by_id[fault_id] = ticket
        for view in ("faults", "crew_of"):
            vars(self).pop(view, None)

    @cached_property
    def faults(self) -> Mapping[str, Fault]:
        """Those in the plan."""
        return {id_: ticket.fault for id_, ticket in self.by_id.items() if ticket.is_in_plan}

    @cached_property
    def crew_of(self) -> Mapping[str, str]:
        return {id_: ticket.crew_id for id_, ticket in self.by_id.items() if ticket.crew_id}
