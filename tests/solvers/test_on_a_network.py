"""Against a count of every customer's minutes, and against every possible plan."""

from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest

import crewsched
from crewsched.model import Problem, evaluate
from crewsched.model.shares import shares
from crewsched.samples.synthetic import synthetic_storm
from crewsched.solvers import Options, rule_of_thumb, solve
from crewsched.solvers.arrays import Arrays
from crewsched.solvers.search.instance import build_instance
from crewsched.solvers.search.layout import Goal
from crewsched.solvers.search.splicing.splicer import Splicer
from tests.builders import ALL_RULES, on_feeders, random_scenario


def counted(feeders, scenario, plan):
    finish = {fault_id: job.finish for fault_id, job in plan.job_of.items()}
    return feeders.customer_minutes(scenario.faults, finish)


@pytest.mark.parametrize("seed", range(24))
def test_each_customer_counts_once(seed):
    rules = [(), ("reported",), ("shifts", "upstream", "customers", "priorities"), ("stages",)]
    scenario, feeders = on_feeders(random_scenario(seed, 12, 3, rules[seed % 4]), seed)
    result = crewsched.solve(scenario, objective="customers", iterations=200)
    assert result.customer_minutes == counted(feeders, scenario, result.plan)
    assert result.customer_minutes_bound <= result.customer_minutes
    assert sum(fault.customers for fault in result.faults) == feeders.customers_out(scenario.faults)


@pytest.mark.parametrize("seed", range(8))
def test_the_search_finds_the_best_of_all_plans(seed):
    scenario, _ = on_feeders(random_scenario(seed, 6, 2, metric=seed % 2), seed)
    problem = Problem.from_scenario(scenario, "customers")
    plans = (
        evaluate(problem, {"K1": order[:cut], "K2": order[cut:]})
        for order in permutations(problem.faults)
        for cut in range(7)
    )
    found = solve(problem, "search", Options(iterations=3000))
    assert found.customer_minutes == min(plan.customer_minutes for plan in plans)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("live", [False, True])
def test_a_replay_counts_each_customer_once(seed, live, few_futures):
    scenario, feeders = on_feeders(random_scenario(seed, 10, 2, ["reported"] * (seed % 2)), seed)
    result = crewsched.replay(scenario, objective="customers", iterations=50, live=live)
    assert result.customer_minutes == counted(feeders, scenario, result.plan)


@pytest.mark.parametrize("seed", range(4))
def test_so_does_one_in_which_tickets_close_by_themselves(seed, few_futures):
    scenario, feeders = on_feeders(random_scenario(seed, 10, 1), seed)
    clears = {fault.fault_id: 30 + 20 * n for n, fault in enumerate(scenario.faults[:5])}
    result = crewsched.replay(replace(scenario, clears=clears), iterations=50, live=True)
    finish = {fault_id: job.finish for fault_id, job in result.plan.job_of.items()}
    assert result.customer_minutes == feeders.customer_minutes(
        scenario.faults, finish | result.cleared
    )


def test_the_search_beats_the_subtree_rule():
    scenario, feeders = on_feeders(
        synthetic_storm(faults=60, crews=5, centers=2, seed=1, radius_degrees=0.1), 1
    )
    rule = feeders.customer_minutes(scenario.faults, feeders.subtree_rule(scenario))
    assert (
        crewsched.solve(scenario, objective="customers", iterations=3000).customer_minutes
        < 0.97 * rule
    )


def test_a_repair_that_lights_few_is_worth_what_waits_below_it():
    customers = {"top": 0, "rich": 300, "poor": 10, "apart": 80}
    found = shares(customers, dict.fromkeys(customers, 40), {"rich": "top", "poor": "top"})
    assert found == {"top": 150, "rich": 150, "poor": 10, "apart": 80}


@pytest.mark.parametrize("seed", range(12))
def test_splicing_keeps_the_evaluators_times_and_cold_never_loses(seed):
    scenario = random_scenario(seed, 25, 1 + seed % 3, ALL_RULES * (seed % 4 == 3), metric=seed % 2)
    problem = Problem.from_scenario(
        on_feeders(scenario, seed)[0] if seed > 5 else scenario, "customers"
    )
    arrays, start = Arrays.of(problem), rule_of_thumb(problem)

    def finishes(routes):
        jobs = evaluate(problem, routes).job_of
        return [jobs[fault.fault_id].finish for fault in problem.open_faults]

    goal, seeds = Goal(customer_weight=1), np.random.SeedSequence(seed)
    chain = Splicer(build_instance(arrays), goal, np.array(finishes(start)), seeds)
    chain.move_to(arrays.indexed(start))
    chain.anneal(10, 0, 2000)
    costs = [chain.cost]
    for _ in range(30):
        chain.anneal(0, 0, 200)
        costs.append(chain.cost)
    assert chain.plan.stops["finish"][: arrays.fault_count].tolist() == finishes(
        arrays.named(chain.routes)
    )
    assert (np.diff(costs) <= 1e-9 * costs[0]).all()
    assert costs[-1] < costs[0]


def test_one_long_route_along_a_road_is_driven_in_order():
    stops = [crewsched.Fault(str(n), 35 + (n * 37 % 61 + 1) / 50, -80, 0) for n in range(61)]
    scenario = crewsched.Scenario(
        stops, [crewsched.Center("C", 35, -80)], [crewsched.Crew("K", "C")]
    )
    result = crewsched.solve(scenario, objective="customers", iterations=20_000)
    in_order = [fault.fault_id for fault in sorted(stops, key=lambda fault: fault.lat)]
    assert (
        result.customer_minutes
        <= evaluate(Problem.from_scenario(scenario), {"K": in_order}).customer_minutes
    )
