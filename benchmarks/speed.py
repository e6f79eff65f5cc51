"""How quick the solvers, the store and the readers are, and plans under every rule."""

import json
import subprocess
import sys
import warnings
from collections.abc import Callable
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.common import report, seconds_for
from crewsched import InputWarning, load, solve
from crewsched.model import Problem, evaluate
from crewsched.solvers.arrays import Arrays
from crewsched.solvers.greedy import greedy_routes
from crewsched.storm.events import EstimateRevised
from crewsched.storm.log.codec import encode_export
from crewsched.storm.log.journal import Entry
from crewsched.storm.log.store import Store
from crewsched.storm.outlook import Outlook
from crewsched.storm.planning.proposals import first_plan
from crewsched.storm.state import Settings, Storm

_FEEDS: dict[str, Callable[[range], str]] = {
    "json": lambda numbers: json.dumps(
        [
            {"id": n, "town": "A", "points": [{"lat": f"35.{n}", "lon": -80.1, "customers": 2}] * 2}
            for n in numbers
        ]
    ),
    "xml": lambda numbers: "<all>{}</all>".format(
        "".join(
            f'<o id="{n}" lat="35.{n}" lon="-80.1"><customers>2</customers></o>' for n in numbers
        )
    ),
}


def thesis_problems() -> None:
    small, april = load("april-2011-small"), load("april-2011")
    for method in ("search", "exact2"):
        result = solve(small, method, time_limit=60)
        report(
            f"12 faults: {method} ends at {result.makespan}, proved: {result.proven_optimal}",
            result.seconds,
        )
    for how in ({"seed": 0}, {"seed": 1}, {"seed": 2}, {"whole_model": True}):
        result = solve(april, "exact2", time_limit=30, **how)
        report(
            f"56 faults: exact2, {how}: {result.makespan}, bound {result.lower_bound}",
            result.seconds,
        )
    command = [sys.executable, "-m", "crewsched", "plan", "april-2011", "--method", "heuristic"]
    report(
        "`plan april-2011 --method heuristic`, whole process",
        seconds_for(lambda: subprocess.run(command, check=True, capture_output=True)),
    )


def every_rule() -> None:
    storm = load("synthetic-847")
    arrays = Arrays.of(problem := Problem.from_scenario(storm))
    plans = {
        "greedy, for customers": evaluate(
            problem, arrays.named(greedy_routes(arrays, for_customers=True))
        ),
        "greedy, for the finish": evaluate(
            problem, arrays.named(greedy_routes(arrays, for_customers=False))
        ),
        "search, 3 s": solve(storm, time_limit=3).plan,
        "search, 10 s": solve(storm, time_limit=10).plan,
        "search for customers, 10 s": solve(storm, objective="customers", time_limit=10).plan,
    }
    urgent = [sum(fault.priority == level for fault in storm.faults) for level in (1, 2)]
    for name, plan in plans.items():
        means = [
            round(total / count) for total, count in zip(plan.urgent_sums, urgent, strict=True)
        ]
        print(
            f"synthetic-847, {name}: urgent faults back after {means} on average, "
            f"the last after {plan.urgent_restored}; finish {plan.makespan}, "
            f"{plan.customer_minutes:,} customer-minutes"
        )


def long_log(folder: Path) -> None:
    """A live storm with an edit every 12 seconds."""
    storm, store, now = load("synthetic-847"), Store(folder / "long.sqlite"), datetime.now(UTC)
    store.start(
        "start",
        storm,
        Settings(),
        "benchmark",
        first_plan(Outlook(Storm.of(storm, Settings()))),
        live=True,
    )
    entries = list(store.journal("start").entries)
    for number in range(3, 20_001):
        event = EstimateRevised(storm.faults[number % 847].fault_id, 30 + number % 200)
        entries.append(Entry(number, number // 5, "benchmark", now, event))
    store.import_(encode_export(entries), "long")
    report(
        "Opening a storm of 20,000 events",
        seconds_for(lambda: Outlook(Store(store.database.path).storm("long")).plan),
    )


def reading(folder: Path) -> None:
    (folder / "centers.csv").write_text("center_id,lat,lon,crews\nC,35,-80,1000\n")
    for count, padding in ((2_000, 0), (20_000, 0), (10_000, 5_000)):
        rows = (f"{n},35.{n},-80.{n},1h {n % 60}m,{'x' * padding}\n" for n in range(count))
        (path := folder / "faults.csv").write_text(
            "Ticket,Lat,Lon,Duration,Notes\n" + "".join(rows)
        )
        report(
            f"Reading {count:,} faults, {path.stat().st_size / 1e6:.1f} MB",
            seconds_for(lambda: load(folder)),
        )
    for kind, write in _FEEDS.items():
        seconds = []
        for count in (2_000, 20_000):
            (path := folder / f"feed.{kind}").write_text(write(range(count)))
            read = partial(load, path, centers=folder / "centers.csv", default_repair=90)
            seconds.append(seconds_for(read))
        report(f"Reading 2,000 faults, nested in {kind}", seconds[0])
        report("Ten times as many", seconds[1] / seconds[0], unit="times")


if __name__ == "__main__":
    warnings.simplefilter("ignore", InputWarning)
    thesis_problems()
    every_rule()
    with TemporaryDirectory() as scratch:
        long_log(Path(scratch))
        reading(Path(scratch))
