"""HEURISTIC (thesis section 3.3), which from a later minute is Modified HEURISTIC (5.1)."""

import numpy as np

from crewsched.model import Problem
from crewsched.model.travel import IMPASSABLE
from crewsched.solvers import rules
from crewsched.solvers.network import IndexRoutes, Network
from crewsched.solvers.run import Run


def plan_with_heuristic(run: Run) -> None:
    rules.refuse("HEURISTIC", run.problem, *rules.NOT_IN_THE_THESIS)
    rules.refuse_dead_ends("HEURISTIC", run.network)
    run.offer(heuristic_routes(run.network))
    run.note = "Longest repair first, each to the crew that is free soonest."


def assignment_order(problem: Problem) -> list[str]:
    """The open faults' ids, in the order in which HEURISTIC gives them out."""
    return [problem.open_faults[fault].fault_id for fault, _ in assignments(Network.of(problem))]


def heuristic_routes(network: Network) -> IndexRoutes:
    routes: IndexRoutes = [[] for _ in range(network.crew_count)]
    for fault, crew in assignments(network):
        routes[crew].append(fault)
    return routes


def assignments(network: Network) -> list[tuple[int, int]]:
    """(fault, crew) in the order chosen. Ties go to the first; skills and pins narrow the crews."""
    count = network.fault_count
    origins = count - 1 + len(network.center_nodes)
    drives = (network.drive[:count, :count], network.drive[network.center_nodes, :count])
    gaps = network.problem.travel.has_gaps
    drive_in = sum(
        d.sum(axis=0, dtype=np.int64, where=d < IMPASSABLE if gaps else True) for d in drives
    )
    # Everything is multiplied by the mean's divisor, so that ties are exact.
    adjusted = network.repair * origins + drive_in
    busy_until = network.free * origins
    chosen = []
    for fault in np.argsort(-adjusted, kind="stable").tolist():
        crews = np.flatnonzero(network.allowed[fault])
        crew = int(crews[busy_until[crews].argmin()])
        busy_until[crew] += adjusted[fault]
        chosen.append((fault, crew))
    return chosen
