"""How quick the dashboard is in real Chromium. Each figure is the median of five tries."""

from collections.abc import Callable
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from playwright.sync_api import Browser, Page

from benchmarks.common import report, scenario_named, seconds_for
from tests.ui import harness
from tests.ui.harness import Dashboard, button, choose, estimate, new_page, settle

_TRIES = 5
_TARGETS = {"april-2011": 0.5, "synthetic-847": 1.5, "huge": None}


def typical(measure: Callable[[int], float]) -> float:
    return median(map(measure, range(_TRIES)))


def until(page: Page, condition: str) -> None:
    page.wait_for_function(condition, polling=20)


def opened(browser: Browser, url: str) -> Page:
    until(page := new_page(browser, url), "document.querySelector('.st-key-gantt .barlayer path')")
    harness.the_map(page).locator(".center").first.wait_for(state="attached")
    return page


def first_picture(browser: Browser, url: str) -> float:
    """With an empty browser cache, until both the Gantt and the map are drawn."""
    pages = []
    seconds = seconds_for(lambda: pages.append(opened(browser, url)))
    pages[0].context.close()
    return seconds


def edit(page: Page, fault_id: str, minutes: int) -> float:
    """From Enter until the Gantt has been redrawn with the new estimate."""
    estimate(page, fault_id).fill(str(minutes))
    settle(page)
    chart = "document.querySelector('.st-key-gantt .js-plotly-plot')"
    drawn = f"{chart}._fullData.some(bars => bars.x.includes({minutes}))"
    return seconds_for(lambda: (page.keyboard.press("Enter"), until(page, drawn)))


def early_fault(dashboard: Dashboard, name: str) -> str:
    """One that is on the first page of both the table and the Gantt, and far from any rest."""
    outlook = dashboard.outlook(name)
    crews = list(outlook.storm.crews)[:20]
    jobs = (outlook.plan.job_of[fault_id] for fault_id in list(outlook.storm.faults)[:60])
    return min((job for job in jobs if job.crew_id in crews), key=lambda job: job.start).fault_id


def storm_of_size(browser: Browser, dashboard: Dashboard, name: str) -> None:
    dashboard.start(name, scenario_named(name))
    url, fault_id = dashboard.url(storm=name), early_fault(dashboard, name)
    page = opened(browser, url)
    report(
        f"{name}: an edit is visible",
        typical(lambda n: edit(page, fault_id, 301 + n)),
        _TARGETS[name],
    )
    page.context.close()
    report(
        f"{name}: first picture",
        typical(lambda _: first_picture(browser, url)),
        _TARGETS[name] and 3,
    )


def replay_steps(browser: Browser, dashboard: Dashboard) -> None:
    page = new_page(browser, dashboard.url("replay"))
    for procedure in ("Our search", "The thesis"):
        page.locator(".figure", has_text=procedure).get_by_text("Ends").wait_for()

    def step(number: int) -> float:
        settle(page)
        chart = "document.querySelector('.st-key-figure_9 .js-plotly-plot')"
        drawn = f"{chart}._fullLayout.shapes[0].x0 === {120 * (number + 1)}"
        return seconds_for(
            lambda: (button(page, "Step").dispatch_event("click"), until(page, drawn))
        )

    report("Replay: a step is drawn", typical(step), 1)
    page.context.close()


def ten_dashboards(browser: Browser, dashboard: Dashboard) -> None:
    """The ten browser pages share the two cores with the server and the search."""
    pages = [opened(browser, dashboard.url(storm="april-2011")) for _ in range(10)]
    solver, editor, fault_id = pages[0], pages[1], early_fault(dashboard, "april-2011")
    button(solver, "Settings").click()
    solver.get_by_role("spinbutton", name="Seconds for each").fill("600")
    solver.keyboard.press("Enter")
    solver.keyboard.press("Escape")
    choose(solver, "Method", "Fast search")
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
        for size in _TARGETS:
            storm_of_size(chromium, server, size)
        replay_steps(chromium, server)
        ten_dashboards(chromium, server)
