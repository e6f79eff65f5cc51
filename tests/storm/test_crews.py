"""Sending crews, their districts, and changing many at once."""

from functools import partial

import pytest

from crewsched.model import Center, Crew, District, InputError
from crewsched.solvers import Options, solve
from crewsched.storm import events as e
from crewsched.storm.events import bulk_crews
from crewsched.storm.outlook import Outlook
from crewsched.storm.state import Settings, Storm
from tests.builders import by_hand, fault


def test_with_explicit_sending_a_crew_waits_for_orders(live, wall_clock, crewsched):
    live.record(e.SettingsChanged(Settings(explicit=True)))
    wall_clock.pass_minutes(30)
    assert live.outlook.awaiting_orders == {"K1": "a", "K2": "c"}
    live.record(e.CrewSent("a", "K1"))
    wall_clock.pass_minutes(30)
    assert (live.job("a"), live.job("c")[:3]) == (
        ("working", "K1", 30, 40, 140),
        ("planned", "K2", 60),
    )
    live.record(e.Finished("a"))
    wall_clock.pass_minutes(5)
    assert live.outlook.awaiting_orders == {"K1": "b", "K2": "c"}
    live.record(partial(e.finishing, fault_id="c"))
    assert (live.outlook.status("c"), live.outlook.storm.crews["K2"].done) == ("done", ())


def test_thirty_crews_and_their_yard_come_as_one_change_and_go_with_one_undo(drill):
    ids = bulk_crews.unused_crew_ids(drill.outlook.storm, "K", 30)
    drill.record(bulk_crews.adding([Crew(id_, "Yard") for id_ in ids], Center("Yard", 35.1, -80)))
    assert (ids[0], ids[-1], len(drill.outlook.problem.starts)) == ("K3", "K32", 32)
    drill.record(e.Undone(3))
    assert (len(drill.outlook.crews), list(drill.outlook.storm.centers)) == (2, ["C"])


def test_if_one_part_is_refused_nothing_happens(drill):
    with pytest.raises(InputError, match="already a crew K2"):
        drill.record(bulk_crews.adding([Crew("K3", "C"), Crew("K2", "C")]))
    assert len(drill.outlook.crews) == 2


def test_only_a_crew_that_is_still_at_home_moves_with_its_center(drill):
    drill.record(e.ClockAdvanced(5), bulk_crews.adding([Crew("K3", "C")], Center("Y", 36, -80)))
    drill.record(partial(bulk_crews.editing, crew_ids=["K1", "K3"], center_id="Y"))
    places = [start.place.key for start in drill.outlook.problem.starts]
    assert places == ["fault:a", "fault:c", "center:Y"]


@pytest.mark.parametrize("method", ["search", "heuristic"])
def test_a_crew_keeps_to_its_district(method):
    faults = [
        *(fault(f"a{n}", 50, town="Aton") for n in range(3)),
        fault("b", 5, town="Beeton", details={"Circuit": "7"}),
        fault("c", 5, town="Ceeton"),
    ]
    crews = [
        Crew("A", "C", district=District("town", ("Aton",))),
        Crew("B", "C", district=District("Circuit", ("7", "8"))),
    ]
    storm = Storm.of(by_hand(faults, crews), Settings())
    plan = solve(Outlook(storm).problem, method, Options(iterations=100)).plan
    assert (sorted(plan.routes["A"]), plan.routes["B"]) == (["a0", "a1", "a2"], ["b"])
    assert "outside the district" in plan.unassigned["c"]
    with pytest.raises(InputError, match="outside crew A's district, town Aton"):
        e.after(storm, e.FaultMoved("b", "A", 0))
