import os
from datetime import UTC, datetime, timedelta

import pytest

from crewsched.cli import main
from crewsched.storm.events import PlanAccepted
from crewsched.storm.log.store import Store
from crewsched.storm.outlook import Outlook
from crewsched.storm.state import Settings
from tests.builders import by_hand, fault


def pytest_make_parametrize_id(val, argname):
    """Workers must collect the same ids, and a gzip or zip file holds the time it was made."""
    return argname if isinstance(val, bytes) else None


@pytest.fixture(autouse=True)
def private_database(tmp_path, monkeypatch):
    """No test may touch the user's own storms or settings."""
    for name in [name for name in os.environ if name.startswith("CREWSCHED_")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("CREWSCHED_DB", str(tmp_path / "storms.sqlite"))


@pytest.fixture
def few_futures(monkeypatch):
    """For tests that make hundreds of forecasts, and do not judge their ranges."""
    monkeypatch.setattr("crewsched.forecast.futures._MOST_FUTURES", 10)


class WallClock:
    def __init__(self):
        self.now = datetime(2026, 3, 8, 5, 0, tzinfo=UTC)

    def __call__(self):
        return self.now

    def pass_minutes(self, minutes):
        self.now += timedelta(minutes=minutes)


@pytest.fixture
def wall_clock():
    return WallClock()


@pytest.fixture
def store(private_database, wall_clock):
    return Store(now=wall_clock)


@pytest.fixture
def crewsched(capsys):
    """Runs a command, and returns its exit code, output and error output."""

    def run(*arguments):
        try:
            code = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            code = stop.code
        return code, *capsys.readouterr()

    return run


class Room:
    """Every drive takes 10 minutes. K1 does a (100) then b (50), and K2 c (30) then d (20)."""

    def __init__(self, store, live):
        self.store = store
        faults = [fault("a", 100), fault("b", 50), fault("c", 30), fault("d", 20)]
        plan = PlanAccepted({"K1": ("a", "b"), "K2": ("c", "d")}, "heuristic")
        store.start("storm", by_hand(faults, crews=2), Settings(), "Ann", plan, live=live)

    def record(self, *events, author="Ann", **options):
        for event in events:
            self.store.record("storm", event, author, **options)

    @property
    def outlook(self):
        return Outlook(self.store.storm("storm"))

    def job(self, fault_id):
        outlook = self.outlook
        job = outlook.plan.job_of[fault_id]
        return outlook.status(fault_id), job.crew_id, job.depart, job.start, job.finish


@pytest.fixture
def drill(store):
    return Room(store, live=False)


@pytest.fixture
def live(store):
    return Room(store, live=True)
