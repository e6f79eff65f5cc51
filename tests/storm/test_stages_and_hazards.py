"""Worked by hand. Drives in the table take 10 minutes; a new stage is where its fault is."""

import pytest

from crewsched.model import Crew, InputError
from crewsched.model.causes import CauseRule
from crewsched.storm import events as e
from crewsched.storm.desk import Desk
from crewsched.storm.figures.needs import needs_of
from crewsched.storm.planning.pulls import best_pull
from crewsched.storm.state import Settings
from tests.builders import by_hand, fault

CREWS = [Crew("L", "C", skills=("line",)), Crew("T", "C", skills=("Tree",))]


@pytest.fixture
def started(store):
    def start(faults, routes, crews=CREWS, live=True):
        desk, plan = Desk(store, "s", "Ann"), e.PlanAccepted(routes, "search")
        desk.start(by_hand(faults, crews), Settings(objective="customers"), plan, live=live)
        return desk

    return start


def doing(desk, crew_id):
    job = desk.outlook().storm.crews[crew_id].current
    return job and job.fault_id


def staged():
    return [
        fault("trees", 60, needs="tree", customers=500),
        fault("wire", 30, needs="line", after="trees", customers=500),
        fault("other", 40, needs="line", customers=2),
    ]


def test_in_a_drill_the_later_crew_arrives_as_the_earlier_one_finishes(started):
    desk = started(staged(), {"T": ("trees",), "L": ("other", "wire")}, live=False)
    desk.record(e.ClockAdvanced(80))
    assert (desk.outlook().totals.customers_out, doing(desk, "L")) == (500, "wire")
    desk.record(e.ClockAdvanced(80))
    job, totals = desk.outlook().plan.job_of["wire"], desk.outlook().totals
    assert (job.depart, job.start, job.finish) == (60, 70, 100)
    assert (totals.customers_affected, totals.customer_minutes) == (502, 500 * 100 + 2 * 50)


def test_in_a_live_storm_no_crew_is_sent_to_wait_for_a_stage_that_overruns(started, wall_clock):
    desk = started(staged(), {"T": ("trees",), "L": ("other", "wire")})
    wall_clock.pass_minutes(50)
    desk.record(e.Finished("other"))
    wall_clock.pass_minutes(100)
    assert doing(desk, "L") is None
    with pytest.raises(InputError, match="wire waits for fault trees"):
        desk.record(e.CrewSent("wire", "L"))
    desk.record(e.Finished("trees"))
    wall_clock.pass_minutes(1)
    assert (doing(desk, "L"), desk.outlook().totals.customers_out) == ("wire", 500)


def test_a_crew_that_finds_trees_goes_on_and_comes_back(started, wall_clock):
    faults = [fault("a", 60, needs="line", customers=90), fault("b", 200, needs="line")]
    desk = started(faults, {"L": ("a", "b")})
    wall_clock.pass_minutes(15)
    desk.record(e.CrewReported("a", "L", "trees", "r"))
    outlook = desk.outlook()
    assert outlook.storm.crew_of == {"a": "L", "b": "L", "a-tree": "T"}
    assert outlook.plan.job_of["a"].start >= outlook.plan.job_of["a-tree"].finish
    assert outlook.totals[:2] == (91, 91)
    wall_clock.pass_minutes(1)
    assert (doing(desk, "L"), doing(desk, "T")) == ("b", "a-tree")


def test_a_stage_goes_when_its_outage_does(started):
    desk = started([fault("a", 60, needs="line")], {"L": ("a",)})
    desk.record(e.TreeCrewNeeded("a"))
    desk.record(e.FaultCancelled("a"))
    assert desk.outlook().faults_left == 0
    desk.record(e.Reopened("a"))
    assert desk.outlook().faults_left == 2


def test_a_cycle_of_stages_is_refused_by_name(started):
    with pytest.raises(InputError, match=r"(trees.*wire|wire.*trees)"):
        started(staged(), {}).record(e.FaultEdited("trees", {"after": "wire"}))


def test_a_cause_gives_a_deadline_and_a_skill_unless_a_dispatcher_has(started, wall_clock):
    desk = started([fault(id_, 30, cause="Wire  DOWN") for id_ in "ab"], {})
    desk.record(e.FaultEdited("b", {"due_minute": 500}))
    desk.record(e.CauseRuled("wire down", CauseRule(90, "line")))
    wall_clock.pass_minutes(20)
    storm = desk.record(e.FaultAdded(fault("c", 30, cause="Wire down", reported_minute=20)))
    assert [(f.due_minute, f.needs) for f in storm.faults.values()] == [
        (90, "line"),
        (500, "line"),
        (110, "line"),
    ]
    storm = desk.record(e.CauseRuled("wire down", CauseRule()))
    assert [f.due_minute for f in storm.faults.values()] == [None, 500, None]


def test_making_safe_meets_the_deadline_and_leaves_the_repair(started, wall_clock):
    desk = started([fault("a", 200, due_minute=60, customers=7)], {"L": ("a",)}, CREWS[:1])
    assert desk.outlook().plan.late == {"a": 150}
    wall_clock.pass_minutes(40)
    desk.record(e.CrewReported("a", "L", "safe", "r", minutes_ago=5))
    outlook = desk.outlook()
    assert (outlook.plan.job_of["a-safe"].finish, outlook.plan.late) == (35, {})
    assert (outlook.storm.is_open("a"), outlook.totals.customers_out) == (True, 7)


@pytest.mark.parametrize(("minute", "kind"), [(5, e.CrewDiverted), (15, e.CrewPulled)])
def test_a_deadline_at_risk_needs_a_decision_and_gets_a_proposal(started, wall_clock, minute, kind):
    desk = started([fault("a", 300, customers=900)], {"L": ("a",)}, CREWS[:1])
    wall_clock.pass_minutes(minute)
    desk.record(e.FaultAdded(fault("wire", 20, due_minute=60, reported_minute=minute)))
    need, pull = next(needs_of(desk.outlook())), best_pull(desk.outlook())
    assert (need.name, need.fault_ids) == ("Deadline at risk", ["wire"])
    assert pull.event == kind("L", "a", "wire")
    assert "customer-hours" in pull.describe(desk.outlook())
    desk.record(pull.event)
    assert (doing(desk, "L"), desk.outlook().plan.late) == ("wire", {})


def test_a_crew_takes_nothing_that_would_keep_it_past_its_time(started, wall_clock):
    crews = [Crew("A", "C", leaves_minute=150), Crew("B", "C", available_minute=1000)]
    desk = started([fault("a", 50), fault("b", 50)], {"A": ("a", "b")}, crews)
    wall_clock.pass_minutes(120)
    desk.record(e.Finished("a"))
    wall_clock.pass_minutes(5)
    assert (doing(desk, "A"), desk.outlook().storm.crew_of["b"]) == (None, "B")
