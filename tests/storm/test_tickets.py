"""Where our record and the field disagree, case by case, worked by hand.

In the `live` and `drill` storms every drive takes 10 minutes. K1 does a (100) then b (50), and K2 c
(30) then d (20).
"""

import json
from functools import partial

import pytest

from crewsched.files.options import ReadOptions
from crewsched.files.source import Source
from crewsched.model import InputError
from crewsched.model.outage import restoration_curve
from crewsched.storm import events as e
from crewsched.storm.desk import Desk
from crewsched.storm.events.phones import weighed
from crewsched.storm.feed.intake import HeldError, read_export, update
from crewsched.storm.figures.needs import needs_of
from crewsched.storm.figures.situation import situation_of
from crewsched.storm.state.origin import Edition
from tests.builders import fault

ALL = {"a": 120, "b": 7, "c": 33, "d": 1}
START = "2026-03-08T05:00Z"


def export(room, text, name="newer.csv"):
    source, options = Source(name, text.encode()), ReadOptions(default_repair=90)
    desk = Desk(room.store, "storm", "feed", search_ready=lambda: False)
    return update(desk, read_export(room.outlook.storm, source, Edition.of(source), options))


def feed(room, counts=ALL, without="", **columns):
    """Each of `columns` has values by id. Every fault is at one spot, so only counts tell."""
    rows = [
        [
            id_,
            35,
            -80,
            customers,
            *(values.get(id_, values.get("*", "")) for values in columns.values()),
        ]
        for id_, customers in counts.items()
        if id_ not in without
    ]
    header = ["outage_id", "lat", "lon", "customers", *columns]
    return export(room, "".join(",".join(map(str, row)) + "\n" for row in (header, *rows)))


def say(room, crew_id, said, fault_id):
    report = e.CrewReported(fault_id, crew_id, said, receipt=str(room.outlook.storm.revision))
    room.record(partial(weighed, report=report))


def out(room):
    return room.outlook.totals.customers_out


def alarms(room):
    return {need.name: list(need.fault_ids) for need in needs_of(room.outlook) if need.alarm}


def past(room):
    return restoration_curve(room.outlook.outages({}))


@pytest.fixture
def room(live, wall_clock):
    """At minute 20: both crews have been at work for 10 minutes."""
    feed(live, start_time={"*": START})
    wall_clock.pass_minutes(20)
    live.wait = wall_clock.pass_minutes
    return live


def test_a_finished_ticket_that_stays_listed_is_open_again_after_30_minutes(room):
    room.wait(40)
    room.record(e.Finished("a"))
    room.wait(29)
    feed(room, ALL | {"a": 2500})
    assert (out(room), alarms(room)["Still in the feed"]) == (41, ["a"])
    room.wait(1)
    feed(room, ALL | {"a": 2500})
    assert (out(room), alarms(room)["Open again"]) == (2541, ["a"])
    assert room.outlook.problem.faults["a"].repair_minutes == 100 - 50 + 15
    assert past(room) == [(0, 161), (90, 2541)]


def test_a_start_after_the_finish_is_a_second_outage_at_once(room):
    room.record(e.Finished("a"))
    room.wait(10)
    feed(room, ALL | {"a": 5}, start_time={"*": START, "a": "2026-03-08T05:25Z"})
    assert past(room) == [(0, 161), (20, 41), (30, 46)]
    assert room.outlook.totals.customers_affected == 166
    assert room.outlook.problem.faults["a"].repair_minutes == 100


def test_with_no_ids_a_new_count_at_a_repaired_place_is_a_second_outage(room):
    room.record(e.Finished("a"))
    rows = "lat,lon,customers\n35,-80,7\n35,-80,33\n35,-80,1\n35,-80,{}\n"
    assert not export(room, rows.format(120))
    export(room, rows.format(64))
    assert (out(room), alarms(room)["Open again"]) == (105, ["a"])


def test_an_outage_with_three_ids_in_turn_keeps_its_crew_and_counts_once(room, crewsched):
    for name in ("x", "y"):
        room.wait(5)
        feed(room, ALL | {name: 120}, without="a", start_time={"*": START})
    assert room.job("a") == ("working", "K1", 0, 10, 110)
    assert room.outlook.totals.customers_affected == 161
    assert crewsched("storm", "finish", "storm", "y")[0] == 0
    shown = json.loads(crewsched("storm", "show", "storm", "--json")[1])["faults"][0]
    assert (shown["fault_id"], shown["feed_id"], shown["status"]) == ("a", "y", "done")


def test_another_outage_at_the_same_spot_is_not_taken_for_a_new_id(room):
    starts = {"*": START, "x": "2026-03-08T05:15Z"}
    diff = feed(room, ALL | {"x": 3}, without="a", start_time=starts)
    assert (diff.restored, [fault.fault_id for fault in diff.added]) == (["a"], ["x"])


@pytest.mark.parametrize("missed", ["a", "d"])
def test_a_ticket_that_misses_a_poll_keeps_its_crew_its_pin_and_its_work(room, missed):
    room.record(e.FaultMoved("d", "K2", 0, "crew"))
    before = room.outlook
    feed(room, without=missed)
    room.wait(15)
    feed(room)
    assert (room.outlook.plan.jobs, room.outlook.problem.pins) == (before.plan.jobs, {"d": "K2"})
    assert (past(room), "Open again" in alarms(room)) == ([(0, 161)], False)


def test_a_crew_that_has_really_moved_on_is_not_put_back(room):
    room.wait(30)
    feed(room, without="a")
    say(room, "K1", "leaving", "b")
    feed(room)
    assert room.outlook.storm.crews["K1"].current.fault_id == "b"
    assert room.outlook.problem.faults["a"].repair_minutes == 100 - 40 + 15


@pytest.mark.parametrize("column", ["OBJECTID", "id"])
def test_row_numbers_are_no_identity(column, live):
    def listing(*rows):
        lines = (f"{n},{lat},-80,{count}\n" for n, (lat, count) in enumerate(rows, 1))
        return export(live, f"{column},lat,lon,customers\n{''.join(lines)}")

    listing((35.1, 120), (35.2, 7), (35.3, 33))
    diff = listing((35.2, 7), (35.3, 30), (35.4, 2))
    faults = live.outlook.storm.faults
    assert diff.restored == ["1"]
    assert [(faults[id_].lat, faults[id_].customers) for id_ in "23"] == [(35.2, 7), (35.3, 30)]
    assert out(live) == 39


def test_a_list_kept_by_hand_can_still_correct_a_position(live):
    for lat in (35.1, 35.9):
        diff = export(live, f"id,lat,lon,customers\n1,{lat},-80,12\n2,35.2,-80,7\n")
    assert (diff.differences, diff.gone) == ([("1", "lat", 35.1, 35.9)], [])


@pytest.mark.parametrize("status", [{"c": "Merged"}, {"c": "Merged into b"}, None])
def test_a_merged_ticket_is_no_restoration_and_teaches_nothing(room, status):
    room.record(e.ServiceChanged("K2", in_service=False))
    columns = {"status": {"*": "Open"} | status} if status else {"without": "c"}
    diff = feed(room, ALL | {"b": 40}, **columns)
    outlook = room.outlook
    assert (diff.merged, diff.restored, outlook.status("c")) == ({"c": "b"}, [], "merged")
    assert (outlook.totals[:2], outlook.restored, past(room)[-1]) == ((161, 161), {}, (20, 161))


def test_a_crew_at_a_merged_ticket_works_on_and_the_priority_holds(room):
    room.record(e.FaultEdited("c", {"priority": 1}))
    feed(room, ALL | {"b": 40}, status={"*": "Open", "c": "Merged"})
    assert room.job("b") == ("working", "K2", 0, 10, 60)
    assert (room.outlook.storm.faults["b"].priority, room.outlook.storm.crews["K2"].done) == (1, ())


def test_a_cancelled_ticket_never_was_and_takes_nothing_below_zero(room):
    feed(room, ALL | {"a": 2000})
    room.wait(10)
    feed(room, status={"*": "Open", "a": "Cancelled"})
    outlook = room.outlook
    assert (past(room), outlook.status("a"), outlook.storm.crews["K1"].done) == (
        [(0, 41)],
        "cancelled",
        (),
    )
    assert outlook.totals.customer_minutes == outlook.plan.customer_minutes


def test_a_count_that_steps_down_is_a_partial_restoration(room):
    for customers in (20, 50):
        feed(room, ALL | {"a": customers})
        room.wait(10)
    assert past(room) == [(0, 161), (20, 61), (30, 91)]
    totals, plan = room.outlook.totals, room.outlook.plan
    assert totals.customers_affected == 161
    assert totals.customer_minutes == plan.customer_minutes + 70 * 20 - 30 * 10


def test_a_ticket_reported_late_adds_its_time_off_and_leaves_the_curve(room):
    feed(room, ALL | {"x": 9}, start_time={"*": START, "x": "2026-03-08T05:05Z"})
    assert past(room) == [(0, 161), (20, 170)]
    assert room.outlook.totals.customer_minutes == room.outlook.plan.customer_minutes


def test_an_export_dated_before_the_last_is_held_even_if_that_had_no_news(room):
    def dated(time, ids):
        rows = [{"id": id_, "lat": 35, "lon": -80, "customers": ALL[id_]} for id_ in ids]
        document = {"lastUpdated": f"2026-03-08T{time}:00Z", "outages": rows}
        return export(room, json.dumps(document), "outages.json")

    dated("05:05", "abc")
    assert not dated("05:15", "abc")
    with pytest.raises(HeldError, match="older"):
        dated("05:10", "abcd")


def test_a_restoration_stands_when_the_fault_above_trips_again(drill):
    links = {"upstream": {"c": "a"}, "start_time": {"*": START}}
    feed(drill, **links)
    drill.record(e.ClockAdvanced(115))
    feed(drill, {"b": 7})
    drill.record(e.ClockAdvanced(300))
    feed(drill, {"a": 120, "b": 8})
    assert (out(drill), drill.outlook.restored["c"], drill.outlook.plan.restored["c"]) == (
        128,
        110,
        110,
    )


def test_a_wrong_finish_above_had_restored_nobody_below(room):
    feed(room, upstream={"c": "a"})
    room.record(e.Finished("c"), e.Finished("a"))
    room.wait(30)
    feed(room, upstream={"c": "a"})
    assert (out(room), room.outlook.status("c"), past(room)) == (161, "done", [(0, 161)])


def test_what_leaves_the_feed_is_back_whatever_is_open_above_it(room):
    feed(room, upstream={"c": "a"})
    feed(room, without="c")
    assert (out(room), room.outlook.plan.restored["c"]) == (128, 20)


def test_closing_a_fault_restores_those_below_from_then_and_no_sooner(room):
    feed(room, upstream={"c": "b"})
    room.record(e.Finished("c"))
    room.wait(15)
    feed(room, without="bc")
    assert past(room) == [(0, 161), (35, 121)]


def test_a_link_that_makes_a_loop_is_left_out_and_the_rest_is_merged(room):
    room.record(e.FaultEdited("b", {"upstream": "d"}))
    links = {"d": "b", "a": "a", "c": "nowhere"}
    diff = feed(room, ALL | {"c": 40}, upstream=links)
    assert (out(room), len(diff.warnings)) == (168, 2)
    assert [f.upstream for f in room.outlook.storm.faults.values()] == [None, "d", None, None]
    assert not feed(room, ALL | {"c": 40}, upstream=links)


def test_closed_tickets_count_towards_no_limit(room, monkeypatch):
    for module in ("storm.events.faults", "files.faults"):
        monkeypatch.setattr(f"crewsched.{module}.MAX_FAULTS", 4)
    room.record(e.Finished("a"), e.Finished("c"))
    counts = {f"old{n}": 1 for n in range(30)} | ALL | {"x": 5}
    feed(room, counts, status={"*": "Restored"} | dict.fromkeys("bdx", "Open"))
    room.record(e.FaultAdded(fault("y", 5)))
    assert out(room) == 14


def test_a_crew_that_the_feed_shows_on_site_for_too_long_is_overdue(room):
    feed(room, crew_status={"*": "Assigned", "b": "On site"})
    room.wait(50)
    assert "b" not in alarms(room)["Overdue"]
    room.wait(1)
    assert "b" in alarms(room)["Overdue"]
    feed(room, crew_status={"*": "Assigned"})
    assert room.outlook.problem.faults["b"].repair_minutes == 30  # of 50, as they overran


def test_a_feed_that_shows_our_crew_only_after_its_pull_strands_nothing(room):
    room.record(e.CrewPulled("K1", "a", "d"))
    room.wait(20)
    feed(room, crew_status={"*": "Assigned", "a": "On site"})
    assert room.job("a")[:2] == ("planned", "K1")


@pytest.mark.parametrize(
    "leaving",
    [
        [e.ServiceChanged("K1", in_service=False)],
        [e.CrewReported("a", "K1", "declined", "receipt")],
        [e.Arrived("a", 60), e.ArrivedInstead("d", crew_id="K1")],
    ],
    ids=["out of service", "handed back", "found elsewhere"],
)
def test_work_done_is_kept_whenever_a_crew_leaves(room, leaving):
    room.wait(50)
    room.record(*leaving)
    assert room.outlook.problem.faults["a"].repair_minutes == 100 - 60 + 15


@pytest.mark.parametrize(
    ("first", "late", "why"),
    [
        (e.Arrived("a", 5), ("leaving", "a"), "already arrived"),
        (e.ArrivedInstead("d", crew_id="K1"), ("arrived", "a"), "since gone to fault d"),
        (e.CrewPulled("K1", "a", "d"), ("arrived", "a"), "since gone to fault d"),
        (e.Finished("a"), ("arrived", "a"), "already finished"),
        (e.Arrived("c"), ("finished", "c"), "Crew K2 has fault c"),
    ],
)
def test_a_late_or_impossible_report_is_kept_and_changes_nothing(room, first, late, why):
    room.record(first)
    before = room.outlook
    say(room, "K1", *late)
    assert (room.outlook.plan, room.outlook.storm.crews) == (before.plan, before.storm.crews)
    assert why in room.store.journal("storm").entries[-1].describe()
    assert why in room.outlook.storm.tickets[late[1]].remarks[-1].text


def test_a_late_finish_counts_and_leaves_the_crew_where_it_now_is(room):
    room.record(e.ArrivedInstead("d", crew_id="K1"))
    say(room, "K1", "finished", "a")
    assert (room.outlook.status("a"), room.job("d")[:2]) == ("done", ("working", "K1"))


def test_a_crew_takes_back_a_finish_that_it_pressed_while_driving(live, wall_clock):
    before = live.outlook.plan
    wall_clock.pass_minutes(5)
    say(live, "K1", "finished", "a")
    wall_clock.pass_minutes(45)
    say(live, "K1", "unfinished", "a")
    assert live.outlook.plan.jobs["K1"] == before.jobs["K1"]


@pytest.mark.parametrize("ending", [e.Finished("a"), e.FaultCancelled("a")])
def test_a_dispatcher_can_reopen_a_ticket_days_later(room, ending, crewsched):
    room.wait(40)
    room.record(ending)
    room.wait(3 * 24 * 60)
    room.record(e.Reopened("a"))
    assert (past(room), room.outlook.problem.faults["a"].repair_minutes) == ([(0, 161)], 65)
    assert crewsched("storm", "reopen", "storm", "a")[::2] == (
        2,
        "error: Fault a is open already.\n",
    )


def test_a_drill_does_not_finish_a_reopened_repair_at_once(drill, crewsched):
    drill.record(e.ClockAdvanced(45))
    assert crewsched("storm", "reopen", "storm", "c")[0] == 0
    assert drill.job("c") == ("planned", "K2", 70, 80, 110)


def test_two_tickets_are_merged_follow_the_feed_and_are_parted_again(room):
    before = room.outlook.plan
    room.record(e.Joined("c", "b"))
    assert (room.job("b")[:2], room.outlook.storm.faults["b"].customers) == (("working", "K2"), 40)
    feed(room, ALL | {"c": 35})
    assert (out(room), room.outlook.faults_left) == (163, 3)
    feed(room)
    room.record(e.Reopened("c"))
    assert (room.job("c"), out(room)) == (("working", "K2", 0, 10, 40), 161)
    assert room.outlook.plan.job_of["c"] == before.job_of["c"]


def test_one_repair_restores_both_of_two_merged_tickets(room):
    room.record(e.Joined("b", "a"))
    with pytest.raises(InputError, match="merged into fault a"):
        room.record(e.Joined("a", "b"))
    room.record(e.Finished("a"))
    assert past(room) == [(0, 161), (20, 34)]
    room.wait(30)
    feed(room)
    assert (out(room), room.outlook.status("b")) == (161, "merged")


@pytest.mark.parametrize("end", [lambda room: feed(room, without="a"), e.FaultCancelled("a")])
def test_a_merged_ticket_is_not_lost_with_its_parent(room, end):
    room.record(e.Joined("b", "a"))
    end(room) if callable(end) else room.record(end)
    assert (out(room), room.outlook.storm.is_open("b")) == (41, True)


def test_an_estimate_below_the_work_done_leaves_a_range_and_a_curve_that_agree(room):
    room.wait(70)
    room.record(e.EstimateRevised("a", 60))
    outlook = room.outlook
    assert outlook.forecast.restored["a"].late > 90 + 30
    assert situation_of(outlook, None).so_far[-1] == (90, 161)


def test_the_report_and_the_command_give_the_same_totals(drill, crewsched):
    feed(drill)
    drill.record(e.ClockAdvanced(45))
    feed(drill, ALL | {"a": 100})
    # a is back at 110, apart from 20 at 45; b at 170, c at 40 and d at 70.
    minutes = 100 * 110 + 20 * 45 + 7 * 170 + 33 * 40 + 70
    totals = drill.outlook.totals
    assert totals == (108, 161, minutes, 90, 170)
    shown = json.loads(crewsched("storm", "show", "storm", "--json")[1])
    assert tuple(shown[name] for name in totals._fields) == totals
    report = situation_of(drill.outlook, None)
    assert [value for _, value, _ in report.figures[:2]] == ["108", "1 h 30 min"]
    assert ("Planned finish", drill.outlook.storm.clock.label(170)) in [
        f[:2] for f in report.figures
    ]
    assert [area[1:3] for area in report.areas] == [(108, 161)]
