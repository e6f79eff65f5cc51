"""Runs one peer on a request from peers.py, and prints its routes.

It imports nothing of ours: OR-Tools and highspy each bring a HiGHS, so they are kept apart.
"""

import json
import sys
import time
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from datetime import timedelta
from itertools import pairwise
from pathlib import Path

import numpy as np

Routes = list[list[int]]
Attempt = Callable[[int, Routes, float], Routes | None]
"""Routes that end by a given minute, from the best so far, within some seconds."""


@dataclass
class Request:
    """The first nodes of `drive` are the faults."""

    drive: list[list[int]]
    repair: list[int]
    starts: list[int]
    routes: Routes
    lower_bound: int
    seconds: float

    def makespan(self, routes: Routes) -> int:
        return max(
            sum(self.drive[a][b] + self.repair[b] for a, b in pairwise([start, *route]))
            for start, route in zip(self.starts, routes, strict=True)
        )


def bisect(request: Request, attempt: Attempt) -> Routes:
    """For solvers that take a shift's length, and not a makespan to minimise."""
    best, too_short = request.routes, request.lower_bound - 1
    deadline = time.perf_counter() + request.seconds
    while (left := deadline - time.perf_counter()) > 0:
        too_short = min(too_short, request.makespan(best) - 2)  # a failure proves nothing
        trial = (too_short + request.makespan(best) + 1) // 2
        if found := attempt(trial, best, min(left, request.seconds / 5)):
            best = found
        else:
            too_short = trial
    return best


def with_pyvrp(request: Request, seed: int) -> Routes:
    import pyvrp
    from pyvrp.stop import FirstFeasible, MaxRuntime, MultipleCriteria

    faults, drive = len(request.repair), np.array(request.drive)
    locations = [pyvrp.Location(0, 0) for _ in drive]
    clients = [pyvrp.Client(node, service_duration=p) for node, p in enumerate(request.repair)]
    depots = [pyvrp.Depot(node) for node in range(faults, len(drive))]
    homes = Counter(request.starts)

    def attempt(makespan: int, best: Routes, seconds: float) -> Routes | None:
        fleet = [
            pyvrp.VehicleType(
                count, start_depot=home - faults, end_depot=len(depots) - 1, shift_duration=makespan
            )
            for home, count in homes.items()
        ]
        data = pyvrp.ProblemData(locations, clients, depots, fleet, [drive], [drive])
        kinds = [list(homes).index(home) for home in request.starts]
        start = [
            pyvrp.Route(data, route, kind) for route, kind in zip(best, kinds, strict=True) if route
        ]
        stop = MultipleCriteria([FirstFeasible(), MaxRuntime(seconds)])
        # The two processes differ: one goes on from the best plan, the other starts afresh.
        initial = pyvrp.Solution(data, start) if seed else None
        result = pyvrp.solve(data, stop, seed + makespan, False, initial_solution=initial)
        if not result.is_feasible():
            return None
        routes: Routes = [[] for _ in kinds]
        for route in result.best.routes():
            crew = next(
                k for k, kind in enumerate(kinds) if kind == route.vehicle_type() and not routes[k]
            )
            routes[crew] = [stop.idx for stop in route if stop.is_client()]
        return routes

    return bisect(request, attempt)


def with_vroom(request: Request, _: int) -> Routes:
    import vroom

    def attempt(makespan: int, _: Routes, seconds: float) -> Routes | None:
        problem = vroom.Input()
        problem.set_durations_matrix("car", np.array(request.drive, np.uint32))
        shift = vroom.TimeWindow(0, makespan)
        problem.add_vehicle(
            [vroom.Vehicle(k, start=s, time_window=shift) for k, s in enumerate(request.starts)]
        )
        problem.add_job(
            [vroom.Job(i, location=i, default_service=p) for i, p in enumerate(request.repair)]
        )
        level = 5 if len(request.repair) < 100 else 1
        steps = problem.solve(level, nb_threads=2, timeout=timedelta(seconds=seconds)).routes
        jobs = steps[steps["type"] == "job"]
        if len(jobs) < len(request.repair):
            return None
        return [jobs[jobs["vehicle_id"] == k]["id"].tolist() for k in range(len(request.starts))]

    return bisect(request, attempt)


def with_ortools(request: Request, seed: int) -> Routes:
    from ortools.constraint_solver import pywrapcp, routing_enums_pb2

    faults, nodes, crews = len(request.repair), len(request.drive), len(request.starts)
    manager = pywrapcp.RoutingIndexManager(nodes, crews, request.starts, [nodes - 1] * crews)
    model = pywrapcp.RoutingModel(manager)
    steps = np.array(request.drive) + np.pad(request.repair, (0, nodes - faults))
    transit = model.RegisterTransitMatrix(steps.tolist())
    model.SetArcCostEvaluatorOfAllVehicles(model.RegisterTransitMatrix(request.drive))
    model.AddDimension(transit, 0, 2 * request.makespan(request.routes), True, "time")
    model.GetDimensionOrDie("time").SetGlobalSpanCostCoefficient((crews, 100)[seed])
    settings = pywrapcp.DefaultRoutingSearchParameters()
    settings.local_search_metaheuristic = (
        routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    )
    settings.time_limit.FromMilliseconds(round(1000 * request.seconds))
    model.CloseModelWithParameters(settings)
    start = model.ReadAssignmentFromRoutes(
        [list(map(manager.NodeToIndex, r)) for r in request.routes], True
    )
    solution = model.SolveFromAssignmentWithParameters(start, settings)
    routes: Routes = [[] for _ in range(crews)]
    for crew, route in enumerate(routes):
        index = model.Start(crew)
        while not model.IsEnd(index := solution.Value(model.NextVar(index))):
            route.append(manager.IndexToNode(index))
    return min(routes, request.routes, key=request.makespan)


if __name__ == "__main__":
    name, path, seed = sys.argv[1:]
    peer = {"pyvrp": with_pyvrp, "vroom": with_vroom, "ortools": with_ortools}[name]
    print(json.dumps(peer(Request(**json.loads(Path(path).read_text())), int(seed))))
