"""The folium map, in the dashboard and as a file."""

import re
from dataclasses import replace

import pytest
from playwright.sync_api import expect

from crewsched import load
from crewsched.model import Center, Crew, Fault, Scenario
from crewsched.storm.events import FaultCancelled, together
from tests.ui.harness import (
    button,
    estimate,
    gantt,
    mark,
    revise,
    select_fault,
    settle,
    the_map,
    the_widget,
)

TWINS = Scenario(
    [Fault("a", 35.2, -80.8, 60), Fault("b", 35.2, -80.8, 90), Fault("c", 35.0, -80.6, 30)],
    [Center("C", 35.1, -80.9)],
    [Crew("K1", "C")],
)


def test_two_faults_at_one_position_can_each_be_selected(dashboard, visit):
    dashboard.start("twins", TWINS)
    page = visit(dashboard.url(storm="twins"))
    expect(the_map(page).locator(".fault")).to_have_count(3)
    for name in "ab":
        page.mouse.click(*mark(page, name))
        expect(page.get_by_text(f"Fault {name} ·")).to_be_visible()
        the_map(page).get_by_role("button", name="Close popup").click()


def test_a_fault_added_beside_an_open_one_is_queried_once(dashboard, visit):
    dashboard.start("duplicate", TWINS)
    page = visit(dashboard.url(storm="duplicate"))
    button(page, "Add a fault").click()
    page.get_by_role("textbox", name="Repair time").fill("90")
    page.get_by_role("spinbutton", name="Latitude").fill("35.0005")
    page.get_by_role("spinbutton", name="Longitude").fill("-80.6")
    button(page, "Add the fault").click()
    expect(page.get_by_text("duplicate of fault c, which is open 56 m away")).to_be_visible()
    assert len(dashboard.outlook("duplicate").all_faults) == 3
    button(page, "Add the fault").click()
    expect(the_map(page).locator(".fault")).to_have_count(4)


def test_no_fault_is_under_a_button_and_moving_the_map_asks_nothing(dashboard, visit):
    dashboard.start("corners", load("april-2011"))
    page = visit(dashboard.url(storm="corners"))
    expect(the_map(page).locator(".fault")).to_have_count(56)
    covered = """(body) => {
      const boxes = (names) =>
        [...body.querySelectorAll(names)].map((each) => each.getBoundingClientRect());
      const meet = (a, b) =>
        a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
      const controls = boxes(".leaflet-control, .legend");
      return boxes(".fault").filter((mark) => controls.some((box) => meet(mark, box))).length;
    }"""
    assert the_map(page).evaluate(covered) == 0

    settle(page)
    asked = page.refreshes.asked
    the_map(page).get_by_role("button", name="Zoom in").click()
    page.mouse.move(200, 400)
    page.mouse.down()
    page.mouse.move(260, 440, steps=3)
    page.mouse.up()
    the_widget(page, "(it.map.view.map.stop(), it.map.view.map.mark = 'the same frame')")
    view = the_widget(page, "it.map.view.map.getBounds().toBBoxString()")
    revise(page, "1", "400")
    expect(gantt(page).locator('.bar[data-fault="1"]')).to_have_attribute("data-minutes", "400")
    assert page.refreshes.asked == asked + 1
    assert the_widget(page, "it.map.view.map.mark") == "the same frame"
    assert the_widget(page, "it.map.view.map.getBounds().toBBoxString()") == view


def test_only_what_the_storm_uses_is_shown(dashboard, visit):
    plain = load("april-2011-small")
    first, *others = plain.faults
    rich = replace(plain, faults=[replace(first, customers=40, priority=1), *others])
    for name, scenario, count in (("plain", plain, 0), ("rich", rich, 1)):
        dashboard.start(name, scenario)
        page = visit(dashboard.url(storm=name))
        estimate(page, "1").wait_for()
        for text in ("Customers out", "Average outage"):
            expect(page.get_by_text(text, exact=True)).to_have_count(count)
        headings = page.locator(".tabulator-col-title").filter(visible=True).all_inner_texts()
        assert (headings.count("Customers"), headings.count("Priority")) == (count, count)
        assert "Or time left" not in headings


def test_a_saved_map_opens_offline_and_keeps_text_as_text(crewsched, tmp_path, visit):
    name = "<b>`{{1}}{#\\</script>"
    (tmp_path / "faults.csv").write_text(
        f"fault_id,lat,lon,repair_minutes\n{name},35.2,-80.8,60\nb,35.0,-80.6,30\n"
    )
    (tmp_path / "centers.csv").write_text(f"center_id,lat,lon,crews\n{name},35.1,-80.9,2\n")
    assert crewsched("plan", tmp_path, "--map-out", tmp_path / "map.html")[0] == 0
    page = visit((tmp_path / "map.html").as_uri(), offline=True)
    for selector, count in {".fault": 2, ".route": 2, ".center": 1}.items():
        expect(page.locator(selector)).to_have_count(count)
    expect(page.locator(".town").first).to_be_visible()
    expect(page.locator(".center-name")).to_have_text(name)
    page.locator(".fault").last.click()
    expect(page.locator(".leaflet-popup b")).to_have_text(f"Fault {name}")
    assert page.outside == set()


@pytest.mark.parametrize(
    "options", [["map.png"], ["nowhere/map.html"], ["a.html", "--out", "a.html"]]
)
def test_a_map_that_cannot_be_saved_is_refused(crewsched, tmp_path, monkeypatch, options):
    monkeypatch.chdir(tmp_path)
    code, output, errors = crewsched("plan", "april-2011-small", "--map-out", *options)
    assert (code, output, errors.startswith("error: ")) == (2, "", True)


def test_feeders_are_dark_where_they_are_out_and_only_with_a_network(dashboard, visit):
    dashboard.start("feeders", load("synthetic-feeders"), objective="customers")
    page = visit(dashboard.url(storm="feeders"))
    lines = the_map(page).locator("canvas.feeders[data-out]")
    assert int(lines.get_attribute("data-out")) > 20
    select_fault(page, "7")
    expect(page.get_by_text(re.compile(r"Brings back \d+ customers"))).to_be_visible()
    others = [id_ for id_ in dashboard.outlook("feeders").storm.faults if id_ != "7"]
    dashboard.store.record("feeders", together("Gone", list(map(FaultCancelled, others))), "Ann")
    dashboard.store.record("feeders", FaultCancelled("7"), "Ann")
    expect(lines).to_have_attribute("data-out", "0")
    dashboard.start("no feeders", load("april-2011-small"))
    page.goto(dashboard.url(storm="no feeders"))
    expect(the_map(page).get_by_text("Center", exact=True)).to_be_visible()
    expect(the_map(page).get_by_text("Line out")).to_have_count(0)
