"""The cheap bound: the work must fit into the crews' time, and every fault must be reached."""

from bisect import bisect_left

import numpy as np
from numpy.typing import NDArray

from crewsched.solvers.network import Network


def load_bound(network: Network) -> int:
    """Valid under every rule, and for travel that is asymmetric or not metric."""
    if not network.fault_count:
        return network.floor
    least_work, groups = network.repair + network.way_in, network.interchangeable_crews
    allowed = network.allowed[:, [group[0] for group in groups]]
    teams = {row.tobytes(): row for row in (np.ones(len(groups), np.bool_), *allowed)}.values()

    def time_to_fit(team: NDArray[np.bool_]) -> int:
        """The first minute by which a team has had time for the faults that only it can take."""
        work = int(least_work[~allowed[:, ~team].any(axis=1)].sum())
        members = [groups[index] for index in np.flatnonzero(team)]
        first = members[0][0]
        alone = network.problem.starts[first].crew.after_working(int(network.free[first]), work)

        def fits(minute: int) -> bool:
            return (
                sum(len(group) * duty_until(network, group[0], minute) for group in members) >= work
            )

        return bisect_left(range(alone), True, key=fits)

    return max(network.floor, int(earliest_finishes(network).max()), *map(time_to_fit, teams))


def duty_until(network: Network, crew: int, minute: int) -> int:
    """The minutes that a crew can work from when it is free."""
    return network.problem.starts[crew].crew.minutes_on_duty(int(network.free[crew]), minute)


def earliest_finishes(network: Network) -> NDArray[np.int64]:
    """Of each open fault, which is either some crew's first stop or comes after another fault."""
    crews = [group[0] for group in network.interchangeable_crews]
    least_work, free = network.repair + network.way_in, network.free[crews]
    as_first = free + network.drive[network.start_node[crews], : network.fault_count].T
    as_later = (free + least_work.min()) + network.way_in[:, None]
    arrival = np.minimum(as_first, as_later).min(
        axis=1, where=network.allowed[:, crews], initial=2**62
    )
    return np.asarray(np.maximum(arrival + network.repair, network.reported + least_work))
