import math
from dataclasses import replace
from statistics import NormalDist

import numpy as np
import pytest

from crewsched.forecast import Arrivals, Durations, Repair, forecast
from crewsched.model import Crew, Problem, evaluate
from crewsched.model.likely import interval_score
from crewsched.solvers import rule_of_thumb
from tests.builders import ALL_RULES, by_hand, fault, random_scenario

Z = (-1.2816, 0, 1.2816)


def forecast_of(scenario, durations, objective="makespan", **options):
    problem = Problem.from_scenario(scenario, objective)
    return forecast(problem, evaluate(problem, rule_of_thumb(problem)), durations, **options)


def samples(durations, repair):
    return durations.sample([repair], 20_000, np.random.default_rng(1))[:, 0]


@pytest.mark.parametrize(("assumed", "sigma"), [(False, 0.3), (True, 1.0)])
def test_one_repair_has_the_log_normal_percentiles(assumed, sigma):
    scenario = by_hand([fault("a", 1000, assumed=assumed)], drive=0)
    exact = [1000 * math.exp(sigma * z - sigma**2 / 2) for z in Z]
    assert forecast_of(scenario, Durations.erring(0.3)).finish == pytest.approx(
        exact, rel=sigma / 5
    )


@pytest.mark.parametrize("seed", range(20))
def test_with_no_error_the_forecast_is_the_plan(seed):
    problem = Problem.from_scenario(random_scenario(seed, 8, 3, ALL_RULES))
    plan = evaluate(problem, rule_of_thumb(problem))
    expected = forecast(problem, plan, Durations.erring(0))
    assert set(expected.finish) == {plan.makespan}
    assert {id_: likely.median for id_, likely in expected.restored.items()} == plan.restored


def test_a_repair_under_way_is_drawn_from_what_it_has_not_outlived():
    normal = NormalDist(math.log(100) - 0.5, 1.0)
    outlived = normal.cdf(math.log(300))
    exact = [math.exp(normal.inv_cdf(outlived + p * (1 - outlived))) - 300 for p in (0.1, 0.5, 0.9)]
    left = samples(Durations.erring(1.0), Repair(100, worked=300))
    assert np.percentile(left, [10, 50, 90]) == pytest.approx(exact, rel=0.06)


@pytest.mark.parametrize("pace", [0.5, 1, 2])
def test_the_pace_is_learned_though_only_the_quick_repairs_have_ended(pace):
    lengths = np.random.default_rng(2).lognormal(math.log(100 * pace) - 0.5, 1, 600).round()
    ended = [Repair(100, guessed=True, worked=length) for length in lengths if length <= 120]
    going = [Repair(100, guessed=True, worked=120)] * (len(lengths) - len(ended))
    durations = Durations.learned(0.3, ended, going)
    assert samples(durations, Repair(100, guessed=True)).mean() == pytest.approx(
        100 * pace, rel=0.15
    )
    assert samples(durations, Repair(100)).mean() == pytest.approx(100, rel=0.1)


def test_faults_yet_to_come_delay_a_small_outage_and_hardly_a_large_one():
    large = [fault(f"L{n}", 60, customers=500, reported_minute=10 * n + 1) for n in range(11)]
    known = [*large[:5], fault("small", 60), fault("huge", 60, customers=9000)]
    scenario = by_hand(known, crews=[Crew("K1", "C", available_minute=120)], drive=0)
    calm, stormy = (
        forecast_of(
            scenario, Durations.erring(0), "customers", now=120, arrivals=Arrivals(seen, 120)
        )
        for seen in (tuple(replace(f, reported_minute=0) for f in large), tuple(large))
    )
    assert (calm.new_faults, calm.restored["small"], calm.restored["huge"]) == (
        0,
        (540,) * 3,
        (180,) * 3,
    )
    assert stormy.restored["huge"] == calm.restored["huge"]
    assert stormy.new_faults > 10
    assert stormy.etrs["small"] > 540 + 60 * 8


def test_a_fault_that_nobody_can_repair_is_no_model_for_new_ones():
    seen = (fault("a", 60, needs="crane", reported_minute=5),)
    assert (
        forecast_of(by_hand(seen), Durations.erring(1), arrivals=Arrivals(seen, 10)).new_faults == 0
    )


def test_the_interval_score_by_hand():
    assert [interval_score(100, 160, actual) for actual in (90, 130, 165)] == [160, 60, 110]
