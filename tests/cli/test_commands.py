import json

import pytest

from tests.files.helpers import FILES, folder_with

JOB_KEYS = {"fault_id", "depart", "start", "finish", "restored"}
PLAN_KEYS = {
    "method",
    "makespan",
    "lower_bound",
    "proven_optimal",
    "customer_minutes",
    "seconds",
    "unassigned",
    "faults",
    "crews",
}


@pytest.fixture
def as_json(crewsched):
    def run(*arguments):
        code, output, errors = crewsched(*arguments, "--json")
        assert code == 0, errors
        return json.loads(output)

    return run


def test_plan(as_json):
    plan = as_json("plan", "april-2011-small")
    assert plan.keys() >= PLAN_KEYS
    assert (plan["method"], plan["makespan"], plan["proven_optimal"]) == ("search", 3411, True)
    assert [(crew["crew_id"], crew["center_id"]) for crew in plan["crews"]] == [
        ("K1", "L"),
        ("K2", "L"),
        ("K3", "N"),
        ("K4", "M"),
    ]
    assert plan["crews"][0]["jobs"][0].keys() == JOB_KEYS
    assert (
        plan["faults"][1].items()
        >= {"fault_id": "2", "repair_minutes": 2403, "customers": 1}.items()
    )


def test_a_bare_fault_list_with_warnings_on_standard_error(crewsched, tmp_path):
    (tmp_path / "feed.csv").write_text("Y,X\n35,-80\n0,0\n")
    (tmp_path / "yards.csv").write_text("Depot,Latitude,Longitude,Crews\nMain,35,-80,2\n")
    code, output, errors = crewsched(
        "plan",
        tmp_path / "feed.csv",
        "--centers",
        tmp_path / "yards.csv",
        "--default-repair",
        "1h 30m",
        "--leave-out-suspects",
        "--json",
    )
    assert (code, [len(crew["jobs"]) for crew in json.loads(output)["crews"]]) == (0, [1, 0])
    assert "warning: feed.csv: in row 3, the position is 0, 0" in errors
    assert "note: feed.csv: read Y as lat, X as lon." in errors
    assert "warning: feed.csv: no column counts customers" in errors


def test_replay(as_json):
    replay = as_json(
        "replay",
        "april-2011-small",
        "--initial",
        "search",
        "--method",
        "heuristic",
        "--sigma",
        0,
        "--interval",
        600,
    )
    assert replay.keys() >= PLAN_KEYS
    assert replay["updates"][0] == {"minute": 0, "makespan": 3411, "reassigned": 0}
    assert [update["minute"] for update in replay["updates"]] == list(
        range(0, replay["makespan"], 600)
    )


def test_a_storm_from_start_to_export(crewsched, as_json, tmp_path):
    for arguments in (
        ("start", "east", "april-2011", "--method", "heuristic"),
        ("estimate", "east", "18", "55"),
        ("advance", "east", "--iterations", 500),
        ("finish", "east", "48"),
        ("estimate", "east", "47", "1h", "--remaining"),
        ("export", "east", tmp_path / "east.json"),
        ("import", "copy", tmp_path / "east.json"),
        ("undo", "copy", 6),
    ):
        assert crewsched("storm", *arguments)[0] == 0
    shown = as_json("storm", "show", "east")
    finish = {job["fault_id"]: job["finish"] for crew in shown["crews"] for job in crew["jobs"]}
    assert (shown["minute"], shown["faults"][17]["repair_minutes"], finish["48"], finish["47"]) == (
        120,
        55,
        120,
        180,
    )
    assert crewsched("storm", "list")[1].split() == ["east", "copy"]
    assert "Marked fault 48 finished (undone)" in crewsched("storm", "history", "copy")[1]


def test_a_method_that_refuses_leaves_no_storm_behind(crewsched):
    code, _, errors = crewsched("storm", "start", "s", "synthetic-847", "--method", "heuristic")
    assert (code, "priorities" in errors, crewsched("storm", "list")[1]) == (2, True, "")


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ("plan nowhere", "no file or folder"),
        ("plan april-2011 --time-limit 0", "time_limit"),
        ("plan april-2011 --time-limit nan", "time_limit"),
        ("plan april-2011 --seed -1", "seed"),
        ("plan april-2011 --out plan.pdf", "must end in"),
        ("plan april-2011 --out missing/plan.csv", "no folder"),
        ("plan april-2011 --zone Nowhere", "time zone"),
        ("plan april-2011 --column height=H", "must be one of"),
        ("plan april-2011 --column lat=Y", "built in"),
        ("plan april-2011 --out plan.csv --etr-out plan.csv", "same file"),
        ("storm start s april-2011 --live --start 2026-01-01", "starts now"),
        ("replay april-2011 --interval 0", "interval"),
        ("storm show nothing", "no storm named"),
        ("storm estimate nothing 1 soon", "not a duration"),
        ("storm estimate nothing 1 1.5", "could be hours"),
        ("study --small -1", "--small"),
        ("dashboard --port 0", "--port"),
    ],
)
def test_bad_input_exits_2_with_a_message(crewsched, arguments, complaint):
    code, output, errors = crewsched(*arguments.split())
    assert (code, output) == (2, "")
    assert complaint in errors


def test_an_input_file_is_never_overwritten(crewsched, tmp_path):
    (faults := tmp_path / "faults.csv").write_text("lat,lon\n")
    assert "input files" in crewsched("plan", tmp_path, "--out", faults)[2]


def test_an_export_replaces_only_an_earlier_export(crewsched, tmp_path):
    crewsched("storm", "start", "s", "april-2011-small", "--method", "heuristic")
    (faults := tmp_path / "faults.csv").write_text("lat,lon\n")
    targets = (tmp_path / "s.json", tmp_path / "s.json", faults, tmp_path / "storms.sqlite")
    assert [crewsched("storm", "export", "s", path)[0] for path in targets] == [0, 0, 2, 2]
    assert faults.read_text() == "lat,lon\n"


def test_faults_that_stay_out_are_named(crewsched, tmp_path):
    folder_with(
        tmp_path,
        crews=None,
        faults=FILES["faults"].replace("30,,,,", "30,,,crane,").replace("bucket", ""),
    )
    errors = crewsched("storm", "start", "s", tmp_path)[2]
    assert "fault 007 is unassigned" in errors
    assert "fault 7 is never restored" in errors
    crewsched("storm", "show", "s", "--etr-out", etrs := tmp_path / "etrs.csv")
    assert "upstream has no crew" in etrs.read_text().splitlines()[2]


def test_a_live_replay_with_pulls(as_json, tmp_path):
    folder_with(
        tmp_path,
        crews=None,
        travel=None,
        centers="center_id,lat,lon,crews\nC,35,-80,1\n",
        faults="fault_id,lat,lon,repair_minutes,customers,reported_minute\n"
        "a,35,-80,300,2,0\nb,35,-80,60,4000,20\n",
        actuals="fault_id,actual_minutes\na,100\nb,50\n",
    )
    replay = as_json("replay", tmp_path, "--live", "--pull", "--out", tmp_path / "routes.geojson")
    assert (replay["customer_minutes"], len(replay["interrupted"])) == (4000 * 50 + 2 * 165, 1)
    assert [(etr["fault_id"], etr["minute"]) for etr in replay["etrs"]] == [("a", 0), ("b", 20)]


def test_a_crew_is_pulled_by_hand(crewsched, as_json):
    crewsched("storm", "start", "s", "april-2011-small", "--method", "heuristic")
    assert "not on a repair" in crewsched("storm", "pull", "s", "K1", "1")[2]
    crewsched("storm", "advance", "s", "--method", "heuristic")
    first, second, *_ = as_json("storm", "show", "s")["crews"][1]["jobs"]
    assert crewsched("storm", "pull", "s", "K2", second["fault_id"])[0] == 0
    [visit] = as_json("storm", "show", "s")["interrupted"]
    assert (visit["fault_id"], visit["left"]) == (first["fault_id"], 120)


def test_the_command_says_when_finishing_soonest_costs_customers_dearly(crewsched, tmp_path):
    # Taking the far fault first saves a few minutes of driving, and keeps 900 customers waiting.
    folder_with(
        tmp_path,
        crews=None,
        actuals=None,
        centers="center_id,lat,lon,crews\nC,35,-80,1\n",
        faults="fault_id,lat,lon,repair_minutes,customers\na,35,-80,900,1\nb,35,-80,30,900\n",
        travel="from,C,a,b\nC,0,5,10\na,5,0,5\nb,10,5,0\n",
    )
    _, output, errors = crewsched("plan", tmp_path, "--json", "--time-limit", 0.2)
    saved = (905 + 900 * 940) - (900 * 40 + 945)
    said = f"balanced would save at least {saved:,} customer-minutes (96%), and end 5 min later"
    assert (said in errors, said in json.loads(output)["note"]) == (True, True)
    assert (
        "dearly"
        not in crewsched("plan", tmp_path, "--objective", "balanced", "--iterations", 99)[2]
    )
