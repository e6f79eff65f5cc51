"""How quick the dashboard is in real Chromium. Each figure is the median of a few tries."""

import sys
from collections.abc import Callable
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from playwright.sync_api import Browser, Page

from benchmarks.common import report, scenario_named, seconds_for
from crewsched.model import duration_label
from tests.machine import free_port, serving
from tests.ui import harness
from tests.ui.harness import Dashboard, button, estimate, new_page, settle

_TRIES = 5
_TARGETS = {"april-2011": 0.5, "synthetic-847": 1.5, "huge": None}


def typical(measure: Callable[[int], float]) -> float:
    return median(map(measure, range(_TRIES)))


def until_drawn(page: Page, key: str, selector: str) -> None:
    chart = f"[...document.querySelectorAll('.st-key-{key} *')].find(node => node.shadowRoot)"
    page.wait_for_function(f"{chart}?.shadowRoot.querySelector('{selector}')", polling="raf")


def show(page: Page, url: str) -> Page:
    page.goto(url, wait_until="commit")
    until_drawn(page, "gantt", ".bar")
    return page


def opened(browser: Browser, url: str) -> Page:
    harness.the_map(page := show(new_page(browser, None, watched=False), url)).locator(
        ".legend"
    ).wait_for()
    return page


def first_picture(browser: Browser, url: str) -> tuple[float, float]:
    """With an empty browser cache: until the Gantt is drawn, and until the map is too."""
    page = new_page(browser, None, watched=False)
    gantt = seconds_for(lambda: show(page, url))
    rest = seconds_for(harness.the_map(page).locator(".legend").wait_for)
    page.context.close()
    return gantt, gantt + rest


def bare_streamlit(browser: Browser, folder: Path) -> float:
    """The same for an app that writes one word, which is the least that any page can take."""
    (script := folder / "bare.py").write_text("import streamlit as st\nst.write('Ready')")
    port = free_port()
    flags = ("--server.address=127.0.0.1", f"--server.port={port}", "--server.headless=true")
    command = [
        sys.executable,
        "-m",
        "streamlit",
        "run",
        script,
        *flags,
        "--browser.gatherUsageStats=false",
    ]

    def load(_: int) -> float:
        page = new_page(browser, None, watched=False)
        seconds = seconds_for(lambda: page.goto(f"http://localhost:{port}", wait_until="commit"))
        seconds += seconds_for(
            lambda: page.wait_for_function("document.querySelector('p')?.innerText == 'Ready'")
        )
        page.context.close()
        return seconds

    with serving(command, port, folder / "bare.log"):
        return typical(load)


def edit(page: Page, fault_id: str, minutes: int, watcher: Page | None = None) -> float:
    """From Enter until the Gantt, or else the `watcher`'s, shows the new estimate."""
    estimate(page, fault_id).fill(str(minutes))
    settle(page)
    bar = f'[title^="Fault {fault_id},"][title*="Repair {duration_label(minutes)},"]'
    return seconds_for(
        lambda: (page.keyboard.press("Enter"), until_drawn(watcher or page, "gantt", bar))
    )


def early_fault(dashboard: Dashboard, name: str) -> str:
    """One that is on the first page of both the table and the Gantt."""
    outlook = dashboard.outlook(name)
    crews = list(outlook.storm.crews)[:20]
    jobs = (outlook.plan.job_of[fault_id] for fault_id in list(outlook.storm.faults)[:60])
    return min((job for job in jobs if job.crew_id in crews), key=lambda job: job.start).fault_id


def storm_of_size(browser: Browser, dashboard: Dashboard, name: str, bare: float) -> None:
    dashboard.start(name, scenario_named(name))
    url, fault_id = dashboard.url(storm=name), early_fault(dashboard, name)
    page = opened(browser, url)
    report(
        f"{name}: an edit is visible",
        typical(lambda n: edit(page, fault_id, 301 + n)),
        _TARGETS[name],
    )
    other = opened(browser, url)
    slowest = max(edit(page, fault_id, 311 + n, other) for n in range(_TRIES))
    report(f"{name}: another dispatcher sees it, at worst", slowest, 5)
    other.context.close()
    page.context.close()
    gantt, both = map(
        median, zip(*(first_picture(browser, url) for _ in range(_TRIES)), strict=True)
    )
    report(f"{name}: first picture, the Gantt", gantt, _TARGETS[name] and 3)
    report(f"{name}: the map too", both)
    report(f"{name}: the map too, over a bare Streamlit app", both / bare, unit="times")


def replay_steps(browser: Browser, dashboard: Dashboard) -> None:
    page = new_page(browser, dashboard.url("replay"), watched=False)
    for procedure in ("Our search", "The thesis"):
        page.locator(".figure", has_text=procedure).get_by_text("Ends").wait_for()

    def step(number: int) -> float:
        settle(page)
        drawn = f"document.body.innerText.includes('Status at t = {120 * (number + 1)},')"
        step_button = button(page, "Step").element_handle()
        painted = "new Promise(done => requestAnimationFrame(() => setTimeout(done)))"
        return seconds_for(
            lambda: (
                step_button.dispatch_event("click"),
                page.wait_for_function(drawn),
                page.evaluate(painted),
            )
        )

    report("Replay: a step is drawn", typical(step), 1)
    page.context.close()


def ten_dashboards(browser: Browser, dashboard: Dashboard) -> None:
    """The ten browser pages share the two cores with the server and the search."""
    url, fault_id = dashboard.url(storm="april-2011"), early_fault(dashboard, "april-2011")
    editor, *_, solver = (opened(browser, url) for _ in range(10))
    button(solver, "Settings").click()
    solver.get_by_role("spinbutton", name="Seconds for each").fill("600")
    solver.keyboard.press("Enter")
    settle(solver)
    solver.keyboard.press("Escape")
    button(solver, "Re-plan").click()
    editor.get_by_text("of 600 s").wait_for()
    report(
        "Ten dashboards while one solves: an edit is visible",
        typical(lambda n: edit(editor, fault_id, 401 + n)),
    )


if __name__ == "__main__":
    with (
        TemporaryDirectory() as folder,
        harness.dashboard_in(Path(folder)) as server,
        harness.chromium() as chromium,
    ):
        report(
            "A bare Streamlit app: first picture", least := bare_streamlit(chromium, Path(folder))
        )
        for size in _TARGETS:
            storm_of_size(chromium, server, size, least)
        replay_steps(chromium, server)
        ten_dashboards(chromium, server)
