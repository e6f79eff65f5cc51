"""A large live storm with every rule: an adjustment, mutual aid, and an edit under open phones."""

import gc
import multiprocessing
import os
import random
import re
import time
from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from itertools import cycle
from multiprocessing.synchronize import Event
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import requests

from benchmarks.common import report, seconds_for
from benchmarks.dashboard import edit, opened
from crewsched import Crew, Scenario
from crewsched.model import Objective
from crewsched.room import crew_links
from crewsched.samples.synthetic import synthetic_storm
from crewsched.solvers import Options
from crewsched.solvers.search.warmup import warm_up
from crewsched.storm.desk import Desk
from crewsched.storm.events import Finished, after
from crewsched.storm.events.bulk_crews import adding
from crewsched.storm.log.store import Store
from crewsched.storm.outlook import Outlook
from crewsched.storm.planning.adjustments import DEFAULT_EFFORT, adjustment
from crewsched.storm.planning.proposals import Review, propose
from crewsched.storm.state import Settings, Storm
from tests.builders import big_storm
from tests.machine import free_port
from tests.ui import harness

_POLL_SECONDS, _MINUTES_IN, _EDITS = 6, 45, 30


def with_every_rule(faults: int, crews: int) -> Scenario:
    """A tenth of the faults are later stages, and 3% have deadlines. A fifth of the crews leave."""
    rng = random.Random(3)
    storm = synthetic_storm(faults=faults, crews=crews, centers=10, seed=3, rules=True)
    changed = list(storm.faults)
    for index in range(1, faults, 10):
        first = changed[index - 1]
        changed[index] = replace(changed[index], after=first.fault_id, lat=first.lat, lon=first.lon)
    for index in range(5, faults, 33):
        changed[index] = replace(changed[index], due_minute=rng.randint(200, 900))
    visitors = (
        replace(crew, leaves_minute=rng.randint(900, 1500), lat=35.0, lon=-81.0)
        for crew in storm.crews[::5]
    )
    staying = (crew for index, crew in enumerate(storm.crews) if index % 5)
    return replace(storm, faults=tuple(changed), crews=(*staying, *visitors))


def under_way(path: Path, name: str, scenario: Scenario, objective: Objective) -> Desk:
    settings, then = Settings(objective=objective), datetime.now(UTC)
    outlook = Outlook(Storm.of(scenario, settings))
    plan = Review(propose(outlook, "search", Options(5)), outlook).accepted()
    earlier = Store(path, lambda: then - timedelta(minutes=_MINUTES_IN))
    Desk(earlier, name, "benchmark").start(scenario, settings, plan, live=True)
    return Desk(Store(path, lambda: then), name, "benchmark")


def adjusting(desk: Desk) -> None:
    storm = desk.outlook().storm
    at_work = [s.current for s in storm.crews.values() if s.current and s.current.start < storm.now]
    outlooks = [Outlook(after(storm, Finished(job.fault_id))) for job in at_work[:15]]
    seconds = [seconds_for(lambda o=o: adjustment(o, DEFAULT_EFFORT)) for o in outlooks]
    report(f"{desk.name}: an adjustment, median", median(seconds))
    report(f"{desk.name}: an adjustment, worst", max(seconds))


def mutual_aid(desk: Desk) -> None:
    crews = [
        Crew(f"M{n}", "C1", skills=("bucket",), available_minute=_MINUTES_IN) for n in range(25)
    ]
    report(f"{desk.name}: adding 25 crews", seconds_for(lambda: desk.record(adding(crews, None))))
    outlook = desk.outlook()
    fresh = Review(propose(outlook, "search", Options(5), afresh=True), outlook).plan
    lost = outlook.plan.customer_minutes / fresh.customer_minutes
    report(f"{desk.name}: then, customer-minutes ÷ a fresh plan's", lost, "")
    report(f"{desk.name}: the finish ÷ its", outlook.plan.makespan / fresh.makespan, "")


def keep_polling(links: Sequence[str], are_open: Event) -> None:
    """As the phones' script does, each on the move."""
    os.nice(10)  # they would be other computers
    versions, session, rng = dict.fromkeys(links, "none"), requests.Session(), random.Random(0)
    session.trust_env = False
    for link in cycle(links):
        are_open.wait()
        began, lat, lon = time.monotonic(), rng.uniform(35.1, 35.3), rng.uniform(-80.9, -80.7)
        poll = {"version": versions[link], "seen": 1, "lat": lat, "lon": lon, "metres": 10}
        if fresh := re.search(r'data-version="(\w+)"', session.post(link, poll).text):
            versions[link] = fresh[1]
        time.sleep(max(0, began + _POLL_SECONDS / len(links) - time.monotonic()))


def editing(folder: Path, desk: Desk) -> None:
    """By turns with the phones and without, as the machine's speed drifts."""
    address = os.environ["CREWSCHED_CREW_LINKS"] = f"http://localhost:{(port := free_port())}"
    outlook, seconds = desk.outlook(), {False: list[float](), True: list[float]()}
    links = list(crew_links.addresses(desk.store, desk.name, outlook.storm.crews).values())
    fault_id = next(iter(outlook.plan.jobs.values()))[0].fault_id
    variables = {"CREWSCHED_CREW_LINKS": address, "CREWSCHED_KEY": harness.KEY}
    with harness.dashboard_in(folder, port, **variables) as server, harness.chromium() as browser:
        page, are_open = opened(browser, server.url(storm=desk.name)), multiprocessing.Event()
        phones = multiprocessing.Process(target=keep_polling, args=[links, are_open], daemon=True)
        phones.start()
        are_open.set()
        page.wait_for_timeout(4000 * _POLL_SECONDS)  # until each has its order
        for number, with_phones in enumerate([True, False] * _EDITS):
            (are_open.set if with_phones else are_open.clear)()
            seconds[with_phones].append(edit(page, fault_id, 300 + number))
        phones.terminate()
    report("An edit, with no phones", alone := median(seconds[False]))
    report(f"The same with {len(links)} open phones ÷ that", median(seconds[True]) / alone, "")


def main(folder: Path) -> None:
    warm_up()
    gc.set_threshold(50_000, 20, 20)  # as the server does
    path, large = folder / "storms.sqlite", with_every_rule(2000, 200)
    adjusting(under_way(path, "2,000 faults, no rules", big_storm(), "customers"))
    for objective in ("makespan", "customers"):
        adjusting(desk := under_way(path, f"2,000 faults, {objective}", large, objective))
        mutual_aid(
            under_way(
                folder / "aid.sqlite", f"500, {objective}", with_every_rule(500, 40), objective
            )
        )
    editing(folder, desk)


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        main(Path(scratch))
