"""When customers get their power back, and the links between tickets that decide it."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace

from crewsched.model.network.damage import Damage
from crewsched.model.upstream import sound_links
from crewsched.storm.state.storm import Storm
from crewsched.storm.state.ticket import Ticket


def restore_power(storm: Storm, not_before: int = 0) -> None:
    """Notes the restoration of each dark ticket that now waits for no open one."""
    dark = sorted(storm.tickets.dark) if storm.rules.keeps_restorations else []
    if not dark:
        return
    counts = storm.tickets.counts_at(storm.now)
    minutes, waiting = dict[str, float](), defaultdict(list)
    for ticket, awaited in _with_awaited(storm, map(storm.tickets.__getitem__, dark)):
        backs = (math.inf if other.is_open else other.back or 0 for other in awaited)
        minutes[ticket.id] = max(not_before, ticket.over_since, *backs)
        for other in awaited:
            waiting[other.id].append(ticket.id)
    for latest in sorted(dark, key=minutes.__getitem__, reverse=True):
        held = waiting.pop(latest, [])
        for fault_id in held:  # grows as it is read
            minutes[fault_id] = max(minutes[fault_id], minutes[latest])
            held += waiting.pop(fault_id, ())
    for fault_id in dark:
        if minutes[fault_id] < math.inf:
            ticket = storm.tickets[fault_id].restored(int(minutes[fault_id]))
            if fault_id in counts:  # which the network gives only while it is out
                ticket = ticket.replaced(replace(ticket.fault, customers=counts[fault_id]))
            storm.put(ticket)


def darken_below(storm: Storm, fault_id: str, since: int) -> None:
    """That ticket's power never came back, so neither did that of those who waited for it."""
    lit = (t for t in storm.tickets if t.status in ("repaired", "joined") and not t.is_dark)
    doubted = _with_awaited(storm, (t for t in lit if t.over_since >= since and t.delisted is None))
    awaited, dark = {t.id: {other.id for other in others} for t, others in doubted}, {fault_id}
    while dark := {id_ for id_, others in awaited.items() if others & dark}:
        for id_ in sorted(dark):
            storm.put(storm.tickets[id_].restored(None))
            del awaited[id_]


def link(storm: Storm, wanted: Mapping[str, str | None]) -> None:
    """Sets what is upstream of some tickets. A link that cannot be is left out."""
    if wanted:
        links = {ticket.id: ticket.fault.upstream for ticket in storm.tickets if ticket.is_in_plan}
        for fault_id, upstream in sound_links(links, wanted).items():
            storm.put(storm.tickets[fault_id].linked(upstream))


def bypass(storm: Storm, fault_ids: Collection[str], minute: int) -> None:
    """What was downstream of tickets that have ended now waits for what they waited for."""
    above: dict[str | None, str | None] = {
        fault_id: storm.tickets[fault_id].fault.upstream for fault_id in fault_ids
    }
    for ticket in [t for t in storm.tickets if t.fault.upstream in above and t.is_in_plan]:
        upstream = ticket.fault.upstream
        while upstream in above:
            upstream = above[upstream]
        storm.put(ticket.linked(upstream))
    restore_power(storm, minute)


def _with_awaited(storm: Storm, tickets: Iterable[Ticket]) -> Iterator[tuple[Ticket, list[Ticket]]]:
    """Each with those that its power waits for: any above it, and its outage's other stages."""
    stages, network = defaultdict(list), storm.tickets.network
    for later in map(storm.tickets.__getitem__, storm.tickets.staged):
        if later.is_in_plan and (earlier := storm.tickets.get(later.fault.after)):
            stages[earlier.id].append(later)
            stages[later.id] += [earlier] * earlier.is_dark
    damage = network and Damage(network, (t.fault for t in storm.tickets if t.is_in_plan))
    for ticket in tickets:
        if damage and ticket.id in damage.zone_of:
            begun = max(storm.now, ticket.over_since)
            others = map(storm.tickets.__getitem__, damage.awaited_by(ticket.fault))
            above = [other for other in others if other.fault.reported_minute <= begun]
        else:
            above = list(filter(None, [storm.tickets.get(ticket.parent or ticket.fault.upstream)]))
        yield ticket, [*above, *stages.get(ticket.id, ())]
