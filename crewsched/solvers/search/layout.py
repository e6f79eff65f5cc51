"""The arrays that the compiled search reads and writes."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from crewsched.solvers.arrays import NEVER as NEVER
from crewsched.solvers.arrays import NOBODY as NOBODY

Records = Any
"""A NumPy record array. In compiled code its fields read as attributes: `faults[i].repair`."""

SKIPPED = 10**7  # as the finish of a stop that its crew cannot do

# A plan has four milestones, in order of importance: its breach, which is lateness and the cost of
# skipped stops; the sums of the minutes at which critical and high-priority faults are restored;
# and its finish.
ON_TIME, CRITICAL_BACK, HIGH_BACK, ALL_DONE = MILESTONES = (0, 1, 2, 3)

FAULT = np.dtype(
    [
        ("repair", "i8"),
        ("reported", "i8"),
        # Who waits for this repair, here or downstream:
        ("customers_behind", "f8"),
        ("critical_behind", "i4"),
        ("high_behind", "i4"),
        ("upstream_link", "i4"),
        ("usual_crew", "i4"),  # in the current plan
        ("alone", "?"),  # tied to no other fault, so that its route can price it
        ("level", "i1"),  # the first milestone that waits for it
    ],
    align=True,
)
# Kept apart from FAULT, which most storms then read faster.
LIMITS = np.dtype(
    [(name, "i8") for name in ("due", "skip_cost", "after", "released", "next_stage")]
)
HOURS = ("free", "leaves", "available", "work", "rest", "changes", "later")  # the clocks' change
CREW = np.dtype([(name, "i8") for name in ("start_node", "home_node", "idle_end", *HOURS)])
# One for each fault on a line with others, upstream first. `fault` is NOBODY for a fixed job.
LINK = np.dtype(
    [
        *(("fault", "i4"), ("upstream", "i4"), ("fixed_finish", "i8")),
        *(("customers", "f8"), ("critical", "i4"), ("high", "i4")),
    ]
)
ROUTE = np.dtype(
    [*((name, "i8") for name in ("size", "breach", "critical", "high", "end")), ("cost", "f8")]
)


class Instance(NamedTuple):
    """A problem, laid out for the compiled search."""

    drive: NDArray[np.int32]
    faults: Records
    crews: Records
    links: Records
    limits: Records  # by fault
    later_stages: NDArray[np.int32]  # the faults that come after another open one
    allowed: NDArray[np.bool_]
    neighbours: NDArray[np.int32]  # for each fault the nearest ones, itself among them
    ranking: NDArray[np.int32]  # the faults: urgent ones first, then by customers a minute
    shares: NDArray[np.float64]  # by fault: the customers that it stands for
    floor: int  # the finish of the fixed jobs
    return_to_center: bool
    additive: bool  # no rests, limits, late reports or lines: a delay passes down a route unchanged
    has_urgent: bool
    is_limited: bool  # by deadlines, stages or crews that leave


class Solution(NamedTuple):
    """Routes, with their times and costs."""

    stops: NDArray[np.int32]  # a row per crew
    routes: Records
    crew_of: NDArray[np.int32]
    finish: NDArray[np.int64]
    released: NDArray[np.int64]  # the finish of its earlier stage, when its route was last timed


class Goal(NamedTuple):
    """What a phase of the search minimises: a weighted sum, in units of crew-minutes."""

    chased: int = NOBODY  # the milestone that is being improved
    makespan_cap: int = 0  # makespans up to this count as equal when plans are ranked
    time_weight: float = 1.0
    driving_weight: float = 0.0  # only to break ties: insertion does not look at it
    customer_weight: float = 0.0
    risk_weight: float = 0.0
    horizon: int = 0
    sigma: float = 0.0
    change_cost: float = 0.0
    focus: int = 0  # most moves start at one of this many faults, from the top of the ranking


class Annealer(NamedTuple):
    """One thread's whole state. `trial` equals `current` between moves."""

    trial: Solution
    current: Solution
    best: Solution
    best_rank: NDArray[np.float64]  # the milestones, then the cost
    stale: NDArray[np.bool_]  # by crew: whether its best route may differ from its current one
    target: NDArray[np.int64]  # one number: the finish past which a route is penalised
    penalties: NDArray[np.float64]  # by milestone: the cost of each minute
    restored: NDArray[np.int64]  # by link
    touched: NDArray[np.int32]  # a stack of the crews whose trial route differs
    removed: NDArray[np.int32]  # a stack of the faults that are on no trial route
    candidates: NDArray[np.int32]  # a stack of the crews worth trying for one fault
    scratch: NDArray[np.float64]
    random: NDArray[np.uint64]
