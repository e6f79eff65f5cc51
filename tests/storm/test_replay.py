from dataclasses import replace

import pytest

from crewsched import load, replay
from crewsched.model import Problem, evaluate
from crewsched.solvers import Options
from crewsched.storm.planning import proposals
from crewsched.storm.replay import Replay
from crewsched.storm.state import Settings
from tests.builders import ALL_RULES, by_hand, fault, random_scenario


def with_actuals(scenario):
    return replace(
        scenario, actuals={f.fault_id: 3 + 7 * f.repair_minutes % 190 for f in scenario.faults}
    )


def test_modified_heuristic_by_hand():
    # K1 takes a, and K2 b then c. But a is quick and b is slow, so at minute 60 c moves to K1.
    scenario = by_hand(
        [fault("a", 100), fault("b", 80), fault("c", 50)], crews=2, actuals={"a": 20, "b": 150}
    )
    result = replay(scenario, "heuristic", interval=60)
    assert [(u.minute, u.makespan, u.reassigned) for u in result.updates] == [
        (0, 150, 0),
        (60, 160, 1),
        (120, 160, 0),
    ]
    assert [(j.fault_id, j.depart, j.finish) for j in result.plan.jobs["K1"]] == [
        ("a", 0, 30),
        ("c", 60, 120),
    ]


def test_fault_18_takes_55_minutes_as_in_the_thesis():
    april = load("april-2011")
    result = replay(april, "heuristic")
    assert {id_: job.finish - job.start for id_, job in result.plan.job_of.items()} == april.actuals
    assert (april.actuals["18"], april.faults[17].repair_minutes, result.updates[0].makespan) == (
        55,
        215,
        3965,
    )


@pytest.mark.parametrize("seed", range(12))
def test_the_planner_sees_no_fault_and_no_true_duration_early(seed, monkeypatch):
    scenario = with_actuals(random_scenario(seed, 14, 3, ALL_RULES, metric=seed % 2 == 0))
    problems, solve = [], proposals.solve
    monkeypatch.setattr(proposals, "solve", lambda p, *rest: problems.append(p) or solve(p, *rest))
    result = replay(scenario, interval=45, iterations=200)
    assert len(problems) > 3
    for number, problem in enumerate(problems):
        now = 45 * number
        for first_known in scenario.faults:
            seen, job = (
                problem.faults.get(first_known.fault_id),
                result.plan.job_of.get(first_known.fault_id),
            )
            assert (seen is not None) == (first_known.reported_minute <= now)
            if job and job.start < now:
                assert seen.repair_minutes == scenario.actuals[job.fault_id]
            elif seen and not (job and job.start == now and first_known.repair_minutes == 0):
                assert seen.repair_minutes == first_known.repair_minutes


@pytest.mark.parametrize("seed", range(8))
def test_what_happened_obeys_every_rule(seed):
    scenario = with_actuals(random_scenario(seed, 14, 3, ALL_RULES))
    result = replay(scenario, interval=45, iterations=200)
    truth = [replace(f, repair_minutes=scenario.actuals[f.fault_id]) for f in scenario.faults]
    problem = Problem.from_scenario(replace(scenario, faults=truth))
    earliest = evaluate(problem, result.plan.routes)
    assert result.plan.unassigned == problem.unassignable
    assert result.lower_bound <= earliest.makespan <= result.makespan
    crews = {crew.crew_id: crew for crew in scenario.crews}
    for id_, job in result.plan.job_of.items():
        assert job.depart >= earliest.job_of[id_].depart
        assert crews[job.crew_id].minutes_on_duty(job.start, job.finish) == scenario.actuals[id_]


def test_an_edit_branches_off_and_leaves_the_past():
    scenario = by_hand([fault("a", 100), fault("b", 80), fault("c", 50), fault("d", 40)])
    original = Replay(scenario, Settings(interval=60), "heuristic", "heuristic", Options())
    original.run()
    branch = original.revised(1, "d", 500)
    assert branch.run().plan.routes["K1"] == ["a", "d", "b", "c"]
    assert branch.frames[0] is original.frames[0]
    assert original.frames[1].assignment_order() == ["b", "c", "d"]
