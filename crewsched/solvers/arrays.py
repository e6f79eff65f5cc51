"""A problem as arrays, which is how solvers read it."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from crewsched.model import Job, Problem, Routes
from crewsched.model.evaluate import crew_end
from crewsched.model.travel import IMPASSABLE

NOBODY, NEVER = -1, 10**15
_ROWS_AT_ONCE = 64

IndexRoutes = list[list[int]]
"""For each of `Problem.starts`, positions in `Problem.open_faults`."""


@dataclass(frozen=True, eq=False)
class Arrays:
    """A problem as arrays. The first nodes of `drive` are the open faults."""

    problem: Problem
    drive: NDArray[np.int32]
    center_nodes: NDArray[np.int64]
    # By open fault:
    repair: NDArray[np.int64]
    reported: NDArray[np.int64]
    due: NDArray[np.int64]
    after: NDArray[np.int64]  # its earlier stage, if that is open too
    released: NDArray[np.int64]  # or else when that ends
    allowed: NDArray[np.bool_]  # with a column per crew
    # By crew:
    start_node: NDArray[np.int64]
    home_node: NDArray[np.int64]
    free: NDArray[np.int64]
    leaves: NDArray[np.int64]
    idle_end: NDArray[np.int64]  # what it adds to the makespan if it is given nothing more
    # The last finish among the fixed jobs:
    floor: int

    @classmethod
    def of(cls, problem: Problem) -> "Arrays":
        faults, starts = problem.open_faults, problem.starts
        centers = [center.place for center in problem.centers.values()]
        # A crew may stand at an open fault, so places are told apart by key.
        places = [*(fault.place for fault in faults), *centers, *(s.place for s in starts)]
        distinct = list({place.key: place for place in places}.values())
        node = {place.key: index for index, place in enumerate(distinct)}
        last_job: dict[str, list[Job]] = {job.crew_id: [job] for job in problem.fixed}
        index = {fault.fault_id: i for i, fault in enumerate(faults)}
        return cls(
            problem=problem,
            drive=problem.travel.matrix(distinct),
            center_nodes=_integers(node[place.key] for place in centers),
            repair=_integers(fault.repair_minutes for fault in faults),
            reported=_integers(fault.reported_minute for fault in faults),
            due=_minutes(fault.due_minute for fault in faults),
            after=_integers(index.get(fault.after or "", NOBODY) for fault in faults),
            released=_integers(problem.settled.get(fault.after or "", 0) for fault in faults),
            allowed=problem.allowed(starts, faults),
            start_node=_integers(node[start.place.key] for start in starts),
            home_node=_integers(node[problem.home(start.crew).key] for start in starts),
            free=_integers(max(start.minute, start.crew.available_minute) for start in starts),
            leaves=_minutes(start.crew.leaves_minute for start in starts),
            idle_end=_integers(
                crew_end(problem, start.crew, last_job.get(start.crew.crew_id, ()))
                for start in starts
            ),
            floor=max(problem.settled.values(), default=0),
        )

    @property
    def fault_count(self) -> int:
        return len(self.repair)

    @property
    def crew_count(self) -> int:
        return len(self.free)

    @cached_property
    def has_waits(self) -> bool:
        """Whether a crew may have to wait: for its rest to end, or for a fault's report."""
        rests = any(start.crew.shift for start in self.problem.starts)
        return rests or bool(self.reported.max() > self.free.min())

    @cached_property
    def way_in(self) -> NDArray[np.int64]:
        """The shortest drive to each open fault, from another one or from where a crew stands."""
        count = self.fault_count
        shortest = self.drive[np.unique(self.start_node), :count].min(axis=0, initial=IMPASSABLE)
        for first in range(0, count, _ROWS_AT_ONCE):
            rows = self.drive[first : min(count, first + _ROWS_AT_ONCE), :count].copy()
            np.fill_diagonal(rows[:, first:], IMPASSABLE)
            np.minimum(shortest, rows.min(axis=0), out=shortest)
        return np.asarray(shortest, np.int64)

    @cached_property
    def interchangeable_crews(self) -> list[list[int]]:
        """The crews, in groups within which any two could swap routes."""
        groups, allowed = defaultdict(list), np.packbits(self.allowed, axis=0).T
        for index, start in enumerate(self.problem.starts):
            crew = start.crew
            places = (start.place, crew.center_id)
            hours = (start.minute, crew.available_minute, crew.shift, crew.clock_change)
            groups[places, hours, crew.leaves_minute, allowed[index].tobytes()].append(index)
        return list(groups.values())

    def named(self, routes: IndexRoutes) -> Routes:
        faults = self.problem.open_faults
        return {
            start.crew.crew_id: [faults[index].fault_id for index in route]
            for start, route in zip(self.problem.starts, routes, strict=True)
        }

    def indexed(self, routes: Routes) -> IndexRoutes:
        """The part of `routes` that is open and allowed in this problem."""
        index = {fault.fault_id: i for i, fault in enumerate(self.problem.open_faults)}
        return [
            [
                index[fault_id]
                for fault_id in routes.get(start.crew.crew_id, ())
                if fault_id in index and self.allowed[index[fault_id], crew]
            ]
            for crew, start in enumerate(self.problem.starts)
        ]


def _minutes(values: Iterable[int | None]) -> NDArray[np.int64]:
    return _integers(NEVER if minute is None else minute for minute in values)


def _integers(values: Iterable[int]) -> NDArray[np.int64]:
    return np.fromiter(values, np.int64)
