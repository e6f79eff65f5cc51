import os
from datetime import UTC, datetime, timedelta

import pytest

from crewsched.cli import main
from crewsched.storm.store import Store


@pytest.fixture(autouse=True)
def private_database(tmp_path, monkeypatch):
    """No test may touch the user's own storms or settings."""
    for name in [name for name in os.environ if name.startswith("CREWSCHED_")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("CREWSCHED_DB", str(tmp_path / "storms.sqlite"))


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
