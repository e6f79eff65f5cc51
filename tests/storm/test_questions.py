"""Why this crew, and how many crews?"""

from crewsched.solvers import Options
from crewsched.storm import events as e
from crewsched.storm.planning.alternatives import alternatives
from crewsched.storm.planning.what_ifs import Staffing
from tests.builders import fault


def test_an_alternative_costs_what_the_move_then_costs(drill):
    drill.record(e.ClockAdvanced(5), e.FaultMoved("b", "K1", 0, "position"))
    [option] = alternatives(drill.outlook, "b")
    assert (option.crew_id, option.position, option.plan.makespan) == ("K2", 1, 130)
    drill.record(e.FaultMoved("b", option.crew_id, option.position))
    assert drill.outlook.plan == option.plan


def test_a_new_fault_is_offered_to_the_best_crew_first(drill):
    drill.record(e.FaultAdded(fault("e", 60)))  # no drive from anywhere, so it even saves one
    options = alternatives(drill.outlook, "e")
    assert [(option.crew_id, option.plan.makespan) for option in options] == [
        ("K2", 170),
        ("K1", 220),
    ]


def test_the_fewest_crews_that_meet_a_deadline(drill):
    # The jobs take 110, 60, 40 and 30 minutes with their drives.
    staffing = Staffing(drill.outlook, 0, Options(iterations=500))
    assert [staffing.with_extra(count, "C").makespan for count in (0, 1, 2)] == [170, 110, 110]
    assert next(staffing.toward(130)).makespan == 130  # once re-planned
    assert min(trial.extra.total() for trial in staffing.toward(115) if trial.meets(115)) == 1
    assert staffing.blocker(110) is None
    assert staffing.blocker(109) == ("a", 110)
    assert drill.outlook.storm.revision == 2
