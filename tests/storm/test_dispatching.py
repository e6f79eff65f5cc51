import pytest

from crewsched.model import Crew, InputError
from crewsched.solvers import Options
from crewsched.storm import events as e
from crewsched.storm.log.journal import ConflictError
from crewsched.storm.planning.proposals import Review, propose
from crewsched.storm.state import Settings
from tests.builders import fault


def replanned(room, method="search"):
    return Review(propose(room.outlook, method, Options(iterations=3000)), room.outlook)


def test_in_a_drill_repairs_end_as_estimated(drill):
    drill.record(e.ClockAdvanced(45))
    assert [drill.job(id_) for id_ in "abcd"] == [
        ("working", "K1", 0, 10, 110),
        ("planned", "K1", 110, 120, 170),
        ("done", "K2", 0, 10, 40),
        ("driving", "K2", 40, 50, 70),
    ]


def test_in_a_live_storm_only_a_report_ends_a_repair(live, wall_clock):
    wall_clock.pass_minutes(60)
    assert live.job("c") == ("overdue", "K2", 0, 10, 75)
    assert live.job("d") == ("planned", "K2", 75, 85, 105)
    live.record(e.Finished("c", minutes_ago=5))
    assert live.job("c") == ("done", "K2", 0, 10, 55)
    assert live.job("d") == ("planned", "K2", 60, 70, 90)
    with pytest.raises(InputError, match="real clock"):
        live.record(e.ClockAdvanced(120))


def test_an_estimate_as_a_total_or_as_time_remaining(drill):
    drill.record(e.ClockAdvanced(60))
    drill.record(e.EstimateRevised("a", drill.outlook.total_for_remaining("a", 15)))
    assert drill.job("a") == ("working", "K1", 0, 10, 75)
    drill.record(e.EstimateRevised("a", 20))  # so it is over, but the crew cannot leave in the past
    assert (drill.job("a")[-1], drill.job("b")[2]) == (30, 60)
    with pytest.raises(InputError, match="already finished"):
        drill.record(e.EstimateRevised("a", 500))


def test_a_late_arrival_delays_the_repair(live, wall_clock):
    wall_clock.pass_minutes(25)
    live.record(e.Arrived("a"))
    assert live.job("a") == ("working", "K1", 0, 25, 125)
    with pytest.raises(InputError, match="No crew has set out"):
        live.record(e.Arrived("b"))


def test_a_crew_out_of_service_returns_its_work_to_the_pool(drill):
    drill.record(e.ClockAdvanced(45), e.ServiceChanged("K1", in_service=False))
    assert set(drill.outlook.plan.unassigned) == {"a", "b"}
    drill.record(replanned(drill).recommended())
    assert sorted(drill.outlook.plan.routes["K2"]) == ["a", "b", "c", "d"]


def test_new_faults_and_crews_join_the_next_plan(drill):
    drill.record(
        e.ClockAdvanced(20), e.FaultAdded(fault("e", 500, needs="boat")), e.FaultCancelled("d")
    )
    assert "needs boat" in drill.outlook.plan.unassigned["e"]
    drill.record(e.CrewAdded(Crew("K3", "C", skills=("boat",))))
    drill.record(replanned(drill).recommended())
    assert drill.job("e")[:3] == ("planned", "K3", 20)
    assert "d" not in drill.outlook.plan.job_of


def test_a_crew_that_is_driving_is_never_redirected(drill):
    drill.record(e.ClockAdvanced(1))
    with pytest.raises(InputError, match="already set out"):
        drill.record(e.FaultMoved("a", "K2", 0))
    with pytest.raises(InputError, match="already with crew K1"):
        drill.record(e.PlanAccepted({"K2": ("a",)}, "search"))


@pytest.mark.parametrize("method", ["search", "heuristic", "exact2"])
def test_replanning_respects_pins(drill, method):
    drill.record(e.FaultMoved("d", "K1", 0, "position"), e.FaultMoved("c", "K1", 1, "crew"))
    drill.record(replanned(drill, method).accepted())
    assert drill.outlook.plan.routes["K1"][0] == "d"
    assert drill.job("c")[1] == "K1"


def test_a_proposal_lists_its_changes_and_gain(drill):
    drill.record(e.ClockAdvanced(5))
    review = replanned(drill)
    assert "b" in review.routes["K2"]
    assert (review.reassigned, review.minutes_sooner, review.worthwhile) == (1, 40, True)


def test_a_trivial_gain_is_not_recommended(drill):
    drill.record(e.SettingsChanged(Settings(hedge=False)))
    drill.record(e.ClockAdvanced(5), e.EstimateRevised("a", 32))
    review = replanned(drill, "heuristic")
    assert (review.reassigned, review.minutes_sooner) == (2, 2)
    assert not review.worthwhile


def test_a_stale_proposal_is_re_timed_and_not_accepted_unseen(drill):
    proposal = replanned(drill).proposal
    drill.record(e.ClockAdvanced(120), author="Bo")
    review = Review(proposal, drill.outlook)
    assert review.stale
    assert not any(review.routes.values())  # everything has begun meanwhile
    with pytest.raises(ConflictError, match="Bo"):
        drill.record(review.accepted(), seen=proposal.revision)


def test_the_second_edit_of_one_fault_is_refused(drill):
    drill.record(e.EstimateRevised("a", 70), seen=2)
    drill.record(e.EstimateRevised("b", 70), author="Bo", seen=2)
    with pytest.raises(ConflictError, match=r"Ann .* fault a to 1 h 10 min"):
        drill.record(e.EstimateRevised("a", 90), author="Bo", seen=2)
    assert drill.outlook.storm.faults["a"].repair_minutes == 70


def test_undo_keeps_later_changes_and_the_history(drill):
    drill.record(e.FaultCancelled("b"), e.EstimateRevised("d", 25), e.Undone(3))
    assert (drill.job("b")[1], drill.job("d")[-1]) == ("K1", 75)
    assert len(drill.store.journal("storm").entries) == 5


@pytest.mark.parametrize(
    ("history", "complaint"),
    [
        ([e.EstimateRevised("a", 5), e.EstimateRevised("a", 6)], "Undo change 4 first"),
        ([e.FaultMoved("b", "K2", 0), e.ClockAdvanced(120)], "since acted"),
        ([e.CrewAdded(Crew("K3", "C")), e.FaultMoved("b", "K3", 0)], "depend on change 3"),
        ([e.EstimateRevised("a", 5), e.Undone(3)], "already undone"),
    ],
)
def test_an_undo_that_would_rewrite_what_followed_is_refused(drill, history, complaint):
    drill.record(*history)
    with pytest.raises(InputError, match=complaint):
        drill.record(e.Undone(3))


def test_a_mistaken_report_can_be_undone_for_a_while(live, wall_clock):
    wall_clock.pass_minutes(20)
    live.record(e.Finished("a"))
    wall_clock.pass_minutes(5)
    live.record(e.Undone(3))
    assert live.job("a") == ("working", "K1", 0, 10, 110)


def test_a_crew_turns_up_at_another_crews_fault(live, wall_clock):
    wall_clock.pass_minutes(25)
    with pytest.raises(InputError, match="before crew K1 sets out"):
        live.record(e.ArrivedInstead("d", 26, crew_id="K1"))
    with pytest.raises(InputError, match="K2 has already set out"):
        live.record(e.ArrivedInstead("c", crew_id="K1"))
    live.record(e.ArrivedInstead("d", 10, crew_id="K1"))
    assert live.job("d") == ("working", "K1", 0, 15, 35)
    assert live.job("a") == ("planned", "K1", 35, 45, 145)
    assert live.outlook.plan.routes == {"K1": ["d", "a", "b"], "K2": ["c"]}
