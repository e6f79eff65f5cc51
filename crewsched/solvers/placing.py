"""Finds places for faults in routes that otherwise stay as they are. Needs no compilation."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from crewsched.model.fault import CRITICAL, DUE_SOON, HIGH
from crewsched.solvers.network import NEVER, NOBODY, IndexRoutes, Network
from crewsched.solvers.ordering import in_stage_order

_TIMED_EXACTLY = 6  # the places that look best when rests are left out
_OVERRUN_COST = 5.0  # in crew-minutes, for each minute by which the storm would end later
_LATE_COST, _OVERSTAY_COST = 1e10, 1e14  # for each minute, and so beyond any priority
_URGENT_WEIGHTS = {DUE_SOON: 1e7, CRITICAL: 1e6, HIGH: 1e3}

_Minutes = Any  # one, or an array of them


def completed(network: Network, routes: IndexRoutes) -> IndexRoutes:
    """`routes`, with each missing fault put where it costs least: priorities, then the aim."""
    routes = [list(route) for route in routes]
    if missing := sorted(set(range(network.fault_count)).difference(*routes)):
        placer = _Placer(network, routes)
        for fault in sorted(missing, key=placer.precedence):
            placer.place(fault)
    return in_stage_order(network, routes) if network.problem.stages else routes


class _Placer:
    """Puts faults into routes where they cost least.

    A fault can go into a gap: one follows each routed fault, and one begins each route.
    """

    def __init__(self, network: Network, routes: IndexRoutes) -> None:
        self.network, self.routes = network, routes
        self.for_customers = network.problem.objective == "customers"
        self.weight = self._weights()  # of a minute's delay, by fault
        gaps = network.fault_count + network.crew_count
        self.crew, self.position, self.after = np.full((3, gaps), NOBODY)
        self.before = np.concatenate([np.arange(network.fault_count), network.start_node])
        self.minute, self.weight_after, self.finish = np.zeros((3, gaps))
        self.slack = np.full(gaps, float(NEVER))  # the delay that makes no later stop late
        self.ends = np.zeros(network.crew_count)
        self.is_limited = network.problem.has_limits or bool(network.problem.deadlines)
        for _ in range(1 + bool(network.problem.stages)):  # again, once earlier stages have times
            for crew in range(network.crew_count):
                self._note_gaps(crew)

    def precedence(self, fault: int) -> tuple[int, float, int]:
        repair, stage, earlier = int(self.network.repair[fault]), 0, fault
        while (earlier := int(self.network.after[earlier])) != NOBODY:
            stage += 1
        if self.for_customers or self.weight[fault] > 1:
            return stage, -self.weight[fault] / (repair + 1), 0
        return stage, 0, -repair

    def place(self, fault: int) -> None:
        network = self.network
        gaps = np.flatnonzero((self.crew != NOBODY) & network.allowed[fault, self.crew])
        before, after, minute = self.before[gaps], self.after[gaps], self.minute[gaps]
        arrival = np.maximum(minute, network.reported[fault]) + network.drive[before, fault]
        finish = np.maximum(arrival, self._released(fault)) + network.repair[fault]
        onward = (network.drive[fault, after] - network.drive[before, after]) * (after != NOBODY)
        delay = finish - minute + onward
        costs = self.weight[fault] * finish + self.weight_after[gaps] * delay
        costs += self._end_cost(self.ends[self.crew[gaps]] + delay, delay)
        if self.is_limited:
            leaves = network.leaves[self.crew[gaps]]
            late = np.maximum(0, finish - network.due[fault]) + np.maximum(
                0, delay - self.slack[gaps]
            )
            overstay = np.maximum(0, self.ends[self.crew[gaps]] + delay - leaves)
            costs += _LATE_COST * late + _OVERSTAY_COST * overstay
        shortlist = gaps[np.argsort(costs, kind="stable")[:_TIMED_EXACTLY]].tolist()
        gap = min(shortlist, key=lambda gap: self._exact_cost(fault, gap))
        self.routes[self.crew[gap]].insert(self.position[gap], fault)
        self._note_gaps(self.crew[gap])

    def _exact_cost(self, fault: int, gap: int) -> float:
        crew, position = self.crew[gap], self.position[gap]
        old = self.routes[crew]
        new = [*old[:position], fault, *old[position:]]
        finishes = self._finishes(crew, new)
        old_finishes = self._finishes(crew, old)
        waiting = self.weight[new] @ finishes - self.weight[old] @ old_finishes
        if self.is_limited:
            waiting += self._breach(crew, new, finishes) - self._breach(crew, old, old_finishes)
        return float(waiting + self._end_cost(finishes[-1], finishes[-1] - self.ends[crew]))

    def _breach(self, crew: int, route: list[int], finishes: list[int]) -> float:
        late = np.maximum(0, finishes - self.network.due[route]).sum()
        overstay = max(0, max(finishes, default=0) - int(self.network.leaves[crew]))
        return float(_LATE_COST * late + _OVERSTAY_COST * overstay)

    def _released(self, fault: int) -> int:
        earlier = self.network.after[fault]
        return int(self.network.released[fault] if earlier == NOBODY else self.finish[earlier])

    def _end_cost(self, end: _Minutes, delay: _Minutes) -> _Minutes:
        if self.for_customers:
            return 1e-6 * delay
        return delay + _OVERRUN_COST * np.maximum(0, end - max(self.network.floor, self.ends.max()))

    def _finishes(self, crew: int, route: list[int]) -> list[int]:
        network, finishes = self.network, []
        after_working = network.problem.starts[crew].crew.after_working
        node, minute = network.start_node[crew], int(network.free[crew])
        for fault in route:
            drive, minute = (
                int(network.drive[node, fault]),
                max(minute, int(network.reported[fault])),
            )
            if self.is_limited:
                minute = max(minute, self._released(fault) - drive)
            node, minute = fault, after_working(minute, drive + int(network.repair[fault]))
            finishes.append(minute)
        return finishes

    def _note_gaps(self, crew: int) -> None:
        network, route = self.network, self.routes[crew]
        gaps = [network.fault_count + crew, *route]
        minutes = [int(network.free[crew]), *self._finishes(crew, route)]
        self.crew[gaps], self.position[gaps] = crew, range(len(gaps))
        self.after[gaps] = [*route, NOBODY]
        self.minute[gaps] = list(map(network.problem.starts[crew].crew.next_on_duty, minutes))
        self.weight_after[gaps] = [*np.cumsum(self.weight[route][::-1])[::-1], 0]
        self.ends[crew] = minutes[-1]
        if self.is_limited:
            self.finish[route] = minutes[1:]
            slack = np.maximum(0, network.due[route] - minutes[1:])
            self.slack[gaps] = [*np.minimum.accumulate(slack[::-1])[::-1], NEVER]

    def _weights(self) -> NDArray[np.float64]:
        """Ordinary faults weigh 1 at most in all, and each level of priority far more."""
        problem = self.network.problem
        behind, level = problem.customers_behind, problem.urgency
        ids = [fault.fault_id for fault in problem.open_faults]
        customers = np.array([behind[id_] for id_ in ids], np.float64)
        urgent = np.array([_URGENT_WEIGHTS.get(level[id_], 0) for id_ in ids])
        return np.asarray(urgent + customers / max(1, customers.sum()))
