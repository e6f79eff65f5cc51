import threading
from dataclasses import replace

import numpy as np
import pytest

from crewsched import InputWarning, load
from crewsched.model import Crew, Problem, evaluate
from crewsched.samples.synthetic import synthetic_storm
from crewsched.solvers import Options, solve
from crewsched.solvers.arrays import Arrays
from crewsched.solvers.heuristic import heuristic_routes
from crewsched.solvers.search import schedules
from crewsched.solvers.search.anneal import anneal
from crewsched.solvers.search.chain import Chain
from crewsched.solvers.search.instance import build_instance
from crewsched.solvers.search.layout import ALL_DONE, NEVER, Goal
from tests.builders import ALL_RULES, by_hand, fault, random_scenario, tabled, under_way


def search(scenario, objective="makespan", **options):
    options.setdefault("iterations", 5000)
    return solve(Problem.from_scenario(scenario, objective), "search", Options(**options))


@pytest.mark.parametrize("seed", range(30))
def test_the_compiled_arithmetic_is_the_evaluators(seed):
    scenario = random_scenario(seed, 40, 2 + seed % 10, ALL_RULES, metric=seed % 2 == 0)
    problem = under_way(Problem.from_scenario(scenario, return_to_center=seed % 3 == 0))
    arrays, goal = (
        Arrays.of(problem),
        Goal(makespan_cap=NEVER, time_weight=0.0, customer_weight=1.0),
    )
    chain = Chain(build_instance(arrays), np.random.SeedSequence(seed))
    chain.move_to(heuristic_routes(arrays), goal)
    start, score = (anneal(chain.instance, goal, chain.state, 1000.0, n) for n in (0, 300))
    plan = evaluate(problem, arrays.named(chain.current_routes()))
    assert chain.state.current.finish.tolist() == [
        plan.job_of[f.fault_id].finish for f in problem.open_faults
    ]
    # What is fixed is the same in every plan, and the search may leave it out.
    first = evaluate(problem, arrays.named(heuristic_routes(arrays)))
    assert score[3] - start[3] == plan.customer_minutes - first.customer_minutes
    assert (
        np.subtract(score[1:3], start[1:3]).tolist()
        == np.subtract(plan.urgent_sums, first.urgent_sums).tolist()
    )


def test_iterations_and_a_seed_repeat_the_plan():
    april = load("april-2011")
    first, again, other = (search(april, seed=seed).plan.routes for seed in (1, 1, 2))
    assert first == again != other


def test_april_comes_within_a_few_minutes_of_its_optimum():
    assert 3747 <= search(load("april-2011"), iterations=300_000).makespan <= 3760


def test_priorities_come_first_and_pass_upstream():
    faults = [
        fault("quick", 5, customers=900),
        fault("feeder", 50),
        fault("clinic", 5, priority=1, upstream="feeder"),
    ]
    plan = search(by_hand(faults), "customers").plan
    assert (plan.routes["K1"][-1], plan.urgent_restored) == ("quick", (75, 0))


def test_a_gain_for_urgent_faults_does_not_relax_the_target_for_the_finish():
    faults = [fault("a", 100), fault("b", 100), fault("clinic", 10, priority=1)]
    arrays, goal = Arrays.of(Problem.from_scenario(by_hand(faults, 2, 0))), Goal(chased=ALL_DONE)
    chain = Chain(build_instance(arrays), np.random.SeedSequence(0))
    chain.move_to([[0, 2], [1]], goal)
    chain.move_to([[2, 0, 1], []], goal)
    assert chain.best_rank[:4] == (0, 10, 0, 210)
    assert chain.state.target[0] == 109


def test_balanced_helps_customers_even_if_one_chain_never_gets_back_under_the_cap(monkeypatch):
    monkeypatch.setattr(schedules, "CUSTOMERS", schedules.Schedule((3, 0.03), (1e-9, 1e-9)))
    storm = synthetic_storm(faults=150, crews=15, centers=2, seed=1)
    balanced, customers = (
        search(storm, aim, iterations=20_000) for aim in ("balanced", "customers")
    )
    assert balanced.makespan < customers.makespan
    assert balanced.customer_minutes < 1.15 * customers.customer_minutes


def test_skilled_work_goes_to_the_skilled_crew():
    crews = [Crew("general", "C"), Crew("digger", "C", skills=("Digger",))]
    faults = [fault("pole", 50, needs="digger"), fault("pit", 50, needs="digger"), fault("fuse", 5)]
    plan = search(by_hand(faults, crews)).plan
    assert (plan.routes["general"], plan.makespan) == (["fuse"], 120)


def test_hedging_puts_the_long_repair_first():
    scenario = by_hand([fault("short", 20), fault("long", 400), fault("middling", 100)])
    assert search(scenario, sigma=0.3).plan.routes["K1"] == ["long", "middling", "short"]


def test_a_search_that_is_stopped_still_leaves_its_margin():
    drives = [[0, 1, 9], [1, 0, 1], [9, 2, 0]]  # on paper, the short repair should go first
    scenario = by_hand([fault("short", 200), fault("long", 900)])
    scenario = replace(scenario, travel=tabled(scenario.centers, scenario.faults, drives))
    (stop := threading.Event()).set()
    orders = [search(scenario, stop=stop, sigma=sigma).plan.routes["K1"] for sigma in (0, 0.3)]
    assert orders == [["short", "long"], ["long", "short"]]


def test_the_current_plan_stays_when_nothing_would_be_gained():
    scenario = by_hand([fault(str(number), 60) for number in range(16)], crews=4)
    current = {f"K{crew + 1}": [str(4 * crew + stop) for stop in range(4)] for crew in range(4)}
    routes = search(scenario, current=current).plan.routes
    assert {crew: sorted(route) for crew, route in routes.items()} == {
        c: sorted(r) for c, r in current.items()
    }


def test_it_reports_progress_and_stops_early_with_a_whole_plan():
    stop, seen = threading.Event(), []

    def watch(run):
        seen.append(run.plan.makespan)
        if 0 < run.plan.makespan < 3900:
            stop.set()

    result = search(
        load("april-2011"), iterations=None, time_limit=3600, stop=stop, on_progress=watch
    )
    assert len(result.plan.job_of) == 56
    assert result.makespan < 3900 < max(seen)
    assert "Stopped early" in result.note


def test_a_storm_with_no_faults_has_an_empty_plan():
    result = search(replace(by_hand([fault("a", 1)]), faults=()))
    assert (result.makespan, result.proven_optimal) == (0, True)


def test_each_critical_fault_is_back_as_early_as_it_can_be_and_not_only_the_last():
    faults = [
        fault("plant", 900, priority=1),
        fault("hospital", 40, priority=1),
        fault("street", 520, customers=999),
    ]
    plan = search(by_hand(faults, crews=2), "customers").plan
    assert sorted(plan.routes.values()) == [["hospital", "street"], ["plant"]]


def test_customers_decide_among_plans_that_end_equally_soon_in_a_large_storm_too():
    storm = synthetic_storm(faults=600, crews=60, centers=4, seed=3)
    storm = replace(storm, faults=(*storm.faults, fault("substation", 5_000)))
    soonest, fewest = (search(storm, aim, iterations=20_000) for aim in ("makespan", "customers"))
    assert soonest.makespan == soonest.plan.job_of["substation"].finish < 5_100
    assert soonest.customer_minutes < 1.05 * fewest.customer_minutes


def test_the_opening_plan_of_a_large_storm_is_already_close():
    storm = synthetic_storm(faults=1_000, crews=100, centers=8, seed=2)
    opening = search(storm, iterations=0)
    assert not opening.plan.unassigned
    assert opening.makespan < 1.08 * opening.lower_bound


@pytest.mark.parametrize("method", ["search", "heuristic", "exact2"])
@pytest.mark.parametrize("nothing", ["", "999999"])
def test_several_skills_and_an_island(tmp_path, method, nothing):
    files = {
        "faults": "id,lat,lon,repair_minutes,needs\npole,35,-80,50,Digger|bucket\nisle,35,-80,5,\n",
        "centers": "center_id,lat,lon\nC,35,-80\n",
        "crews": "crew_id,center_id,skills\none,C,bucket\nboth,C,bucket|digger\n",
        "travel": "from,C,pole,isle\nC,0,10,X\npole,10,0,X\nisle,X,X,0\n".replace("X", nothing),
    }
    for name, text in files.items():
        (tmp_path / f"{name}.csv").write_text(text)
    with pytest.warns(InputWarning, match="no way for 4 drives"):
        result = solve(Problem.from_scenario(load(tmp_path)), method, Options(60, 100))
    assert (result.plan.routes, result.makespan) == ({"one": [], "both": ["pole"]}, 60)
    assert "unreachable" in result.plan.unassigned["isle"]
