"""The figures that the thesis prints, and the optimum that exhaustive search confirms."""

from dataclasses import replace
from itertools import islice

import pytest

from crewsched import load, solve
from crewsched.model import Problem, evaluate
from crewsched.solvers import Options, Run
from crewsched.solvers import solve as solve_problem
from crewsched.solvers.arrays import Arrays
from crewsched.solvers.heuristic import heuristic_routes
from crewsched.solvers.mip import parts
from crewsched.solvers.mip.parameters import Parameters
from tests.builders import by_hand, fault, random_scenario, tabled, under_way


def test_the_example_of_section_3_3():
    repairs = [100, 90, 45, 20, 18, 15, 13, 12, 11, 10]
    plan = solve(by_hand([fault(str(p), p) for p in repairs], crews=3, drive=0), "heuristic").plan
    assert [jobs[-1].finish for jobs in plan.jobs.values()] == [111, 113, 110]


def test_heuristic_on_the_small_scenario_is_as_in_table_8():
    result = solve(load("april-2011-small"), "heuristic")
    assert result.makespan == 3496
    assert ["-".join(route) for route in result.plan.routes.values()] == [
        "2-6",
        "8-3-1-5",
        "10-9-12",
        "4-7-11",
    ]
    assert not result.proven_optimal


@pytest.mark.parametrize("method", ["search", "exact2"])
def test_the_small_scenario_is_proved(method):
    result = solve(load("april-2011-small"), method, time_limit=200)
    assert (result.makespan, result.lower_bound, result.proven_optimal) == (3411, 3411, True)


def test_table_8s_optimum_is_that_with_no_travel_between_faults():
    small = load("april-2011-small")
    minutes = small.travel.tables[0].minutes.copy()
    minutes[3:, 3:] = 0
    assert (
        solve(replace(small, travel=tabled(small.centers, small.faults, minutes))).makespan == 3329
    )


def test_exact2_in_parts_improves_on_heuristic_repeatably_and_keeps_the_whole_bound():
    problem, seen = Problem.from_scenario(load("april-2011")), []
    options = Options(600, parts=3, on_progress=lambda run: seen.append(run.makespan))
    first, again = (solve_problem(problem, "exact2", options) for _ in range(2))
    assert (first.plan, first.found_by, first.lower_bound) == (again.plan, "exact2", 3701)
    assert first.makespan == seen[-1] < 3965 == max(seen)
    assert "solved 3 times on 3 crews" in first.note


@pytest.mark.parametrize("seed", range(6))
def test_each_part_is_timed_as_the_evaluator_times_it(seed):
    scenario = random_scenario(seed, 30, 4, ("skills", "available"), metric=seed % 2 == 0)
    problem = under_way(Problem.from_scenario(scenario, return_to_center=seed % 3 == 0))
    run = Run(Arrays.of(problem), Options(), 60, 0)
    run.offer(heuristic_routes(run.arrays))
    given = Parameters.of(run)

    def backwards(part):
        assert parts.makespan(part, part.start_routes) == part.start_makespan
        return [route[::-1] for route in part.start_routes]

    for routes in islice(parts.improvements(given, backwards, seed), 5):
        plan = evaluate(problem, run.arrays.named(routes))
        assert (plan.makespan, plan.unassigned) == (
            parts.makespan(given, routes),
            problem.unassignable,
        )
