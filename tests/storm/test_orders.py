"""K1 has a (100) then b, and K2 c (30) then d. Every drive takes 10 minutes."""

from crewsched.storm import events as e
from crewsched.storm.figures.crew_status import position_status
from crewsched.storm.state.crew import Fix, Order
from crewsched.storm.state.orders import is_unanswered, phone_orders


def orders(room):
    return phone_orders(room.outlook.storm)


def test_an_order_is_sent_seen_and_acknowledged(live, wall_clock):
    assert orders(live) == {}
    wall_clock.pass_minutes(2)
    live.record(e.PhonesHeard({"K1": "a"}))
    assert orders(live) == {"K1": Order("a", 0, 2)}
    assert [is_unanswered(orders(live)["K1"], minute) for minute in (9, 10)] == [False, True]
    wall_clock.pass_minutes(10)
    live.record(e.OrderAcknowledged("K1", "b"))
    assert orders(live)["K1"].acknowledged is None
    live.record(e.OrderAcknowledged("K1", "a", minutes_ago=4))
    assert orders(live) == {"K1": Order("a", 0, 2, 8)}


def test_a_crew_must_learn_that_its_job_has_gone(live, wall_clock):
    live.record(e.OrderAcknowledged("K1", "a"))
    wall_clock.pass_minutes(5)
    live.record(e.FaultCancelled("a"))
    assert orders(live)["K1"] == Order("b", 5, instead_of="a")
    live.record(e.FaultCancelled("b"))
    assert orders(live)["K1"] == Order("", 5, instead_of="a")
    live.record(e.OrderAcknowledged("K1", ""))
    assert orders(live) == {}


def test_no_adjustment_takes_back_an_order_that_a_crew_has_seen(live):
    live.record(e.PhonesHeard({"K1": "a"}), e.PlanAdjusted({"K1": ("c",), "K2": ("a",)}))
    assert live.job("a")[:2] == ("driving", "K1")


def test_a_drive_is_timed_from_where_the_phone_is(live, wall_clock):
    wall_clock.pass_minutes(5)
    live.record(e.PhonesHeard(fixes={"K1": Fix(35.2, -80.0, 4)}))
    # A fifth of a degree is 13.8 miles, which is 26 minutes at 31.9 mph.
    assert live.job("a") == ("driving", "K1", 0, 30, 130)
    assert position_status(live.outlook.storm, "K1") == "reported 1 min ago"
    assert position_status(live.outlook.storm, "K2") == "assumed"
    wall_clock.pass_minutes(59)
    assert position_status(live.outlook.storm, "K1") == "assumed; last reported 1 h ago"


def test_a_free_crew_is_planned_from_where_it_is(live):
    live.record(*map(e.FaultCancelled, "cd"), e.PhonesHeard(fixes={"K2": Fix(35.2, -80.0, 0)}))
    live.record(e.FaultMoved("b", "K2", 0))
    assert live.job("b")[2:] == (0, 26, 76)


def test_a_report_that_was_kept_counts_from_when_it_was_made(live, wall_clock):
    wall_clock.pass_minutes(90)
    for fault_id, said, ago in (("a", "arrived", 70), ("a", "finished", 30), ("b", "leaving", 28)):
        live.record(e.CrewReported(fault_id, "K1", said, said, minutes_ago=ago))
    assert (live.job("a")[3:], live.job("b")[2:4]) == ((20, 60), (62, 72))
