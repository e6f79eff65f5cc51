"""The cheapest position for one fault on one route, as (added cost, position).

Each function may give up, with a cost of `to_beat` or more, once it cannot win.
"""

import math

from crewsched.solvers.jit import compiled, inlined
from crewsched.solvers.search.costs import (
    breach,
    change_cost,
    end_cost,
    finish_time,
    limited_finish,
    risk_cost,
    route_end,
    weight,
)
from crewsched.solvers.search.layout import NOBODY, ON_TIME, SKIPPED, Annealer, Goal, Instance
from crewsched.solvers.search.primitives import uniform

_BLINK_RATE = 0.02


@inlined
def best_by_detour(
    instance: Instance, goal: Goal, annealer: Annealer, fault: int, crew: int, to_beat: float
) -> tuple[float, int]:
    """For additive routes on which only the end counts, so that the shortest detour is best."""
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
def best_by_delay(
    instance: Instance, goal: Goal, annealer: Annealer, fault: int, crew: int, to_beat: float
) -> tuple[float, int]:
    """For additive routes on which every finish counts: each stop after it is delayed alike."""
    trial, member, drive = annealer.trial, instance.crews[crew], instance.drive
    route, job = trial.routes[crew], instance.faults[fault]
    end = route.end if route.size else route_end(instance, member, member.start_node, member.free)
    base = change_cost(goal, job, crew) - end_cost(goal, annealer, member, route.end)
    own, later = weight(goal, annealer, job), 0.0
    best_cost, best_position, after = to_beat, 0, member.home_node
    for position in range(route.size, -1, -1):
        before = trial.stops[crew, position - 1] + 0 if position else member.start_node
        step = delay = drive[before, fault] + job.repair
        if position < route.size or instance.return_to_center:
            delay += drive[fault, after] - drive[before, after]
        cost = base + own * (step + (trial.finish[before] if position else member.free))
        cost += later * delay + end_cost(goal, annealer, member, end + delay)
        if cost < best_cost and uniform(annealer.random) >= _BLINK_RATE:
            best_cost, best_position = cost, position
        if position:
            after, later = before, later + weight(goal, annealer, instance.faults[before])
    return best_cost, best_position


@inlined
def best_by_retiming(
    instance: Instance, goal: Goal, annealer: Annealer, fault: int, crew: int, to_beat: float
) -> tuple[float, int]:
    """For any goal, and any rules but limits: re-times the rest of the route for each position."""
    trial, member = annealer.trial, instance.crews[crew]
    route, job = trial.routes[crew], instance.faults[fault]
    closing = end_cost(goal, annealer, member, route.end)
    best_cost, best_position = to_beat, 0
    before, free = member.start_node, member.free
    for position in range(route.size + 1):
        minute = finish_time(instance, member, before, free, fault)
        cost = change_cost(goal, job, crew) + _job_cost(instance, goal, annealer, fault, minute)
        node = fault
        for later in range(position, route.size):
            if cost >= best_cost:
                break
            stop = trial.stops[crew, later]
            node, minute = stop, finish_time(instance, member, node, minute, stop)
            cost += _job_cost(instance, goal, annealer, stop, minute)
            cost -= _job_cost(instance, goal, annealer, stop, trial.finish[stop])
        if cost < best_cost:
            cost += end_cost(goal, annealer, member, route_end(instance, member, node, minute))
            cost -= closing
            if cost < best_cost and uniform(annealer.random) >= _BLINK_RATE:
                best_cost, best_position = cost, position
        if position < route.size:
            before = trial.stops[crew, position]
            free = trial.finish[before]
    return best_cost, best_position


@compiled
def best_within_limits(
    instance: Instance, goal: Goal, annealer: Annealer, fault: int, crew: int, to_beat: float
) -> tuple[float, int]:
    """`best_by_retiming`, with deadlines, stages and crews that leave. Other routes hold still."""
    trial, member, limits = annealer.trial, instance.crews[crew], instance.limits[fault]
    route, job = trial.routes[crew], instance.faults[fault]
    base = change_cost(goal, job, crew) - end_cost(goal, annealer, member, route.end)
    best_cost, best_position = to_beat, 0
    before, free = member.start_node, member.free
    may_come = limits.after == NOBODY or trial.crew_of[limits.after] != crew
    for position in range(route.size + 1):
        if may_come:
            node, minute, cost = before, free, 0.0
            for later in range(position - 1, route.size):
                stop = fault if later < position else trial.stops[crew, later] + 0
                finish = limited_finish(instance, trial, member, node, minute, stop)
                if finish != SKIPPED:
                    node, minute = stop, finish
                was = (
                    0.0 if stop == fault else _limited_cost(instance, goal, annealer, stop, NOBODY)
                )
                cost += _limited_cost(instance, goal, annealer, stop, finish) - was
                if cost + change_cost(goal, job, crew) >= best_cost:
                    break
            else:
                end = route_end(instance, member, node, minute)
                cost += base + end_cost(goal, annealer, member, end)
                if cost < best_cost and uniform(annealer.random) >= _BLINK_RATE:
                    best_cost, best_position = cost, position
        if position < route.size:
            stop = trial.stops[crew, position]
            if instance.limits[stop].after == fault:
                break
            may_come = may_come or stop == limits.after
            if trial.finish[stop] != SKIPPED:
                before, free = stop, trial.finish[stop]
    return best_cost, best_position


@inlined
def _limited_cost(
    instance: Instance, goal: Goal, annealer: Annealer, fault: int, finish: int
) -> float:
    """Of its present finish, if that is NOBODY. An earlier stage is free until it holds one up."""
    trial, later = annealer.trial, instance.limits[fault].next_stage
    finish = trial.finish[fault] if finish == NOBODY else finish
    cost = float(annealer.penalties[ON_TIME] * breach(instance, fault, finish))
    if finish == SKIPPED:
        return cost
    if later != NOBODY and trial.crew_of[later] != NOBODY and trial.finish[later] != SKIPPED:
        finish = max(finish, trial.finish[later] - instance.faults[later].repair)
        cost += goal.time_weight * finish
    return cost + _job_cost(instance, goal, annealer, fault, finish)


@inlined
def _job_cost(instance: Instance, goal: Goal, annealer: Annealer, fault: int, finish: int) -> float:
    """A guide: it takes everyone downstream to be waiting on this alone."""
    job = instance.faults[fault]
    restored = (
        finish if job.upstream_link == NOBODY else max(finish, annealer.restored[job.upstream_link])
    )
    return risk_cost(goal, job, finish) + weight(goal, annealer, job) * restored
