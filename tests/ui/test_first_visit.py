"""A fresh server, as a new user meets it. CI also runs these against the installed wheel."""

import pytest
from playwright.sync_api import expect

from tests.ui.harness import button, choose, dashboard_in, figure, gantt, open_tab, revise, the_map

APRIL_IDS = [str(number) for number in range(1, 57)]


@pytest.fixture(scope="module")
def fresh(browser, tmp_path_factory):
    with dashboard_in(tmp_path_factory.mktemp("fresh")) as running:
        yield running


def test_every_page_is_served_starting_with_a_deep_link(fresh, visit):
    page = visit(fresh.url("storms"))
    open_tab(page, "New from a sample")
    expect(page.get_by_text("Synthetic storm of 847 faults")).to_be_visible()
    page.get_by_role("link", name="Compare").click()
    open_tab(page, "The thesis's study")
    expect(page.locator(".scatterlayer .point")).to_have_count(80)
    page.get_by_role("link", name="Crews").click()
    expect(button(page, "Run sheets")).to_be_visible()
    page.get_by_role("link", name="Dispatch").click()
    expect(figure(page, "Faults left")).to_have_text("56")


def test_see_edit_plan_and_advance_april_2011(fresh, visit):
    page = visit(fresh.url())
    for selector, count in {".fault": 56, ".center": 3, ".route": 17, ".route-name": 17}.items():
        expect(the_map(page).locator(selector)).to_have_count(count)
    assert set(the_map(page).locator(".number, .fault-name").all_inner_texts()) == set(APRIL_IDS)
    expect(the_map(page).locator(".leaflet-backdrop-pane .leaflet-tile-loaded")).not_to_have_count(
        0
    )
    expect(the_map(page).locator(".town").first).to_be_visible()
    expect(gantt(page).get_by_text("48 (3387)")).to_be_visible()
    expect(page.get_by_role("progressbar")).to_have_count(0)

    revise(page, "48", "70h")
    expect(gantt(page).get_by_text("48 (4200)")).to_be_visible()
    expect(figure(page, "Planned finish")).to_contain_text("Fri")

    room = the_map(page).bounding_box()
    choose(page, "Method", "EXACT2")
    button(page, "Re-plan").click()
    expect(page.locator(".st-key-proposal")).to_contain_text("EXACT2")
    assert the_map(page).bounding_box() == room
    choose(page, "Method", "HEURISTIC")
    button(page, "Re-plan").click()
    expect(page.locator(".st-key-proposal")).to_contain_text("HEURISTIC")
    button(page, "Details").click()
    expect(page.get_by_text("Longest repair first")).to_be_visible()
    page.keyboard.press("Escape")
    button(page, "Accept").click()
    expect(page.locator(".st-key-proposal")).to_have_count(0)

    expect(gantt(page).get_by_text("In progress", exact=True)).to_have_count(0)
    button(page, "Advance 2 h").click()
    expect(gantt(page).get_by_text("In progress", exact=True)).to_be_visible()
    expect(the_map(page).locator(".crew, .crew-mark")).to_have_count(17)
    page.reload()
    expect(page.get_by_text("Drill · Tue 08:00")).to_be_visible()


def test_the_replay_page_draws(fresh, visit):
    page = visit(fresh.url("replay"))
    expect(page.locator(".st-key-figure_6").get_by_text("48 (3387)")).to_be_visible()
