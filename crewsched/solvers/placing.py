"""Finds places for faults in routes that otherwise stay as they are. Needs no compilation."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from crewsched.model.fault import CRITICAL, DUE_SOON, HIGH
from crewsched.solvers.arrays import NEVER, NOBODY, Arrays, IndexRoutes
from crewsched.solvers.ordering import in_stage_order

_TIMED_EXACTLY = 6  # the places that look best when rests are left out
_OVERRUN_COST = 5.0  # in crew-minutes, for each minute by which the storm would end later
_LATE_COST, _OVERSTAY_COST = 1e10, 1e14  # for each minute, and so beyond any priority
_URGENT_WEIGHTS = {DUE_SOON: 1e7, CRITICAL: 1e6, HIGH: 1e3}

_Minutes = Any  # one, or an array of them


def completed(arrays: Arrays, routes: IndexRoutes) -> IndexRoutes:
    """`routes`, with each missing fault put where it costs least: priorities, then the aim."""
    routes = [list(route) for route in routes]
    if missing := sorted(set(range(arrays.fault_count)).difference(*routes)):
        placer = _Placer(arrays, routes)
        for fault in sorted(missing, key=placer.precedence):
            placer.place(fault)
    return in_stage_order(arrays, routes) if arrays.problem.stages else routes


class _Placer:
    """Puts faults into routes where they cost least.

    A fault can go into a gap: one follows each routed fault, and one begins each route.
    """

    def __init__(self, arrays: Arrays, routes: IndexRoutes) -> None:
        self.arrays, self.routes = arrays, routes
        self.for_customers = arrays.problem.objective == "customers"
        self.weight = self._weights()  # of a minute's delay, by fault
        gaps = arrays.fault_count + arrays.crew_count
        self.crew, self.position, self.after = np.full((3, gaps), NOBODY)
        self.before = np.concatenate([np.arange(arrays.fault_count), arrays.start_node])
        self.minute, self.weight_after, self.finish = np.zeros((3, gaps))
        self.slack = np.full(gaps, float(NEVER))  # the delay that makes no later stop late
        self.ends = np.zeros(arrays.crew_count)
        self.is_limited = arrays.problem.has_limits or bool(arrays.problem.deadlines)
        for _ in range(1 + bool(arrays.problem.stages)):  # again, once earlier stages have times
            for crew in range(arrays.crew_count):
                self._note_gaps(crew)

    def precedence(self, fault: int) -> tuple[int, float, int]:
        repair, stage, earlier = int(self.arrays.repair[fault]), 0, fault
        while (earlier := int(self.arrays.after[earlier])) != NOBODY:
            stage += 1
        if self.for_customers or self.weight[fault] > 1:
            return stage, -self.weight[fault] / (repair + 1), 0
        return stage, 0, -repair

    def place(self, fault: int) -> None:
        arrays = self.arrays
        gaps = np.flatnonzero((self.crew != NOBODY) & arrays.allowed[fault, self.crew])
        before, after, minute = self.before[gaps], self.after[gaps], self.minute[gaps]
        arrival = np.maximum(minute, arrays.reported[fault]) + arrays.drive[before, fault]
        finish = np.maximum(arrival, self._released(fault)) + arrays.repair[fault]
        onward = (arrays.drive[fault, after] - arrays.drive[before, after]) * (after != NOBODY)
        delay = finish - minute + onward
        costs = self.weight[fault] * finish + self.weight_after[gaps] * delay
        costs += self._end_cost(self.ends[self.crew[gaps]] + delay, delay)
        if self.is_limited:
            leaves = arrays.leaves[self.crew[gaps]]
            late = np.maximum(0, finish - arrays.due[fault]) + np.maximum(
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
        late = np.maximum(0, finishes - self.arrays.due[route]).sum()
        overstay = max(0, max(finishes, default=0) - int(self.arrays.leaves[crew]))
        return float(_LATE_COST * late + _OVERSTAY_COST * overstay)

    def _released(self, fault: int) -> int:
        earlier = self.arrays.after[fault]
        return int(self.arrays.released[fault] if earlier == NOBODY else self.finish[earlier])

    def _end_cost(self, end: _Minutes, delay: _Minutes) -> _Minutes:
        if self.for_customers:
            return 1e-6 * delay
        return delay + _OVERRUN_COST * np.maximum(0, end - max(self.arrays.floor, self.ends.max()))

    def _finishes(self, crew: int, route: list[int]) -> list[int]:
        arrays, finishes = self.arrays, []
        after_working = arrays.problem.starts[crew].crew.after_working
        node, minute = arrays.start_node[crew], int(arrays.free[crew])
        for fault in route:
            drive, minute = (
                int(arrays.drive[node, fault]),
                max(minute, int(arrays.reported[fault])),
            )
            if self.is_limited:
                minute = max(minute, self._released(fault) - drive)
            node, minute = fault, after_working(minute, drive + int(arrays.repair[fault]))
            finishes.append(minute)
        return finishes

    def _note_gaps(self, crew: int) -> None:
        arrays, route = self.arrays, self.routes[crew]
        gaps = [arrays.fault_count + crew, *route]
        minutes = [int(arrays.free[crew]), *self._finishes(crew, route)]
        self.crew[gaps], self.position[gaps] = crew, range(len(gaps))
        self.after[gaps] = [*route, NOBODY]
        self.minute[gaps] = list(map(arrays.problem.starts[crew].crew.next_on_duty, minutes))
        self.weight_after[gaps] = [*np.cumsum(self.weight[route][::-1])[::-1], 0]
        self.ends[crew] = minutes[-1]
        if self.is_limited:
            self.finish[route] = minutes[1:]
            slack = np.maximum(0, arrays.due[route] - minutes[1:])
            self.slack[gaps] = [*np.minimum.accumulate(slack[::-1])[::-1], NEVER]

    def _weights(self) -> NDArray[np.float64]:
        """Ordinary faults weigh 1 at most in all, and each level of priority far more."""
        problem = self.arrays.problem
        behind, level = problem.worth, problem.urgency
        ids = [fault.fault_id for fault in problem.open_faults]
        customers = np.array([behind[id_] for id_ in ids], np.float64)
        urgent = np.array([_URGENT_WEIGHTS.get(level[id_], 0) for id_ in ids])
        return np.asarray(urgent + customers / max(1, customers.sum()))
