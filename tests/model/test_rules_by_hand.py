"""Each rule, on a case small enough to check on paper. Every drive takes 10 minutes."""

import pytest

from crewsched.model import Crew, InputError, Problem, evaluate
from crewsched.model.outage import average_outage, minute_restored, outages_of, restoration_curve
from tests.builders import by_hand, fault


def planned(scenario, routes, **options):
    return evaluate(Problem.from_scenario(scenario, **options), routes)


def times(plan, fault_id):
    job = plan.job_of[fault_id]
    return job.depart, job.start, job.finish


def test_a_crew_drives_repairs_and_drives_on():
    plan = planned(by_hand([fault("a", 30), fault("b", 0)]), {"K1": ["a", "b"]})
    assert (times(plan, "a"), times(plan, "b"), plan.makespan) == ((0, 10, 40), (40, 50, 50), 50)


def test_the_drive_home_counts_only_when_asked():
    plan = planned(by_hand([fault("a", 30)], crews=2), {"K1": ["a"]}, return_to_center=True)
    assert (plan.makespan, plan.restored) == (50, {"a": 40})


def test_nobody_leaves_before_the_report_or_their_arrival():
    crews = [Crew("K1", "C"), Crew("K2", "C", available_minute=70)]
    scenario = by_hand([fault("a", 5, reported_minute=100), fault("b", 5)], crews)
    plan = planned(scenario, {"K1": ["a"], "K2": ["b"]})
    assert (times(plan, "a"), times(plan, "b")) == ((100, 110, 115), (70, 80, 85))
    assert plan.customer_minutes == 15 + 85


@pytest.mark.parametrize(
    ("repair", "finish"), [(1000, 1490), (950, 960), (951, 1441), (1920, 2890)]
)
def test_work_pauses_during_rest(repair, finish):
    crews = [Crew("K1", "C", work_minutes=960, rest_minutes=480)]
    assert planned(by_hand([fault("a", repair)], crews), {"K1": ["a"]}).makespan == finish


def test_shifts_agree_with_counting_minute_by_minute():
    crew = Crew("K", "C", available_minute=7, work_minutes=5, rest_minutes=3)
    on_duty = [minute for minute in range(7, 200) if (minute - 7) % 8 < 5]
    for begin in range(40):
        ahead = [minute for minute in on_duty if minute >= begin]
        for duration in range(1, 30):
            assert crew.after_working(begin, duration) == ahead[duration - 1] + 1
            assert crew.minutes_on_duty(begin, ahead[duration - 1] + 1) == duration


def test_power_returns_only_when_everything_upstream_is_finished():
    faults = [fault("main", 90), fault("spur", 5, upstream="main", customers=10)]
    plan = planned(by_hand(faults, crews=2), {"K1": ["main"], "K2": ["spur"]})
    assert (plan.job_of["spur"].finish, plan.restored["spur"]) == (15, 100)
    assert plan.customer_minutes == 1100


def test_bad_upstream_links_name_the_faults():
    faults = [fault("a", 1, upstream="b"), fault("b", 1, upstream="a"), fault("c", 1, upstream="z")]
    with pytest.raises(InputError) as raised:
        by_hand(faults)
    assert "c names z" in str(raised.value)
    assert "b → a → b" in str(raised.value)


def test_a_fault_that_nobody_can_take_is_listed_with_the_reason():
    plan = planned(by_hand([fault("a", 5, needs="digger"), fault("b", 5)]), {"K1": ["b"]})
    assert plan.unassigned == {"a": "The work needs digger, and no crew has that skill."}


@pytest.mark.parametrize(
    ("routes", "complaint"),
    [
        ({"K1": ["a"]}, "needs digger"),
        ({"K1": ["b", "b"]}, "planned 2 times"),
        ({"K9": ["b"]}, "K9 is not in service"),
        ({"K1": ["z"]}, "no fault z"),
    ],
)
def test_the_evaluator_names_a_broken_rule(routes, complaint):
    with pytest.raises(InputError, match=complaint):
        planned(by_hand([fault("a", 5, needs="digger"), fault("b", 5)]), routes)


def test_outage_figures():
    scenario = by_hand([fault("a", 10, customers=60), fault("b", 70, customers=40)])
    plan = planned(scenario, {"K1": ["a", "b"]})
    outages = outages_of(scenario.faults, plan.restored)
    assert restoration_curve(outages) == [(0, 100), (20, 40), (100, 0)]
    assert [minute_restored(outages, share) for share in (50, 60, 90)] == [
        20,
        20,
        100,
    ]
    assert average_outage(outages) == 52
