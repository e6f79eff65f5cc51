import re
from dataclasses import replace
from datetime import UTC, datetime, timedelta

import pytest
from playwright.sync_api import expect

from crewsched import load
from crewsched.room.planner import Planner
from crewsched.solvers import Options
from crewsched.storm.desk import Desk
from crewsched.storm.events import (
    ClockAdvanced,
    CrewsEdited,
    EstimateRevised,
    FaultCancelled,
    FinishedByOthers,
    PlanAccepted,
    SettingsChanged,
)
from crewsched.storm.log.store import Store
from crewsched.storm.state import Settings
from tests.ui.harness import (
    button,
    choose,
    clicks_held,
    estimate,
    figure,
    gantt,
    map_frame,
    mark,
    open_tab,
    pick,
    revise,
    row,
    select_fault,
    settle,
    slow_down,
    table,
    the_map,
    the_widget,
)


@pytest.fixture
def storm(dashboard, request):
    """The name of a new drill on the small April scenario."""
    dashboard.start(request.node.name, load("april-2011-small"))
    return request.node.name


def test_a_bad_value_gets_a_message_and_loses_no_other_edit(dashboard, storm, visit):
    page = visit(dashboard.url(storm=storm))
    the_map(page).locator(".town").first.wait_for(state="attached")
    the_map(page).get_by_role("button", name="Zoom in").click()
    zoom = the_widget(page, "it.map.view.map.getZoom()")
    estimate(page, "1").fill("soon")
    revise(page, "2", "2500")
    expect(gantt(page).get_by_text("2 (2500)")).to_be_visible()
    expect(table(page).locator(".refused")).to_contain_text("Fault 1: 'soon' is not a duration")
    expect(estimate(page, "1")).to_have_value("soon")
    assert the_widget(page, "it.map.view.map.getZoom()") == zoom


def test_a_click_counts_once_though_polls_overtake_it(dashboard, storm, visit):
    page = visit(dashboard.url(storm=storm))
    expect(the_map(page).locator(".fault")).to_have_count(12)
    settle(page)
    with clicks_held(page):
        button(page, "Advance").click()
        polls = page.refreshes.polls
        page.refreshes.wait_until(lambda: page.refreshes.polls > polls, "framesent")
    assert dashboard.store.storm(storm).now == 120


def test_a_click_on_a_button_that_a_colleague_has_just_removed_is_answered(dashboard, storm, visit):
    page = visit(dashboard.url(storm=storm))
    select_fault(page, "2")
    open_tab(page, "Report")
    with clicks_held(page):
        button(page, "Cancel this fault").click()
        dashboard.store.record(storm, FaultCancelled("2"), "Bo")
        expect(figure(page, "Faults left")).to_have_text("11")
    expect(page.get_by_test_id("stToast")).to_contain_text("Bo made a change first")
    expect(page.get_by_role("button", name="Gone")).to_have_count(0)


def test_no_label_on_a_crowded_map_covers_another(dashboard, visit):
    dashboard.start("Crowded", load("synthetic-847"))
    page = visit(dashboard.url(storm="Crowded"))
    expect(the_map(page).locator(".center")).to_have_count(8)
    the_map(page).locator(".town").first.wait_for(state="attached")
    map_frame(page).wait_for_function(
        """() => {
          const boxes = [...document.querySelectorAll(".center-name, .town")]
            .filter((label) => label.checkVisibility({ visibilityProperty: true }))
            .map((label) => label.getBoundingClientRect());
          const meet = (a, b) =>
            a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
          return boxes.length > 8 && boxes.every((a) => boxes.every((b) => a === b || !meet(a, b)));
        }"""
    )


def test_typing_replaces_an_estimate_that_changed_under_the_cursor(dashboard, storm, visit):
    page = visit(dashboard.url(storm=storm))
    estimate(page, "2").focus()
    dashboard.store.record(storm, EstimateRevised("2", 2600), "Ann")
    expect(estimate(page, "2")).to_have_value("2600")
    page.keyboard.type("90")
    assert estimate(page, "2").input_value() == "90"


def test_two_dispatchers(dashboard, storm, visit):
    ann, bo = (visit(dashboard.url(storm=storm, name=name)) for name in ("Ann", "Bo"))
    estimate(bo, "2").fill("20")
    revise(ann, "2", "2600")
    expect(gantt(bo).get_by_text("2 (2600)")).to_be_visible()
    bo.keyboard.type("00")
    expect(estimate(bo, "2")).to_have_value("2000")

    bo.keyboard.press("Enter")
    expect(bo.get_by_text("Not saved, because Ann made a change first")).to_be_visible()
    assert dashboard.outlook(storm).storm.faults["2"].repair_minutes == 2600
    bo.keyboard.press("Enter")
    expect(estimate(ann, "2")).to_have_value("2000")

    ann.get_by_role("link", name="Storms").click()
    open_tab(ann, "History")
    expect(ann.get_by_text("Bo", exact=True)).to_be_visible()
    button(ann, "Undo").click()
    expect(estimate(bo, "2")).to_have_value("2600")


def test_a_fault_raised_to_critical_is_restored_sooner(dashboard, storm, visit):
    before = dashboard.outlook(storm).plan.restored
    last = max(before, key=before.get)
    page = visit(dashboard.url(storm=storm))
    select_fault(page, last)
    open_tab(page, "Details")
    pick(page, page.get_by_role("combobox", name="Priority"), "Critical")
    button(page, "Save details").click()
    was = figure(page, "Critical back by").inner_text()
    button(page, "Re-plan").click()
    expect(page.locator(".st-key-proposal")).to_contain_text(re.compile("critical .* sooner"))
    button(page, "Accept").click()
    expect(page.locator(".st-key-proposal")).to_have_count(0)
    expect(figure(page, "Critical back by")).not_to_have_text(was)
    assert dashboard.outlook(storm).plan.job_of[last].depart == 0


def test_a_fault_added_on_the_map_has_a_crew_at_once_and_can_be_given_another(
    dashboard, storm, visit
):
    page = visit(dashboard.url(storm=storm))
    expect(the_map(page).locator(".fault")).to_have_count(12)
    the_map(page).locator(".leaflet-container").click(position={"x": 400, "y": 90})
    the_map(page).get_by_text("Add a fault here").click()
    page.get_by_role("textbox", name="Repair time").fill("1:30")
    button(page, "Add the fault").click()
    expect(page.get_by_text("Fault F13 · Planned")).to_be_visible()
    button(page, "Assign").click()
    expect(row(page, "F13")).to_contain_text("(pinned)")
    expect(the_map(page).locator(".fault")).to_have_count(13)
    button(page, "Undo").click()
    expect(row(page, "F13")).not_to_contain_text("(pinned)")


def test_a_fault_typed_far_away_is_queried_and_left_out_of_the_finish(dashboard, storm, visit):
    dashboard.store.record(storm, SettingsChanged(Settings(automatic=False)), "set-up")
    page = visit(dashboard.url(storm=storm))
    button(page, "Add a fault").click()
    page.get_by_role("textbox", name="Repair time").fill("90")
    page.get_by_role("spinbutton", name="Latitude").fill("35.2")
    page.get_by_role("spinbutton", name="Longitude").fill("80.8")
    button(page, "Add the fault").click()
    expect(page.get_by_text("from the nearest center")).to_be_visible()
    assert dashboard.outlook(storm).storm.revision == 3
    button(page, "Add the fault").click()
    expect(figure(page, "Planned finish, without 1 fault")).to_be_visible()
    expect(figure(page, "From the best possible")).to_have_count(0)
    page.locator(".st-key-side").get_by_role("button", name="Close").click()
    button(page, "Adjust").click()
    expect(figure(page, "Planned finish")).to_be_visible()


def test_two_faults_are_merged_and_parted_and_a_finish_is_taken_back(dashboard, storm, visit):
    page = visit(dashboard.url(storm=storm))
    select_fault(page, "2")
    open_tab(page, "Merge")
    button(page, "Merge them").click()
    expect(row(page, "2")).to_contain_text("Merged")
    expect(figure(page, "Faults left")).to_have_text("11")
    button(page, "Part them again").click()
    expect(row(page, "2")).to_contain_text("Planned")
    dashboard.store.record(storm, FinishedByOthers("2"), "Bo")
    button(page, "Reopen").click()
    expect(page.get_by_text("Fault 2 · Planned")).to_be_visible()
    page.get_by_text("Who said what").click()
    expect(page.get_by_text("Bo: Marked fault 2 finished by others.")).to_be_visible()


def test_a_crew_is_reported_elsewhere_with_the_minutes_just_typed(dashboard, storm, visit):
    dashboard.store.record(storm, ClockAdvanced(120), "set-up")
    later = dashboard.outlook(storm).routes["K2"][0]
    page = visit(dashboard.url(storm=storm))
    select_fault(page, later)
    open_tab(page, "Report")
    page.get_by_role("spinbutton", name="Minutes ago").fill("45")
    button(page, "Crew is here instead").click()
    expect(page.get_by_text(f"Fault {later} · In progress")).to_be_visible()
    assert dashboard.outlook(storm).plan.job_of[later].start == 75


def test_selecting_anywhere_highlights_everywhere(dashboard, storm, visit):
    page = visit(dashboard.url(storm=storm))
    # First, while every fault is in view: choosing a crew zooms to its own.
    page.mouse.click(*mark(page, "1"))
    expect(the_map(page).locator(".leaflet-popup")).to_contain_text("Repair 6 h 15 min")
    expect(page.get_by_text("Fault 1 ·")).to_be_visible()
    gantt(page).locator('[data-crew="K2"]').click()
    expect(the_map(page).locator(".stop")).to_have_count(
        len(dashboard.outlook(storm).plan.jobs["K2"])
    )
    gantt(page).get_by_text("2 (2403)").click(force=True)
    expect(page.get_by_text("Fault 2 ·")).to_be_visible()
    expect(the_map(page).locator(".halo")).to_have_count(1)


def test_every_panel_shows_the_plan_that_is_previewed(dashboard, visit):
    dashboard.start("preview", load("april-2011"))
    current = dashboard.outlook("preview").storm.crew_of
    desk = Desk(dashboard.store, "preview", "Bo")
    Planner(desk.store, desk.name).offer(
        desk.propose("search", Options(iterations=20_000), afresh=True)
    )
    page = visit(dashboard.url(storm="preview"))
    expect(page.locator(".st-key-proposal")).to_contain_text("Accept the new plan: ")
    expect(gantt(page).get_by_text("New plan: not accepted yet")).to_be_visible()
    expect(gantt(page).locator(".bar.moved")).to_have_count(0)
    proposed = the_widget(page, "Object.fromEntries(it.scene.faults.map((f) => [f.id, f.crew]))")
    moved = next(id_ for id_, crew in current.items() if proposed[id_] != crew)
    select_fault(page, moved)

    def check(crew):
        expect(row(page, moved).get_by_text(crew, exact=True)).to_be_visible()
        expect(
            gantt(page).locator(f'.lane:has([data-crew="{crew}"]) [data-fault="{moved}"]')
        ).to_be_attached()
        expect(the_map(page).locator(".route-name")).to_have_text(crew)
        expect(page.locator(".st-key-panel_slot")).to_contain_text(re.compile(rf"\b{crew}\b"))

    check(proposed[moved])
    page.get_by_text("Preview", exact=True).click()
    check(current[moved])


def test_a_long_solve_can_be_stopped_and_never_freezes_the_page(dashboard, visit):
    dashboard.start("long solve", load("april-2011"))
    page = visit(dashboard.url(storm="long solve"))
    choose(page, "Method", "EXACT1")
    button(page, "Re-plan").click()
    expect(page.get_by_text("Planning with EXACT1")).to_be_visible()
    revise(page, "48", "3300")
    expect(gantt(page).get_by_text("48 (3300)")).to_be_visible()
    button(page, "Stop and use").click()
    expect(page.locator(".st-key-proposal")).to_contain_text("the storm has changed")
    button(page, "Details").click()
    expect(page.get_by_text("EXACT1 reports: ")).to_contain_text("Cancelled")


def test_a_live_storm_flags_what_is_overdue_and_proposes_every_t(dashboard, visit):
    small = load("april-2011-small")
    quick = replace(small, faults=[replace(fault, repair_minutes=30) for fault in small.faults])
    earlier = Store(
        dashboard.store.database.path, lambda: datetime.now(UTC) - timedelta(minutes=130)
    )
    plan = PlanAccepted({"K1": ("1", "2")}, "search")
    earlier.start("live", quick, Settings(automatic=False), "set-up", plan, live=True)
    page = visit(dashboard.url(storm="live"))
    expect(page.get_by_text("Overdue: fault 1.")).to_be_visible()
    expect(page.locator(".st-key-proposal")).to_contain_text("gives 10 more faults a crew")
    page.get_by_label("Fault 1 is finished").click()
    expect(figure(page, "Faults left")).to_have_text("11")


def test_settings_and_the_hours_off(dashboard, storm, visit):
    crews = [replace(c, work_minutes=960, rest_minutes=480) for c in dashboard.outlook(storm).crews]
    dashboard.store.record(storm, CrewsEdited(tuple(crews)), "set-up")
    page = visit(dashboard.url(storm=storm))
    expect(gantt(page).locator(".legend").get_by_text("Off duty")).to_be_visible()
    button(page, "Settings").click()
    page.get_by_role("spinbutton", name="Re-plan every T").fill("45")
    button(page, "Save settings").click()
    expect(button(page, "Advance 45 min")).to_be_visible()


def test_tiles_are_asked_for_with_a_referer_and_credited_with_links(dashboard, storm, visit):
    page = visit(dashboard.url(storm=storm))
    street_tiles = the_map(page).locator(".leaflet-tile-pane img")
    expect(street_tiles.first).to_have_attribute("referrerpolicy", "origin")
    expect(the_map(page).locator(".leaflet-control-attribution a")).to_have_count(2)


def test_back_goes_back_in_one_press_and_the_storm_stays_open(dashboard, storm, visit):
    page = visit(dashboard.url(storm=storm))
    select_fault(page, "2")
    page.get_by_role("link", name="Report").click()
    expect(figure(page, "Driving so far")).to_be_visible()
    page.wait_for_url("**/report?storm=*")
    page.go_back()
    expect(page.get_by_text("Fault 2 ·")).to_be_visible()


def test_a_poll_from_the_page_just_left_does_not_blank_the_new_one(dashboard, storm, visit):
    slow_down(page := visit(None), 300)
    page.add_init_script(
        """
        const every = setInterval;
        window.setInterval = (poll, wait) =>
          every(poll, location.pathname === "/storms" ? 30 : wait);
        """
    )
    page.goto(dashboard.url("storms", storm=storm))
    open_tab(page, "New from a sample")
    page.get_by_role("textbox", name="Name of the storm").fill("Switched")
    button(page, "Start the storm").click()
    expect(gantt(page).get_by_text("48 (3387)")).to_be_visible()
    dashboard.store.record("Switched", EstimateRevised("48", 3300), "Bo")
    expect(gantt(page).get_by_text("48 (3300)")).to_be_visible()
