"""What a storm does by itself between re-plans. Every drive takes 10 minutes, unless said."""

import pytest

from crewsched.model import Center, Crew, Fault, InputError, Scenario
from crewsched.room.clockwork import Clockwork
from crewsched.samples.synthetic import synthetic_storm
from crewsched.solvers import Options
from crewsched.storm import desk as desk_module
from crewsched.storm import events as e
from crewsched.storm.desk import Desk
from crewsched.storm.log.store import Store
from crewsched.storm.outlook import Outlook
from crewsched.storm.planning.adjustments import DEFAULT_EFFORT, adjustment
from crewsched.storm.planning.proposals import Review, first_plan, propose
from crewsched.storm.planning.pulls import best_pull, possible_pulls
from crewsched.storm.state import Settings, Storm
from crewsched.storm.state.passage_of_time import advance_to
from tests.builders import by_hand, fault

FAULTS = [fault("a", 100, customers=3), fault("b", 50), fault("c", 30), fault("d", 20)]
ROUTES = {"K1": ("a", "b"), "K2": ("c", "d")}


@pytest.fixture
def start(store, wall_clock):
    """A storm that has run for 20 minutes."""

    def started(scenario=None, routes=ROUTES, method="search", live=True, **settings):
        desk = Desk(store, "storm", "Ann")
        settings = Settings(**{"objective": "customers"} | settings)
        plan = e.PlanAccepted(routes, method)
        desk.start(scenario or by_hand(FAULTS, crews=2), settings, plan, live=live)
        wall_clock.pass_minutes(20)
        return desk

    return started


def added(desk, fault_id, minutes=60, **fields):
    now = desk.outlook().storm.now
    desk.record(e.FaultAdded(fault(fault_id, minutes, reported_minute=now, **fields)))


def queues(desk):
    return {crew: state.queue for crew, state in desk.outlook().storm.crews.items()}


def test_a_new_fault_has_its_place_and_its_etr_at_once(start):
    added(desk := start(), "big", customers=900)
    assert queues(desk)["K2"][0] == "big"
    assert desk.outlook().storm.first_etrs["big"].minute == 20
    [*_, entry] = desk.store.journal("storm").entries
    assert entry.number == 3
    assert entry.describe().startswith("Added fault big. Adjusted the plan: fault big to K2")


def test_a_crew_that_comes_free_takes_the_best_job_from_anyone(start):
    added(desk := start(), "big", customers=900)
    desk.record(e.Finished("a"))
    job = desk.outlook().plan.job_of["big"]
    assert (job.crew_id, job.depart) == ("K1", 20)


@pytest.mark.parametrize(
    "pin", [e.FaultMoved("big", "K2", 0, "crew"), e.FaultMoved("b", "K1", 0, "position")]
)
def test_pins_hold(start, pin):
    added(desk := start(), "big", customers=900)
    desk.record(pin)
    desk.record(e.Finished("a"))
    assert desk.outlook().plan.routes["K2"][:2] == ["c", "big"]


def test_a_plan_by_the_thesis_keeps_its_order_but_nobody_idles(start):
    desk = start(
        routes={"K1": ("a", "b", "d"), "K2": ("c",)}, method="heuristic", objective="makespan"
    )
    desk.record(e.Finished("c"))
    assert queues(desk) == {"K1": ("d",), "K2": ("b",)}


def test_an_idle_crew_is_not_sent_to_a_repair_that_would_be_over_before_it_came(start):
    centers = [Center("near", 35, -80), Center("far", 38, -80)]
    scenario = Scenario(FAULTS[2:], centers, [Crew("K1", "near"), Crew("K2", "far")])
    (desk := start(scenario, {"K1": ("c", "d")})).keep_up()
    assert queues(desk) == {"K1": ("d",), "K2": ()}
    desk.record(e.EstimateRevised("c", 2000))
    assert queues(desk) == {"K1": (), "K2": ("d",)}


def test_with_the_setting_off_adjustments_are_only_proposed(start):
    added(desk := start(automatic=False), "big", customers=900)
    assert list(desk.outlook().plan.unassigned) == ["big"]
    desk.record(adjustment(desk.outlook(), DEFAULT_EFFORT))
    assert queues(desk)["K2"][0] == "big"


def test_a_drill_places_the_work_of_a_crew_taken_out_and_moves_nothing_else(start):
    (desk := start(live=False, objective="makespan")).record(e.ServiceChanged("K2", False))
    route = queues(desk)["K1"]
    assert (sorted(route), route.index("a") < route.index("b")) == (list("abcd"), True)


def test_an_undo_takes_its_adjustment_with_it_and_is_not_blocked_by_later_ones(start):
    added(desk := start(), "slip", customers=900)
    added(desk, "real", customers=50)
    desk.record(e.Undone(3))
    assert sorted(sum(queues(desk).values(), ())) == ["b", "d", "real"]
    assert Outlook(Store(now=desk.store.now).storm("storm")).plan == desk.outlook().plan


def test_a_crew_that_comes_on_duty_gets_work_with_no_page_open(start, store, wall_clock):
    crews = [Crew("K1", "C"), Crew("K2", "C", available_minute=30)]
    desk = start(by_hand(FAULTS, crews), {"K1": tuple("abcd")})
    clockwork = Clockwork(lambda: [Desk(store, name, "crewsched") for name in store.live_names()])
    clockwork.tick()
    assert desk.outlook().storm.revision == 2
    wall_clock.pass_minutes(10)
    clockwork.tick()
    assert desk.outlook().plan.jobs["K2"][0].depart == 30
    with pytest.raises(InputError, match="automatic"):
        desk.record(e.Undone(3))


def test_a_report_is_saved_even_if_adjusting_fails(start, monkeypatch, caplog):
    desk = start()
    monkeypatch.setattr(desk_module, "follow_ups", lambda *_: 1 / 0)
    assert desk.record(e.Finished("a")).ticket("a").is_finished
    assert "could not be adjusted" in caplog.text


def test_a_pull_is_proposed_for_a_large_outage_but_only_a_dispatcher_makes_it(start):
    desk = start(by_hand([fault("212", 400, customers=3)]), {"K1": ("212",)})
    added(desk, "small", customers=4)
    assert best_pull(desk.outlook()) is None
    added(desk, "340", customers=3800)
    pull = best_pull(desk.outlook())
    assert pull.describe(desk.outlook()).startswith(
        "Send K1 from 212 (3 customers) to 340 (3,800): saves about"
    )
    assert pull.saving == pytest.approx(3800 * 390, rel=0.25)
    assert desk.outlook().status("212") == "working"
    assert best_pull(desk.outlook(), {("K1", "340")}) is None
    desk.record(pull.event)
    outlook = desk.outlook()
    resumed = outlook.plan.job_of["212"]
    assert (outlook.plan.job_of["340"].depart, resumed.finish - resumed.start) == (
        20,
        400 - 10 + 15,
    )
    assert outlook.total_for_remaining("212", 100) == 95


def test_a_critical_fault_pulls_a_crew_whatever_the_customers_but_not_the_reverse(start):
    desk = start(by_hand([fault("town", 400, customers=900)]), {"K1": ("town",)})
    added(desk, "hospital", priority=1)
    pull = best_pull(desk.outlook())
    assert "sooner, and costs about" in pull.describe(desk.outlook())
    desk.record(pull.event)
    desk.record(e.Arrived("hospital"))
    added(desk, "city", customers=90_000)
    outlook = desk.outlook()
    assert best_pull(outlook) is None
    assert len(possible_pulls(outlook, [outlook.storm.faults["city"]])) == 1


@pytest.mark.parametrize(
    ("event", "complaint"),
    [
        (e.CrewPulled("K1", "b", "d"), "no longer on fault b"),
        (e.CrewPulled("K1", "a", "c"), "already set out"),
        (e.CrewPulled("K1", "a", "a"), "already set out"),
        (e.CrewPulled("K9", "a", "d"), "no crew K9"),
    ],
)
def test_an_impossible_pull_is_refused(start, event, complaint):
    with pytest.raises(InputError, match=complaint):
        start().record(event)


def test_a_crew_on_the_road_cannot_be_pulled(start):
    with pytest.raises(InputError, match="arrived"):
        start(by_hand(FAULTS, crews=2, drive=45)).record(e.CrewPulled("K1", "a", "d"))


def test_the_pace_is_told_and_rescales_assumed_times_once(start, wall_clock):
    faults = [fault(str(n), 50, assumed=n != 8) for n in range(9)]
    desk = start(by_hand(faults, drive=0), {"K1": tuple(map(str, range(9)))}, method="heuristic")
    wall_clock.pass_minutes(60)
    for n in range(5):
        assert desk.outlook().experience.pace is None
        desk.record(e.EstimateRevised(str(n), 80))  # on site, which must not hide the pace
        desk.record(e.Finished(str(n)))
        wall_clock.pass_minutes(80 * (n < 4))
    before = desk.outlook()
    assert before.experience.pace == (1.6, 5)
    desk.record(before.experience.rescaling)
    after = desk.outlook()
    assert [after.storm.faults[id_].repair_minutes for id_ in "5678"] == [80, 80, 80, 50]
    assert (after.experience.pace, after.experience.rescaling) == ((1.6, 5), None)
    assert after.experience.unfinished == before.experience.unfinished
    assert after.forecast.mean_finish == pytest.approx(before.forecast.mean_finish, rel=0.03)


def test_setting_out_for_the_largest_outage_makes_the_others_look_no_quicker(start, wall_clock):
    faults = [fault(str(n), 100, assumed=True, customers=1 if n else 5000) for n in range(9)]
    desk = start(by_hand(faults), {"K1": tuple(map(str, range(9)))}, method="heuristic")
    before = desk.outlook().forecast.finish.median
    wall_clock.pass_minutes(1)
    assert desk.outlook().forecast.finish.median == pytest.approx(before, rel=0.05)


def test_how_the_etrs_have_fared(start, wall_clock):
    desk = start(automatic=False, method="heuristic")
    given = desk.outlook().storm.first_etrs
    desk.record(e.Finished("a"))
    wall_clock.pass_minutes(given["c"].median - 20)
    desk.record(e.Finished("c"))
    assert desk.outlook().etr_record == (1, 1, 0, 2)
    wall_clock.pass_minutes(2000)
    assert desk.outlook().etr_record == (1, 1, 2, 0)


@pytest.mark.parametrize("objective", ["customers", "makespan"])
def test_a_large_storm_is_adjusted_only_near_the_change(objective):
    scenario = synthetic_storm(faults=900, crews=90, centers=4, seed=1, rules=True)
    storm = Storm.of(scenario, Settings(objective=objective), live=True)
    advance_to(storm := e.after(storm, first_plan(Outlook(storm))), 600)
    busy = next(state.current for state in storm.crews.values() if state.current)
    new = Fault("new", 35.2, -80.8, 60, customers=5000, priority=1, reported_minute=600)
    storm = e.after(storm, e.Finished(busy.fault_id), e.FaultAdded(new))
    adjusted = adjustment(Outlook(storm), DEFAULT_EFFORT)
    plan = Outlook(e.after(storm, adjusted)).plan
    assert not plan.unassigned
    assert plan.job_of["new"].start < 660
    assert len(adjusted.routes) < 40


@pytest.mark.parametrize("objective", ["customers", "makespan"])
def test_taking_crews_out_moves_little_and_is_compared_like_with_like(objective):
    scenario = synthetic_storm(faults=400, crews=40, centers=3, seed=2)
    outlook = Outlook(Storm.of(scenario, Settings(objective=objective)))
    options = Options(iterations=60_000)
    plan = Review(propose(outlook, "search", options), outlook).accepted()
    leaving = [e.ServiceChanged(crew_id, False) for crew_id in ("K3", "K30")]
    outlook = Outlook(e.after(outlook.storm, plan, *leaving))
    steady, fresh = (
        Review(propose(outlook, "search", options, afresh=afresh), outlook)
        for afresh in (False, True)
    )
    figure = "makespan" if objective == "makespan" else "customer_minutes"
    held = len(outlook.plan.unassigned)
    assert held + steady.reassigned <= 3 * held < fresh.reassigned
    assert getattr(steady.plan, figure) <= 1.02 * getattr(fresh.plan, figure)
    assert not steady.baseline.unassigned
    assert getattr(steady.plan, figure) <= getattr(steady.baseline, figure)
