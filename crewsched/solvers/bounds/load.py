"""The cheap bound: the work must fit into the crews' time, and every fault must be reached."""

from bisect import bisect_left

import numpy as np
from numpy.typing import NDArray

from crewsched.solvers.network import Network

_FAR = np.iinfo(np.int32).max


def load_bound(network: Network) -> int:
    """Valid under every rule, and for travel that is asymmetric or not metric."""
    if not network.fault_count:
        return network.floor
    least_work = network.repair + cheapest_way_in(network)
    crew_sets = {row.tobytes(): row for row in network.allowed}.values()
    everyone = np.ones(network.crew_count, np.bool_)
    return max(
        network.floor,
        _slowest_fault(network, least_work),
        *(_time_to_fit(network, least_work, crews) for crews in (everyone, *crew_sets)),
    )


def cheapest_way_in(network: Network) -> NDArray[np.int64]:
    """The shortest drive to each open fault, from another one or from where a crew stands."""
    count = network.fault_count
    from_crews = network.drive[np.unique(network.start_node), :count].min(axis=0)
    others = ~np.eye(count, dtype=np.bool_)
    from_faults = network.drive[:count, :count].min(axis=0, where=others, initial=_FAR)
    return np.asarray(np.minimum(from_crews, from_faults), np.int64)


def _slowest_fault(network: Network, least_work: NDArray[np.int64]) -> int:
    """A fault is either some crew's first stop, or comes after another fault."""
    count = network.fault_count
    as_first = network.free + network.drive[network.start_node, :count].T
    as_later = (network.free + least_work.min()) + (least_work - network.repair)[:, None]
    arrival = np.minimum(as_first, as_later).min(axis=1, where=network.allowed, initial=2**62)
    return int(np.maximum(arrival + network.repair, network.reported + least_work).max())


def _time_to_fit(network: Network, least_work: NDArray[np.int64], crews: NDArray[np.bool_]) -> int:
    """The first minute by which `crews` have had time for the faults that only they can take."""
    work = int(least_work[~network.allowed[:, ~crews].any(axis=1)].sum())
    members = [
        (network.problem.starts[crew].crew, int(network.free[crew]))
        for crew in np.flatnonzero(crews)
    ]

    def fits(minute: int) -> bool:
        return sum(crew.minutes_on_duty(free, minute) for crew, free in members) >= work

    first_crew, first_free = members[0]
    return bisect_left(range(first_crew.after_working(first_free, work)), True, key=fits)
