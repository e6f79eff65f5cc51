"""Runs the splicing chains side by side: rounds of annealing and, on long routes, kicks."""

import time
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from crewsched.solvers.arrays import IndexRoutes
from crewsched.solvers.search.budget import Budget
from crewsched.solvers.search.schedules import between
from crewsched.solvers.search.splicing.splicer import Splicer
from crewsched.solvers.search.team import CHAINS, Team

# Budgets are in iterations of ruin and recreate. These make the two take about as long.
_MOVES, _PER_SECOND, _PER_KICK = 30, 100_000, 300
_TEMPERATURES, _SMOOTHINGS = (2.5, 0.015), (0.3, 0.003)  # the first and the last
_ROUND_PER_PAIR, _LEAST_PER_PAIR = 30, 0.8  # iterations, for each pair of faults
_QUENCH_PER_FAULT = 100  # moves, once told to stop
_LONG_ROUTE, _KICKING_LEGS, _KICK_TOLERANCE = 50, 4, 0.5

_Found = tuple[float, IndexRoutes]
_Leg = Callable[[Splicer, Budget], _Found]


def spliced(team: Team, budget: Budget) -> IndexRoutes:
    """The best routes that it finds, from the team's. Those must have no stop that is skipped."""
    finishes, start = team.leader.state.best.finish, team.leader.best_routes()
    seeds = np.random.SeedSequence([team.run.options.seed, 1]).spawn(CHAINS)
    chains = [Splicer(team.instance, team.goal, finishes, seed) for seed in seeds]
    chains[0].move_to(start)
    best, pairs = (chains[0].cost, start), max(8, len(finishes)) ** 2
    iterations = max(1, budget.expected_iterations(_PER_SECOND))
    is_long = chains[0].work.is_plain and len(finishes) >= _LONG_ROUTE * len(start)
    annealing = min(1, max(0.15, _LEAST_PER_PAIR * pairs / iterations)) if is_long else 1
    rounds = max(1, int(annealing * iterations / (_ROUND_PER_PAIR * pairs)))
    best = _run(team, chains, best, [partial(_cool, team)] * rounds, budget.part(annealing))
    if annealing < 1:
        tolerances = np.linspace(_KICK_TOLERANCE, 0, _KICKING_LEGS + 1)
        legs = [partial(_kick, team, *tolerances[n : n + 2]) for n in range(_KICKING_LEGS)]
        best = _run(team, chains, best, legs, budget.part(1 - annealing))
    return best[1]


def _run(
    team: Team, chains: list[Splicer], best: _Found, legs: Sequence[_Leg], budget: Budget
) -> _Found:
    """Every chain begins each leg from the best so far."""
    began = time.perf_counter()
    for number, leg in enumerate(legs, 1):
        if team.finished:
            break
        for chain in chains:
            chain.move_to(best[1])
        share = budget.next_of(number, len(legs), began)
        best = min(best, *team.threads.map(leg, chains, [share] * len(chains)))
    return best


def _cool(team: Team, chain: Splicer, budget: Budget) -> _Found:
    for spent, iterations in budget.slices(_PER_SECOND):
        if team.run.options.stop.is_set():
            chain.anneal(
                _TEMPERATURES[1], _SMOOTHINGS[1], _QUENCH_PER_FAULT * len(team.instance.faults)
            )
            break
        temperature, smoothing = (between(*ends, spent) for ends in (_TEMPERATURES, _SMOOTHINGS))
        chain.anneal(temperature, smoothing, _MOVES * iterations)
    return chain.cost, chain.routes


def _kick(team: Team, first: float, last: float, chain: Splicer, budget: Budget) -> _Found:
    best = chain.cost, chain.routes
    for spent, iterations in budget.slices(_PER_SECOND):
        if team.finished:
            break
        for _ in range(1 + iterations // _PER_KICK):
            chain.kick(first + spent * (last - first))
            if chain.cost < best[0]:
                best = chain.cost, chain.routes
    return best
