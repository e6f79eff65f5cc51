"""Puts each removed fault back where it costs least, overlooking a position now and then."""

import math

from crewsched.solvers.jit import compiled, inlined
from crewsched.solvers.search.costs import full_cost, retime
from crewsched.solvers.search.insertion import (
    best_by_delay,
    best_by_detour,
    best_by_retiming,
    best_within_limits,
)
from crewsched.solvers.search.layout import ALL_DONE, NOBODY, Annealer, Goal, Instance
from crewsched.solvers.search.primitives import below, push, push_once, uniform

_FEW_CREWS = 8
_NEAREST = 8
_RANDOM_CREWS = 1
_SKIP_CREW_RATE = 0.02
_ROUNDING = 0.01


@compiled
def recreate(instance: Instance, goal: Goal, annealer: Annealer, allowance: float) -> bool:
    """Puts the removed faults back. False, as soon as that is sure to cost too much."""
    trial, removed = annealer.trial, annealer.removed
    _order_removed(instance, goal, annealer)
    additive = instance.additive and goal.risk_weight == 0
    by_detour = additive and goal.customer_weight == 0 and not instance.has_urgent
    for slot in range(1, removed[0] + 1):
        allowance -= goal.time_weight * instance.faults[removed[slot]].repair
    while removed[0]:
        if additive and allowance < -_ROUNDING:
            removed[0] = 0
            return False
        fault = removed[removed[0]]
        removed[0] -= 1
        _list_candidates(instance, annealer, fault)
        best_cost, best_crew, best_position = math.inf, NOBODY, 0
        for slot in range(1, annealer.candidates[0] + 1):
            crew = annealer.candidates[slot]
            if by_detour:
                cost, position = best_by_detour(instance, goal, annealer, fault, crew, best_cost)
            elif additive:
                cost, position = best_by_delay(instance, goal, annealer, fault, crew, best_cost)
            elif instance.is_limited:
                cost, position = best_within_limits(
                    instance, goal, annealer, fault, crew, best_cost
                )
            else:
                cost, position = best_by_retiming(instance, goal, annealer, fault, crew, best_cost)
            if cost < best_cost:
                best_cost, best_crew, best_position = cost, crew, position
        if best_crew == NOBODY:  # every position was overlooked
            best_crew = annealer.candidates[1]
        for position in range(trial.routes[best_crew].size, best_position, -1):
            trial.stops[best_crew, position] = trial.stops[best_crew, position - 1]
        trial.stops[best_crew, best_position] = fault
        trial.routes[best_crew].size += 1
        push_once(annealer.touched, best_crew)
        allowance += full_cost(annealer, trial.routes[best_crew])
        allowance += goal.time_weight * instance.faults[fault].repair
        retime(instance, goal, annealer, trial, best_crew)
        allowance -= full_cost(annealer, trial.routes[best_crew])
    return True


@inlined
def _order_removed(instance: Instance, goal: Goal, annealer: Annealer) -> None:
    """Sort by a rule drawn at random; the top of the stack goes back first."""
    removed, keys, random = annealer.removed, annealer.scratch, annealer.random
    rule = uniform(random)
    landmark = removed[1]
    for slot in range(1, removed[0] + 1):
        fault = removed[slot]
        job = instance.faults[fault]
        key = uniform(random)
        if rule < 0.4:
            key += job.repair * (0.7 + 0.6 * key)
        elif rule < 0.5:
            key += instance.drive[landmark, fault]
        elif rule < 0.7 and goal.customer_weight > 0:
            key = job.customers_behind / (job.repair + 1 + key)
        if rule < 0.9:
            key += 1e9 * (ALL_DONE - job.level)
        while slot > 1 and keys[slot - 1] > key:
            keys[slot], removed[slot] = keys[slot - 1], removed[slot - 1]
            slot -= 1
        keys[slot], removed[slot] = key, fault


@inlined
def _list_candidates(instance: Instance, annealer: Annealer, fault: int) -> None:
    """The crews just relieved of work, its own, those nearby, and a few more; never none."""
    candidates, random = annealer.candidates, annealer.random
    crew_count = len(instance.crews)
    candidates[0] = 0
    for slot in range(1, annealer.touched[0] + 1):
        if uniform(random) >= _SKIP_CREW_RATE:
            _consider(instance, annealer, fault, annealer.touched[slot])
    if crew_count > _FEW_CREWS:
        if instance.faults[fault].usual_crew != NOBODY:
            _consider(instance, annealer, fault, instance.faults[fault].usual_crew)
        for rank in range(min(_NEAREST, instance.neighbours.shape[1])):
            crew = annealer.trial.crew_of[instance.neighbours[fault, rank]]
            if crew != NOBODY:
                _consider(instance, annealer, fault, crew)
    first = below(random, crew_count)
    for offset in range(crew_count if crew_count <= _FEW_CREWS else _RANDOM_CREWS):
        if uniform(random) >= _SKIP_CREW_RATE:
            _consider(instance, annealer, fault, (first + offset) % crew_count)
    while candidates[0] == 0:
        if instance.allowed[fault, first]:
            push(candidates, first)
        first = (first + 1) % crew_count


@inlined
def _consider(instance: Instance, annealer: Annealer, fault: int, crew: int) -> None:
    if instance.allowed[fault, crew]:
        push_once(annealer.candidates, crew)
