"""Joins two nearby faults by one new leg. Long routes need this; strings are too short for it."""

from crewsched.solvers.jit import compiled, inlined
from crewsched.solvers.search.layout import Annealer, Instance, Solution
from crewsched.solvers.search.primitives import below, push_once
from crewsched.solvers.search.ruin import position_of

_NEAREST = 12


@compiled
def rewire(instance: Instance, annealer: Annealer, seed: int) -> None:
    """Within a route, reverse the stops between the two; across routes, exchange the tails."""
    trial, random = annealer.trial, annealer.random
    other = instance.neighbours[seed, below(random, min(_NEAREST, instance.neighbours.shape[1]))]
    crew, other_crew = trial.crew_of[seed], trial.crew_of[other]
    here, there = position_of(trial, seed), position_of(trial, other)
    push_once(annealer.touched, crew)
    push_once(annealer.touched, other_crew)
    if crew == other_crew:
        side = below(random, 2)
        _reverse(trial, crew, min(here, there) + side, max(here, there) - 1 + side)
        return
    if below(random, 2):
        last = trial.routes[other_crew].size - 1
        _reverse(trial, other_crew, 0, last)
        there = last - there
    here += 1
    if below(random, 10) == 0:
        here = there = 0
    takes_theirs = _may_take(instance, trial, crew, other_crew, there)
    if takes_theirs and _may_take(instance, trial, other_crew, crew, here):
        _exchange_tails(annealer, crew, here, other_crew, there)


@inlined
def _reverse(solution: Solution, crew: int, first: int, last: int) -> None:
    stops = solution.stops
    while first < last:
        stops[crew, first], stops[crew, last] = stops[crew, last], stops[crew, first]
        first, last = first + 1, last - 1


@inlined
def _may_take(instance: Instance, solution: Solution, taker: int, giver: int, first: int) -> bool:
    for position in range(first, solution.routes[giver].size):
        if not instance.allowed[solution.stops[giver, position], taker]:
            return False
    return True


@inlined
def _exchange_tails(annealer: Annealer, crew: int, here: int, other: int, there: int) -> None:
    # `current` still has the first crew's route as it was, so it serves as the spare copy.
    trial, before = annealer.trial, annealer.current
    tail, other_tail = trial.routes[crew].size - here, trial.routes[other].size - there
    for offset in range(other_tail):
        fault = trial.stops[crew, here + offset] = trial.stops[other, there + offset]
        trial.crew_of[fault] = crew
    for offset in range(tail):
        fault = trial.stops[other, there + offset] = before.stops[crew, here + offset]
        trial.crew_of[fault] = other
    trial.routes[crew].size, trial.routes[other].size = here + other_tail, there + tail
