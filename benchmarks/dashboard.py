"""How quick the dashboard is in real Chromium. Each figure is the median of a few tries."""

import csv
import os
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from playwright.sync_api import Browser, Page

from benchmarks.common import report, seconds_for
from crewsched import Scenario, load
from crewsched.room import crew_links
from tests.builders import big_storm
from tests.machine import free_port, serving
from tests.ui import harness
from tests.ui.harness import Dashboard, button, estimate, new_page, settle, table

_TRIES = 5
_BIG = "2,000 faults"
_FEED_SECONDS = 30
_PAINTED = "new Promise(done => requestAnimationFrame(() => setTimeout(done)))"
_MAP_DRAWN = """(document.querySelector('.st-key-map iframe')?.contentDocument ?? document)
    .querySelector('.center-name')"""


def typical(measure: Callable[[int], float]) -> float:
    return median(map(measure, range(_TRIES)))


def until(page: Page, action: Callable[[], object], condition: str) -> float:
    """From the action until what it brings about is painted."""
    return seconds_for(
        lambda: (action(), page.wait_for_function(condition), page.evaluate(_PAINTED))
    )


def has(selector: str, text: str = "") -> str:
    return f"document.querySelector('{selector}')?.textContent.includes('{text}')"


def show(page: Page, url: str) -> float:
    drawn = " && ".join((has(".bar"), has(".tabulator-row"), _MAP_DRAWN))
    return until(page, lambda: page.goto(url, wait_until="commit"), drawn)


def opened(browser: Browser, url: str) -> Page:
    show(page := new_page(browser, None), url)
    return page


def first_picture(browser: Browser, url: str) -> float:
    """With an empty browser cache, until the map, the Gantt and the table are drawn."""
    seconds = show(page := new_page(browser, None), url)
    page.context.close()
    return seconds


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
        page = new_page(browser, None)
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
    harness.bring_into_view(page, fault_id)
    estimate(page, fault_id).fill(str(minutes))
    settle(page)
    bar = f'.bar[data-fault="{fault_id}"][data-minutes="{minutes}"]'
    return until(watcher or page, lambda: page.keyboard.press("Enter"), has(bar))


def first_fault(dashboard: Dashboard, name: str) -> str:
    return dashboard.outlook(name).plan.jobs["K1"][0].fault_id


def everyday(browser: Browser, dashboard: Dashboard, name: str, bare: float) -> None:
    url, fault_id = dashboard.url(storm=name), first_fault(dashboard, name)
    page = opened(browser, url)
    report(f"{name}: an edit", typical(lambda n: edit(page, fault_id, 301 + n)))
    other = opened(browser, url)
    slowest = max(edit(page, fault_id, 311 + n, other) for n in range(_TRIES))
    report(f"{name}: another dispatcher sees it, at worst", slowest)
    other.context.close()
    page.context.close()
    report(
        f"{name}: first picture, after a bare app's",
        typical(lambda _: first_picture(browser, url)) - bare,
    )


def finding_and_acting(browser: Browser, dashboard: Dashboard) -> None:
    page = opened(browser, dashboard.url(storm=_BIG))

    def filtering(_: int) -> float:
        page.get_by_label("Filter by Cause").click()
        typing = partial(page.keyboard.insert_text, "tree")
        seconds = until(page, typing, has(".faults .count", " of "))
        until(page, button(page, "Clear filters").click, f"!{has('.faults .count', ' of ')}")
        return seconds

    def sorting(_: int) -> float:
        top, heading = harness.listed(page)[0], table(page).get_by_text("Customers", exact=True)
        click = partial(heading.element_handle().dispatch_event, "click")
        return until(page, click, f"document.querySelector('.faults .name').textContent != '{top}'")

    def changing(number: int) -> float:
        page.get_by_label("Estimate for the selected faults").fill(str(41 + number))
        settle(page)
        return until(
            page, lambda: page.keyboard.press("Enter"), has(".saved", f"to {41 + number} min")
        )

    report(f"{_BIG}: a filter", typical(filtering))
    report(f"{_BIG}: a sort", typical(sorting))
    harness.the_widget(page, "it.table.tick(it.table.listedIds().slice(-500))")
    report(f"{_BIG}: a change to 500 of them", typical(changing))
    link = crew_links.addresses(dashboard.store, _BIG, ["K7"])["K7"]
    phone = new_page(browser, link)

    def reporting(_: int) -> float:
        fault_id = phone.locator(".job h2").first.inner_text().split()[-1]
        phone.get_by_text("Finished", exact=True).first.click()
        return until(
            page,
            button(phone, "Yes, it is").click,
            has(".st-key-side", f"finished fault {fault_id}"),
        )

    report(f"{_BIG}: a crew's report is on the board, at worst", max(map(reporting, range(_TRIES))))
    phone.context.close()
    page.context.close()


def replayed(browser: Browser, url: str, patience_ms: int = harness.PATIENCE_MS) -> Page:
    """The Replay page, once nothing is left to work out in the background."""
    page = new_page(browser, url)
    page.locator(".figure", has_text="Our search").get_by_text("Ends").wait_for(timeout=patience_ms)
    page.get_by_text("Being worked out").wait_for(state="detached", timeout=patience_ms)
    return page


def replay_step(page: Page, number: int) -> float:
    settle(page)
    drawn = f"document.body.innerText.includes('Status at t = {120 * (number + 1)},')"
    step_button = button(page, "Step").element_handle()
    return until(page, lambda: step_button.dispatch_event("click"), drawn)


def keep_exporting(storm: Scenario, path: Path, stop: threading.Event) -> None:
    """Every few seconds, 20 more faults are restored and 20 are new."""
    for step in range(10**6):
        rows = [
            (
                f"{f.fault_id}{'b' * (index >= len(storm.faults) - 20 * step)}",
                f.lat,
                f.lon,
                f.customers,
                *f.details.values(),
            )
            for index, f in enumerate(storm.faults)
        ]
        with path.open("w", newline="") as file:
            csv.writer(file).writerows(
                [("id", "lat", "lon", "customers", "Town", "Cause", "Pole"), *rows]
            )
        if stop.wait(_FEED_SECONDS):
            return


def ten_dashboards(browser: Browser, dashboard: Dashboard, storm: Scenario) -> None:
    """All share two cores. The other nine pages give way, as they would be on other computers."""
    url, fault_id = dashboard.url(storm=_BIG), first_fault(dashboard, _BIG)
    editor = opened(browser, url)
    elsewhere = browser.browser_type.launch(executable_path=harness.CHROMIUM, args=harness.FLAGS)
    *others, solver = (opened(elsewhere, url) for _ in range(9))
    stop = threading.Event()
    threading.Thread(
        target=keep_exporting, args=[storm, dashboard.folder / "feed.csv", stop], daemon=True
    ).start()
    button(solver, "Settings").click()
    solver.get_by_role("spinbutton", name="Seconds for each").fill("600")
    solver.keyboard.press("Enter")
    settle(solver)
    solver.keyboard.press("Escape")
    button(solver, "Re-plan").click()
    editor.get_by_text("of 600 s").wait_for()
    editor.get_by_text("feed 0 min old").wait_for()
    for process in elsewhere.new_browser_cdp_session().send("SystemInfo.getProcessInfo")[
        "processInfo"
    ]:
        for thread in Path(f"/proc/{process['id']}/task").glob("*"):
            with suppress(ProcessLookupError):
                os.setpriority(os.PRIO_PROCESS, int(thread.name), 10)

    def editing(number: int) -> float:
        seconds = edit(editor, fault_id, 401 + number)
        for page in others:
            page.wait_for_function(has(f'.bar[data-minutes="{401 + number}"]'), polling=250)
        return seconds

    report("Ten dashboards, the feed and a solve: an edit", typical(editing))
    stop.set()
    elsewhere.close()


def main(folder: Path) -> None:
    os.environ["CREWSCHED_CREW_LINKS"] = f"http://localhost:{(port := free_port())}"
    variables = {
        "CREWSCHED_CREW_LINKS": os.environ["CREWSCHED_CREW_LINKS"],
        "CREWSCHED_KEY": harness.KEY,
        "CREWSCHED_FEED": str(folder / "feed.csv"),
        "CREWSCHED_FEED_STORM": _BIG,
        "CREWSCHED_FEED_EVERY": "2",
    }
    with harness.dashboard_in(folder, port, **variables) as server, harness.chromium() as browser:
        report("A bare Streamlit app: first picture", bare := bare_streamlit(browser, folder))
        server.start("April 2011", load("april-2011"))
        everyday(browser, server, "April 2011", bare)
        server.start(_BIG, storm := big_storm(), live=True, minutes_ago=45, objective="customers")
        everyday(browser, server, _BIG, bare)
        finding_and_acting(browser, server)
        page = replayed(browser, server.url("replay"))
        report("Replay: a step is drawn", typical(partial(replay_step, page)))
        page.context.close()
        ten_dashboards(browser, server, storm)


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        main(Path(scratch))
