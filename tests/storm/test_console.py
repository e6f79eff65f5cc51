"""What the console is built on: changes to many faults, changes in words, needs and the report."""

from datetime import timedelta

import pytest

from crewsched.files.exports.situation import Area, to_situation_report
from crewsched.model import InputError, evaluate
from crewsched.storm import events as e
from crewsched.storm.events import bulk_faults
from crewsched.storm.figures.needs import needs_of
from crewsched.storm.figures.situation import situation_of
from crewsched.storm.outlook import Outlook
from crewsched.storm.planning.moves import Move, changes_in_words, moves_between
from crewsched.storm.state import Settings
from crewsched.storm.state.origin import Edition
from tests.builders import by_hand, fault


def test_a_change_to_many_leaves_out_what_it_cannot_touch_and_says_so(drill):
    drill.record(e.ClockAdvanced(45))  # c is done, and a and d are under way
    scaling = bulk_faults.one_estimate(drill.outlook.storm, list("abc"), "x1,5")
    assert (
        scaling.describe() == "Scaled the estimates of 2 faults by 1.5, leaving out 1 already over"
    )
    drill.record(scaling, lambda storm: bulk_faults.moving(storm, list("ab"), "K2"))
    storm = drill.outlook.storm
    assert [storm.faults[id_].repair_minutes for id_ in "abc"] == [150, 75, 30]
    assert (storm.crew_of["a"], storm.crews["K2"].queue) == ("K1", ("b",))
    drill.record(lambda storm: bulk_faults.finishing(storm, list("abcd")))
    assert drill.outlook.faults_left == 0


@pytest.mark.parametrize(
    ("ids", "text", "complaint"),
    [("az", "90", "no fault z"), ("ab", "soon", "not a duration"), ("", "90", "Nothing was")],
)
def test_a_bad_change_to_many_is_refused_whole(drill, ids, text, complaint):
    with pytest.raises(InputError, match=complaint):
        bulk_faults.one_estimate(drill.outlook.storm, list(ids), text)


def test_only_the_stops_that_move_are_marked_and_told(drill):
    outlook = drill.outlook
    after = evaluate(outlook.problem, {"K1": ["a"], "K2": ["b", "c", "d"]})
    assert moves_between(outlook.plan, after) == {"b": Move("K1", (120, 170))}
    time = outlook.storm.clock.label
    assert changes_in_words(outlook.plan, after, outlook.storm.clock) == {
        "K1": f"gives b to K2. Done {time(110)}, 1 h sooner.",
        "K2": f"takes b from K1. Done {time(130)}, 1 h later.",
    }
    drill.record(e.PlanAccepted({"K1": ("a",), "K2": ("b", "c", "d")}, "search"))
    assert drill.outlook.storm.came_from == {"b": "K1"}


def test_what_needs_a_decision(store, wall_clock):
    promised = wall_clock.now + timedelta(minutes=90)
    faults = [fault("slow", 20), fault("hospital", 500, priority=1, utility_etr=promised)]
    plan = e.PlanAccepted({"K1": ("slow", "hospital")}, "")
    store.start(
        "s", by_hand([*faults, fault("x", 5, needs="crane")], 2), Settings(), "Ann", plan, live=True
    )
    wall_clock.pass_minutes(45)
    assert [(need.name, list(need.fault_ids)) for need in needs_of(Outlook(store.storm("s")))] == [
        ("Critical waiting", ["hospital"]),
        ("No crew", ["x"]),
        ("Overdue", ["slow"]),
        ("ETR at risk", ["hospital"]),
        ("Crews free", []),
    ]


def test_the_situation_by_town_by_hand(store):
    faults = [
        fault("a", 50, customers=95, town="Aton"),
        fault("b", 50, customers=5, town="Aton"),
        fault("c", 50, customers=30, town="<b>Beeton"),
        fault("d", 50, customers=7, needs="crane"),
    ]
    plan = e.PlanAccepted({"K1": ("a", "b", "c")}, "")
    store.start("s", by_hand(faults), Settings(), "Ann", plan)
    store.record("s", e.ClockAdvanced(25), "Ann")
    situation = situation_of(
        Outlook(store.record("s", e.ExportReconciled(Edition(), gone=("c",)), "")), "town"
    )
    assert situation.areas == [
        Area("Aton", 100, 100, 2, 1, 60, 120),
        Area("(not given)", 7, 7, 1, 0, None, None),
        Area("<b>Beeton", 0, 30, 0, 0, 25, 25),
    ]
    assert (situation.so_far[-1], situation.expected[1:]) == ((25, 107), [(60, 12), (120, 7)])
    figures = {label: value for label, value, _ in situation.figures}
    assert (figures["Driving so far"], figures["Average outage (CAIDI)"]) == ("10 min", "54 min")
    assert b"&lt;b&gt;Beeton" in to_situation_report(situation)


def test_in_a_live_storm_all_are_back_later_than_any_one_is_likely_to_be(store):
    faults = [fault(str(number), 100, town="Aton") for number in range(8)]
    plan = e.PlanAccepted({f"K{number + 1}": (str(number),) for number in range(8)}, "")
    outlook = Outlook(store.start("s", by_hand(faults, 8), Settings(), "Ann", plan, live=True))
    [area] = situation_of(outlook, "town").areas
    assert area.all_back > 2 * max(outlook.forecast.etrs.values())
