"""The compiled loop: ruin, recreate, and accept or not by simulated annealing."""

import math

from crewsched.solvers.jit import compiled, inlined, kernel
from crewsched.solvers.search.costs import line_costs, retime, urgency_cost
from crewsched.solvers.search.layout import (
    ALL_DONE,
    NOBODY,
    ON_TIME,
    Annealer,
    Goal,
    Instance,
    Records,
    Solution,
)
from crewsched.solvers.search.primitives import below, push, uniform
from crewsched.solvers.search.recreate import recreate
from crewsched.solvers.search.releasing import release_stages
from crewsched.solvers.search.rewire import rewire
from crewsched.solvers.search.ruin import ruin

_REWIRE_RATE = 0.1
_LATE_SEED_RATE, _FOCUSED_SEED_RATE = 0.05, 0.7
_STAGE_PASSES = 6  # a move whose effects spread further is most likely a deadlock

Score = tuple[int, int, int, float]
"""The breach, the sums for critical and high-priority faults, and the cost of all the rest."""


@kernel
def anneal(
    instance: Instance, goal: Goal, annealer: Annealer, temperature: float, iterations: int
) -> Score:
    """Go on from `annealer.current`, and return its score. Any fault that it lacks is put in."""
    trial, current, touched = annealer.trial, annealer.current, annealer.touched
    score = _reprice(instance, goal, annealer)
    if _complete(instance, goal, annealer):
        score = _reprice(instance, goal, annealer)
    if _keep_if_best(instance, goal, annealer, score):
        score = _reprice(instance, goal, annealer)
    lines = line_costs(instance, goal, annealer, current)
    for _ in range(iterations):
        touched[0] = 0
        seed = _pick_seed(instance, goal, annealer)
        if uniform(annealer.random) < _REWIRE_RATE:
            rewire(instance, annealer, seed)
        ruin(instance, annealer, seed)
        for slot in range(1, touched[0] + 1):
            retime(instance, goal, annealer, trial, touched[slot])
        tolerance = -temperature * math.log(1 - uniform(annealer.random))
        accepted = milestone = False
        allowance = tolerance - _weighed(annealer, _route_change(annealer))
        is_whole = recreate(instance, goal, annealer, allowance)
        if is_whole and instance.is_limited:
            is_whole = release_stages(instance, goal, annealer, trial, _STAGE_PASSES)
        if is_whole:
            trial_lines = line_costs(instance, goal, annealer, trial)
            change = _plus(_route_change(annealer), _plus(trial_lines, lines, -1), 1)
            milestone = _keep_if_best(instance, goal, annealer, _plus(score, change, 1))
            if accepted := milestone or _weighed(annealer, change) < tolerance:
                score, lines = _plus(score, change, 1), trial_lines
            for slot in range(1, touched[0] + 1):
                annealer.stale[touched[slot]] = True
        source, destination = (trial, current) if accepted else (current, trial)
        for slot in range(1, touched[0] + 1):
            _copy_route(source, destination, touched[slot])
        if math.isnan(annealer.best_rank[-1]):
            score = _reprice(instance, goal, annealer)
    return score


@inlined
def _plus(score: Score, other: Score, sign: int) -> Score:
    return (
        score[0] + sign * other[0],
        score[1] + sign * other[1],
        score[2] + sign * other[2],
        score[3] + sign * other[3],
    )


@inlined
def _score(route: Records) -> Score:
    return route.breach, route.critical, route.high, route.cost


@inlined
def _weighed(annealer: Annealer, change: Score) -> float:
    urgency = urgency_cost(annealer, change[1], change[2])
    return float(change[3] + urgency + annealer.penalties[ON_TIME] * change[0])


@inlined
def _route_change(annealer: Annealer) -> Score:
    change = (0, 0, 0, 0.0)
    for slot in range(1, annealer.touched[0] + 1):
        crew = annealer.touched[slot]
        new, old = annealer.trial.routes[crew], annealer.current.routes[crew]
        change = _plus(change, _plus(_score(new), _score(old), -1), 1)
    return change


@inlined
def _pick_seed(instance: Instance, goal: Goal, annealer: Annealer) -> int:
    """Any fault, but more often one that the goal is about, or on a route that ends late."""
    current, random, crew_count = annealer.current, annealer.random, len(instance.crews)
    if goal.focus and uniform(random) < _FOCUSED_SEED_RATE:
        return int(instance.ranking[below(random, goal.focus)])
    if uniform(random) < _LATE_SEED_RATE:
        crew = below(random, crew_count)
        for _ in range(crew_count):
            route = current.routes[crew]
            if route.size and route.end > annealer.target[0]:
                return int(current.stops[crew, below(random, route.size)])
            crew = crew + 1 if crew + 1 < crew_count else 0
    return below(random, len(instance.faults))


@compiled
def _keep_if_best(instance: Instance, goal: Goal, annealer: Annealer, score: Score) -> bool:
    """Copy the trial to the best if it ranks better; say whether that improved a milestone."""
    trial, best = annealer.trial, annealer.best_rank
    urgent = float(score[0]), float(score[1]), float(score[2])
    if urgent > (best[0], best[1], best[2]):
        return False
    is_tie, end = urgent == (best[0], best[1], best[2]), max(instance.floor, goal.makespan_cap)
    for crew in range(len(instance.crews)):
        end = max(end, trial.routes[crew].end)
        if is_tie and end > best[ALL_DONE]:
            return False
    if is_tie and end == best[ALL_DONE] and score[3] + 1e-7 >= best[-1]:
        return False
    for slot in range(1, annealer.touched[0] + 1):
        annealer.stale[annealer.touched[slot]] = True
    for crew in range(len(instance.crews)):
        if annealer.stale[crew]:
            _copy_route(trial, annealer.best, crew)
            annealer.stale[crew] = False
    milestone = not is_tie or end != best[ALL_DONE]
    best[0], best[1], best[2] = urgent
    best[ALL_DONE], best[-1] = end, score[3]
    # A gain for urgent faults may make one route far longer. The rest must not follow.
    if goal.chased == ALL_DONE and end - 1 < annealer.target[0]:
        annealer.target[0], best[-1] = end - 1, math.nan  # every cost has changed
    return milestone


@compiled
def _complete(instance: Instance, goal: Goal, annealer: Annealer) -> bool:
    """Returns whether any fault was lacking."""
    lacking = False
    for fault in instance.ranking:
        if annealer.current.crew_of[fault] == NOBODY:
            annealer.touched[0] = 0
            push(annealer.removed, fault)
            recreate(instance, goal, annealer, math.inf)
            _copy_route(annealer.trial, annealer.current, annealer.touched[1])
            lacking = True
    return lacking


@compiled
def _reprice(instance: Instance, goal: Goal, annealer: Annealer) -> Score:
    score, current = (0, 0, 0, 0.0), annealer.current
    for crew in range(len(instance.crews)):
        retime(instance, goal, annealer, current, crew)
    release_stages(instance, goal, annealer, current, len(instance.later_stages))
    for crew in range(len(instance.crews)):
        _copy_route(current, annealer.trial, crew)
        score = _plus(score, _score(current.routes[crew]), 1)
        annealer.stale[crew] = True
    score = _plus(score, line_costs(instance, goal, annealer, current), 1)
    if math.isnan(annealer.best_rank[-1]):  # the best is the current plan, under a new target
        annealer.best_rank[-1] = score[3]
    return score


@inlined
def _copy_route(source: Solution, destination: Solution, crew: int) -> None:
    destination.routes[crew] = source.routes[crew]
    for position in range(source.routes[crew].size):
        fault = destination.stops[crew, position] = source.stops[crew, position]
        destination.crew_of[fault] = crew
        destination.finish[fault] = source.finish[fault]
    for position in range(source.routes[crew].size if len(source.released) else 0):
        fault = source.stops[crew, position]
        destination.released[fault] = source.released[fault]
