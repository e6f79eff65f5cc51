"""All of a storm's tickets, and the views of them that planning reads."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from crewsched.model import Fault
from crewsched.model.errors import MAX_MINUTES
from crewsched.model.fault import MAX_CUSTOMERS
from crewsched.model.network import Network
from crewsched.model.network.damage import Damage
from crewsched.model.stages import Stages
from crewsched.model.wiring import Wiring
from crewsched.storm.state.ticket import Ticket

_VIEWS = ("_wiring", "damage", "_counts", "own_customers", "crew_of")


@dataclass
class Tickets:
    """Tickets by id, in the order in which they last entered the plan or left it."""

    by_id: dict[str, Ticket] = field(default_factory=dict)
    dark: set[str] = field(default_factory=set)  # an index, as every finish must look at these
    staged: set[str] = field(default_factory=set)  # another: those that come after an earlier stage
    network: Network | None = None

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
        return Tickets(dict(self.by_id), set(self.dark), set(self.staged), self.network)

    def put(self, ticket: Ticket) -> None:
        fault_id = ticket.id
        if (old := self.by_id.get(fault_id)) and old.is_in_plan != ticket.is_in_plan:
            del self.by_id[fault_id]
        if self.network and not (old and old.fault is ticket.fault):
            ticket = ticket.replaced(
                self.network.with_its_feeder(ticket.fault, old.fault if old else None)
            )
        self.by_id[fault_id] = ticket
        (self.dark.add if ticket.is_dark else self.dark.discard)(fault_id)
        (self.staged.add if ticket.fault.after else self.staged.discard)(fault_id)
        self._forget_views()

    def count_by_tickets(self) -> None:
        """From now on the feed's counts rule, and not the network's."""
        self.network = self.network and self.network.counted_by_faults()
        self._forget_views()

    def _forget_views(self) -> None:
        for view in _VIEWS:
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

    @property
    def faults(self) -> Mapping[str, Fault]:
        """Those in the plan, each with the customers of the tickets that are joined to it."""
        return self._wiring.faults

    @property
    def back_with(self) -> Mapping[str, str]:
        """As `Problem.back_with`."""
        return self._wiring.back_with

    @cached_property
    def damage(self) -> Damage | None:
        """By the faults in the plan whose power is off."""
        out = (ticket.fault for ticket in self if ticket.is_in_plan and ticket.is_out)
        return Damage(self.network, out) if self.network else None

    @property
    def counting_network(self) -> Network | None:
        """The network, if it counts who is out, and the tickets do not."""
        return self.network if self.network and self.network.counts else None

    def is_on_network(self, fault_id: str) -> bool:
        return bool(self.damage and fault_id in self.damage.zone_of)

    def counts_at(self, now: int) -> Mapping[str, int]:
        """Those out by the network's count, for each ticket that is on it and is known by then."""
        if not (network := self.counting_network):
            return {}
        if now not in self._counts:
            out = (t.fault for t in self if t.is_out and t.fault.reported_minute <= now)
            self._counts[now] = Damage(network, out).counts
        return self._counts[now]

    @cached_property
    def _counts(self) -> dict[int, Mapping[str, int]]:
        return {}

    @cached_property
    def _wiring(self) -> Wiring:
        faults = {id_: ticket.fault for id_, ticket in self.by_id.items() if ticket.is_in_plan}
        out = self.counts_at(MAX_MINUTES)
        counts = {id_: count for id_, count in out.items() if id_ in faults}
        for ticket in (ticket for ticket in self if ticket.status == "joined"):
            parent = faults.get(ticket.parent or "")
            if parent and ticket.back == self.by_id[parent.fault_id].back:
                more = out.get(ticket.id, ticket.fault.customers)
                customers = min(MAX_CUSTOMERS, parent.customers + more)
                faults[parent.fault_id] = replace(parent, customers=customers)
                if parent.fault_id in counts:
                    counts[parent.fault_id] += more
        is_plain = not (self.staged or self.network)
        return Wiring(faults, {}) if is_plain else Wiring.of(faults, self.damage, counts)

    @cached_property
    def own_customers(self) -> Mapping[str, int]:
        """Of each earlier stage, those that the later ones do not count too."""
        real = (t for t in self if t.status not in ("cancelled", "merged")) if self.staged else ()
        return Stages({ticket.id: ticket.fault for ticket in real}).own_customers()

    @cached_property
    def crew_of(self) -> Mapping[str, str]:
        return {id_: ticket.crew_id for id_, ticket in self.by_id.items() if ticket.crew_id}
