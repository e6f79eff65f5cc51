"""What one fault cuts off on the network, and what it waits for, in words."""

from collections.abc import Iterator

from crewsched.model import count_label, first_few
from crewsched.storm.outlook import Outlook

_NAMED = 5


def on_the_network(outlook: Outlook, fault_id: str) -> Iterator[str]:
    """Sentences, for a fault in the plan whose power is off."""
    storm, ticket = outlook.storm, outlook.storm.tickets[fault_id]
    if (damage := storm.tickets.damage) is None or not (ticket.is_in_plan and ticket.is_out):
        return
    network, line = damage.network, damage.network.line_of(ticket.fault)
    if line is None or fault_id not in damage.zone_of:
        where = "far from any line" if line is None else "on a line that no source feeds"
        yield f"It is {where}, and is planned by itself. Give its line under Details."
        return
    customers = count_label(outlook.problem.brings_back(fault_id), "customer")
    awaited = list(filter(storm.is_open, damage.awaited_by(ticket.fault)))
    once = f", once {first_few(awaited, _NAMED)} {'is' if len(awaited) == 1 else 'are'} done"
    yield f"Brings back {customers}{once * bool(awaited)}."
    zone, line_id = damage.zone_of[fault_id], network.line_ids[line]
    _, _, feeder, device = network.zones[zone]
    opened = f"{device} of feeder {feeder}" if device else f"all of feeder {feeder}"
    below = network.customers_below[zone]
    cut = f", which cuts off {below:,}" * (network.counts and below != damage.customers[zone])
    nearest = ", the nearest" * (line_id != ticket.fault.line_id)
    yield f"It is on line {line_id}{nearest}, and opens {opened}{cut}."
