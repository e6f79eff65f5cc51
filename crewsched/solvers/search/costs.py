"""Times and costs inside the compiled search. Property tests hold these to the evaluator."""

import math

from crewsched.solvers.jit import compiled, inlined
from crewsched.solvers.search.layout import (
    ALL_DONE,
    CRITICAL_BACK,
    HIGH_BACK,
    NOBODY,
    ON_TIME,
    SKIPPED,
    Annealer,
    Goal,
    Instance,
    Records,
    Solution,
)


@inlined
def after_working(crew: Records, minute: int, duration: int) -> int:
    """As `Crew.after_working`."""
    if crew.rest == 0 or duration == 0:
        return minute + duration
    if crew.later and minute >= crew.changes + min(0, crew.later):
        minute = max(crew.changes, minute - crew.later)
    into_cycle = (minute - crew.available) % (crew.work + crew.rest)
    end = minute + duration
    if into_cycle + duration > crew.work:
        duty = min(into_cycle, crew.work) + duration
        end = minute - into_cycle + duty + (duty - 1) // crew.work * crew.rest
    return int(end + crew.later if end > crew.changes else end)


@inlined
def finish_time(instance: Instance, crew: Records, node: int, minute: int, fault: int) -> int:
    job = instance.faults[fault]
    return after_working(crew, max(minute, job.reported), instance.drive[node, fault] + job.repair)


@inlined
def release(instance: Instance, solution: Solution, fault: int) -> int:
    limits = instance.limits[fault]
    return int(limits.released if limits.after == NOBODY else solution.finish[limits.after])


@inlined
def limited_finish(
    instance: Instance, solution: Solution, crew: Records, node: int, minute: int, fault: int
) -> int:
    """`finish_time`, after any earlier stage; or SKIPPED."""
    job, released = instance.faults[fault], release(instance, solution, fault)
    arrival = after_working(crew, max(minute, job.reported), instance.drive[node, fault])
    finish = after_working(crew, max(arrival, released), job.repair)
    return SKIPPED if finish > crew.leaves or released == SKIPPED else finish


@inlined
def breach(instance: Instance, fault: int, finish: int) -> int:
    limits = instance.limits[fault]
    return int(limits.skip_cost if finish == SKIPPED else max(0, finish - limits.due))


@inlined
def route_end(instance: Instance, crew: Records, node: int, minute: int) -> int:
    if not instance.return_to_center:
        return minute
    return after_working(crew, minute, instance.drive[node, crew.home_node])


@inlined
def end_cost(goal: Goal, annealer: Annealer, crew: Records, end: int) -> float:
    busy = max(0, end - crew.free)
    if crew.rest:  # rest is not work: counting it would pay crews to stop short of theirs
        cycles, into_cycle = divmod(crew.free + busy - crew.available, crew.work + crew.rest)
        busy = cycles * crew.work + min(into_cycle, crew.work)
    overrun = max(0, end - annealer.target[0])
    return float(goal.time_weight * busy + annealer.penalties[ALL_DONE] * overrun)


@inlined
def urgency_cost(annealer: Annealer, critical: int, high: int) -> float:
    return float(
        annealer.penalties[CRITICAL_BACK] * critical + annealer.penalties[HIGH_BACK] * high
    )


@inlined
def full_cost(annealer: Annealer, route: Records) -> float:
    """`route.cost` leaves the urgent sums out, as their weight would swamp its last digits."""
    urgency = urgency_cost(annealer, route.critical, route.high)
    return float(route.cost + urgency + annealer.penalties[ON_TIME] * route.breach)


@inlined
def weight(goal: Goal, annealer: Annealer, fault: Records) -> float:
    """The cost of each minute until a repair is finished, if all behind it wait for that alone."""
    urgency = urgency_cost(annealer, fault.critical_behind, fault.high_behind)
    return float(goal.customer_weight * fault.customers_behind + urgency)


@inlined
def risk_cost(goal: Goal, fault: Records, finish: int) -> float:
    """How far this one repair may be expected to run past the horizon, if its estimate is wrong.

    Other crews can take over the jobs queued behind a repair that overruns, but never the repair
    itself, so the risk is in long repairs that start late. This is max(0, late), smoothed. The
    horizon lies well past the finish, where the cost grows with the square of a repair's length:
    that pulls long repairs forward all through the plan, and not only at its end.
    """
    if goal.risk_weight == 0:
        return 0.0
    late, spread = finish - goal.horizon, goal.sigma * fault.repair
    return float(goal.risk_weight * (late + math.sqrt(late * late + spread * spread)) / 2)


@inlined
def change_cost(goal: Goal, fault: Records, crew: int) -> float:
    return goal.change_cost if fault.usual_crew != crew and fault.usual_crew != NOBODY else 0.0


@inlined
def retime(
    instance: Instance, goal: Goal, annealer: Annealer, solution: Solution, crew: int
) -> None:
    """Bring a route's times and cost up to date with its stops."""
    if instance.is_limited:
        _retime_limited(instance, goal, annealer, solution, crew)
    else:  # compiled apart, so that most storms do not pay for limits
        _retime(instance, goal, annealer, solution, crew, False)


@compiled
def _retime_limited(
    instance: Instance, goal: Goal, annealer: Annealer, solution: Solution, crew: int
) -> None:
    _retime(instance, goal, annealer, solution, crew, True)


@inlined
def _retime(
    instance: Instance,
    goal: Goal,
    annealer: Annealer,
    solution: Solution,
    crew: int,
    is_limited: bool,
) -> None:
    member, route = instance.crews[crew], solution.routes[crew]
    node, minute = member.start_node, member.free
    critical = high = driving = breached = worked = 0
    cost = 0.0
    for position in range(route.size):
        stop = solution.stops[crew, position]
        fault = instance.faults[stop]
        solution.crew_of[stop] = crew
        if is_limited:
            solution.released[stop] = release(instance, solution, stop)
            finish = limited_finish(instance, solution, member, node, minute, stop)
            breached += breach(instance, stop, finish)
            if finish == SKIPPED:
                solution.finish[stop] = SKIPPED
                continue
        else:
            finish = finish_time(instance, member, node, minute, stop)
        driving += instance.drive[node, stop]
        node, minute, worked = stop, finish, 1
        solution.finish[stop] = minute
        cost += risk_cost(goal, fault, minute) + change_cost(goal, fault, crew)
        if fault.alone:
            cost += goal.customer_weight * fault.customers_behind * minute
            critical += fault.critical_behind * minute
            high += fault.high_behind * minute
    route.breach, route.critical, route.high = breached, critical, high
    route.end = route_end(instance, member, node, minute) if worked else member.idle_end
    if instance.return_to_center:
        driving += instance.drive[node, member.home_node]
    route.cost = cost + goal.driving_weight * driving + end_cost(goal, annealer, member, route.end)


@compiled
def line_costs(
    instance: Instance, goal: Goal, annealer: Annealer, solution: Solution
) -> tuple[int, int, int, float]:
    """The score of the faults on lines, which tie routes together."""
    critical = high = 0
    customer_minutes = 0.0
    for index in range(len(instance.links) if goal.customer_weight or instance.has_urgent else 0):
        link = instance.links[index]
        minute = link.fixed_finish if link.fault == NOBODY else solution.finish[link.fault]
        if link.upstream != NOBODY:
            minute = max(minute, annealer.restored[link.upstream])
        annealer.restored[index] = minute
        customer_minutes += link.customers * minute
        critical += link.critical * minute
        high += link.high * minute
    return 0, critical, high, goal.customer_weight * customer_minutes
