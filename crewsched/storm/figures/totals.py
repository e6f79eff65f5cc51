"""The storm's headline numbers. Every page, download and command takes them from here."""

from collections.abc import Mapping
from typing import NamedTuple

from crewsched.model import Plan
from crewsched.model.network.damage import Damage
from crewsched.model.outage import Outage, affected, average_outage, customer_minutes
from crewsched.storm.state import Storm, Ticket


class Totals(NamedTuple):
    """What has happened, and what is left if every estimate is right and no more faults come."""

    customers_out: int
    customers_affected: int
    customer_minutes: int
    average_outage: int
    finish: int

    @classmethod
    def of(cls, storm: Storm, plan: Plan) -> "Totals":
        outages = outages_of(storm, plan.restored)
        tickets = storm.tickets
        over = not any(ticket.is_open for ticket in tickets)
        return cls(
            sum(customers_out(storm, ticket) for ticket in tickets),
            affected(outage for outage in outages if outage.off <= storm.now),
            customer_minutes(outages),
            average_outage(outages),
            max((t.back or 0 for t in tickets), default=0) if over else plan.makespan,
        )


def customers_out(storm: Storm, ticket: Ticket) -> int:
    is_known = ticket.fault.reported_minute <= storm.now
    own = storm.tickets.own_customers.get(ticket.id, ticket.fault.customers)
    customers = storm.tickets.counts_at(storm.now).get(ticket.id, own)
    return customers if ticket.is_out and is_known else 0


def outages_of(storm: Storm, expected: Mapping[str, int]) -> list[Outage]:
    """The whole storm's, if the tickets that are still out are restored at those minutes."""

    def back(ticket: Ticket) -> int | None:
        return expected.get(ticket.parent or ticket.id) if ticket.is_out else ticket.back

    tickets, network = list(storm.tickets), storm.tickets.counting_network
    if not network:
        return [outage for ticket in tickets for outage in storm.outages(ticket, back(ticket))]
    damage = Damage(network, (ticket.fault for ticket in tickets))
    lasted = (o for t in tickets for o in t.outages(back(t), storm.off_earlier(t)))
    apart = (o for t in tickets if t.id not in damage.zone_of for o in storm.outages(t, back(t)))
    return [*damage.customers_outages(lasted), *apart]
