"""The dispatcher's rule of thumb, which honours every rule and needs no compilation.

Whenever a crew is free it takes, of the most urgent faults it can repair, the one that restores the
most customers per minute. If only the finish matters, it takes a long repair with a short drive.
"""

import heapq
from typing import Any

import numpy as np

from crewsched.solvers.heuristic import heuristic_routes
from crewsched.solvers.network import IndexRoutes, Network
from crewsched.solvers.run import Run


def offer_rules_of_thumb(run: Run) -> None:
    run.offer(greedy_routes(run.network, for_customers=run.problem.objective == "customers"))
    run.offer(heuristic_routes(run.network))


def merit(customers: Any, repair: Any, drive: Any, for_customers: bool) -> Any:
    """How good a fault is as a crew's next job. It takes numbers or arrays, and compiles."""
    return customers / np.maximum(1, drive + repair) if for_customers else repair / 4 - drive


def greedy_routes(network: Network, *, for_customers: bool) -> IndexRoutes:
    problem, count = network.problem, network.fault_count
    urgency_of, behind = problem.urgency, problem.customers_behind
    urgencies = np.array([urgency_of[fault.fault_id] for fault in problem.open_faults])
    customers = np.array([behind[fault.fault_id] for fault in problem.open_faults])
    allowed = np.ascontiguousarray(network.allowed.T)
    waiting = np.ones(count, np.bool_)
    routes: IndexRoutes = [[] for _ in problem.starts]
    free = sorted((minute, crew) for crew, minute in enumerate(network.free.tolist()))
    while free:
        minute, crew = heapq.heappop(free)
        choices = np.flatnonzero(waiting & allowed[crew])
        if not choices.size:
            continue
        minute = max(minute, int(network.reported[choices].min()))
        choices = choices[network.reported[choices] <= minute]
        choices = choices[urgencies[choices] == urgencies[choices].min()]
        drive = network.drive[routes[crew][-1] if routes[crew] else network.start_node[crew]]
        drive, repair = drive[choices], network.repair[choices]
        best = merit(customers[choices], repair, drive, for_customers=for_customers).argmax()
        routes[crew].append(int(choices[best]))
        waiting[choices[best]] = False
        finish = problem.starts[crew].crew.after_working(minute, int(drive[best] + repair[best]))
        heapq.heappush(free, (finish, crew))
    return routes
