"""Lays a problem out for the compiled search."""

import numpy as np
from numpy.typing import NDArray

from crewsched.model import Problem, Routes
from crewsched.model.fault import CRITICAL, HIGH
from crewsched.model.upstream import links_upwards, upstream_first
from crewsched.solvers.network import Network
from crewsched.solvers.search.layout import CREW, FAULT, LINK, NOBODY, Instance, Records

_NEIGHBOURS = 48
_ROWS_AT_ONCE = 256


def build_instance(network: Network, current: Routes | None = None) -> Instance:
    problem = network.problem
    links, link_of = _links(problem)
    critical, high = (_holding_up(problem, link_of, priority) for priority in (CRITICAL, HIGH))
    behind = problem.customers_behind
    usual_crew = {
        fault: crew for crew, route in enumerate(network.indexed(current or {})) for fault in route
    }
    faults = np.array(
        [
            (
                fault.repair_minutes,
                fault.reported_minute,
                behind[fault.fault_id] if fault.fault_id in link_of else 0,
                link_of.get(fault.upstream, NOBODY),
                usual_crew.get(index, NOBODY),
                fault.fault_id in critical,
                fault.fault_id in high,
            )
            for index, fault in enumerate(problem.open_faults)
        ],
        FAULT,
    )
    crews = _crews(network)
    floors = [
        max((finish for id_, finish in problem.settled.items() if id_ in holding), default=0)
        for holding in (critical, high, problem.faults)
    ]
    waits = crews["rest"].any() or network.reported.max() > network.free.min()
    return Instance(
        drive=network.drive,
        faults=faults,
        crews=crews,
        links=links,
        allowed=network.allowed,
        neighbours=_neighbours(network),
        floors=np.array(floors, np.int64),
        return_to_center=bool(problem.return_to_center),
        additive=not (waits or problem.has_priorities),
    )


def short_drive(instance: Instance) -> float:
    """The mean drive to a fault's five nearest neighbours: the size of a typical small change."""
    nearest = instance.neighbours[:, 1:6]
    drives = np.take_along_axis(instance.drive[: len(nearest)], nearest, axis=1)
    return max(1.0, float(drives.mean())) if drives.size else 1.0


def _crews(network: Network) -> Records:
    members = [start.crew for start in network.problem.starts]
    crews = np.zeros(len(members), CREW)
    for name in ("start_node", "home_node", "free", "idle_end"):
        crews[name] = getattr(network, name)
    crews["available"] = [crew.available_minute for crew in members]
    crews["work"], crews["rest"] = np.transpose([crew.shift or (0, 0) for crew in members])
    return crews


def _links(problem: Problem) -> tuple[Records, dict[str | None, int]]:
    index = {fault.fault_id: i for i, fault in enumerate(problem.open_faults)}
    link_of: dict[str | None, int] = {}
    links: list[tuple[int, int, int, int]] = []
    for fault in upstream_first(problem.faults.values()):
        cut_off = fault.upstream in problem.faults and fault.upstream not in link_of
        if not cut_off and fault.fault_id not in problem.unassignable:
            link_of[fault.fault_id] = len(links)
            links.append(
                (
                    index.get(fault.fault_id, NOBODY),
                    link_of.get(fault.upstream, NOBODY),
                    problem.settled.get(fault.fault_id, 0),
                    fault.customers,
                )
            )
    return np.array(links, LINK), link_of


def _holding_up(problem: Problem, link_of: dict[str | None, int], priority: int) -> set[str]:
    """The faults that must be finished before everything of this priority is restored."""
    faults = problem.faults.values()
    holding = {f.fault_id for f in faults if f.priority == priority and f.fault_id in link_of}
    for fault_id, upstream in links_upwards(faults):
        if fault_id in holding:
            holding.add(upstream)
    return holding


def _neighbours(network: Network) -> NDArray[np.int32]:
    count = network.fault_count
    wanted = min(count, _NEIGHBOURS)
    neighbours = np.empty((count, wanted), np.int32)
    for first in range(0, count, _ROWS_AT_ONCE):
        rows = slice(first, min(count, first + _ROWS_AT_ONCE))
        # The index breaks ties, so that the order is the same on every machine.
        keys = network.drive[rows, :count].astype(np.int64) * count + np.arange(count)
        neighbours[rows] = np.sort(np.partition(keys, wanted - 1)[:, :wanted]) % count
    return neighbours
