import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from crewsched.room import crew_links
from crewsched.storm.events import EstimateRevised
from crewsched.storm.log.store import Store
from crewsched.storm.state import Settings
from tests.builders import by_hand, fault
from tests.storm.test_store import FORMATS, writer


@pytest.fixture
def copy(drill, crewsched, tmp_path):
    """A backup of the drill, after which its first estimate is revised."""
    path = tmp_path / "backup.sqlite"
    assert crewsched("backup", path)[0] == 0
    drill.record(EstimateRevised("a", 5))
    return path


def revision(path=None):
    return Store(path).storm("storm").revision


def kept(database):
    [path] = database.parent.glob("storms-replaced-*.sqlite")
    return path


def torn(database, path):
    """The database and its journal, as a crash in the middle of a write leaves them."""
    with closing(sqlite3.connect(database, isolation_level=None)) as connection:
        connection.execute("PRAGMA cache_size = 1")
        connection.execute("BEGIN")
        for number in range(100, 160):
            connection.execute("INSERT INTO entries VALUES ('storm', ?, ?)", [number, "x" * 5000])
        for suffix in ("", "-journal"):
            shutil.copyfile(f"{database}{suffix}", f"{path}{suffix}")


def test_backups_are_whole_while_somebody_writes(drill, crewsched, tmp_path):
    with writer("busy", 10**6) as process:
        try:
            for _ in range(4):
                acknowledged = 3 + int(process.stdout.readline())
                assert crewsched("backup", path := tmp_path / "backup.sqlite")[0] == 0
                assert revision(path) >= acknowledged
        finally:
            process.kill()


@pytest.mark.parametrize("other", ["missing", "empty", "fresh", "damaged"])
def test_a_good_backup_is_never_replaced_by_a_worse(copy, crewsched, monkeypatch, tmp_path, other):
    good = copy.read_bytes()
    monkeypatch.setenv("CREWSCHED_DB", str(database := tmp_path / "other.sqlite"))
    if other == "empty":
        Store()
    elif other == "fresh":
        Store().start("storm", by_hand([fault("z", 1)]), Settings(), "Bo")
    elif other == "damaged":
        database.write_bytes(good.replace(b"plan_accepted", b"plan_excepted"))
    assert crewsched("backup", copy)[0] == 2
    assert (copy.read_bytes(), database.exists()) == (good, other != "missing")
    assert not list(tmp_path.glob(".crewsched-*"))


def test_a_backup_replaces_neither_the_database_nor_another_file(drill, crewsched, tmp_path):
    (notes := tmp_path / "notes.txt").write_text("Call the hospital")
    for target in (drill.store.database.path, notes, tmp_path, tmp_path / "no" / "folder"):
        assert crewsched("backup", target)[0] == 2
    assert (notes.read_text(), revision()) == ("Call the hospital", 2)


def test_a_running_server_follows_a_restore_and_what_it_replaced_is_kept(drill, copy, crewsched):
    assert drill.job("a")[-1] == 15
    assert crewsched("restore", copy)[0] == 0
    assert drill.job("a")[-1] == 110
    drill.record(EstimateRevised("a", 7))
    assert (
        revision(),
        Store(kept(drill.store.database.path)).storm("storm").faults["a"].repair_minutes,
    ) == (3, 5)


@pytest.mark.parametrize("state", ["torn", "journal alone", "rubbish"])
def test_a_restore_copes_with_what_a_crash_left(drill, copy, crewsched, tmp_path, state):
    database = drill.store.database.path
    torn(database, crashed := tmp_path / "crashed")
    Path(f"{crashed}-journal").replace(f"{database}-journal")
    crashed.replace(database)
    if state != "torn":
        database.unlink() if state == "journal alone" else database.write_bytes(b"rubbish" * 900)
    assert crewsched("restore", copy)[0] == 0
    assert revision() == 2
    if state == "torn":
        assert revision(kept(database)) == 3


def test_a_plain_copy_from_the_middle_of_a_write_is_restored_with_its_journal(
    drill, crewsched, tmp_path
):
    torn(drill.store.database.path, crashed := tmp_path / "crashed")
    drill.record(EstimateRevised("a", 5))
    assert (crewsched("restore", crashed)[0], revision()) == (0, 2)


@pytest.mark.parametrize(
    "spoil", [lambda good: b"", lambda good: good[:5000], lambda good: b"text"]
)
def test_a_bad_backup_restores_nothing(copy, crewsched, spoil):
    copy.write_bytes(spoil(copy.read_bytes()))
    assert (crewsched("restore", copy)[0], revision()) == (2, 3)


def test_a_backup_upgrades_nothing(crewsched, tmp_path):
    with closing(sqlite3.connect(database := tmp_path / "storms.sqlite")) as connection:
        connection.executescript((FORMATS / "1.sql").read_text("utf-8"))
    copy = tmp_path / "before the upgrade.sqlite"
    assert crewsched("backup", copy)[0] == 0
    for path in (database, copy):
        with closing(sqlite3.connect(path)) as connection:
            assert connection.execute("PRAGMA user_version").fetchone() == (1,)


@pytest.mark.parametrize("mode", [0o600, 0o640])
def test_copies_are_as_private_as_the_database(drill, crewsched, tmp_path, mode):
    (database := drill.store.database.path).chmod(mode)
    assert crewsched("backup", path := tmp_path / "backup.sqlite")[0] == 0
    assert crewsched("restore", path)[0] == 0
    assert {each.stat().st_mode & 0o777 for each in (path, database, kept(database))} == {mode}


def test_a_restore_revives_no_revoked_link(drill, crewsched, tmp_path, monkeypatch):
    monkeypatch.setenv("CREWSCHED_CREW_LINKS", "https://storms.example.com")
    links = crew_links.addresses(drill.store, "storm", ["lost", "kept"])
    assert crewsched("backup", path := tmp_path / "backup.sqlite")[0] == 0
    crew_links.revoke(drill.store, "storm", ["lost"])
    assert crewsched("restore", path)[0] == 0
    opened = [crew_links.link_with(Store(), link.rpartition("/")[2]) for link in links.values()]
    assert [link and link.crew_id for link in opened] == [None, "kept"]
