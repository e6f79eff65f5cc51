"""How quickly a large storm takes in an export, and opens after days of them."""

import csv
import io
import random
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from itertools import count, islice
from pathlib import Path
from sqlite3 import Connection
from statistics import median
from tempfile import TemporaryDirectory
from unittest.mock import patch

from benchmarks.common import report, seconds_for
from crewsched.files.options import ReadOptions
from crewsched.files.source import Source
from crewsched.samples.synthetic import synthetic_storm
from crewsched.storm.desk import Desk
from crewsched.storm.events import FaultEdited, Undone
from crewsched.storm.feed.checks import Export
from crewsched.storm.feed.intake import read_export, update
from crewsched.storm.log.store import Store
from crewsched.storm.outlook import Outlook
from crewsched.storm.planning.proposals import first_plan
from crewsched.storm.state import Settings, Storm
from crewsched.storm.state.origin import Edition

_FAULTS, _UPDATES, _TIMED = 2_000, 24 * 12, 12
# In each update: about twice a real feed's, at its peak of 864 faults.
_TURNOVER, _RECOUNTS = 20, 30


def exports(rng: random.Random) -> Iterator[Source]:
    def row(number: int) -> list[object]:
        place = [round(35 + rng.random(), 4), round(-81 + rng.random(), 4)]
        return [
            f"T{number}",
            *place,
            rng.randint(1, 300),
            f"Town {number % 40}",
            "Wind",
            "Assigned",
        ]

    rows = map(row, count())
    listed = [next(rows) for _ in range(_FAULTS)]
    while True:
        text = io.StringIO()
        header = ["id", "lat", "lon", "customers", "town", "cause", "crew status"]
        csv.writer(text).writerows([header, *listed])
        yield Source("export.csv", text.getvalue().encode())
        for index in rng.sample(range(_FAULTS), _TURNOVER):
            listed[index] = next(rows)
        for recounted in rng.sample(listed, _RECOUNTS):
            recounted[3] = rng.randint(1, 300)


def _undoing(desk: Desk) -> None:
    """An edit from further back than any state that is kept, so that the log is folded again."""
    first, *others = islice(desk.outlook().problem.open_faults, 26)
    number = desk.record(FaultEdited(first.fault_id, {"notes": "To undo"})).revision
    for fault in others:
        desk.record(FaultEdited(fault.fault_id, {"notes": "Later"}))
    database, writing, held = desk.store.database, desk.store.database.writing, []

    @contextmanager
    def timed() -> Iterator[Connection]:
        began = time.perf_counter()
        with writing() as connection:
            yield connection
        held.append(time.perf_counter() - began)

    with patch.object(database, "writing", timed):
        report("Undoing a change 25 back", seconds_for(lambda: desk.record(Undone(number))))
    report("For which the write lock is held", max(held))


def main(folder: Path) -> None:
    now = datetime.now(UTC)
    store, feed = Store(folder / "feed.sqlite", lambda: now), exports(random.Random(1))
    desk, options = Desk(store, "s", "feed"), ReadOptions(default_repair=120)
    scenario = synthetic_storm(faults=10, crews=200, centers=10, seed=1, radius_degrees=0.5)
    settings = Settings(objective="customers")

    def read(source: Source, storm: Storm) -> Export:
        return read_export(storm, source, Edition.of(source), options)

    scenario = replace(
        scenario, actuals={}, faults=read(next(feed), Storm.of(scenario, settings)).faults.faults
    )
    desk.start(scenario, settings, first_plan(Outlook(Storm.of(scenario, settings))), live=True)
    seconds = []
    for _ in range(1 + _TIMED):  # the first loads the search
        now += timedelta(minutes=5)
        source = next(feed)
        seconds.append(seconds_for(lambda s=source: update(desk, read(s, store.storm("s")))))
    report("An export of 2,000 faults is read, merged and planned for", median(seconds[1:]))
    report("The slowest", max(seconds[1:]))
    for _ in range(_UPDATES - len(seconds)):
        now += timedelta(minutes=5)
        update(desk, read(next(feed), store.storm("s")))
    report(
        f"After {_UPDATES:,} updates, the database",
        store.database.path.stat().st_size / 1e6,
        unit="MB",
    )
    _undoing(desk)
    report(
        "Opening it",
        seconds_for(lambda: Outlook(Store(store.database.path, store.now).storm("s")).plan),
    )


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        main(Path(scratch))
