"""The problem parameters of thesis section 3.1.1, and what both models hand back."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from crewsched.solvers.arrays import IndexRoutes
from crewsched.solvers.heuristic import assignments
from crewsched.solvers.run import Run

Variable = Any
ValueOf = Callable[[Variable], float]


class Model(NamedTuple):
    program: Any
    routes: Callable[[ValueOf], IndexRoutes]
    start: list[tuple[Variable, int]]  # every binary variable's value in HEURISTIC's plan


@dataclass(frozen=True)
class Parameters:
    """A problem in the thesis's terms. Faults are i, j and crews are k.

    In a re-plan a crew's "center" is wherever it stands.
    """

    repair: list[int]  # p_i
    drive: list[list[int]]  # T_ij
    from_start: list[list[int]]  # T_li, as [k][i]
    to_home: list[list[int]]  # as [k][i]; zeros if routes are open
    free: list[int]
    allowed: list[list[bool]]  # as [i][k]
    floor: int
    strengthen: bool
    # Only for the strengthenings:
    lower_bound: int
    start_routes: IndexRoutes
    start_makespan: int
    way_in: list[int]
    longest_first: list[int]
    twins: list[list[int]]  # groups of interchangeable crews

    @classmethod
    def of(cls, run: Run) -> "Parameters":
        arrays, count = run.arrays, run.arrays.fault_count
        to_home = arrays.drive[:count, arrays.home_node].T * run.problem.return_to_center
        return cls(
            repair=arrays.repair.tolist(),
            drive=arrays.drive[:count, :count].tolist(),
            from_start=arrays.drive[arrays.start_node, :count].tolist(),
            to_home=to_home.tolist(),
            free=arrays.free.tolist(),
            allowed=arrays.allowed.tolist(),
            floor=arrays.floor,
            strengthen=run.options.strengthen,
            lower_bound=run.lower_bound,
            start_routes=run.routes,
            start_makespan=run.plan.makespan,
            way_in=arrays.way_in.tolist(),
            longest_first=[fault for fault, _ in assignments(arrays)],
            twins=arrays.interchangeable_crews,
        )

    @property
    def faults(self) -> range:
        return range(len(self.repair))

    @property
    def crews(self) -> range:
        return range(len(self.free))

    @cached_property
    def pairs(self) -> list[tuple[int, int]]:
        return [(i, j) for i in self.faults for j in self.faults if i != j]

    @cached_property
    def big_m(self) -> int:
        """The thesis's "large number": longer than any plan."""
        longest_drive = max(map(max, (*self.drive, *self.from_start, *self.to_home)))
        return max(self.free) + sum(self.repair) + (len(self.repair) + 2) * longest_drive

    def arrival(self, k: int, i: int) -> int:
        return self.free[k] + self.from_start[k][i]

    def detours_never_help(self) -> bool:
        """Whether every direct drive is as quick as going by way of a fault and repairing it."""
        drive, repair = np.array(self.drive), np.array(self.repair)
        inbound, homeward = np.vstack([drive, self.from_start]), np.array(self.to_home).T
        return all(
            (inbound[:, [via]] + repair[via] + drive[via] >= inbound).all()
            and (drive[:, [via]] + repair[via] + homeward[via] >= homeward).all()
            for via in self.faults
        )

    def shortest_drives(self) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """`drive` and `from_start`, by the quickest way round."""
        drives = np.vstack([self.drive, self.from_start])
        for via in self.faults:
            drives = np.minimum(drives, drives[:, [via]] + drives[via])
        return drives[: len(self.repair)], drives[len(self.repair) :]


class Request(NamedTuple):
    """What the worker is to solve. It stops after `parts` of them, if it is `in_parts`."""

    name: str
    given: Parameters
    seed: int
    in_parts: bool
    parts: int | None
