from collections import Counter
from dataclasses import replace
from functools import cache
from itertools import pairwise

import pytest

from crewsched import InputError, replay
from crewsched.model import Problem
from crewsched.samples.rolling import rolling_storm
from crewsched.solvers import Options
from crewsched.storm.outlook import Outlook
from crewsched.storm.planning.pulls import best_pull
from crewsched.storm.replay import LiveReplay
from crewsched.storm.replay.policies import OneLineRule, StormRoom
from crewsched.storm.state import Settings
from tests.builders import ALL_RULES, by_hand, fault, random_scenario
from tests.storm.test_replay import with_actuals

pytestmark = pytest.mark.usefixtures("few_futures")


def live(scenario, **options):
    return replay(scenario, live=True, iterations=100, **options)


def visits(result):
    cut_short = [visit.as_job for visit in result.interrupted]
    return sorted(
        [*result.plan.job_of.values(), *cut_short], key=lambda job: (job.depart, job.finish)
    )


def small_storm(seed):
    return rolling_storm(seed, faults=40, crews=3, shifts=seed % 2, priorities=seed % 3 == 0)


@cache
def played_with_pulls(seed):
    return live(small_storm(seed), pull=True)


def test_the_one_line_rule_by_hand():
    faults = [
        fault("few", 50, customers=5),
        fault("many", 90, customers=20),
        fault("late", 10, customers=4, reported_minute=30),
    ]
    result = LiveReplay(by_hand(faults, actuals={"many": 40}), Settings(), OneLineRule()).run()
    jobs = [(job.fault_id, job.depart, job.finish) for job in result.plan.jobs["K1"]]
    assert jobs == [("many", 0, 50), ("late", 50, 70), ("few", 70, 130)]


def test_a_crew_is_pulled_for_a_large_outage_and_its_work_is_kept():
    faults = [
        fault("small", 300, customers=3),
        fault("big", 60, customers=3800, reported_minute=50),
    ]
    scenario = by_hand(faults, actuals={"small": 200})
    assert live(scenario).plan.restored == {"small": 210, "big": 280}
    pulled = live(scenario, pull=True).to_dict()
    visit = {"crew_id": "K1", "fault_id": "small", "depart": 0, "start": 10, "left": 50}
    assert pulled["interrupted"] == [visit]
    # 40 of its 200 minutes are done, and taking it up again costs 15.
    assert [(j["start"], j["finish"]) for j in pulled["crews"][0]["jobs"]] == [
        (60, 120),
        (130, 305),
    ]


@pytest.mark.parametrize("seed", range(16))
def test_what_happened_obeys_every_rule(seed):
    if seed < 3:
        scenario, result = small_storm(seed), played_with_pulls(seed)
    else:
        scenario = with_actuals(random_scenario(seed, 14, 3, ALL_RULES, metric=seed % 3 > 0))
        aim = ("customers", "makespan", "balanced")[seed % 3]
        result = live(scenario, pull=True, objective=aim)
    faults = {fault.fault_id: fault for fault in scenario.faults}
    assert result.plan.unassigned == Problem.from_scenario(scenario).unassignable
    worked = Counter()
    for crew in scenario.crews:
        place = Problem.from_scenario(scenario).home(crew)
        own = [job for job in visits(result) if job.crew_id == crew.crew_id]
        assert all(first.finish <= second.depart for first, second in pairwise(own))
        for job in own:
            there = faults[job.fault_id]
            assert crew.can_repair(there)
            assert job.depart >= there.reported_minute
            drive = scenario.travel.minutes(place, place := there.place)
            assert crew.minutes_on_duty(job.depart, job.start) == drive
            worked[job.fault_id] += crew.minutes_on_duty(job.start, job.finish)
    resumed = Counter(visit.fault_id for visit in result.interrupted)
    assert worked == {id_: scenario.actuals[id_] + 15 * resumed[id_] for id_ in result.plan.job_of}


@pytest.mark.parametrize("seed", range(3))
def test_changing_the_future_changes_no_earlier_decision_or_etr(seed):
    scenario, first = small_storm(seed), played_with_pulls(seed)
    cut = scenario.faults[24].reported_minute
    over = {id_ for id_, job in first.plan.job_of.items() if job.finish <= cut}
    faults = [
        f
        if f.reported_minute <= cut
        else replace(f, customers=4000, lat=35, reported_minute=cut + 1)
        for f in scenario.faults[:-3]
    ]
    actuals = {
        f.fault_id: scenario.actuals[f.fault_id] + 500 * (f.fault_id not in over) for f in faults
    }
    second = live(replace(scenario, faults=faults, actuals=actuals), pull=True)

    def until_the_cut(result):
        sent = {
            (j.crew_id, j.fault_id, j.depart, j.start) for j in visits(result) if j.depart <= cut
        }
        return sent, [etr for etr in result.etrs if etr.minute <= cut]

    assert until_the_cut(first) == until_the_cut(second)
    assert len(until_the_cut(first)[1]) >= 25
    assert visits(first) != visits(second)


def test_a_ticket_that_clears_turns_its_crew_round_or_frees_it():
    faults = [
        fault(id_, 100, customers=count) for id_, count in zip("abcd", (90, 30, 9, 1), strict=True)
    ]
    scenario = replace(by_hand(faults), clears={"a": 40, "c": 155, "b": 500, "d": 20})
    result = LiveReplay(scenario, Settings(), OneLineRule()).run()
    shown = result.to_dict()
    assert shown["cleared"] == [
        {"fault_id": id_, "minute": minute} for id_, minute in (("d", 20), ("a", 40), ("c", 155))
    ]
    assert [(v["fault_id"], v["start"], v["left"]) for v in shown["interrupted"]] == [("a", 10, 40)]
    assert [(j["fault_id"], j["finish"]) for j in shown["crews"][0]["jobs"]] == [("b", 150)]
    assert (shown["unassigned"], shown["makespan"], result.pulls) == ([], 155, 0)
    assert result.customer_minutes == 90 * 40 + 30 * 150 + 9 * 155 + 20


@pytest.mark.parametrize("seed", range(2))
def test_changing_when_tickets_will_clear_changes_no_earlier_decision_or_etr(seed):
    scenario = rolling_storm(seed, faults=40, crews=2, clearing=0.7)
    cut = scenario.faults[24].reported_minute
    so_far = {id_: minute for id_, minute in scenario.clears.items() if minute <= cut}
    later = {f.fault_id: max(cut, f.reported_minute) + 1 + n for n, f in enumerate(scenario.faults)}

    def until_the_cut(clears):
        played = LiveReplay(
            replace(scenario, clears=clears),
            Settings(interval=cut, objective="customers"),
            StormRoom(options=Options(iterations=100), pull=True),
        )
        played.step()
        played.step()
        return played.storm.tickets, played.storm.crews, played.storm.first_etrs

    assert so_far
    assert until_the_cut(scenario.clears) == until_the_cut(so_far) == until_the_cut(later | so_far)


def test_a_crew_is_not_pulled_for_an_outage_of_a_kind_that_clears_within_minutes():
    def pulls(lifetime):
        blips = [fault(f"b{n}", 60, customers=2000, reported_minute=20 + 9 * n) for n in range(30)]
        clears = {blip.fault_id: blip.reported_minute + lifetime for blip in blips}
        scenario = replace(by_hand([fault("own", 900, customers=20), *blips]), clears=clears)
        played = LiveReplay(scenario, Settings(interval=blips[-1].reported_minute), OneLineRule())
        played.step()
        played.step()
        return best_pull(Outlook(played.storm))

    assert (pulls(5), pulls(5_000).left.fault_id) == (None, "own")


def test_every_fault_has_an_etr_at_once_and_nobody_idles_while_one_waits():
    faults = [replace(f, lat=35 + f.lat % 0.02, lon=-80) for f in small_storm(2).faults]
    scenario = by_hand(faults, crews=5, actuals=small_storm(2).actuals)
    result = live(scenario)
    assert {e.fault_id: e.minute for e in result.etrs} == {
        f.fault_id: f.reported_minute for f in faults
    }
    assert all(etr.minute <= etr.early <= etr.median <= etr.late for etr in result.etrs)
    jobs = result.plan.job_of
    waits = {m for f in faults for m in range(f.reported_minute, jobs[f.fault_id].depart)}
    assert waits
    assert all(sum(job.depart <= m < job.finish for job in jobs.values()) == 5 for m in waits)


def test_it_repeats_exactly_and_aims_at_customers_only_if_they_differ():
    scenario = rolling_storm(1, faults=20, crews=2, shifts=True)
    first, second = (live(scenario, seed=3, objective=aim) for aim in (None, "customers"))
    assert (first.plan, first.etrs) == (second.plan, second.etrs)
    assert first.plan != live(scenario, seed=3, objective="makespan").plan
    even = replace(scenario, faults=[replace(f, customers=1) for f in scenario.faults])
    assert live(even).plan == live(even, objective="makespan").plan


def test_the_thesis_procedure_waits_for_the_next_t():
    result = live(by_hand([fault("a", 30, reported_minute=5)]), method="heuristic", interval=60)
    assert result.plan.job_of["a"].depart == 60


def test_a_storm_with_no_faults_and_a_pull_that_is_not_live():
    empty = replace(by_hand([fault("a", 1)]), faults=())
    assert live(empty).makespan == 0
    with pytest.raises(InputError, match="--live"):
        replay(empty, pull=True)


@pytest.mark.parametrize("seed", range(6))
def test_generated_storms_roll_as_recorded_ones_do(seed):
    storm = rolling_storm(seed, faults=1000)
    known = [sum(f.reported_minute <= 60 * hours for f in storm.faults) for hours in (2, 6, 24)]
    lengths = sorted(storm.actuals.values())
    assert (known[0] < 280, 310 < known[1] < 750, 590 < known[2] < 950) == (True,) * 3
    assert (55 < lengths[500] < 100, 200 < lengths[900] < 380) == (True, True)
    assert storm.faults == rolling_storm(seed, faults=1000).faults
