"""Finds the routes that end by a trial makespan and are worth most at given fault prices."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from crewsched.solvers.arrays import Arrays
from crewsched.solvers.bounds.paths import GAVE_UP, Graph, Workspace, explore, fill_ceiling

MAX_FAULTS = 62  # a set of faults is one machine word
_MAX_ROUTES = 100_000
_TIME_STEPS = 4096

Prices = NDArray[np.float64]


class TooHard(Exception):
    """The proof was cancelled, or needs more work than it is worth."""


class Column(NamedTuple):
    """A route for any crew of one group. `minutes` counts time on duty."""

    group: int
    stops: tuple[int, ...]
    minutes: int

    def rows(self, faults: int) -> tuple[int, ...]:
        """In a model with a row for each fault, and then one for each group."""
        return (*self.stops, faults + self.group)


class Pricer:
    """Finds the routes that the LP would pay most for.

    Ignores `reported_minute`, which only makes plans longer, so bounds stay valid.
    """

    def __init__(self, arrays: Arrays, longest_makespan: int) -> None:
        count = arrays.fault_count
        self.arrays = arrays
        self.groups = arrays.interchangeable_crews
        self.set_makespan(longest_makespan)
        unit = max(self.allowances) // _TIME_STEPS + 1 if max(self.allowances) > 0 else 1
        steps = max(0, *self.allowances) // unit + 1
        step = np.ascontiguousarray(arrays.drive[:, :count] + arrays.repair)
        self._graph = Graph(step, np.zeros(count), np.zeros((steps, count)), unit)
        self._space = Workspace(
            path=np.zeros(count + 1, np.int64),
            minutes=np.zeros(count + 1, np.int64),
            collected=np.zeros(count + 1),
            seen=np.zeros((1 << 17, 4), np.int64),
            searches=np.zeros(1, np.int64),
            cancelled=np.zeros(1, np.bool_),
            found=np.zeros((_MAX_ROUTES, count + 3), np.int64),
        )

    def set_makespan(self, makespan: int) -> None:
        self.allowances = []
        for crew, *_ in self.groups:
            free, member = int(self.arrays.free[crew]), self.arrays.problem.starts[crew].crew
            self.allowances.append(member.minutes_on_duty(free, makespan) - (free > makespan))

    def cancel(self) -> None:
        self._space.cancelled[0] = True

    @property
    def cancelled(self) -> bool:
        return bool(self._space.cancelled[0])

    def set_prices(self, prices: Prices) -> None:
        self._graph.prize[:] = prices
        fill_ceiling(self._graph, np.empty(len(self._graph.ceiling)))

    def routes(self, thresholds: Prices, effort: int) -> list[Column]:
        """Routes worth more than their group's threshold, in one order for each set of faults."""
        arrays, graph, space = self.arrays, self._graph, self._space
        columns = []
        for group, (crew, *_) in enumerate(self.groups):
            home = arrays.drive[: arrays.fault_count, arrays.home_node[crew]].astype(np.int64)
            home *= arrays.problem.return_to_center
            barred = sum(1 << fault for fault in np.flatnonzero(~arrays.allowed[:, crew]).tolist())
            start, allowance = int(arrays.start_node[crew]), self.allowances[group]
            count = explore(graph, space, start, home, barred, allowance, thresholds[group], effort)
            if count == GAVE_UP:
                raise TooHard
            _, distinct = np.unique(space.found[:count, 0], return_index=True)
            columns += [
                Column(group, tuple(stops[:length]), minutes)
                for _, minutes, length, *stops in space.found[distinct].tolist()
            ]
        return columns
