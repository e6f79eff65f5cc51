"""The forest that `upstream` links make of the faults."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping

from crewsched.model.fault import Fault


def upstream_first(faults: Collection[Fault]) -> list[Fault]:
    """Each fault after the one upstream of it. Faults on or below a cycle are left out."""
    known = {fault.fault_id for fault in faults}
    ordered = []
    downstream = defaultdict(list)
    for fault in faults:
        if fault.upstream in known:
            downstream[fault.upstream].append(fault)
        else:
            ordered.append(fault)
    for fault in ordered:  # grows as it is read
        ordered += downstream.get(fault.fault_id, ())
    return ordered


def upstream_problems(faults: Iterable[Fault]) -> list[str]:
    """A sentence for each link to an unknown fault and for each cycle."""
    upstream_of = {fault.fault_id: fault.upstream for fault in faults}
    problems = [
        f"Fault {fault_id} names {upstream} as upstream, but there is no such fault."
        for fault_id, upstream in upstream_of.items()
        if upstream is not None and upstream not in upstream_of
    ]
    while upstream_of:
        trail = []
        fault_id: str | None = next(reversed(upstream_of))
        while fault_id in upstream_of:
            trail.append(fault_id)
            fault_id = upstream_of.pop(fault_id)
        if fault_id in trail:
            cycle = " → ".join([*trail[trail.index(fault_id) :], fault_id])
            problems.append(f"These faults are upstream of each other in a cycle: {cycle}.")
    return problems


def sound_links(
    links: Mapping[str, str | None], wanted: Mapping[str, str | None]
) -> dict[str, str | None]:
    """The `wanted` links, with None for one that names no known fault or would close a cycle.

    `links` has what is now upstream of every known fault. Those that stay as they are come first.
    """
    changing = {id_: up for id_, up in wanted.items() if up != links.get(id_) or up not in links}
    upstream_of = {**links, **dict.fromkeys(changing)}
    for fault_id, upstream in changing.items():
        above = upstream
        while above is not None and above != fault_id:
            above = upstream_of.get(above)
        if above is None and upstream in links:
            upstream_of[fault_id] = upstream
    return {fault_id: upstream_of.get(fault_id) for fault_id in wanted}


def urgency(faults: Collection[Fault]) -> dict[str, int]:
    """Each fault's priority, or that of a more urgent fault that waits for it."""
    inherited = {fault.fault_id: fault.priority for fault in faults}
    for fault_id, upstream in links_upwards(faults):
        inherited[upstream] = min(inherited[upstream], inherited[fault_id])
    return inherited


def customers_behind(faults: Collection[Fault]) -> dict[str, int]:
    """Each fault's customers, with those of every fault that waits for it."""
    behind = {fault.fault_id: fault.customers for fault in faults}
    for fault_id, upstream in links_upwards(faults):
        behind[upstream] += behind[fault_id]
    return behind


def links_upwards(faults: Collection[Fault]) -> list[tuple[str, str]]:
    """(fault id, upstream id), from the ends of the lines towards the substations."""
    known = {fault.fault_id for fault in faults}
    return [
        (fault.fault_id, fault.upstream)
        for fault in reversed(upstream_first(faults))
        if fault.upstream is not None and fault.upstream in known
    ]
