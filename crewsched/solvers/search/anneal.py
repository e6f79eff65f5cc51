"""The compiled loop: ruin, recreate, and accept or not by simulated annealing."""

import math

from crewsched.solvers.jit import compiled, inlined, kernel
from crewsched.solvers.search.costs import customer_cost, retime
from crewsched.solvers.search.layout import (
    ALL_DONE,
    CRITICAL_BACK,
    HIGH_BACK,
    Annealer,
    Goal,
    Instance,
    Solution,
)
from crewsched.solvers.search.primitives import below, uniform
from crewsched.solvers.search.recreate import recreate
from crewsched.solvers.search.rewire import rewire
from crewsched.solvers.search.ruin import ruin

_REWIRE_RATE = 0.1
_LATE_SEED_RATE = 0.05


@kernel
def anneal(
    instance: Instance, goal: Goal, annealer: Annealer, temperature: float, iterations: int
) -> float:
    """Go on from `annealer.current`, and return its cost. The goal or targets may have changed."""
    trial, current, touched = annealer.trial, annealer.current, annealer.touched
    cost = _reprice(instance, goal, annealer)
    if _keep_if_best(instance, goal, annealer, cost):
        cost = _reprice(instance, goal, annealer)
    customers = customer_cost(instance, goal, annealer, current)
    for _ in range(iterations):
        touched[0] = 0
        seed = _pick_seed(instance, annealer)
        if uniform(annealer.random) < _REWIRE_RATE:
            rewire(instance, annealer, seed)
        ruin(instance, annealer, seed)
        for slot in range(1, touched[0] + 1):
            retime(instance, goal, annealer, trial, touched[slot])
        tolerance = -temperature * math.log(1 - uniform(annealer.random))
        accepted = retargeted = False
        if recreate(instance, goal, annealer, tolerance - _route_change(annealer)):
            trial_customers = customer_cost(instance, goal, annealer, trial)
            change = _route_change(annealer) + trial_customers - customers
            retargeted = _keep_if_best(instance, goal, annealer, cost + change)
            if accepted := retargeted or change < tolerance:
                cost, customers = cost + change, trial_customers
        source, destination = (trial, current) if accepted else (current, trial)
        for slot in range(1, touched[0] + 1):
            _copy_route(source, destination, touched[slot])
        if retargeted:
            cost = _reprice(instance, goal, annealer)
    return cost


@inlined
def _route_change(annealer: Annealer) -> float:
    change = 0.0
    for slot in range(1, annealer.touched[0] + 1):
        crew = annealer.touched[slot]
        change += annealer.trial.routes[crew].cost - annealer.current.routes[crew].cost
    return change


@inlined
def _pick_seed(instance: Instance, annealer: Annealer) -> int:
    """Any fault, but more often one on a route that misses a target."""
    current, random, targets = annealer.current, annealer.random, annealer.targets
    crew_count = len(instance.crews)
    if uniform(random) < _LATE_SEED_RATE:
        crew = below(random, crew_count)
        for _ in range(crew_count):
            route = current.routes[crew]
            if route.size and (
                route.end > targets[ALL_DONE]
                or route.critical_back > targets[CRITICAL_BACK]
                or route.high_back > targets[HIGH_BACK]
            ):
                return int(current.stops[crew, below(random, route.size)])
            crew = crew + 1 if crew + 1 < crew_count else 0
    return below(random, len(instance.faults))


@compiled
def _keep_if_best(instance: Instance, goal: Goal, annealer: Annealer, cost: float) -> bool:
    """Copy the trial to the best if it ranks better; say whether that moved a target."""
    trial, best_rank = annealer.trial, annealer.best_rank
    critical_back, high_back = instance.floors[CRITICAL_BACK], instance.floors[HIGH_BACK]
    end = max(instance.floors[ALL_DONE], goal.makespan_cap)
    for crew in range(len(instance.crews)):
        route = trial.routes[crew]
        critical_back = max(critical_back, route.critical_back)
        high_back = max(high_back, route.high_back)
        end = max(end, route.end)
    rank = (float(critical_back), float(high_back), float(end), cost + 1e-6)
    if rank >= (best_rank[0], best_rank[1], best_rank[2], best_rank[3]):
        return False
    for crew in range(len(instance.crews)):
        _copy_route(trial, annealer.best, crew)
    retargeted = False
    for milestone in range(ALL_DONE + 1):
        if rank[milestone] != best_rank[milestone] and milestone <= max(goal.chased, HIGH_BACK):
            target = rank[milestone] - (milestone == goal.chased)
            if milestone == goal.chased == ALL_DONE:
                # A gain for urgent faults may make one route far longer. The rest must not follow.
                target = min(target, annealer.targets[ALL_DONE])
            annealer.targets[milestone] = target
            retargeted = True
        best_rank[milestone] = rank[milestone]
    best_rank[-1] = math.nan if retargeted else cost
    return retargeted


@compiled
def _reprice(instance: Instance, goal: Goal, annealer: Annealer) -> float:
    cost = 0.0
    for crew in range(len(instance.crews)):
        retime(instance, goal, annealer, annealer.current, crew)
        _copy_route(annealer.current, annealer.trial, crew)
        cost += annealer.current.routes[crew].cost
    cost += customer_cost(instance, goal, annealer, annealer.current)
    if math.isnan(annealer.best_rank[-1]):  # the best is the current plan, under new targets
        annealer.best_rank[-1] = cost
    return cost


@compiled
def _copy_route(source: Solution, destination: Solution, crew: int) -> None:
    destination.routes[crew] = source.routes[crew]
    for position in range(source.routes[crew].size):
        fault = destination.stops[crew, position] = source.stops[crew, position]
        destination.crew_of[fault] = crew
        destination.finish[fault] = source.finish[fault]
