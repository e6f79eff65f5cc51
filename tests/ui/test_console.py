"""A dispatcher's jobs in a synthetic storm of 2,000 faults and 200 crews."""

import struct
from collections import Counter

import pytest
from playwright.sync_api import expect

from crewsched.room.planner import Planner
from crewsched.storm.desk import Desk
from crewsched.storm.events import (
    ClockAdvanced,
    EstimateRevised,
    FaultAdded,
    FaultEdited,
    SettingsChanged,
)
from crewsched.storm.planning.proposals import Proposal
from tests.builders import big_storm, fault
from tests.ui.harness import (
    button,
    download,
    estimate,
    figure,
    gantt,
    listed,
    row,
    search,
    settle,
    table,
    the_map,
    the_widget,
)

STORM = big_storm()


@pytest.fixture
def desk(dashboard, request):
    dashboard.start(request.node.name, STORM)
    dashboard.store.record(request.node.name, ClockAdvanced(60), "set-up")
    return Desk(dashboard.store, request.node.name, "Bo")


def opened(dashboard, desk, visit):
    page = visit(dashboard.url(storm=desk.name))
    expect(table(page).locator(".count")).to_contain_text("2,000 faults")
    table(page).locator(".tabulator-row").first.wait_for()
    return page


def estimates(desk):
    return {id_: f.repair_minutes for id_, f in desk.outlook().storm.faults.items()}


def test_one_screen_holds_it_all_and_shows_what_a_proposal_moves(dashboard, desk, visit):
    desk.record(SettingsChanged.setting(objective="customers"))
    routes = dict(desk.outlook().routes)
    *routes["K1"], urgent = routes["K1"]
    routes["K2"] = (routes["K2"][0], urgent, *routes["K2"][1:])
    desk.record(FaultEdited(urgent, {"priority": 1}))
    storm = desk.outlook().storm
    Planner(desk.store, desk.name).offer(
        Proposal(routes, "search", "", 0, storm.revision, storm.now)
    )
    page = opened(dashboard, desk, visit)
    expect(gantt(page).locator(".bar.moved").first).to_be_visible()
    expect(gantt(page).locator(".ghost").first).to_be_attached()
    for part in (the_map(page), gantt(page), button(page, "Accept"), estimate(page, "F8")):
        expect(part).to_be_in_viewport(ratio=0.99)
    assert page.get_by_test_id("stMain").evaluate("e => e.scrollHeight - e.clientHeight") == 0
    the_map(page).locator(".count").first.wait_for(state="attached")
    layers = "it.map.view.layer.getLayers()"
    drawn = Counter(the_widget(page, f"{layers}.map((layer) => layer.options.className)"))
    assert (drawn["cluster"] + drawn["fault"] < 100, drawn["crew-mark"]) == (True, 200)

    axis = gantt(page).locator(".axis").inner_html()
    page.get_by_text("Preview", exact=True).click()
    expect(gantt(page).locator(".bar.moved")).to_have_count(0)
    assert gantt(page).locator(".axis").inner_html() == axis
    button(page, "Details").click()
    expect(page.locator(".changes p").first).to_contain_text(f"K1 gives {urgent} to K2")
    page.keyboard.press("Escape")

    before = the_widget(page, "it.map.view.map.getZoom()")
    page.get_by_label("Go to a crew").select_option("K200")
    expect(gantt(page).locator('[data-crew="K200"]')).to_be_in_viewport()
    expect(the_map(page).locator(".stop")).to_have_count(len(desk.outlook().plan.jobs["K200"]))
    assert the_widget(page, "it.map.view.map.getZoom()") > before
    lanes = gantt(page).locator(".lane").count()
    page.get_by_label("Enlarge the chart").click()
    expect(gantt(page).locator(".lane").nth(2 * lanes - 3)).to_be_attached()
    width, height = struct.unpack(">II", download(page, "Save").path().read_bytes()[16:24])
    assert (width, height > 200 * 40) == (2800, True)


def test_every_wire_down_in_duncan_gets_three_hours_with_one_undo(dashboard, desk, visit):
    page = opened(dashboard, desk, visit)
    wanted = {f.fault_id for f in STORM.faults if (f.town, f.cause) == ("Duncan", "Wire down")}
    page.get_by_label("Filter by Town").fill("duncan")
    search(page, "wire down")
    expect(table(page).locator(".count")).to_contain_text(f"{len(wanted)} of 2,000")
    page.get_by_label("Select all that are listed").check()
    page.get_by_label("Estimate for the selected faults").fill("3h")
    page.keyboard.press("Enter")
    expect(table(page)).to_contain_text(f"Set the estimates of {len(wanted)} faults to 3 h")
    assert {id_ for id_, minutes in estimates(desk).items() if minutes == 180} == wanted
    assert set(the_widget(page, "[...it.map.view.shown]")) == wanted
    crews = {desk.outlook().storm.crew_of[fault_id] for fault_id in wanted}
    assert set(the_widget(page, "it.gantt.view.lanes.map(({ crew }) => crew)")) == crews
    table(page).get_by_role("button", name="Undo").click()
    expect(table(page)).to_contain_text("Undid change")
    assert set(estimates(desk).values()) == {120}

    table(page).get_by_text("Customers", exact=True).click()
    largest = max(wanted, key=lambda id_: desk.outlook().storm.faults[id_].customers)
    expect(table(page).locator(".name").first).to_have_text(largest)
    table(page).locator(".name").first.click()
    expect(page.get_by_text(f"Fault {largest} ·")).to_be_visible()
    settle(page)
    page.reload()
    expect(page.get_by_text(f"Fault {largest} ·")).to_be_visible()
    expect(table(page).locator(".bulk")).to_contain_text(f"{len(wanted)} selected")
    assert listed(page)[0] == largest


def test_an_area_of_the_map_is_selected_and_made_critical(dashboard, desk, visit):
    page = opened(dashboard, desk, visit)
    button(the_map(page), "Select area").click()
    box = the_map(page).locator(".leaflet-container").bounding_box()
    corners = [[round(box["width"] * share), round(box["height"] * share)] for share in (0.45, 0.6)]
    (north, west), (south, east) = (
        the_widget(page, f"Object.values(it.map.view.map.containerPointToLatLng({corner}))")
        for corner in corners
    )
    for (x, y), press in zip(corners, (page.mouse.down, page.mouse.up), strict=True):
        page.mouse.move(box["x"] + x, box["y"] + y)
        press()
    table(page).get_by_label("Priority", exact=True).select_option("Critical")
    expect(page.get_by_text("Critical waiting:")).to_be_visible()
    faults, edge = desk.outlook().storm.faults.values(), 0.01

    def within(margin):
        return {
            f.fault_id
            for f in faults
            if south - margin < f.lat < north + margin and west - margin < f.lon < east + margin
        }

    assert set() < within(-edge) <= {f.fault_id for f in faults if f.priority == 1} <= within(edge)
    page.locator(".st-key-side").get_by_role("button", name="Show").first.click()
    expect(table(page).get_by_label("Show", exact=True)).to_have_value("Critical waiting")


def test_rows_hold_still_and_nothing_counts_twice(dashboard, desk, visit):
    page = opened(dashboard, desk, visit)
    table(page).get_by_label("Show", exact=True).select_option("Under way")
    expect(table(page).locator(".count")).to_contain_text("200 of")
    first, *others = rows = listed(page)
    box = page.get_by_label(f"Fault {first} is finished").bounding_box()
    page.mouse.dblclick(box["x"] + 9, box["y"] + 9)
    expect(figure(page, "Faults left")).to_have_text("1,999")
    page.mouse.click(box["x"] + 9, box["y"] + 9)
    desk.record(FaultAdded(fault("new", 5)))
    expect(figure(page, "Faults left")).to_have_text("2,000")
    assert listed(page) == rows

    revision = desk.outlook().storm.revision
    estimate(page, others[0]).focus()
    for minutes in range(200, 206):
        page.keyboard.type(str(minutes))
        for key in ("Enter", "Enter", "ArrowDown"):
            page.keyboard.press(key)
    expect(row(page, others[5])).to_contain_text("3 h 25 min")
    settle(page)
    logged = [entry.event for entry in desk.store.journal(desk.name).entries[revision:]]
    assert logged == list(map(EstimateRevised, others, range(200, 206)))

    paste = """(input, text) => {
      const clipboardData = new DataTransfer();
      clipboardData.setData("text", text);
      input.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
    }"""
    estimate(page, others[1]).evaluate(paste, "4h\r\n4:30\r\n")
    expect(estimate(page, others[2])).to_have_value("270")
    estimate(page, others[1]).evaluate(paste, "Fault\tEstimate\nF1999\t95\nF2000\tages\n")
    expect(table(page).locator(".refused")).to_contain_text("Fault F2000: 'ages'")
    assert [estimates(desk)[id_] for id_ in (others[1], "F1999")] == [240, 120]
