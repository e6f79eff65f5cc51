"""The main jobs with no mouse, and every page as a screen reader meets it."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from crewsched import load
from crewsched.storm.events import ClockAdvanced
from tests.builders import big_storm
from tests.ui.harness import button, estimate, gantt, refresh, select_fault, settle, the_map


def tab_to(page, control, key="Tab", most=12):
    control.wait_for()
    for _ in range(most):
        page.keyboard.press(key)
        if control.evaluate("(it) => it.getRootNode().activeElement === it"):
            return
    pytest.fail(f"It is more than {most} presses away.")


def test_find_edit_plan_accept_and_advance(dashboard, visit):
    dashboard.start("keys", load("april-2011-small"))
    page = visit(dashboard.url(storm="keys"))
    estimate(page, "1").wait_for()
    page.keyboard.press("/")
    page.keyboard.type("11\n")
    expect(estimate(page, "11")).to_be_focused()
    with refresh(page):
        page.keyboard.type("4000\n")
    expect(gantt(page).get_by_text("11 (4000)")).to_be_visible()

    page.reload()
    tab_to(page, button(page, "Re-plan"), most=15)
    page.keyboard.press("Enter")
    tab_to(page, button(page, "Accept"))
    page.keyboard.press("Enter")
    expect(page.get_by_text("Accepted a plan")).to_be_visible()
    tab_to(page, button(page, "Advance"), "Shift+Tab")
    page.keyboard.press("Enter")
    expect(page.get_by_text("Drill · Tue 08:00")).to_be_visible()


def serious_faults(page, rules):
    settle(page)
    for frame in page.frames:
        if not frame.evaluate("'axe' in window"):
            frame.evaluate(Axe().axe_script)
    check = "async (rules) => (await axe.run({ resultTypes: ['violations'], ...rules })).violations"
    return [
        f"{violation['id']}: {node['html'][:150]} {node['failureSummary'][-260:]}"
        for violation in page.evaluate(check, rules)
        if violation["impact"] in {"serious", "critical"}
        for node in violation["nodes"][:4]
    ]


@pytest.mark.parametrize(
    ("theme", "rules"),
    [("light", {}), ("dark", {"runOnly": ["color-contrast"]})],
    ids=["light", "dark"],
)
def test_axe_finds_nothing_serious(dashboard, visit, theme, rules):
    name = f"axe {theme}"
    dashboard.start(name, big_storm(30, 10))
    dashboard.store.record(name, ClockAdvanced(200), "set-up")
    page = visit(dashboard.url(storm=name), color_scheme=theme, reduced_motion="reduce")
    the_map(page).locator(".fault").first.wait_for()
    found = {"Dispatch": serious_faults(page, rules)}
    select_fault(page, dashboard.outlook(name).routes["K1"][0])
    found["A fault"] = serious_faults(page, rules)
    for title in ("Crews", "Report", "Compare", "Storms", "Replay"):
        with refresh(page):
            page.get_by_role("link", name=title).click()
        found[title] = serious_faults(page, rules)
        for tab in page.get_by_role("tab").all()[1:]:
            with refresh(page):
                tab.click()
            found[f"{title}: {tab.inner_text()}"] = serious_faults(page, rules)
    assert {where: faults for where, faults in found.items() if faults} == {}
