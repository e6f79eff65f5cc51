import json
from datetime import datetime, timedelta
from functools import partial

import pytest

from crewsched.files.faults import read_faults
from crewsched.files.formats import read_tables
from crewsched.files.options import ReadOptions
from crewsched.files.source import Source
from crewsched.model import Center, Crew, Fault, Scenario
from crewsched.model.outage import average_outage, restoration_curve
from crewsched.solvers import Options
from crewsched.storm import events as e
from crewsched.storm.desk import Desk
from crewsched.storm.feed.diff import diff_of
from crewsched.storm.outlook import Outlook
from crewsched.storm.state import Settings
from crewsched.storm.state.origin import Edition
from tests.builders import by_hand, fault


def take(room, text, **options):
    room.record(merged(room, text, **options).event(Edition()))


def merged(room, text, **options):
    [table] = read_tables(Source("newer.csv", text.encode()))
    return diff_of(
        room.outlook.storm,
        read_faults(table, ReadOptions(default_repair=45, **options), newer=True),
    )


def test_new_changed_and_vanished_faults_with_dispatchers_edits_kept(drill):
    drill.record(e.ClockAdvanced(5), e.EstimateRevised("a", 70), e.FaultAdded(fault("ours", 5)))
    text = "id,lat,lon,repair_minutes,customers\na,35,-80,200,9\nb,35,-80,,1\nz,35.1,-80,30,4\n"
    merge = merged(drill, text)
    assert merge.differences == [("a", "customers", 1, 9)]
    assert merge.kept == [("a", "repair_minutes", 70, 200)]
    assert merge.restored == ["c", "d"]
    drill.record(merge.event(Edition()))
    faults = drill.outlook.storm.faults
    assert {id_: f.repair_minutes for id_, f in faults.items()} == {
        "a": 70,
        "b": 50,
        "ours": 5,
        "z": 30,
    }
    assert faults["z"].reported_minute == 5
    assert not merged(drill, text)


def test_a_fault_that_a_dispatcher_cancelled_does_not_come_back(drill):
    drill.record(e.FaultCancelled("b"))
    assert merged(drill, "id,lat,lon\nb,35,-80\n").added == []


def test_files_without_ids_are_matched_by_position(drill):
    take(drill, "lat,lon,customers\n36,-80,5\n36,-80,7\n37,-80,1\n")
    ids = {f.customers: f.fault_id for f in drill.outlook.storm.faults.values()}
    merge = merged(drill, "lat,lon,customers\n38,-80,2\n37,-80,3\n36,-80,7\n")
    assert (merge.differences, merge.restored) == ([(ids[1], "customers", 1, 3)], [ids[5]])
    assert [new.lat for new in merge.added] == [38]
    assert merge.added[0].fault_id not in ids.values()


def test_a_fault_that_moves_loses_its_tabled_drives(drill):
    take(drill, "id,lat,lon\na,35.5,-80\n")
    assert drill.job("a")[3] == 65  # 34.5 miles at 31.9 mph


def test_a_fault_left_out_for_its_position_has_not_vanished(drill):
    text = "id,lat,lon\na,35,-80\nb,35,-80\nc,0,0\nd,,\n"
    assert merged(drill, text, leave_out_suspects=True).restored == []


def test_details_follow_a_newer_export_and_survive_one_that_lacks_them(drill, crewsched):
    rows = "".join(f"{id_},35,-80,Aton,P-1\n" for id_ in "abcd")
    take(drill, f"id,lat,lon,Town,Pole\n{rows}")
    merge = merged(drill, "id,lat,lon,Pole\n" + rows.replace("Aton,", "").replace("P-1", "P-2", 1))
    assert merge.differences == [("a", "Pole", "P-1", "P-2")]
    drill.record(merge.event(Edition()))
    first = json.loads(crewsched("storm", "show", "storm", "--json")[1])["faults"][0]
    assert (first["town"], first["details"]) == ("Aton", {"Town": "Aton", "Pole": "P-2"})


def test_only_what_a_list_cut_short_says_is_over_has_vanished(drill):
    features = [
        {"id": id_, "lat": 35, "lon": -80, "status": s}
        for id_, s in (("a", "Open"), ("b", "Restored"))
    ]
    text = json.dumps({"exceededTransferLimit": True, "features": features})
    assert merged(drill, text, leave_out_closed=True).restored == ["b"]


def test_time_already_off_counts_in_a_live_storm_alone(store, wall_clock):
    faults = [
        fault("recent", 50, customers=10, off_since=wall_clock.now - timedelta(minutes=90)),
        fault("from an old export", 30, off_since=datetime(2023, 3, 3)),
    ]
    plan = e.PlanAccepted({"K1": ("recent", "from an old export")}, "")
    lost = [
        Outlook(
            store.start(str(live), by_hand(faults), Settings(), "Ann", plan, live=live)
        ).plan.customer_minutes
        for live in (False, True)
    ]
    assert lost == [10 * 60 + 100, 10 * 150 + 100]


def listing(ids, **statuses):
    rows = (f"{id_},35,-80,10,{statuses.get(id_, 'No crew assigned yet')}\n" for id_ in ids)
    return "id,lat,lon,customers,crew status\n" + "".join(rows)


def test_what_leaves_the_feed_is_restored_and_frees_its_crew(live, wall_clock):
    take(live, listing("abcd"))
    wall_clock.pass_minutes(40)
    take(live, listing("bc"))
    outlook = live.outlook
    assert [outlook.status(id_) for id_ in "abcd"] == ["done", "planned", "working", "closed"]
    assert (live.job("a"), live.job("b")[2]) == (("done", "K1", 0, 10, 40), 40)
    assert (outlook.totals.customers_out, outlook.faults_left) == (20, 2)
    so_far = outlook.outages(outlook.restored)
    assert (restoration_curve(so_far), average_outage(so_far)) == ([(0, 40), (40, 20)], 40)


def test_a_crew_on_its_way_turns_round_where_it_is(store, wall_clock):
    far = Fault("far", 36, -80, 60)
    scenario = Scenario([far], [Center("C", 35, -80)], [Crew("K1", "C")])
    store.start("s", scenario, Settings(), "Ann", e.PlanAccepted({"K1": ("far",)}, ""), live=True)
    wall_clock.pass_minutes(65)  # of 130
    storm = store.record("s", e.ExportReconciled(Edition(), gone=("far",)), "feed")
    [start] = Outlook(storm).problem.starts
    assert (start.minute, start.place.lat, Outlook(storm).status("far")) == (65, 35.5, "closed")


def test_a_fault_that_returns_is_reopened_and_both_outages_count(live, wall_clock):
    take(live, listing("abcd"))
    live.record(e.EstimateRevised("d", 77))
    for ids in ("bc", "abcd"):
        wall_clock.pass_minutes(40)
        take(live, listing(ids))
    outlook = live.outlook
    assert [outlook.status(id_) for id_ in "ad"] == ["unassigned", "unassigned"]
    assert outlook.storm.faults["d"].repair_minutes == 77
    assert restoration_curve(outlook.outages(outlook.restored)) == [(0, 40), (40, 20), (80, 40)]
    assert [(v.fault_id, v.left) for v in outlook.problem.interrupted] == [("a", 40)]


def test_the_curve_follows_the_feeds_counts(live, wall_clock):
    for customers in (100, 30, 50):
        take(live, f"id,lat,lon,customers\nb,35,-80,{customers}\n")
        wall_clock.pass_minutes(10)
    outlook = live.outlook
    assert restoration_curve(outlook.outages({})) == [(0, 100), (10, 30), (20, 50)]


def test_a_feed_that_lags_behind_a_report_reopens_nothing(live, wall_clock):
    wall_clock.pass_minutes(20)
    live.record(*(partial(e.finishing, fault_id=id_) for id_ in "ad"))
    take(live, listing("abcd"))
    assert [live.outlook.status(id_) for id_ in "ad"] == ["done", "done"]
    assert "d" not in live.outlook.plan.job_of


def test_a_fault_with_a_crew_on_site_gets_no_second_one_until_that_leaves(live, wall_clock):
    desk = Desk(live.store, "storm", "feed", search_ready=lambda: False)
    wall_clock.pass_minutes(7)
    desk.record(merged(live, listing("abcd", a="Crew on-site", b="Crew on-site")).event(Edition()))
    outlook = live.outlook
    assert live.job("a") == ("working", "K1", 0, 7, 107)  # ours could be there by now
    assert (outlook.status("b"), outlook.plan.restored["b"]) == ("working", 57)
    assert "b" not in outlook.plan.job_of | outlook.plan.unassigned
    assert "b" in outlook.forecast.etrs
    assert not any(
        "b" in route for route in desk.propose("search", Options(iterations=50)).routes.values()
    )
    desk.record(merged(live, listing("abcd", a="Crew on-site", b="Suspended")).event(Edition()))
    assert live.outlook.status("b") == "planned"


@pytest.mark.parametrize(
    ("status", "on_site"),
    [
        *(
            (text, True)
            for text in ("Crew on-site", "ONSITE", "Crew arrived", "Repairs in progress")
        ),
        *((text, False) for text in ("Crew on their way", "No crew on site", "Crew assigned", "")),
        *((text, False) for text in ("Assessor on site", "We are working to assign a crew")),
    ],
)
def test_what_counts_as_on_site(status, on_site):
    assert fault("a", 5, crew_status=status).has_crew_on_site == on_site


def test_an_edit_is_counted_as_kept_and_can_be_undone_after_the_feed_moves_on(live):
    live.record(e.EstimateRevised("b", 70), e.FaultEdited("d", {"priority": 1}))
    assert [(k.fault_id, k.field) for k in merged(live, listing("abcd")).kept] == [
        ("b", "repair_minutes"),
        ("d", "priority"),
    ]
    take(live, listing("abcd"))
    live.record(e.Undone(3))
    fault_b = live.outlook.storm.faults["b"]
    assert (fault_b.repair_minutes, fault_b.customers) == (50, 10)
