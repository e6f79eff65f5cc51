"""The bound for large storms: crews must drive to where the work is, as well as between faults.

It relaxes the single-commodity flow model of Gavish and Graves. Each fault has a `toll`, paid to
whichever drive reaches it, and a `height`: work is charged for its height, and a drive is credited
for the work that it could carry uphill. Each fault and crew then takes its cheapest onward drive
by itself. That is a bound on the driving for any tolls and heights; gradient steps find good ones.
"""

import math
import time
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from crewsched.solvers.arrays import Arrays
from crewsched.solvers.bounds.load import duty_until
from crewsched.solvers.jit import inlined, kernel
from crewsched.solvers.run import Run

_SHORTLIST, _STEPS_BETWEEN_SCANS = 10, 25
_ENOUGH_STEPS = 6_000
_FAULTS_PER_CELL = (8, 40)  # heights move by cells too, or a whole town's would take too long
_FIRST_STEP, _LAST_STEP = 0.6, 0.02  # in typical drives between neighbours

_Floats = NDArray[np.float64]


class _Relaxation(NamedTuple):
    drive: NDArray[np.int32]
    repair: _Floats
    # By group of interchangeable crews:
    start: NDArray[np.int64]
    size: NDArray[np.int64]
    duty: _Floats  # until the trial makespan
    # By fault:
    toll: _Floats
    height: _Floats
    toll_slope: _Floats
    height_slope: _Floats
    shortlist: NDArray[np.int64]  # of its cheapest onward drives, at the last scan of them all
    # Room to work in:
    costs: _Floats
    heads: NDArray[np.int64]


def raise_by_flow(run: Run, seconds: float = math.inf, steps: int = _ENOUGH_STEPS) -> None:
    """Raises the run's bound, until the seconds or the steps run out."""
    arrays, began = run.arrays, time.perf_counter()
    relaxation = _relaxation(arrays)
    cells = [np.arange(arrays.fault_count), *(_cells(arrays, size) for size in _FAULTS_PER_CELL)]
    climbers = [_Climber(cell) for cell in (cells[0], *cells)]
    scale, trial = 1 + float(arrays.way_in.mean()), run.lower_bound

    def shortfall(makespan: int) -> float:
        """Positive if no plan can end by then."""
        relaxation.duty[:] = [
            duty_until(arrays, g[0], makespan) for g in arrays.interchangeable_crews
        ]
        return _shortfall(relaxation, True)

    for done in range(0, steps, _STEPS_BETWEEN_SCANS):
        share = max(done / steps, (time.perf_counter() - began) / seconds)
        if run.interrupted or share >= 1:
            return
        if (short := shortfall(trial)) > 1e-6:
            run.raise_bound(trial + 1)
        trial = min(
            max(run.lower_bound, trial + int(0.7 * short / arrays.crew_count)), run.makespan
        )
        if run.lower_bound >= run.makespan:
            return
        step = scale * _FIRST_STEP * (_LAST_STEP / _FIRST_STEP) ** share
        for _ in range(_STEPS_BETWEEN_SCANS):
            relaxation.toll[:] += climbers[0].move(relaxation.toll_slope, step)
            for climber in climbers[1:]:
                relaxation.height[:] += climber.move(relaxation.height_slope, step / 2)
            _shortfall(relaxation, False)


def compile_for(arrays: Arrays) -> None:
    _shortfall(_relaxation(arrays), True)


class _Climber:
    """Adam's steps, for values that all the faults of a cell share."""

    def __init__(self, cell_of: NDArray[np.int64]) -> None:
        self._cell_of, self._mean, self._square = cell_of, np.zeros(1), np.ones(1)

    def move(self, slope: _Floats, step: float) -> _Floats:
        summed = np.bincount(self._cell_of, slope)
        self._mean = 0.85 * self._mean + 0.15 * summed
        self._square = 0.98 * self._square + 0.02 * summed**2
        return np.asarray((step * self._mean / np.sqrt(self._square + 0.05))[self._cell_of])


def _cells(arrays: Arrays, size: int) -> NDArray[np.int64]:
    """The nearest, for each fault, of some that lie far apart."""
    count = arrays.fault_count
    nearest, cell_of = arrays.drive[0, :count].copy(), np.zeros(count, np.int64)
    for cell in range(1, count // size):
        drives = arrays.drive[nearest.argmax(), :count]
        cell_of[drives < nearest] = cell
        np.minimum(nearest, drives, out=nearest)
    return cell_of


def _relaxation(arrays: Arrays) -> _Relaxation:
    count, groups = arrays.fault_count, arrays.interchangeable_crews
    room = max(_SHORTLIST, arrays.crew_count)
    return _Relaxation(
        arrays.drive,
        arrays.repair.astype(np.float64),
        arrays.start_node[[group[0] for group in groups]],
        np.array([len(group) for group in groups]),
        np.zeros(len(groups)),
        arrays.way_in.astype(np.float64),
        np.zeros(count),
        np.zeros(count),
        np.zeros(count),
        np.zeros((count, min(_SHORTLIST, count - 1)), np.int64),
        np.zeros(room),
        np.zeros(room, np.int64),
    )


@kernel
def _shortfall(r: _Relaxation, scan: bool) -> float:
    """The least work less the crews' time, with its slopes. It is a bound only with a `scan`."""
    faults, listed, most = len(r.repair), r.shortlist.shape[1], 1.0
    for duty in r.duty:
        most = max(most, duty)
    total = 0.0
    for fault in range(faults):
        total += r.repair[fault] + r.toll[fault] + r.height[fault] * r.repair[fault] / most
        r.toll_slope[fault], r.height_slope[fault] = 1.0, r.repair[fault] / most
    for tail in range(faults):
        room, kept = max(0.0, 1 - r.repair[tail] / most), 0
        for index in range(faults if scan else listed):
            head = index if scan else r.shortlist[tail, index]
            climb = r.height[head] - r.height[tail]
            credit = climb * (room if climb > 0 else r.repair[head] / most)
            if head != tail:
                kept = _keep(
                    r,
                    kept,
                    listed if scan else 1,
                    head,
                    r.drive[tail, head] - credit - r.toll[head],
                )
        for index in range(kept if scan else 0):
            r.shortlist[tail, index] = r.heads[index]
        if kept and r.costs[0] < 0:  # or else a route ends here
            head = r.heads[0]
            load = room if r.height[head] > r.height[tail] else r.repair[head] / most
            total += r.costs[0]
            r.toll_slope[head] -= 1
            r.height_slope[head] -= load
            r.height_slope[tail] += load
    for group in range(len(r.start)):
        kept, duty = 0, r.duty[group]
        for head in range(faults):
            drive = r.drive[r.start[group], head]
            cost = drive - r.height[head] * _first_load(r, group, head, most) - r.toll[head] - duty
            if drive + r.repair[head] <= duty and cost < 0:  # or else staying idle is cheaper
                kept = _keep(r, kept, r.size[group], head, cost)
        for index in range(kept):
            total += r.costs[index]
            r.toll_slope[r.heads[index]] -= 1
            r.height_slope[r.heads[index]] -= _first_load(r, group, r.heads[index], most)
    return total


@inlined
def _first_load(r: _Relaxation, group: int, head: int, most: float) -> float:
    """The share of a full route's work that earns a first drive the most credit."""
    whole = r.duty[group] - r.drive[r.start[group], head]
    return float((whole if r.height[head] > 0 else r.repair[head]) / most)


@inlined
def _keep(r: _Relaxation, kept: int, most: int, head: int, cost: float) -> int:
    """Files a drive among the `most` cheapest so far, and returns how many those are."""
    if kept == most and cost >= r.costs[kept - 1]:
        return kept
    slot = min(kept, most - 1)
    while slot and r.costs[slot - 1] > cost:
        r.costs[slot], r.heads[slot] = r.costs[slot - 1], r.heads[slot - 1]
        slot -= 1
    r.costs[slot], r.heads[slot] = cost, head
    return min(kept + 1, most)
