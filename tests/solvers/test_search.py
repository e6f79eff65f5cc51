import threading
from dataclasses import replace

import numpy as np
import pytest

from crewsched import load
from crewsched.model import Crew, Problem, evaluate
from crewsched.samples.synthetic import synthetic_storm
from crewsched.solvers import Options, solve
from crewsched.solvers.heuristic import heuristic_routes
from crewsched.solvers.network import Network
from crewsched.solvers.search import schedules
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
    network, goal = (
        Network.of(problem),
        Goal(makespan_cap=NEVER, time_weight=0.0, customer_weight=1.0),
    )
    chain = Chain(build_instance(network), np.random.SeedSequence(seed))
    chain.move_to(heuristic_routes(network), goal)
    chain.anneal(goal, 1000.0, 300)
    plan = evaluate(problem, network.named(chain.current_routes()))
    assert chain.state.current.finish.tolist() == [
        plan.job_of[f.fault_id].finish for f in problem.open_faults
    ]
    assert chain.cost == sum(
        problem.faults[id_].customers * minute for id_, minute in plan.restored.items()
    )
    assert (
        chain.best_rank[:2] == evaluate(problem, network.named(chain.best_routes())).urgent_restored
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
    network, goal = Network.of(Problem.from_scenario(by_hand(faults, 2, 0))), Goal(chased=ALL_DONE)
    chain = Chain(build_instance(network), np.random.SeedSequence(0))
    chain.move_to([[0, 2], [1]], goal)
    chain.move_to([[2, 0, 1], []], goal)
    assert chain.best_rank[:3] == (10, 0, 210)
    assert chain.state.targets[ALL_DONE] == 109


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
