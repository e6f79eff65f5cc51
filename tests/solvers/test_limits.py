"""What the thesis's methods say when they cannot finish, or cannot start."""

import threading

import pytest

from crewsched import InputError, load, solve
from crewsched.model import Crew, Problem
from crewsched.solvers import Options
from crewsched.solvers import solve as solve_problem
from tests.builders import by_hand, fault, random_scenario


@pytest.mark.parametrize("method", ["exact1", "exact2"])
def test_a_mip_that_runs_out_of_time_says_so_and_keeps_the_heuristics_plan(method):
    result = solve(load("april-2011"), method, time_limit=0.3, whole_model=True)
    assert (result.makespan, result.proven_optimal) == (3965, False)
    assert "time limit" in result.note
    assert "no improvement" in result.note
    assert (result.method, result.found_by) == (method, "heuristic")


def test_a_mip_can_be_cancelled():
    stop = threading.Event()
    threading.Timer(0.3, stop.set).start()
    result = solve_problem(
        Problem.from_scenario(load("april-2011")), "exact2", Options(3600, stop=stop)
    )
    assert result.note.startswith("Cancelled")
    assert len(result.plan.job_of) == 56


def test_a_model_too_large_is_refused_with_a_pointer_to_the_search():
    with pytest.raises(InputError, match=r"800,000 variables.*Use the search"):
        solve(random_scenario(0, 200, 20), "exact2")


@pytest.mark.parametrize(
    ("method", "scenario", "objective", "rule"),
    [
        ("heuristic", by_hand([fault("a", 5, priority=1)]), "makespan", "priorities"),
        ("heuristic", by_hand([fault("a", 5)]), "balanced", "balanced objective"),
        ("exact1", by_hand([fault("a", 5, reported_minute=9)]), "makespan", "reported_minute"),
        (
            "exact2",
            by_hand([fault("a", 5)], [Crew("K", "C", work_minutes=9, rest_minutes=9)]),
            "makespan",
            "shifts",
        ),
    ],
)
def test_a_method_names_the_rule_that_it_cannot_honour(method, scenario, objective, rule):
    with pytest.raises(InputError, match=f"cannot honour.*{rule}"):
        solve(scenario, method, objective=objective)
