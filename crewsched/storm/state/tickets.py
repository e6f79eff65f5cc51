"""All of a storm's tickets, and the views of them that planning reads."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from crewsched.model import Fault
from crewsched.model.fault import MAX_CUSTOMERS
from crewsched.model.stages import Stages
from crewsched.storm.state.ticket import Ticket


@dataclass
class Tickets:
    """Tickets by id, in the order in which they last entered the plan or left it."""

    by_id: dict[str, Ticket] = field(default_factory=dict)
    dark: set[str] = field(default_factory=set)  # an index, as every finish must look at these
    staged: set[str] = field(default_factory=set)  # another: those that come after an earlier stage

    def __iter__(self) -> Iterator[Ticket]:
        return iter(self.by_id.values())

    def __len__(self) -> int:
        return len(self.by_id)

    def __contains__(self, fault_id: object) -> bool:
        return fault_id in self.by_id

    def __getitem__(self, fault_id: str) -> Ticket:
        return self.by_id[fault_id]

    def get(self, fault_id: str | None) -> Ticket | None:
        return None if fault_id is None else self.by_id.get(fault_id)

    def copy(self) -> "Tickets":
        return Tickets(dict(self.by_id), set(self.dark), set(self.staged))

    def put(self, ticket: Ticket) -> None:
        fault_id = ticket.id
        if (old := self.by_id.get(fault_id)) and old.is_in_plan != ticket.is_in_plan:
            del self.by_id[fault_id]
        self.by_id[fault_id] = ticket
        (self.dark.add if ticket.is_dark else self.dark.discard)(fault_id)
        (self.staged.add if ticket.fault.after else self.staged.discard)(fault_id)
        for view in ("faults", "back_with", "own_customers", "crew_of"):
            vars(self).pop(view, None)

    def joined_to(self, fault_id: str) -> list[Ticket]:
        """Those whose customers still wait for that ticket."""
        dark = (self.by_id[id_] for id_ in sorted(self.dark))
        return [ticket for ticket in dark if ticket.parent == fault_id]

    def later_stages(self, fault_id: str) -> list[Ticket]:
        staged = (self.by_id[id_] for id_ in sorted(self.staged))
        return [ticket for ticket in staged if ticket.fault.after == fault_id]

    def our_id(self, name: str) -> str:
        """A ticket also answers to what the feed now calls it."""
        if name in self.by_id:
            return name
        return next((ticket.id for ticket in self if ticket.feed_id == name), name)

    @cached_property
    def faults(self) -> Mapping[str, Fault]:
        """Those in the plan, each with the customers of the tickets that are joined to it.

        The stages of one outage count its customers once.
        """
        faults = {id_: ticket.fault for id_, ticket in self.by_id.items() if ticket.is_in_plan}
        for ticket in (ticket for ticket in self if ticket.status == "joined"):
            parent = faults.get(ticket.parent or "")
            if parent and ticket.back == self.by_id[parent.fault_id].back:
                customers = min(MAX_CUSTOMERS, parent.customers + ticket.fault.customers)
                faults[parent.fault_id] = replace(parent, customers=customers)
        return Stages(faults).as_one_outage() if self.staged else faults

    @cached_property
    def back_with(self) -> Mapping[str, str]:
        """As `Problem.back_with`."""
        return Stages(self.faults).last() if self.staged else {}

    @cached_property
    def own_customers(self) -> Mapping[str, int]:
        """Of each earlier stage, those that the later ones do not count too."""
        real = (t for t in self if t.status not in ("cancelled", "merged")) if self.staged else ()
        return Stages({ticket.id: ticket.fault for ticket in real}).own_customers()

    @cached_property
    def crew_of(self) -> Mapping[str, str]:
        return {id_: ticket.crew_id for id_, ticket in self.by_id.items() if ticket.crew_id}
