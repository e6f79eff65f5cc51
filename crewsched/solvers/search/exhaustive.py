"""The shortest makespan of a small problem, by dynamic programming over sets of faults."""

import numpy as np
from numpy.typing import NDArray

from crewsched.solvers.arrays import IndexRoutes
from crewsched.solvers.jit import kernel
from crewsched.solvers.search.costs import finish_time, route_end
from crewsched.solvers.search.layout import NEVER, Instance

_MAX_STEPS = 40_000_000  # about a tenth of a second

_Table = NDArray[np.int64]


def is_small(instance: Instance) -> bool:
    faults = min(len(instance.faults), 20)
    return bool(len(instance.crews) * (3**faults + 2**faults * faults**2) <= _MAX_STEPS)


def shortest_routes(instance: Instance) -> tuple[int, IndexRoutes]:
    """The least makespan and its routes, under every rule but priorities.

    It is exact, as a crew that is free sooner never finishes later.
    """
    faults, crews = len(instance.faults), len(instance.crews)
    finish, before = np.empty((2, 1 << faults, faults), np.int64)
    end, last = np.empty((2, 1 << faults), np.int64)
    makespan = np.full(1 << faults, NEVER)
    makespan[0] = 0
    taken = np.zeros((crews, 1 << faults), np.int64)
    for crew in range(crews):
        _best_orders(instance, crew, finish, before, end, last)
        _add_crew(makespan, end, taken[crew])

    routes: IndexRoutes = [[] for _ in range(crews)]
    left = (1 << faults) - 1
    for crew in reversed(range(crews)):
        own = int(taken[crew, left])
        left ^= own
        if own:
            _best_orders(instance, crew, finish, before, end, last)
        fault = int(last[own])
        while own:
            routes[crew].insert(0, fault)
            own, fault = own ^ (1 << fault), int(before[own, fault])
    return int(makespan[-1]), routes


@kernel
def _best_orders(
    instance: Instance, crew: int, finish: _Table, before: _Table, end: _Table, last: _Table
) -> None:
    """For each set of faults, this crew's earliest `end`, and the trail that leads to it."""
    member, faults = instance.crews[crew], len(instance.faults)
    end[0] = member.idle_end
    for subset in range(1, 1 << faults):
        end[subset] = NEVER
        for fault in range(faults):
            finish[subset, fault] = NEVER
            if not (subset >> fault & 1 and instance.allowed[fault, crew]):
                continue
            rest = subset ^ (1 << fault)
            if rest == 0:
                first = finish_time(instance, member, member.start_node, member.free, fault)
                finish[subset, fault] = first
            for previous in range(faults):
                if rest >> previous & 1 and finish[rest, previous] < NEVER:
                    minute = finish_time(instance, member, previous, finish[rest, previous], fault)
                    if minute < finish[subset, fault]:
                        finish[subset, fault], before[subset, fault] = minute, previous
            home = route_end(instance, member, fault, finish[subset, fault])
            if home < end[subset]:
                end[subset], last[subset] = home, fault


@kernel
def _add_crew(makespan: _Table, end: _Table, taken: _Table) -> None:
    """Update each set's makespan for one more crew. Large sets go first: they read small ones."""
    for subset in range(len(makespan) - 1, -1, -1):
        best = max(makespan[subset], end[0])
        own = subset
        while own:
            if end[own] < best and makespan[subset ^ own] < best:
                best, taken[subset] = max(end[own], makespan[subset ^ own]), own
            own = (own - 1) & subset
        makespan[subset] = best
