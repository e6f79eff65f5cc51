"""The figures that the thesis prints, and the optimum that exhaustive search confirms."""

from dataclasses import replace

import pytest

from crewsched import load, solve
from tests.builders import by_hand, fault, tabled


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
