"""What each tuned constant is for."""

import numpy as np
import pytest

from crewsched.forecast import Arrivals, Durations, Repair
from crewsched.model import Center, Crew, Fault, Scenario
from crewsched.storm import events as e
from crewsched.storm.outlook import Outlook
from crewsched.storm.planning.proposals import first_plan
from crewsched.storm.planning.pulls import best_pull, possible_pulls
from crewsched.storm.state import Settings, Storm
from crewsched.storm.state.origin import Edition
from crewsched.storm.state.passage_of_time import advance_to
from tests.builders import by_hand, fault


def live(scenario, routes=None, minute=0):
    storm = Storm.of(scenario, Settings(objective="customers"), live=True)
    storm = e.after(storm, e.PlanAccepted(routes, "") if routes else first_plan(Outlook(storm)))
    advance_to(storm, minute)
    return Outlook(storm)


def test_a_critical_fault_is_forecast_before_larger_ones():
    others = [fault(f"f{n}", 60, customers=500) for n in range(6)]
    route = {"K1": ("f0", "small", *(f"f{n}" for n in range(1, 6)))}
    critical, normal = (
        live(by_hand([*others, fault("small", 60, priority=level)]), route, 5).forecast.etrs
        for level in (1, 3)
    )
    assert critical["small"] < min(critical[f"f{n}"] for n in range(1, 6))
    assert normal["small"] == max(normal.values())


def test_the_forecast_takes_a_near_fault_before_a_far_one_of_twice_the_size():
    faults = [Fault("on", 35, -80, 30), Fault("near", 35, -80, 60, customers=10)]
    faults.append(Fault("far", 35.2, -80, 60, customers=20))
    scenario = Scenario(faults, [Center("C", 35, -80)], [Crew("K1", "C")])
    etrs = live(scenario, {"K1": ("on", "near", "far")}, 5).forecast.etrs
    assert etrs["near"] < etrs["far"]


def test_a_busy_crew_is_expected_later_than_on_paper_but_before_its_median():
    outlook = live(by_hand([fault("a", 60), fault("b", 60)]), {"K1": ("a", "b")}, 200)
    [on_paper], [hoped] = outlook.problem.starts, outlook.realistic_problem.starts
    finishes = outlook.experience.finishes([outlook.storm.crews["K1"].current])
    assert on_paper.minute < hoped.minute < np.median(finishes)


def test_other_crews_go_on_to_more_faults_and_shorten_the_wait():
    def finish(others):
        faults = [fault(f"f{n}", 100) for n in range(24)]
        theirs = e.ExportReconciled(Edition(), attended=tuple(f"f{n}" for n in range(others)))
        return Outlook(e.after(live(by_hand(faults)).storm, theirs)).forecast.finish.median

    assert finish(3) < finish(0) / 2


def pulled_for(size, others=0, left=3):
    faults = [fault("small", 400, customers=left), fault("big", 60, customers=size)]
    faults.append(fault("slow", 50_000, customers=others))
    return live(by_hand(faults), {"K1": ("small", "big", "slow")}, 20)


def test_a_pull_pays_for_a_little_of_the_time_that_everybody_else_loses():
    def saving(others):
        outlook = pulled_for(1_000, others, left=0)
        return possible_pulls(outlook, [outlook.storm.faults["big"]])[0].saving

    wasted_minutes = 15 + 10 / 2
    assert 0 < saving(0) - saving(5_000) < 5_000 * wasted_minutes / 2


def test_a_small_saving_is_not_worth_a_pull():
    outlook = pulled_for(12)
    assert possible_pulls(outlook, [outlook.storm.faults["big"]])[0].saving > 0
    assert (best_pull(outlook), best_pull(pulled_for(100)).target.fault_id) == (None, "big")


def test_what_a_pull_says_that_it_saves_is_what_the_header_then_shows():
    outlook = pulled_for(1_000)
    pull = best_pull(outlook)
    saved = outlook.totals.customer_minutes
    saved -= Outlook(e.after(outlook.storm, pull.event)).totals.customer_minutes
    assert saved == 1_000 * 390 - 3 * 95
    assert pull.describe(outlook).endswith("saves about 6,500 customer-hours.")


def expected_reports(minutes, now):
    seen = tuple(fault(f"f{n}", 60, reported_minute=minute) for n, minute in enumerate(minutes))
    return Arrivals(seen, now).sample(200, np.random.default_rng(0))


def test_a_rising_rate_forecasts_more_faults_than_a_falling_one():
    lately = list(range(300, 380, 4))
    rising, falling = (
        np.mean([np.sum(each < 380 + 600) for each in expected_reports([*earlier, *lately], 380)])
        for earlier in ([1] * 80, [250] * 80)
    )
    assert rising > 1.3 * falling


def test_reports_still_trickle_in_hours_after_the_last_but_fewer_than_came():
    assert 2 < np.mean(list(map(len, expected_reports(range(1, 101), 500)))) < 50


def medians(durations, *repairs):
    return np.median(durations.sample(repairs, 2_000, np.random.default_rng(0)), axis=0)


def test_a_guess_for_a_large_outage_runs_about_twice_as_long():
    repairs = [Repair(120, customers, guessed=True) for customers in (1, 1_000)]
    small, large = medians(Durations.learned(0.3, [], repairs), *repairs)
    assert large / small == pytest.approx(2, rel=0.2)


def test_the_pace_is_learned_from_many_repairs_and_not_from_one():
    def typical(count):
        slow = [Repair(100, guessed=True, worked=400)] * count
        return medians(Durations.learned(0.3, slow, []), Repair(100, guessed=True))[0]

    assert typical(1) < 120 < 300 < typical(60) < 440
