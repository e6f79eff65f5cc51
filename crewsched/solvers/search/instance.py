"""Lays a problem out for the compiled search."""

from collections import Counter

import numpy as np
from numpy.typing import NDArray

from crewsched.model import Fault, Problem, Routes
from crewsched.model.fault import CRITICAL, HIGH
from crewsched.model.travel import IMPASSABLE
from crewsched.model.upstream import links_upwards, upstream_first
from crewsched.solvers.jit import kernel
from crewsched.solvers.network import Network
from crewsched.solvers.search.layout import CREW, FAULT, LINK, NOBODY, Instance, Records

_NEIGHBOURS, _MINUTES_TALLIED = 48, 120


def build_instance(network: Network, current: Routes | None = None) -> Instance:
    problem, count = network.problem, network.fault_count
    restorable = _restorable(problem)
    links, link_of = _links(problem, restorable)
    faults = np.zeros(count, FAULT)
    faults["repair"], faults["reported"], faults["usual_crew"] = (
        network.repair,
        network.reported,
        NOBODY,
    )
    for field, behind in _waiting(restorable).items():
        faults[field] = [behind[fault.fault_id] for fault in problem.open_faults]
    faults["upstream_link"] = [link_of.get(fault.upstream, NOBODY) for fault in problem.open_faults]
    faults["alone"] = [fault.fault_id not in link_of for fault in problem.open_faults]
    for crew, route in enumerate(network.indexed(current) if current else ()):
        faults["usual_crew"][route] = crew
    crews, neighbours = _crews(network), np.empty((count, min(count, _NEIGHBOURS)), np.int32)
    _fill_neighbours(network.drive, neighbours, np.empty(_MINUTES_TALLIED + 1, np.int64))
    waits = crews["rest"].any() or network.reported.max() > network.free.min()
    work = network.repair + network.way_in + 1
    levels = np.where(faults["critical_behind"], 0, np.where(faults["high_behind"], 1, 2))
    waiting = np.choose(
        levels, [faults[name] for name in ("critical_behind", "high_behind", "customers_behind")]
    )
    return Instance(
        drive=network.drive,
        faults=faults,
        crews=crews,
        links=links,
        allowed=network.allowed,
        neighbours=neighbours,
        ranking=np.lexsort((-waiting / work, levels)).astype(np.int32),
        floor=int(network.floor),
        return_to_center=bool(problem.return_to_center),
        additive=not (waits or len(links)),
        has_urgent=bool((levels < 2).any()),
    )


def short_drive(instance: Instance) -> float:
    """The mean drive to a fault's five nearest neighbours: the size of a typical small change."""
    nearest = instance.neighbours[:, 1:6]
    drives = np.take_along_axis(instance.drive[: len(nearest)], nearest, axis=1)
    drives = drives[drives < IMPASSABLE]
    return max(1.0, float(drives.mean())) if drives.size else 1.0


def _crews(network: Network) -> Records:
    members = [start.crew for start in network.problem.starts]
    crews = np.zeros(len(members), CREW)
    for name in ("start_node", "home_node", "free", "idle_end"):
        crews[name] = getattr(network, name)
    crews["available"] = [crew.available_minute for crew in members]
    crews["work"], crews["rest"] = np.transpose([crew.shift or (0, 0) for crew in members])
    crews["changes"], crews["later"] = np.transpose([crew.clock_change for crew in members])
    return crews


def _restorable(problem: Problem) -> dict[str, Fault]:
    """Upstream first, and without those that are, or wait for, a fault that nobody can take."""
    found: dict[str, Fault] = {}
    for fault in upstream_first(problem.faults.values()):
        cut_off = fault.upstream in problem.faults and fault.upstream not in found
        if not cut_off and fault.fault_id not in problem.unassignable:
            found[fault.fault_id] = fault
    return found


def _waiting(faults: dict[str, Fault]) -> dict[str, Counter[str]]:
    """By field of `FAULT`, and then by fault id."""
    behind = {
        "customers_behind": Counter({id_: fault.customers for id_, fault in faults.items()}),
        "critical_behind": Counter(id_ for id_, f in faults.items() if f.priority == CRITICAL),
        "high_behind": Counter(id_ for id_, f in faults.items() if f.priority == HIGH),
    }
    for fault_id, upstream in links_upwards(faults.values()):
        for counts in behind.values():
            counts[upstream] += counts[fault_id]
    return behind


def _links(problem: Problem, faults: dict[str, Fault]) -> tuple[Records, dict[str | None, int]]:
    index = {fault.fault_id: i for i, fault in enumerate(problem.open_faults)}
    upstreams = {fault.upstream for fault in faults.values()}
    linked = [f for id_, f in faults.items() if id_ in upstreams or f.upstream in faults]
    link_of: dict[str | None, int] = {fault.fault_id: link for link, fault in enumerate(linked)}
    links = [
        (
            index.get(fault.fault_id, NOBODY),
            link_of.get(fault.upstream, NOBODY),
            problem.settled.get(fault.fault_id, 0),
            fault.customers,
            fault.priority == CRITICAL,
            fault.priority == HIGH,
        )
        for fault in linked
    ]
    return np.array(links, LINK), link_of


@kernel
def _fill_neighbours(
    drive: NDArray[np.int32], neighbours: NDArray[np.int32], tally: NDArray[np.int64]
) -> None:
    """The nearest first, and of equals the earlier. A tally of short drives spares most sorting."""
    count, wanted = neighbours.shape
    for fault in range(count):
        drives, nearest = drive[fault], neighbours[fault]
        for minutes in range(len(tally)):
            tally[minutes] = 0
        for other in range(count):
            if drives[other] < _MINUTES_TALLIED:
                tally[drives[other]] += 1
        too_far = within = kept = 0
        while within < wanted and too_far < _MINUTES_TALLIED:
            within, too_far = within + tally[too_far], too_far + 1
        too_far = too_far if within >= wanted else 1 << 30
        for other in range(count):
            if drives[other] < too_far:
                slot, kept = min(kept, wanted - 1), kept + 1
                while slot and drives[nearest[slot - 1]] > drives[other]:
                    nearest[slot] = nearest[slot - 1]
                    slot -= 1
                nearest[slot] = other
                if kept >= wanted:
                    too_far = drives[nearest[wanted - 1]]
