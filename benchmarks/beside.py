"""The dashboard's everyday steps, as ratios to those of another installation, tried by turns.

Its argument is the other installation's `crewsched` command.
"""

import os
import subprocess
import sys
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import pandas as pd
from playwright.sync_api import Browser, Page

from benchmarks import dashboard as steps
from crewsched import Scenario
from crewsched.samples.synthetic import synthetic_storm
from tests.machine import free_port
from tests.ui import harness
from tests.ui.harness import Dashboard

_TRIES = 9
_SIZES = {"56 faults": (56, 17), "2,000 faults": (2_000, 200)}
_REPLAY_PATIENCE_MS = 900_000


def write(scenario: Scenario, folder: Path) -> None:
    faults = [(f.fault_id, f.lat, f.lon, f.repair_minutes, f.customers) for f in scenario.faults]
    tables = {
        "faults": (faults, "fault_id lat lon repair_minutes customers"),
        "centers": ([(c.center_id, c.lat, c.lon) for c in scenario.centers], "center_id lat lon"),
        "crews": ([(c.crew_id, c.center_id) for c in scenario.crews], "crew_id center_id"),
        "actuals": (list(scenario.actuals.items()), "fault_id actual_minutes"),
    }
    folder.mkdir()
    for name, (rows, columns) in tables.items():
        pd.DataFrame(rows, columns=columns.split()).to_csv(folder / f"{name}.csv", index=False)


def by_turns(what: str, measure: Callable[..., float], sides: Sequence[object]) -> None:
    tries = [[measure(side, number) for side in sides] for number in range(_TRIES)]
    ours, theirs = map(median, zip(*tries, strict=True))
    print(f"{what:<34}{ours:6.2f} s, against {theirs:.2f}: {ours / theirs:.2f} times", flush=True)


def searching(page: Page, number: int) -> float:
    narrowed = steps.has(".faults .count", " of ")
    page.get_by_label("Search the faults").click()
    seconds = steps.until(page, partial(page.keyboard.insert_text, f"K{number + 1}"), narrowed)
    steps.until(page, harness.button(page, "Clear filters").click, f"!{narrowed}")
    return seconds


def compare(browser: Browser, servers: Sequence[Dashboard], name: str) -> None:
    pages = [steps.opened(browser, server.url(storm=name)) for server in servers]
    for page in pages:
        bar = page.locator('.lane:has([data-crew="K1"]) .bar[data-fault]').first
        page.edited = bar.get_attribute("data-fault")
    by_turns(f"{name}: an edit", lambda page, n: steps.edit(page, page.edited, 301 + n), pages)
    by_turns(f"{name}: a filter", searching, pages)
    for page in pages:
        page.context.close()
    urls = [server.url(storm=name) for server in servers]
    by_turns(f"{name}: first picture", lambda url, _: steps.first_picture(browser, url), urls)
    urls = [server.url("replay", storm=name, replayed=f"Your storm: {name}") for server in servers]
    pages = [steps.replayed(browser, url, _REPLAY_PATIENCE_MS) for url in urls]
    by_turns(f"{name}: a replay's step", steps.replay_step, pages)
    for page in pages:
        page.context.close()


def main(scratch: Path, other: str) -> None:
    for name, (faults, crews) in _SIZES.items():
        storm = synthetic_storm(faults=faults, crews=crews, centers=5, seed=5, median_repair=400)
        write(storm, scratch / name)
    with ExitStack() as stack:
        servers = []
        for side, command in enumerate(([sys.executable, "-m", "crewsched"], [other])):
            (folder := scratch / str(side)).mkdir()
            env = os.environ | {"CREWSCHED_DB": str(folder / "storms.sqlite")}
            for name in _SIZES:
                start = [*command, "storm", "start", name, scratch / name, "--iterations", "500"]
                subprocess.run(start, env=env, check=True, capture_output=True)
            serve = [*command, "dashboard", "--no-browser", "--port", port := free_port()]
            servers.append(stack.enter_context(harness.dashboard_in(folder, port, serve)))
        browser = stack.enter_context(harness.chromium())
        for name in _SIZES:
            compare(browser, servers, name)


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        main(Path(scratch), sys.argv[1])
