"""When customers get their power back, and the links between tickets that decide it."""

from collections.abc import Collection, Mapping

from crewsched.model.upstream import sound_links
from crewsched.storm.state.storm import Storm
from crewsched.storm.state.ticket import Ticket


def restore_power(storm: Storm, not_before: int = 0) -> None:
    """Notes the restoration of each dark ticket that now waits for nothing."""
    waiting = sorted(storm.tickets.dark) if storm.rules.keeps_restorations else []
    while ready := [id_ for id_ in waiting if not _waits(storm, storm.tickets[id_])]:
        for ticket in map(storm.tickets.__getitem__, ready):
            above = _awaited(storm, ticket)
            minutes = (not_before, ticket.over_since, (above and above.back) or 0)
            storm.put(ticket.restored(max(minutes)))
        waiting = sorted(storm.tickets.dark)


def darken_below(storm: Storm, fault_id: str, since: int) -> None:
    """That ticket's power never came back, so neither did that of those who waited for it."""
    doubted = [t for t in storm.tickets if t.status in ("repaired", "joined") and not t.is_dark]
    doubted = [t for t in doubted if t.over_since >= since and t.delisted is None]
    dark = {fault_id}
    while below := [t for t in doubted if (t.parent or t.fault.upstream) in dark]:
        for ticket in below:
            storm.put(ticket.restored(None))
        dark = {ticket.id for ticket in below}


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


def _awaited(storm: Storm, ticket: Ticket) -> Ticket | None:
    return storm.tickets.get(ticket.parent or ticket.fault.upstream)


def _waits(storm: Storm, ticket: Ticket) -> bool:
    return (above := _awaited(storm, ticket)) is not None and above.is_out
