"""The cheapest position for one fault on one route, as (added cost, position).

Both functions may give up, with a cost of `to_beat` or more, once they cannot win.
"""

import math

from crewsched.solvers.jit import inlined
from crewsched.solvers.search.costs import (
    change_cost,
    end_cost,
    finish_time,
    risk_cost,
    route_end,
    urgency_cost,
)
from crewsched.solvers.search.layout import NOBODY, Annealer, Goal, Instance
from crewsched.solvers.search.primitives import uniform

_BLINK_RATE = 0.02


@inlined
def best_by_detour(
    instance: Instance, goal: Goal, annealer: Annealer, fault: int, crew: int, to_beat: float
) -> tuple[float, int]:
    """For additive routes, on which the shortest detour is the cheapest."""
    member, route, drive = instance.crews[crew], annealer.trial.routes[crew], instance.drive
    job = instance.faults[fault]
    end = route.end if route.size else route_end(instance, member, member.start_node, member.free)
    end += job.repair
    base = change_cost(goal, job, crew) - end_cost(goal, annealer, member, route.end)
    if base + end_cost(goal, annealer, member, end) >= to_beat:
        return math.inf, 0
    shortest, best_position = 1 << 40, 0
    before = member.start_node
    for position in range(route.size + 1):
        after = annealer.trial.stops[crew, position] if position < route.size else member.home_node
        detour = drive[before, fault] + 0
        if position < route.size or instance.return_to_center:
            detour += drive[fault, after] - drive[before, after]
        if detour < shortest and uniform(annealer.random) >= _BLINK_RATE:
            shortest, best_position = detour, position
        before = after
    return base + end_cost(goal, annealer, member, end + shortest), best_position


@inlined
def best_by_retiming(
    instance: Instance, goal: Goal, annealer: Annealer, fault: int, crew: int, to_beat: float
) -> tuple[float, int]:
    """For any rules and any goal: re-times the rest of the route for each position."""
    trial, member = annealer.trial, instance.crews[crew]
    route, job = trial.routes[crew], instance.faults[fault]
    closing = end_cost(goal, annealer, member, route.end)
    closing += urgency_cost(annealer, route.critical_back, route.high_back)
    best_cost, best_position = to_beat, 0
    before, free = member.start_node, member.free
    for position in range(route.size + 1):
        minute = finish_time(instance, member, before, free, fault)
        cost = change_cost(goal, job, crew) + _job_cost(instance, goal, annealer, fault, minute)
        critical_back = max(route.critical_back, minute if job.holds_critical else 0)
        high_back = max(route.high_back, minute if job.holds_high else 0)
        node = fault
        for later in range(position, route.size):
            if cost >= best_cost:
                break
            stop = trial.stops[crew, later]
            node, minute = stop, finish_time(instance, member, node, minute, stop)
            cost += _job_cost(instance, goal, annealer, stop, minute)
            cost -= _job_cost(instance, goal, annealer, stop, trial.finish[stop])
            critical_back = minute if instance.faults[stop].holds_critical else critical_back
            high_back = minute if instance.faults[stop].holds_high else high_back
        if cost < best_cost:
            cost += end_cost(goal, annealer, member, route_end(instance, member, node, minute))
            cost += urgency_cost(annealer, critical_back, high_back) - closing
            if cost < best_cost and uniform(annealer.random) >= _BLINK_RATE:
                best_cost, best_position = cost, position
        if position < route.size:
            before = trial.stops[crew, position]
            free = trial.finish[before]
    return best_cost, best_position


@inlined
def _job_cost(instance: Instance, goal: Goal, annealer: Annealer, fault: int, finish: int) -> float:
    """The customers' share is a guide: it takes everyone downstream to be waiting on this alone."""
    job = instance.faults[fault]
    cost = risk_cost(goal, job, finish)
    if goal.customer_weight > 0:
        if job.upstream_link != NOBODY:
            finish = max(finish, annealer.restored[job.upstream_link])
        cost += goal.customer_weight * job.customers_behind * finish
    return cost
