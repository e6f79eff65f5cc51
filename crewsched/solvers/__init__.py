"""Every planning method, behind one `solve`."""

import math
import time
from collections.abc import Callable
from functools import partial

from crewsched.model import CrewStart, Problem, Routes, evaluate
from crewsched.model.errors import check_choice
from crewsched.model.evaluate import open_routes
from crewsched.solvers.arrays import Arrays
from crewsched.solvers.bounds.customers import customers_bound
from crewsched.solvers.bounds.load import load_bound
from crewsched.solvers.greedy import offer_rules_of_thumb
from crewsched.solvers.heuristic import plan_with_heuristic
from crewsched.solvers.placing import completed
from crewsched.solvers.result import METHOD_NAMES, METHODS, Method, Result
from crewsched.solvers.rules import UnsupportedError
from crewsched.solvers.run import Options, Run

__all__ = [
    "DEFAULT_SECONDS",
    "METHODS",
    "METHOD_NAMES",
    "Method",
    "Options",
    "Result",
    "Run",
    "UnsupportedError",
    "quick_bound",
    "quick_customers_bound",
    "rule_of_thumb",
    "solve",
    "with_places_for_all",
]

DEFAULT_SECONDS: dict[Method, float] = {"search": 5, "heuristic": 5, "exact2": 30, "exact1": 30}


def solve(problem: Problem, method: Method = "search", options: Options | None = None) -> Result:
    check_choice("method", method, METHODS)
    options = options or Options()
    plan_with = _load(method)
    started = time.perf_counter()
    by_iterations = method == "search" and options.iterations is not None
    time_limit = options.time_limit or (math.inf if by_iterations else DEFAULT_SECONDS[method])
    run = Run(Arrays.of(problem), options, time_limit, started)
    run.raise_bound(load_bound(run.arrays))
    least_lost = (
        customers_bound(run.arrays)
        if problem.objective == "customers" and not options.touch_up
        else 0
    )
    if problem.open_faults:
        plan_with(run)
    else:
        run.raise_bound(run.plan.makespan)
        run.note = "There is nothing left to plan."
    # A bound is for plans of every fault, which a plan with no way to some of them may beat.
    whole = len(run.plan.unassigned) == len(problem.unassignable)
    return Result.of(
        problem,
        run.plan,
        method=method,
        found_by=run.found_by or method,
        lower_bound=run.lower_bound if whole else run.arrays.floor,
        customer_minutes_bound=least_lost if whole else 0,
        seconds=run.seconds,
        note=run.note,
    )


def rule_of_thumb(problem: Problem) -> Routes:
    """Routes at once, under any rules, with nothing to compile."""
    run = Run(Arrays.of(problem), Options(), math.inf, time.perf_counter())
    if problem.open_faults:
        offer_rules_of_thumb(run)
    return _doable(problem, run.arrays.named(run.routes))


def with_places_for_all(problem: Problem, routes: Routes) -> Routes:
    """`routes`, with each fault that they lack put where it costs least, and nothing else moved."""
    arrays = Arrays.of(problem)
    return _doable(problem, arrays.named(completed(arrays, arrays.indexed(routes))))


def quick_bound(problem: Problem) -> int:
    return load_bound(Arrays.of(problem))


def quick_customers_bound(problem: Problem) -> int:
    return customers_bound(Arrays.of(problem))


def _doable(problem: Problem, routes: Routes) -> Routes:
    if problem.has_limits:
        return open_routes(problem, evaluate(problem, routes))

    def kept(start: CrewStart) -> list[str]:
        route = [problem.faults[fault_id] for fault_id in routes[start.crew.crew_id]]
        return [fault.fault_id for fault in problem.drivable(start, route)]

    return {start.crew.crew_id: kept(start) for start in problem.starts}


def _load(method: Method) -> Callable[[Run], None]:
    """Import on demand: Numba alone takes longer to load than HEURISTIC takes to run."""
    if method == "heuristic":
        return plan_with_heuristic
    if method == "search":
        from crewsched.solvers.search.driver import plan_with_search
        from crewsched.solvers.search.warmup import warm_up

        warm_up()
        return plan_with_search
    from crewsched.solvers.mip.driver import plan_with_mip

    return partial(plan_with_mip, method.upper())
