"""The arrays that the compiled search reads and writes."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Records = Any
"""A NumPy record array. In compiled code its fields read as attributes: `faults[i].repair`."""

NOBODY = -1
NEVER = 10**15

# A plan has three milestones, in order of importance. Each is the latest of some finish times.
CRITICAL_BACK, HIGH_BACK, ALL_DONE = MILESTONES = (0, 1, 2)

FAULT = np.dtype(
    [
        ("repair", "i8"),
        ("reported", "i8"),
        ("customers_behind", "f8"),
        ("upstream_link", "i4"),
        ("usual_crew", "i4"),  # in the current plan
        ("holds_critical", "?"),  # priority 1 is not restored until this is finished
        ("holds_high", "?"),
    ],
    align=True,
)
CREW = np.dtype(
    [
        (name, "i8")
        for name in ("start_node", "home_node", "free", "idle_end", "available", "work", "rest")
    ]
)
# One for every fault that will be restored, upstream first. `fault` is NOBODY for a fixed job.
LINK = np.dtype([("fault", "i4"), ("upstream", "i4"), ("fixed_finish", "i8"), ("customers", "f8")])
ROUTE = np.dtype(
    [("size", "i8"), ("critical_back", "i8"), ("high_back", "i8"), ("end", "i8"), ("cost", "f8")]
)


class Instance(NamedTuple):
    drive: NDArray[np.int32]
    faults: Records
    crews: Records
    links: Records
    allowed: NDArray[np.bool_]
    neighbours: NDArray[np.int32]  # for each fault the nearest ones, itself among them
    floors: NDArray[np.int64]  # the milestones of the fixed jobs alone
    return_to_center: bool
    additive: bool  # no rests, late reports or priorities: a route's end is a plain sum


class Solution(NamedTuple):
    stops: NDArray[np.int32]  # a row per crew
    routes: Records
    crew_of: NDArray[np.int32]
    finish: NDArray[np.int64]


class Goal(NamedTuple):
    """What a stage of the search minimises: a weighted sum, in units of crew-minutes."""

    chased: int = NOBODY  # the milestone whose target is kept just ahead of the best plan
    makespan_cap: int = 0  # makespans up to this count as equal when plans are ranked
    time_weight: float = 1.0
    customer_weight: float = 0.0
    risk_weight: float = 0.0
    horizon: int = 0
    sigma: float = 0.0
    change_cost: float = 0.0


class Annealer(NamedTuple):
    """One thread's whole state. `trial` equals `current` between moves."""

    trial: Solution
    current: Solution
    best: Solution
    best_rank: NDArray[np.float64]  # the three milestones, then the cost
    targets: NDArray[np.int64]  # by milestone
    penalties: NDArray[np.float64]  # by milestone: the cost of each minute past its target
    restored: NDArray[np.int64]  # by link
    touched: NDArray[np.int32]  # a stack of the crews whose trial route differs
    removed: NDArray[np.int32]  # a stack of the faults that are on no trial route
    candidates: NDArray[np.int32]  # a stack of the crews worth trying for one fault
    scratch: NDArray[np.float64]
    random: NDArray[np.uint64]
