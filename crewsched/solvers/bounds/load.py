"""The cheap bound: the work must fit into the crews' time, and every fault must be reached."""

from bisect import bisect_left

import numpy as np
from numpy.typing import NDArray

from crewsched.solvers.arrays import Arrays


def load_bound(arrays: Arrays) -> int:
    """Valid under every rule, and for travel that is asymmetric or not metric."""
    if not arrays.fault_count:
        return arrays.floor
    least_work, groups = arrays.repair + arrays.way_in, arrays.interchangeable_crews
    allowed = arrays.allowed[:, [group[0] for group in groups]]
    teams = {row.tobytes(): row for row in (np.ones(len(groups), np.bool_), *allowed)}.values()

    def time_to_fit(team: NDArray[np.bool_]) -> int:
        """The first minute by which a team has had time for the faults that only it can take."""
        work = int(least_work[~allowed[:, ~team].any(axis=1)].sum())
        members = [groups[index] for index in np.flatnonzero(team)]
        first = members[0][0]
        alone = arrays.problem.starts[first].crew.after_working(int(arrays.free[first]), work)

        def fits(minute: int) -> bool:
            return (
                sum(len(group) * duty_until(arrays, group[0], minute) for group in members) >= work
            )

        return bisect_left(range(alone), True, key=fits)

    return max(arrays.floor, int(earliest_finishes(arrays).max()), *map(time_to_fit, teams))


def duty_until(arrays: Arrays, crew: int, minute: int) -> int:
    """The minutes that a crew can work from when it is free."""
    return arrays.problem.starts[crew].crew.minutes_on_duty(int(arrays.free[crew]), minute)


def earliest_finishes(arrays: Arrays) -> NDArray[np.int64]:
    """Of each open fault, which is either some crew's first stop or comes after another fault."""
    crews = [group[0] for group in arrays.interchangeable_crews]
    least_work, free = arrays.repair + arrays.way_in, arrays.free[crews]
    as_first = free + arrays.drive[arrays.start_node[crews], : arrays.fault_count].T
    as_later = (free + least_work.min()) + arrays.way_in[:, None]
    arrival = np.minimum(as_first, as_later).min(
        axis=1, where=arrays.allowed[:, crews], initial=2**62
    )
    return np.asarray(np.maximum(arrival + arrays.repair, arrays.reported + least_work))
