"""The forest that `upstream` links make of the faults."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping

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
    return link_problems(
        {fault.fault_id: fault.upstream for fault in faults},
        "names {} as upstream",
        "are upstream of each other in a cycle",
    )


def link_problems(links: Mapping[str, str | None], linked: str, looped: str) -> list[str]:
    """A sentence for each link to an unknown fault and for each cycle, in those words."""
    unknown = [
        f"Fault {fault_id} {linked.format(other)}, but there is no such fault."
        for fault_id, other in links.items()
        if other is not None and other not in links
    ]
    return unknown + [f"These faults {looped}: {cycle}." for cycle in _cycles(links)]


def _cycles(links: Mapping[str, str | None]) -> Iterator[str]:
    """Each as text, such as "a → b → a"."""
    unvisited = dict(links)
    while unvisited:
        trail = []
        fault_id: str | None = next(reversed(unvisited))
        while fault_id in unvisited:
            trail.append(fault_id)
            fault_id = unvisited.pop(fault_id)
        if fault_id in trail:
            yield " → ".join([*trail[trail.index(fault_id) :], fault_id])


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


def links_upwards(faults: Collection[Fault]) -> list[tuple[str, str]]:
    """(fault id, upstream id), from the ends of the lines towards the substations."""
    known = {fault.fault_id for fault in faults}
    return [
        (fault.fault_id, fault.upstream)
        for fault in reversed(upstream_first(faults))
        if fault.upstream is not None and fault.upstream in known
    ]
