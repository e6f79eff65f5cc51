"""Compiled depth-first search for the routes that collect most prize within a time allowance."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from crewsched.solvers.jit import inlined, kernel

GAVE_UP = -1
# How hard to look: for good routes quickly, for each first stop's best, or for every set of faults.
GOOD, BEST, EVERY = range(3)
_MAX_STEPS = 30_000_000
_QUICK_STEPS = 300  # for each first stop


class Graph(NamedTuple):
    """The faults and a crew's start, for finding routes.

    `step[i, j]` is the drive from node i to fault j plus its repair.
    """

    step: NDArray[np.int64]
    prize: NDArray[np.float64]
    # ceiling[t // unit, i] is at least what can still be collected from fault i in t minutes.
    ceiling: NDArray[np.float64]
    unit: int


class Workspace(NamedTuple):
    path: NDArray[np.int64]  # by depth
    minutes: NDArray[np.int64]  # by depth
    collected: NDArray[np.float64]  # by depth
    seen: NDArray[np.int64]  # a cache of (search number, set of faults, last fault, minutes)
    searches: NDArray[np.int64]
    cancelled: NDArray[np.bool_]
    found: NDArray[np.int64]  # a row per route: set of faults, minutes, length, then the stops


@kernel
def fill_ceiling(graph: Graph, knapsack: NDArray[np.float64]) -> None:
    """The lesser of two relaxations: one forgets geography, the other may revisit faults."""
    step, prize, ceiling, unit = graph
    faults = len(prize)
    for room in range(len(knapsack)):
        knapsack[room] = 0.0
    for fault in range(faults):
        weight = 1 << 40
        for origin in range(faults):
            if origin != fault:
                weight = min(weight, step[origin, fault] // unit)
        for room in range(len(knapsack) - 1, weight - 1, -1):
            knapsack[room] = max(knapsack[room], knapsack[room - weight] + prize[fault])
    for room in range(len(knapsack)):
        for origin in range(faults):
            best = 0.0
            for fault in range(faults):
                weight = step[origin, fault] if unit == 1 else step[origin, fault] // unit
                if weight <= room and fault != origin:
                    onward = ceiling[room - weight, fault] if weight else np.inf
                    best = max(best, prize[fault] + onward)
            ceiling[room, origin] = min(best, knapsack[room])


@kernel
def explore(
    graph: Graph,
    space: Workspace,
    start: int,
    home: NDArray[np.int64],
    barred: int,
    allowance: int,
    threshold: float,
    effort: int,
) -> int:
    """Write routes worth more than `threshold` to `found`, and return their number.

    `barred` is the set of faults that this crew may not take.
    """
    step, prize, ceiling, unit = graph
    path, minutes, collected = space.path, space.minutes, space.collected
    space.searches[0] += 1
    count = depth = steps = visited = 0
    every = effort == EVERY
    bar, path[0], minutes[0], collected[0] = threshold, -1, 0, 0.0
    while depth >= 0:
        fault = path[depth] = path[depth] + 1
        if fault == len(prize) or (effort == GOOD and depth and steps > _QUICK_STEPS):
            depth -= 1
            if depth >= 0:
                visited ^= 1 << path[depth]
            continue
        if depth == 0:
            bar, steps = threshold, 0 if effort == GOOD else steps
        spent = minutes[depth] + step[path[depth - 1] if depth else start, fault]
        if (visited | barred) >> fault & 1 or spent > allowance:
            continue
        value = collected[depth] + prize[fault]
        room = allowance - spent if unit == 1 else (allowance - spent) // unit
        if value + ceiling[room, fault] <= bar:
            continue
        steps += 1
        if steps > _MAX_STEPS or space.cancelled[0] or count == len(space.found):
            return GAVE_UP
        if _reached_sooner(space, visited | 1 << fault, fault, spent):
            continue
        visited |= 1 << fault
        if value > bar and spent + home[fault] <= allowance:
            count += every or bar == threshold
            bar = bar if every else value
            row = space.found[count - 1]
            row[0], row[1], row[2] = visited, spent + home[fault], depth + 1
            for position in range(depth + 1):
                row[3 + position] = path[position]
        depth += 1
        path[depth], minutes[depth], collected[depth] = -1, spent, value
    return count


@inlined
def _reached_sooner(space: Workspace, visited: int, last: int, spent: int) -> bool:
    """Whether this search has been here as early before. Forgetting only costs time."""
    mixed = (visited + last * 0x2545F491) * 0x1E3779B97F4A7C15
    entry = space.seen[(mixed >> 32 ^ mixed >> 11) & (len(space.seen) - 1)]
    same = entry[0] == space.searches[0] and entry[1] == visited and entry[2] == last
    if same and entry[3] <= spent:
        return True
    entry[0], entry[1], entry[2], entry[3] = space.searches[0], visited, last, spent
    return False
