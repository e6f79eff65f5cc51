import math
import random
import time

import numpy as np
import pytest

from crewsched.model import Problem, rank
from crewsched.model.legs import legs_of
from crewsched.model.travel import NO_WAY
from crewsched.solvers import Options, Run, quick_bound, quick_customers_bound, solve
from crewsched.solvers.arrays import Arrays
from crewsched.solvers.bounds.flow import raise_by_flow
from crewsched.solvers.bounds.prover import Prover
from crewsched.solvers.heuristic import heuristic_routes
from crewsched.solvers.search import exhaustive
from tests.brute_force import every_plan, shortest_makespan
from tests.builders import ALL_RULES, by_hand, fault, random_scenario, under_way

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
    found = solve(problem, "search", Options(iterations=20_000)).plan
    best = min(rank(plan, objective) for plan in every_plan(problem))
    # The aim `makespan` goes on to customers and then driving.
    figures = len(best) if objective == "makespan" else 5
    assert rank(found, objective)[:figures] == best[:figures]


@pytest.mark.parametrize("seed", range(60))
def test_balanced_is_the_fewest_customer_minutes_within_5_percent(seed):
    problem = tiny_problem(seed, ALL_RULES, "balanced")
    plans = list(every_plan(problem))
    shortest = min(plans, key=lambda plan: rank(plan, "makespan"))
    cap = shortest.makespan * 105 // 100
    fewest = min(
        p.customer_minutes
        for p in plans
        if p.urgent_sums == shortest.urgent_sums and p.makespan <= cap
    )
    found = solve(problem, "search", Options(iterations=8000)).plan
    assert (found.urgent_sums, found.customer_minutes) == (shortest.urgent_sums, fewest)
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


@pytest.mark.parametrize("seed", range(150))
def test_the_bound_on_customer_minutes_is_valid(seed):
    problem = tiny_problem(2000 + seed, (*ALL_RULES, "customers", "customers"), "customers")
    assert quick_customers_bound(problem) <= min(p.customer_minutes for p in every_plan(problem))


def test_the_bound_on_customer_minutes_is_all_but_exact_for_one_crew_at_one_spot():
    faults = [fault(str(n), 40 + 13 * n, customers=(7 * n) % 11 + 1) for n in range(6)]
    problem = Problem.from_scenario(by_hand(faults, drive=0), "customers")
    fewest = min(plan.customer_minutes for plan in every_plan(problem))
    assert 0.93 * fewest < quick_customers_bound(problem) <= fewest


@pytest.mark.parametrize("seed", range(40))
def test_the_flow_bound_is_valid_and_beats_the_load_bound_where_crews_have_far_to_go(seed):
    rules = ("skills", "shifts", "available", "reported") if seed % 4 > 1 else ()
    scenario = random_scenario(seed, 11, 2 + seed % 3, rules, metric=seed % 2 == 0)
    problem = Problem.from_scenario(scenario, return_to_center=seed % 5 == 0)
    run = Run(Arrays.of(problem), Options(), math.inf, time.perf_counter())
    run.offer(heuristic_routes(run.arrays))
    run.raise_bound(quick_bound(problem))
    raise_by_flow(run, steps=600)
    assert run.lower_bound <= solve(problem, "search", Options(iterations=0)).makespan
    assert run.lower_bound > quick_bound(problem) or seed % 4


@pytest.mark.parametrize("seed", range(40))
def test_no_plan_drives_where_there_is_no_way_and_all_that_can_be_is_planned(seed):
    scenario, rng = random_scenario(seed, 5, 2, metric=False), random.Random(seed)
    minutes = scenario.travel.tables[0].minutes
    minutes[np.array([[rng.random() < 0.45 for _ in row] for row in minutes])] = NO_WAY
    problem = Problem.from_scenario(scenario, return_to_center=seed % 3 == 0)
    result = solve(problem, "search", Options(iterations=5_000))
    legs = legs_of(problem, result.plan, scenario.crews)
    assert all(scenario.travel.minutes(leg.origin, leg.destination) < 100 for leg in legs)
    assert all("unreachable" in reason for reason in result.plan.unassigned.values())
    assert result.lower_bound <= result.makespan
    if any(len(plan.job_of) == len(problem.open_faults) for plan in every_plan(problem)):
        assert len(result.plan.job_of) == len(problem.open_faults)


def proved(problem):
    run = Run(Arrays.of(problem), Options(), math.inf, time.perf_counter())
    run.offer(heuristic_routes(run.arrays))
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
