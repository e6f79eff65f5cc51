"""The dispatcher's rule of thumb, which honours every rule and needs no compilation.

Whenever a crew is free it takes, of the most urgent faults it can repair, the one that restores the
most customers per minute. If only the finish matters, it takes a long repair with a short drive.
"""

import heapq
from typing import Any

import numpy as np

from crewsched.model.fault import DUE_SOON_MINUTES
from crewsched.solvers.arrays import NEVER, NOBODY, Arrays, IndexRoutes
from crewsched.solvers.heuristic import heuristic_routes
from crewsched.solvers.run import Run


def offer_rules_of_thumb(run: Run) -> None:
    run.offer(greedy_routes(run.arrays, for_customers=run.problem.objective == "customers"))
    if not run.problem.has_limits:
        run.offer(heuristic_routes(run.arrays))


def merit(customers: Any, repair: Any, drive: Any, for_customers: bool) -> Any:
    """How good a fault is as a crew's next job. It takes numbers or arrays, and compiles."""
    return customers / np.maximum(1, drive + repair) if for_customers else repair / 4 - drive


def greedy_routes(arrays: Arrays, *, for_customers: bool) -> IndexRoutes:
    """What no crew has time for before it leaves is left out."""
    problem, ids = arrays.problem, [fault.fault_id for fault in arrays.problem.open_faults]
    urgencies = np.array([problem.urgency[fault_id] for fault_id in ids], np.int64)
    deadlines = np.array([problem.deadlines.get(fault_id, NEVER) for fault_id in ids], np.int64)
    customers = np.array([problem.worth[fault_id] for fault_id in ids])
    allowed = np.ascontiguousarray(arrays.allowed.T)
    waiting = np.ones(len(ids), np.bool_)
    ready = np.where(arrays.after == NOBODY, np.maximum(arrays.reported, arrays.released), NEVER)
    routes: IndexRoutes = [[] for _ in problem.starts]
    free = sorted((minute, crew) for crew, minute in enumerate(arrays.free.tolist()))
    awaiting_stages = list[tuple[int, int]]()
    while free:
        minute, crew = heapq.heappop(free)
        member = problem.starts[crew].crew
        drives = arrays.drive[routes[crew][-1] if routes[crew] else arrays.start_node[crew]]
        choices = np.flatnonzero(waiting & allowed[crew])
        if member.leaves_minute is not None:
            time_left = member.minutes_on_duty(minute, member.leaves_minute)
            choices = choices[drives[choices] + arrays.repair[choices] <= time_left]
        if not choices.size:
            continue
        if (soonest := int(ready[choices].min())) > minute:
            if soonest == NEVER:
                awaiting_stages.append((minute, crew))
                continue
            if problem.has_limits:  # something else may be ready for it sooner
                heapq.heappush(free, (soonest, crew))
                continue
            minute = soonest
        choices = choices[ready[choices] <= minute]
        if problem.deadlines and deadlines[choices].min() <= minute + DUE_SOON_MINUTES:
            choices = choices[deadlines[choices] == deadlines[choices].min()]
        choices = choices[urgencies[choices] == urgencies[choices].min()]
        drive, repair = drives[choices], arrays.repair[choices]
        best = merit(customers[choices], repair, drive, for_customers=for_customers).argmax()
        routes[crew].append(fault := int(choices[best]))
        waiting[fault] = False
        finish = member.after_working(minute, int(drive[best] + repair[best]))
        heapq.heappush(free, (finish, crew))
        if ids[fault] in problem.stages.later:
            later = arrays.after == fault
            ready[later] = np.maximum(finish, arrays.reported[later])
            while awaiting_stages:
                heapq.heappush(free, awaiting_stages.pop())
    return routes
