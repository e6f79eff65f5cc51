import math
import random
import time

import pytest

from crewsched.model import Problem, rank
from crewsched.solvers import Options, Run, quick_bound, solve
from crewsched.solvers.bounds.prover import Prover
from crewsched.solvers.heuristic import heuristic_routes
from crewsched.solvers.network import Network
from crewsched.solvers.search import exhaustive
from tests.brute_force import every_plan, shortest_makespan
from tests.builders import ALL_RULES, random_scenario, under_way

NO_PRIORITIES = tuple(rule for rule in ALL_RULES if rule != "priorities")


def tiny_problem(seed, rules, objective="makespan", metric=None):
    """Up to 5 faults and 4 crews; half with arbitrary travel and repairs of no length."""
    rng = random.Random(seed)
    faults = rng.randint(1, 5)
    scenario = random_scenario(
        seed,
        faults,
        crews=rng.randint(1, 4 if faults < 5 else 2),
        rules=rng.sample(rules, rng.randint(0, len(rules))),
        metric=seed % 2 == 0 if metric is None else metric,
    )
    problem = Problem.from_scenario(scenario, objective, return_to_center=rng.random() < 0.3)
    return under_way(problem) if rng.random() < 0.3 else problem


@pytest.fixture
def annealing_alone(monkeypatch):
    monkeypatch.setattr(exhaustive, "is_small", lambda _: False)


@pytest.mark.parametrize("seed", range(120))
@pytest.mark.parametrize("objective", ["makespan", "customers"])
def test_the_search_finds_the_best_plan(seed, objective, annealing_alone):
    problem = tiny_problem(seed, ALL_RULES, objective)
    found = solve(problem, "search", Options(iterations=6000)).plan
    best = min(rank(plan, objective) for plan in every_plan(problem))
    assert rank(found, objective)[:-1] == best[:-1]


@pytest.mark.parametrize("seed", range(60))
def test_balanced_is_the_fewest_customer_minutes_within_5_percent(seed):
    problem = tiny_problem(seed, ALL_RULES, "balanced")
    plans = list(every_plan(problem))
    shortest = min(plans, key=lambda plan: rank(plan, "makespan"))
    cap = shortest.makespan * 105 // 100
    fewest = min(
        p.customer_minutes
        for p in plans
        if p.urgent_restored == shortest.urgent_restored and p.makespan <= cap
    )
    found = solve(problem, "search", Options(iterations=8000)).plan
    assert (found.urgent_restored, found.customer_minutes) == (shortest.urgent_restored, fewest)
    assert found.makespan <= cap


@pytest.mark.parametrize("seed", range(150))
def test_every_bound_is_valid_and_every_proof_is_right(seed):
    problem = tiny_problem(1000 + seed, NO_PRIORITIES)
    optimum = shortest_makespan(problem)
    assert quick_bound(problem) <= optimum
    result = solve(problem, "search", Options(iterations=0))
    assert (result.makespan, result.lower_bound, result.proven_optimal) == (optimum, optimum, True)
    if problem.open_faults:
        assert proved(problem).lower_bound <= optimum


@pytest.mark.parametrize("seed", range(30))
def test_column_generation_closes_the_gap_as_dynamic_programming_does(seed):
    scenario = random_scenario(seed, 10, 4, ("skills", "shifts", "available"), metric=seed % 2 == 0)
    problem = Problem.from_scenario(scenario, return_to_center=seed % 3 == 0)
    run, optimum = proved(problem), solve(problem, "search", Options(iterations=0)).makespan
    assert (run.lower_bound, run.plan.makespan) == (optimum, optimum)


def proved(problem):
    run = Run(Network.of(problem), Options(), math.inf, time.perf_counter())
    run.offer(heuristic_routes(run.network))
    Prover(run).prove()
    return run


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("method", ["exact1", "exact2"])
def test_the_mips_find_and_prove_the_optimum(seed, method):
    # EXACT2 is exact only where no detour helps. A quarter of the models are as printed.
    scenario = random_scenario(
        seed, 5, 2 + seed % 2, ("skills", "available"), method == "exact2" or seed % 2 == 0
    )
    problem = Problem.from_scenario(scenario, return_to_center=seed % 3 == 0)
    problem = under_way(problem) if seed % 3 == 1 else problem
    result = solve(problem, method, Options(60, strengthen=seed < 6))
    assert (result.makespan, result.proven_optimal) == (shortest_makespan(problem), True)


@pytest.mark.parametrize("seed", range(4))
def test_exact2_claims_no_false_proof_where_detours_help(seed):
    problem = Problem.from_scenario(random_scenario(seed, 5, 2, metric=False))
    result = solve(problem, "exact2", Options(60))
    assert result.lower_bound <= shortest_makespan(problem) <= result.makespan
    assert result.proven_optimal or "detours" in result.note
