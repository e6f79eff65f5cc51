import json
import re
import sqlite3
import subprocess
import sys
import time
from contextlib import closing
from datetime import UTC, datetime
from pathlib import Path
from typing import get_args

import pytest

from crewsched.model import Crew, InputError
from crewsched.model.travel import NO_WAY
from crewsched.room.crew_links import link_with
from crewsched.room.following.status import feed_status, held_export
from crewsched.room.planner import Planner
from crewsched.storm.desk import Desk
from crewsched.storm.events import (
    AnyEvent,
    CrewsEdited,
    EstimateRevised,
    FaultCancelled,
    FaultEdited,
    FaultMoved,
    PlanAccepted,
    Undone,
)
from crewsched.storm.log import checkpoints
from crewsched.storm.log.database import StorageError
from crewsched.storm.log.formats import RetiredEvent
from crewsched.storm.log.store import Store
from crewsched.storm.outlook import Outlook
from crewsched.storm.state import Settings
from tests.builders import by_hand, fault

FORMATS = Path(__file__).with_name("formats")
WRITER = """
import sys
from crewsched.storm.events import FaultEdited
from crewsched.storm.log.store import Store
store, author = Store(), sys.argv[1]
for number in range(int(sys.argv[2])):
    store.record("storm", FaultEdited("a", {"notes": f"{number} " + "x" * 9000}), author)
    print(number, flush=True)
"""


def writer(author, count):
    return subprocess.Popen(
        [sys.executable, "-c", WRITER, author, str(count)], stdout=subprocess.PIPE
    )


def written_by(author):
    entries = Store().journal("storm").entries
    return [
        int(entry.event.changes["notes"].split()[0]) for entry in entries if entry.author == author
    ]


def test_a_writer_killed_mid_write_loses_nothing_acknowledged(drill):
    journal = Path(f"{drill.store.database.path}-journal")  # exists only during a write
    for attempt in range(4):
        with writer(f"w{attempt}", 10**6) as process:
            process.stdout.readline()
            deadline = time.monotonic() + 10
            while not journal.exists():
                assert time.monotonic() < deadline
            process.kill()
            acknowledged = 1 + len(process.stdout.readlines())
        assert written_by(f"w{attempt}") in (
            list(range(acknowledged)),
            list(range(acknowledged + 1)),
        )


def test_concurrent_writers_lose_nothing(drill):
    for process in [writer(author, 40) for author in "xyz"]:
        process.communicate()
    assert [written_by(author) for author in "xyz"] == [list(range(40))] * 3


def test_the_log_cannot_be_rewritten(drill):
    with closing(sqlite3.connect(drill.store.database.path)) as connection:
        for statement in ("DELETE FROM entries", "UPDATE entries SET number = 0"):
            with pytest.raises(sqlite3.IntegrityError, match="append-only"):
                connection.execute(statement)


def test_a_full_disk_is_explained_and_destroys_nothing(drill, monkeypatch):
    connect = sqlite3.connect

    def with_no_room(*arguments, **options):
        connection = connect(*arguments, **options)
        connection.execute("PRAGMA max_page_count = 1")  # no larger than it is
        return connection

    with monkeypatch.context() as patch, pytest.raises(StorageError, match="disk is full"):
        patch.setattr(sqlite3, "connect", with_no_room)
        drill.record(EstimateRevised("a", 5), author="x" * 50_000)
    assert drill.job("a")[-1] == 110
    drill.record(EstimateRevised("a", 5))
    assert drill.job("a")[-1] == 15


@pytest.mark.parametrize(
    "damage",
    [
        lambda content: b"not a database" * 50,
        lambda content: content[:5000],
        lambda content: content[:4096] + bytes(4096) + content[8192:],
        lambda content: content.replace(b"plan_accepted", b"plan_excepted"),
    ],
)
def test_a_damaged_database_is_explained_and_left_alone(drill, damage):
    path = drill.store.database.path
    path.write_bytes(damaged := damage(path.read_bytes()))
    with pytest.raises(StorageError, match="damaged"):
        Store().record("storm", EstimateRevised("a", 5), "Ann")
    assert path.read_bytes() == damaged


@pytest.mark.parametrize(
    ("pragma", "complaint"), [("user_version", "Upgrade"), ("application_id", "another program")]
)
def test_a_newer_or_foreign_database_is_refused(drill, pragma, complaint):
    with closing(sqlite3.connect(drill.store.database.path)) as connection:
        connection.execute(f"PRAGMA {pragma} = 99")
    with pytest.raises(StorageError, match=complaint):
        Store()


@pytest.mark.parametrize(
    ("spoil", "complaint"),
    [
        (lambda file: file.update(version=99), "Upgrade"),
        (lambda file: file.update(format="other"), "not a crewsched storm file"),
        (lambda file: file["entries"].pop(0), "does not begin"),
        (lambda file: file["entries"][1].update(number=7), "missing"),
        (lambda file: file["entries"][1]["event"]["routes"].update(K9=["a"]), "no crew K9"),
        (lambda file: file["entries"][0]["event"]["scenario"]["faults"][0].update(lat=99), "lat"),
    ],
)
def test_a_failed_import_changes_nothing(drill, spoil, complaint):
    spoil(file := json.loads(drill.store.export("storm")))
    with pytest.raises(InputError, match=complaint):
        drill.store.import_(json.dumps(file).encode(), "copy")
    assert drill.store.names() == ["storm"]


def test_an_import_never_replaces_a_storm(drill):
    with pytest.raises(InputError, match="already a storm"):
        drill.store.import_(drill.store.export("storm"))


@pytest.fixture(params=["database", "export"])
def stored(request, tmp_path):
    """Opens the files of one format. They hold its every kind of event, and must never change."""

    def opened(version):
        if request.param == "database":
            with closing(sqlite3.connect(tmp_path / "old.sqlite")) as connection:
                connection.executescript((FORMATS / f"{version}.sql").read_text("utf-8"))
        store = Store(tmp_path / "old.sqlite", lambda: datetime(2026, 12, 20, 8, 40, tzinfo=UTC))
        if request.param == "export":
            store.import_((FORMATS / f"{version}.storm.json").read_bytes())
        return store

    return opened


def test_what_format_1_stored_still_opens_whole(stored):
    store = stored(1)
    outlook = Outlook(store.storm("storm"))
    assert len({type(entry.event) for entry in store.journal("storm").entries}) == 19
    assert {
        crew: [(j.fault_id, j.start, j.finish) for j in jobs]
        for crew, jobs in outlook.plan.jobs.items()
    } == {
        "K1": [("a", 15, 135)],
        "K2": [("c", 10, 20)],
        "K3": [("e", 20, 60), ("b", 60, 110)],
    }
    assert (outlook.storm.now, outlook.storm.settings.interval) == (20, 60)
    assert (outlook.storm.faults["b"].priority, list(outlook.plan.unassigned)) == (1, ["f"])


def test_a_storm_of_format_1_goes_on_and_is_then_closed_to_older_releases(stored):
    store = stored(1)
    Desk(store, "storm", "Ann").record(FaultCancelled("b"))
    assert not Outlook(Store(store.database.path).storm("storm")).plan.unassigned
    with closing(sqlite3.connect(store.database.path)) as connection:
        assert connection.execute("PRAGMA user_version").fetchone() == (3,)


def test_what_format_2_stored_still_opens_whole(stored):
    outlook = Outlook(stored(2).storm("storm"))
    # K1 had worked 30 minutes on a, of 100 that became 150, and taking it up again costs 15.
    assert {
        crew: [(j.fault_id, j.start, j.finish) for j in jobs]
        for crew, jobs in outlook.plan.jobs.items()
        if jobs
    } == {"K1": [("c", 40, 70), ("a", 70, 205)], "K2": [("b", 50, 125)], "K3": [("d", 40, 75)]}
    assert [(etr.minute, etr.late) for etr in outlook.storm.first_etrs.values()] == [
        (0, 250),
        (40, 300),
    ]
    storm, d = outlook.storm, outlook.storm.faults["d"]
    assert (storm.settings.automatic, storm.settings.explicit) == (False, True)
    assert (d.customers, d.town, d.details) == (7, "Duncan", {"Pole": "18"})
    assert (list(outlook.closed), list(outlook.problem.attended)) == (["e", "f"], ["g"])
    assert storm.crews["K3"].crew.district.values == ("Duncan",)
    assert (storm.edition.digest, storm.reading.columns) == ("third", {"town": "City"})


def test_what_format_3_stored_still_opens_whole(stored):
    outlook = Outlook(stored(3).storm("storm"))
    assert {t.id: outlook.status(t.id) for t in outlook.storm.tickets} == {
        "a": "working",
        "b": "planned",
        "c": "merged",
        "d": "merged",
        "e": "cancelled",
        "f": "unassigned",
        "g": "working",
        "g-safe": "done",
        "h": "unassigned",
        "h-tree": "planned",
    }
    crew = outlook.storm.crews["K2"]
    assert (crew.crew.leaves_minute, crew.heard.acknowledged, crew.fix.lat) == (900, 40, 35.015)
    a, b = (outlook.storm.tickets[fault_id] for fault_id in "ab")
    assert (a.feed_id, a.recounts, b.remarks[-1].text) == ("a2", ((40, 10),), "Reopened fault b")
    # a has grown by the 10 of c, d waits for b, and f is out a second time.
    assert outlook.totals[:2] == (20 + 10 + 10 + 3, 20 + 10 + 10 + 10 + 3)
    assert outlook.storm.published == ((("", ""), 600, 40), (("town", "Duncan"), 300, 40))


def test_a_network_that_format_3_stored_still_opens_whole(store):
    storm = store.import_((FORMATS / "3-network.storm.json").read_bytes())
    assert {id_: (f.customers, f.upstream) for id_, f in storm.faults.items()} == {
        "main": (100, None),
        "x": (4000, "main"),
    }


def test_an_undo_is_worked_out_with_the_database_unlocked(drill, monkeypatch):
    drill.record(EstimateRevised("a", 7), EstimateRevised("b", 8))
    apply, interrupted = EstimateRevised.apply, []

    def with_a_colleague(event, storm):
        if not interrupted:
            interrupted.append(True)
            Store().record("storm", EstimateRevised("c", 9), "Bo")
        apply(event, storm)

    drill.store.journal("storm")
    monkeypatch.setattr(EstimateRevised, "apply", with_a_colleague)
    drill.record(Undone(3))
    assert [fault.repair_minutes for fault in Store().storm("storm").faults.values()] == [
        100,
        8,
        9,
        20,
    ]


def test_every_kind_of_event_is_in_the_files_of_some_format():
    kept = "".join(path.read_text("utf-8") for path in FORMATS.glob("*.json"))
    kinds = {kind.__struct_config__.tag for kind in get_args(AnyEvent | RetiredEvent)}
    assert kinds == set(re.findall(r'"kind": ?"(\w+)"', kept))


@pytest.mark.parametrize("stored", ["database"], indirect=True)
def test_what_format_2_kept_beside_the_log_still_opens(stored, monkeypatch):
    monkeypatch.setenv("CREWSCHED_CREW_LINKS", "https://storms.example.com")
    planner = Planner(store := stored(2), "storm")
    assert (list(planner.proposal.routes), planner.declined_pulls) == (["K2"], {("K2", "a")})
    assert link_with(store, "link-of-K3").crew_id == "K3"
    assert feed_status(store, "storm").cursor == {"ETag": "1"}
    assert [f.customers for f in held_export(store, "storm").faults.faults] == [4]


def test_a_checkpoint_spares_folding_only_for_the_code_that_made_it(drill, monkeypatch):
    monkeypatch.setattr(checkpoints, "EVERY", 4)
    drill.record(*(EstimateRevised("a", minutes) for minutes in (7, 8, 9)))
    applied, apply = [], EstimateRevised.apply
    monkeypatch.setattr(
        EstimateRevised, "apply", lambda e, s: (applied.append(e.minutes), apply(e, s))
    )
    assert (Store().storm("storm").faults["a"].repair_minutes, applied) == (9, [9])
    monkeypatch.setattr(checkpoints, "_code", lambda: b"another release")
    assert (Store().storm("storm").faults["a"].repair_minutes, applied) == (9, [9, 7, 8, 9])


def test_in_an_entry_of_format_1_several_skills_are_still_the_name_of_one(drill):
    both = Crew("K1", "C", skills=("bucket", "digger"))
    drill.record(CrewsEdited((both,)), FaultEdited("b", {"needs": "bucket|digger"}))
    file = json.loads(drill.store.export("storm"))
    for entry in file["entries"]:
        del entry["format"]
    old = drill.store.import_(json.dumps(file | {"version": 1}).encode(), "old")
    assert (drill.outlook.storm.crew_of["b"], "b" in old.crew_of) == ("K1", False)


def test_no_crew_is_left_with_a_stop_that_it_has_no_way_to(store):
    scenario = by_hand([fault("bridge", 5), fault("beyond", 5)])
    scenario.travel.tables[0].minutes[0, 2] = NO_WAY
    store.start("s", scenario, Settings(), "Ann", PlanAccepted({"K1": ("bridge", "beyond")}, ""))
    with pytest.raises(InputError, match="no way"):
        store.record("s", FaultMoved("beyond", "K1", 0), "Ann")
    outlook = Outlook(Desk(store, "s", "Ann").record(FaultCancelled("bridge")))
    assert (outlook.routes, list(outlook.plan.unassigned)) == ({"K1": ()}, ["beyond"])
