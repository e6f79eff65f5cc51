"""Removes strings of stops from a few routes, after Christiaens and Vanden Berghe's SISR."""

from crewsched.solvers.jit import compiled, inlined
from crewsched.solvers.search.layout import NOBODY, Annealer, Instance, Solution
from crewsched.solvers.search.primitives import below, push, push_once, uniform

_MAX_ROUTES = 3
_MAX_STRING = 10
_DISTANT_ROUTE_RATE = 0.1
_SPLIT_RATE = 0.5


@compiled
def ruin(instance: Instance, annealer: Annealer, seed: int) -> None:
    """Cut a string at `seed`, and one from each of a few other routes, mostly neighbouring."""
    trial, random = annealer.trial, annealer.random
    ruined = annealer.candidates
    ruined[0] = 0
    wanted = 2 + below(random, _MAX_ROUTES - 1)
    longest = 1 + below(random, _MAX_STRING)
    for rank in range(-1, instance.neighbours.shape[1]):
        fault = seed if rank < 0 else instance.neighbours[seed, rank]
        crew = trial.crew_of[fault]
        if crew == NOBODY:
            continue
        before = ruined[0]
        if rank >= 0 and uniform(random) < _DISTANT_ROUTE_RATE:
            fault = below(random, len(instance.faults))
            crew = trial.crew_of[fault]
            if crew == NOBODY:
                continue
        push_once(ruined, crew)
        if ruined[0] > before:
            _cut_string(annealer, crew, position_of(trial, fault), longest)
            if ruined[0] == wanted:
                return


@inlined
def position_of(solution: Solution, fault: int) -> int:
    position = 0
    while solution.stops[solution.crew_of[fault], position] != fault:
        position += 1
    return position


@inlined
def _cut_string(annealer: Annealer, crew: int, around: int, longest: int) -> None:
    """Remove consecutive stops, sometimes sparing a run in their middle."""
    trial, random = annealer.trial, annealer.random
    size = trial.routes[crew].size
    cut = 1 + below(random, min(size, longest))
    spared = 0
    if 1 < cut < size and uniform(random) < _SPLIT_RATE:
        spared = 1 + below(random, size - cut)
    span = cut + spared
    lowest = max(0, around - span + 1)
    first = lowest + below(random, min(around, size - span) - lowest + 1)
    first_spared = first + 1 + below(random, cut - 1)
    kept = first
    for position in range(first, size):
        fault = trial.stops[crew, position]
        if position >= first + span or first_spared <= position < first_spared + spared:
            trial.stops[crew, kept] = fault
            kept += 1
        else:
            trial.crew_of[fault] = NOBODY
            push(annealer.removed, fault)
    trial.routes[crew].size = kept
    push_once(annealer.touched, crew)
