import math

import pytest

from crewsched.model import Problem, evaluate
from crewsched.model.forecast import forecast
from crewsched.solvers import rule_of_thumb
from tests.builders import ALL_RULES, by_hand, fault, random_scenario


def test_one_repair_has_the_log_normal_percentiles():
    problem = Problem.from_scenario(by_hand([fault("a", 1000)], drive=0))
    likely = forecast(problem, evaluate(problem, {"K1": ["a"]}), sigma=0.3).finish
    exact = [1000 * math.exp(-0.045 + 0.3 * z) for z in (-1.2816, 0, 1.2816)]
    assert likely == pytest.approx(exact, rel=0.06)


@pytest.mark.parametrize("seed", range(20))
def test_with_no_error_the_forecast_is_the_plan(seed):
    problem = Problem.from_scenario(random_scenario(seed, 8, 3, ALL_RULES))
    plan = evaluate(problem, rule_of_thumb(problem))
    expected = forecast(problem, plan, sigma=0)
    assert set(expected.finish) == {plan.makespan}
    assert {id_: likely.late for id_, likely in expected.restored.items()} == plan.restored


def test_a_long_queue_blurs_each_etr_but_urgent_faults_stay_ahead():
    faults = [fault(str(number), 60, priority=1 if number < 3 else 3) for number in range(20)]
    problem = Problem.from_scenario(by_hand(faults, drive=0))
    likely = forecast(problem, evaluate(problem, {"K1": list(problem.faults)}))

    def width_in_order(repairs):  # from the 10th to the 90th percentile of their sum
        return 2 * 1.2816 * 0.31 * 60 * math.sqrt(repairs)

    assert likely.finish.late - likely.finish.early == pytest.approx(width_in_order(20), rel=0.2)
    assert likely.restored["9"].late - likely.restored["9"].early > 2 * width_in_order(10)
    assert likely.restored["2"].late < 180 + width_in_order(3)
    assert max(each.late for each in likely.restored.values()) <= likely.finish.late
