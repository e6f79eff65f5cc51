"""Finds places for faults in routes that otherwise stay as they are. Needs no compilation."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from crewsched.model.fault import CRITICAL, HIGH
from crewsched.solvers.network import IndexRoutes, Network

_TIMED_EXACTLY = 6  # the places that look best when rests are left out
_OVERRUN_COST = 5.0  # in crew-minutes, for each minute by which the storm would end later
_NONE = -1

_Minutes = Any  # one, or an array of them


def completed(network: Network, routes: IndexRoutes) -> IndexRoutes:
    """`routes`, with each missing fault put where it costs least: priorities, then the aim."""
    routes = [list(route) for route in routes]
    if missing := sorted(set(range(network.fault_count)).difference(*routes)):
        placer = _Placer(network, routes)
        for fault in sorted(missing, key=placer.precedence):
            placer.place(fault)
    return routes


class _Placer:
    """Puts faults into routes where they cost least.

    A fault can go into a gap: one follows each routed fault, and one begins each route.
    """

    def __init__(self, network: Network, routes: IndexRoutes) -> None:
        self.network, self.routes = network, routes
        self.for_customers = network.problem.objective == "customers"
        self.weight = self._weights()  # of a minute's delay, by fault
        gaps = network.fault_count + network.crew_count
        self.crew, self.position, self.after = np.full((3, gaps), _NONE)
        self.before = np.concatenate([np.arange(network.fault_count), network.start_node])
        self.minute, self.weight_after = np.zeros((2, gaps))
        self.ends = np.zeros(network.crew_count)
        for crew in range(network.crew_count):
            self._note_gaps(crew)

    def precedence(self, fault: int) -> tuple[float, int]:
        repair = int(self.network.repair[fault])
        if self.for_customers or self.weight[fault] > 1:
            return -self.weight[fault] / (repair + 1), 0
        return 0, -repair

    def place(self, fault: int) -> None:
        network = self.network
        gaps = np.flatnonzero((self.crew != _NONE) & network.allowed[fault, self.crew])
        before, after, minute = self.before[gaps], self.after[gaps], self.minute[gaps]
        finish = np.maximum(minute, network.reported[fault]) + network.repair[fault]
        finish += network.drive[before, fault]
        onward = (network.drive[fault, after] - network.drive[before, after]) * (after != _NONE)
        delay = finish - minute + onward
        costs = self.weight[fault] * finish + self.weight_after[gaps] * delay
        costs += self._end_cost(self.ends[self.crew[gaps]] + delay, delay)
        shortlist = gaps[np.argsort(costs, kind="stable")[:_TIMED_EXACTLY]].tolist()
        gap = min(shortlist, key=lambda gap: self._exact_cost(fault, gap))
        self.routes[self.crew[gap]].insert(self.position[gap], fault)
        self._note_gaps(self.crew[gap])

    def _exact_cost(self, fault: int, gap: int) -> float:
        crew, position = self.crew[gap], self.position[gap]
        old = self.routes[crew]
        new = [*old[:position], fault, *old[position:]]
        finishes = self._finishes(crew, new)
        waiting = self.weight[new] @ finishes - self.weight[old] @ self._finishes(crew, old)
        return float(waiting + self._end_cost(finishes[-1], finishes[-1] - self.ends[crew]))

    def _end_cost(self, end: _Minutes, delay: _Minutes) -> _Minutes:
        if self.for_customers:
            return 1e-6 * delay
        return delay + _OVERRUN_COST * np.maximum(0, end - max(self.network.floor, self.ends.max()))

    def _finishes(self, crew: int, route: list[int]) -> list[int]:
        network, finishes = self.network, []
        after_working = network.problem.starts[crew].crew.after_working
        node, minute = network.start_node[crew], int(network.free[crew])
        for fault in route:
            work = int(network.drive[node, fault] + network.repair[fault])
            node, minute = fault, after_working(max(minute, int(network.reported[fault])), work)
            finishes.append(minute)
        return finishes

    def _note_gaps(self, crew: int) -> None:
        network, route = self.network, self.routes[crew]
        gaps = [network.fault_count + crew, *route]
        minutes = [int(network.free[crew]), *self._finishes(crew, route)]
        self.crew[gaps], self.position[gaps] = crew, range(len(gaps))
        self.after[gaps] = [*route, _NONE]
        self.minute[gaps] = list(map(network.problem.starts[crew].crew.next_on_duty, minutes))
        self.weight_after[gaps] = [*np.cumsum(self.weight[route][::-1])[::-1], 0]
        self.ends[crew] = minutes[-1]

    def _weights(self) -> NDArray[np.float64]:
        """Ordinary faults weigh 1 at most in all, and each level of priority far more."""
        problem = self.network.problem
        behind, level = problem.customers_behind, problem.urgency
        ids = [fault.fault_id for fault in problem.open_faults]
        customers = np.array([behind[id_] for id_ in ids], np.float64)
        urgent = np.array([{CRITICAL: 1e6, HIGH: 1e3}.get(level[id_], 0) for id_ in ids])
        return np.asarray(urgent + customers / max(1, customers.sum()))
