"""Stages, deadlines, and crews that start away or leave, against a simulation of its own."""

import random
from itertools import combinations_with_replacement, pairwise, permutations

import pytest

from crewsched import Crew, InputError, solve
from crewsched.model import Problem, evaluate, rank
from crewsched.solvers import Options, quick_bound, quick_customers_bound, rule_of_thumb
from crewsched.solvers import solve as solve_problem
from tests.brute_force import every_plan
from tests.builders import ALL_RULES, LIMITS, by_hand, fault, random_scenario, under_way


def simulated(scenario, routes):
    """With none of the evaluator's code. None if the routes cannot be done."""
    faults, finish = {f.fault_id: f for f in scenario.faults}, {}
    centers = {center.center_id: center for center in scenario.centers}
    crews = [
        [c, c.first_place(centers), 0, list(r)] for c, r in zip(scenario.crews, routes, strict=True)
    ]
    for _ in faults:
        for state in crews:
            crew, place, minute, route = state
            if route and (job := faults[route[0]]).after in (None, *finish):
                arrival = minute + scenario.travel.minutes(place, job.place)
                end = max(arrival, finish.get(job.after, 0)) + job.repair_minutes
                if crew.leaves_minute is not None and end > crew.leaves_minute:
                    return None
                finish[job.fault_id], state[1:] = end, (job.place, end, route[1:])
    if len(finish) < len(faults):
        return None
    late = sum(max(0, finish[id_] - f.due_minute) for id_, f in faults.items() if f.due_minute)
    return late, max(finish.values())


def all_routes(scenario):
    ids, crews = [f.fault_id for f in scenario.faults], len(scenario.crews)
    for order in permutations(ids):
        for cuts in combinations_with_replacement(range(len(ids) + 1), crews - 1):
            yield [order[a:b] for a, b in pairwise((0, *cuts, len(ids)))]


@pytest.mark.parametrize("seed", range(60))
def test_lateness_and_then_the_finish_are_the_least_possible(seed):
    scenario = random_scenario(seed, 5, 2 + seed % 2, LIMITS)
    possible = list(filter(None, (simulated(scenario, routes) for routes in all_routes(scenario))))
    result = solve(scenario, iterations=20_000)
    if not possible:
        assert result.plan.unassigned
        return
    assert (result.plan.lateness, result.makespan) == min(possible)
    assert simulated(scenario, result.plan.routes.values()) == min(possible)
    assert result.lower_bound <= min(finish for _, finish in possible)


@pytest.mark.parametrize("seed", range(80))
def test_with_every_rule_at_once_the_search_finds_the_best_plan(seed):
    rng, objective = random.Random(seed), ("makespan", "customers")[seed % 2]
    rules = (*LIMITS, *rng.sample(ALL_RULES, rng.randint(0, len(ALL_RULES))))
    scenario = random_scenario(seed, rng.randint(2, 5), 2, rules, metric=seed % 4 < 3)
    problem = Problem.from_scenario(scenario, objective, return_to_center=seed % 5 == 0)
    problem = under_way(problem) if seed % 3 == 0 else problem
    plans = list(every_plan(problem))
    best = min(plans, key=lambda plan: rank(plan, objective))
    found = solve_problem(problem, "search", Options(iterations=20_000)).plan
    whole = [plan for plan in plans if len(plan.unassigned) == len(problem.unassignable)]
    figures = 5 if whole else 2
    assert rank(found, objective)[:figures] == rank(best, objective)[:figures]
    for plan in whole:
        assert quick_bound(problem) <= plan.makespan
        assert quick_customers_bound(problem) <= plan.customer_minutes


@pytest.mark.parametrize("seed", range(10))
def test_a_larger_storm_keeps_every_rule_and_beats_the_rule_of_thumb(seed):
    scenario = random_scenario(seed, 90, 8, (*LIMITS, "customers", "upstream"))
    problem = Problem.from_scenario(scenario, "customers")
    plan = solve_problem(problem, "search", Options(iterations=3_000)).plan
    assert rank(plan, "customers") < rank(evaluate(problem, rule_of_thumb(problem)), "customers")
    assert simulated(scenario, plan.routes.values()) == (plan.lateness, plan.makespan)


def test_the_line_crew_works_elsewhere_while_the_tree_is_cleared_and_customers_count_once():
    faults = [
        fault("tree", 100, needs="tree", customers=400),
        fault("wire", 50, needs="line", after="tree", customers=400),
        fault("fuse", 60, needs="line", customers=5),
    ]
    crews = [Crew("T", "C", skills=("tree",)), Crew("L", "C", skills=("line",))]
    plan = solve(by_hand(faults, crews), objective="customers", iterations=500).plan
    assert [(job.fault_id, job.depart, job.start) for job in plan.jobs["L"]] == [
        ("fuse", 0, 10),
        ("wire", 100, 110),
    ]
    assert plan.restored == {"tree": 160, "wire": 160, "fuse": 70}
    assert plan.customer_minutes == 400 * 160 + 5 * 70


def test_what_is_below_an_early_stage_waits_for_the_last():
    faults = [
        fault("tree", 10, customers=400, upstream="main"),
        fault("wire", 50, after="tree", customers=0),
        fault("drop", 5, upstream="tree"),
        fault("main", 200),
    ]
    routes = {"K1": ["drop", "tree", "wire"], "K2": ["main"]}
    plan = evaluate(Problem.from_scenario(by_hand(faults, 2, drive=0)), routes)
    assert set(plan.restored.values()) == {200}
    assert plan.customer_minutes == 402 * 200


def test_a_deadline_comes_before_a_priority_and_a_late_job_is_marked():
    faults = [fault("clinic", 30, priority=1), fault("wire", 30, due_minute=25)]
    result = solve(by_hand(faults), iterations=500)
    assert (result.plan.routes["K1"], result.proven_optimal) == (["wire", "clinic"], False)
    assert result.to_dict()["late"] == [{"fault_id": "wire", "minutes": 15}]


def test_when_all_crews_leave_it_is_the_small_outages_that_are_left():
    faults = [
        fault("a", 30, customers=2),
        fault("b", 30, customers=3),
        fault("c", 80, customers=900),
    ]
    scenario = by_hand(faults, [Crew("K", "C", leaves_minute=100)])
    plan = solve(scenario, objective="customers", iterations=2_000).plan
    assert plan.routes == {"K": ["c"]}
    assert all("before leaving" in reason for reason in plan.unassigned.values())


def test_a_cycle_of_stages_names_its_faults():
    with pytest.raises(InputError, match=r"cycle: b → a → b"):
        by_hand([fault("a", 5, after="b"), fault("b", 5, after="a")])


@pytest.mark.parametrize("method", ["heuristic", "exact1", "exact2"])
def test_the_thesis_methods_name_the_rules_that_they_do_not_take(method):
    faults = [fault("a", 5, due_minute=60), fault("b", 5, after="a")]
    with pytest.raises(InputError, match=r"stages .* deadlines .* crews that leave"):
        solve(by_hand(faults, [Crew("K", "C", leaves_minute=500)]), method)


@pytest.mark.parametrize("method", ["search", "heuristic", "exact2"])
def test_a_crew_can_start_away_from_its_center(method):
    scenario = by_hand([fault("a", 5)], [Crew("K", "C", lat=35.5, lon=-80.0)])
    assert solve(scenario, method).plan.jobs["K"][0].start == 65  # 34.5 miles at 31.9 mph
