"""HEURISTIC (thesis section 3.3), which from a later minute is Modified HEURISTIC (5.1)."""

import numpy as np

from crewsched.model import Problem
from crewsched.model.travel import IMPASSABLE
from crewsched.solvers import rules
from crewsched.solvers.arrays import Arrays, IndexRoutes
from crewsched.solvers.run import Run


def plan_with_heuristic(run: Run) -> None:
    rules.refuse("HEURISTIC", run.problem, *rules.NOT_IN_THE_THESIS)
    rules.refuse_dead_ends("HEURISTIC", run.arrays)
    run.offer(heuristic_routes(run.arrays))
    run.note = "Longest repair first, each to the crew that is free soonest."


def assignment_order(problem: Problem) -> list[str]:
    """The open faults' ids, in the order in which HEURISTIC gives them out."""
    return [problem.open_faults[fault].fault_id for fault, _ in assignments(Arrays.of(problem))]


def heuristic_routes(arrays: Arrays) -> IndexRoutes:
    routes: IndexRoutes = [[] for _ in range(arrays.crew_count)]
    for fault, crew in assignments(arrays):
        routes[crew].append(fault)
    return routes


def assignments(arrays: Arrays) -> list[tuple[int, int]]:
    """(fault, crew) in the order chosen. Ties go to the first; skills and pins narrow the crews."""
    count = arrays.fault_count
    origins = count - 1 + len(arrays.center_nodes)
    drives = (arrays.drive[:count, :count], arrays.drive[arrays.center_nodes, :count])
    gaps = arrays.problem.travel.has_gaps
    drive_in = sum(
        d.sum(axis=0, dtype=np.int64, where=d < IMPASSABLE if gaps else True) for d in drives
    )
    # Everything is multiplied by the mean's divisor, so that ties are exact.
    adjusted = arrays.repair * origins + drive_in
    busy_until = arrays.free * origins
    chosen = []
    for fault in np.argsort(-adjusted, kind="stable").tolist():
        crews = np.flatnonzero(arrays.allowed[fault])
        crew = int(crews[busy_until[crews].argmin()])
        busy_until[crew] += adjusted[fault]
        chosen.append((fault, crew))
    return chosen
