import json
from datetime import datetime, timedelta

from crewsched.files.faults import read_faults
from crewsched.files.formats import read_tables
from crewsched.files.options import ReadOptions
from crewsched.files.source import Source
from crewsched.storm import events as e
from crewsched.storm.merging import merge_export
from crewsched.storm.outlook import Outlook
from crewsched.storm.settings import Settings
from tests.builders import by_hand, fault


def merged(room, text, **options):
    [table] = read_tables(Source("newer.csv", text.encode()))
    return merge_export(
        room.outlook.storm, read_faults(table, ReadOptions(default_repair=45, **options))
    )


def test_new_changed_and_vanished_faults_with_dispatchers_edits_kept(drill):
    drill.record(e.ClockAdvanced(5), e.EstimateRevised("a", 70), e.FaultAdded(fault("ours", 5)))
    text = "id,lat,lon,repair_minutes,customers\na,35,-80,200,9\nb,35,-80,,1\nz,35.1,-80,30,4\n"
    merge = merged(drill, text)
    assert merge.differences == [("a", "customers", 1, 9)]
    assert merge.kept == [("a", "repair_minutes", 70, 200)]
    assert (merge.vanished, merge.still_worked) == (["d"], ["c"])
    drill.record(merge.event())
    faults = drill.outlook.storm.faults
    assert {id_: f.repair_minutes for id_, f in faults.items()} == {
        "a": 70,
        "b": 50,
        "c": 30,
        "ours": 5,
        "z": 30,
    }
    assert faults["z"].reported_minute == 5
    again = merged(drill, text)
    assert (again.added, again.changed, again.vanished) == ([], [], [])


def test_a_fault_that_a_dispatcher_cancelled_does_not_come_back(drill):
    drill.record(e.FaultCancelled("b"))
    assert merged(drill, "id,lat,lon\nb,35,-80\n").added == []


def test_files_without_ids_are_matched_by_position(drill):
    drill.record(merged(drill, "lat,lon,customers\n36,-80,5\n36,-80,7\n37,-80,1\n").event())
    ids = {f.customers: f.fault_id for f in drill.outlook.storm.faults.values()}
    merge = merged(drill, "lat,lon,customers\n38,-80,2\n37,-80,3\n36,-80,7\n")
    assert (merge.differences, merge.vanished) == ([(ids[1], "customers", 1, 3)], [ids[5]])
    assert [new.lat for new in merge.added] == [38]
    assert merge.added[0].fault_id not in ids.values()


def test_a_fault_that_moves_loses_its_tabled_drives(drill):
    drill.record(merged(drill, "id,lat,lon\na,35.5,-80\n").event(cancel_vanished=False))
    assert drill.job("a")[3] == 65  # 34.5 miles at 31.9 mph


def test_a_fault_left_out_for_its_position_has_not_vanished(drill):
    text = "id,lat,lon\na,35,-80\nb,35,-80\nc,0,0\nd,,\n"
    assert merged(drill, text, leave_out_suspects=True).vanished == []


def test_details_follow_a_newer_export_and_survive_one_that_lacks_them(drill, crewsched):
    rows = "".join(f"{id_},35,-80,Aton,P-1\n" for id_ in "abcd")
    drill.record(merged(drill, f"id,lat,lon,Town,Pole\n{rows}").event())
    merge = merged(drill, "id,lat,lon,Pole\n" + rows.replace("Aton,", "").replace("P-1", "P-2", 1))
    assert merge.differences == [("a", "Pole", "P-1", "P-2")]
    drill.record(merge.event())
    first = json.loads(crewsched("storm", "show", "storm", "--json")[1])["faults"][0]
    assert (first["town"], first["details"]) == ("Aton", {"Town": "Aton", "Pole": "P-2"})


def test_only_what_a_list_cut_short_says_is_over_has_vanished(drill):
    features = [
        {"id": id_, "lat": 35, "lon": -80, "status": s}
        for id_, s in (("a", "Open"), ("b", "Restored"))
    ]
    text = json.dumps({"exceededTransferLimit": True, "features": features})
    assert merged(drill, text, leave_out_closed=True).vanished == ["b"]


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
