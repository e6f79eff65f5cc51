import re

from playwright.sync_api import expect

from crewsched.room import crew_links
from crewsched.storm.events import FaultCancelled, PlanAccepted
from crewsched.storm.state import Settings
from tests.builders import by_hand, fault
from tests.ui.harness import button, download, figure, the_map


def test_a_crew_works_a_job_from_the_link_on_its_sheet(dashboard, visit):
    faults = [fault("a", 100, address="10 Mill Rd", customers=40), fault("b", 50)]
    plan = PlanAccepted({"K1": ("a", "b")}, "heuristic")
    dashboard.store.start(
        "phones", by_hand(faults), Settings(explicit=True), "set-up", plan, live=True
    )
    desk = visit(dashboard.url("crews", storm="phones"))
    sheet = download(desk, "Its sheet").path().read_text("utf-8")
    assert 'alt="QR code" src="data:image/svg+xml' in sheet
    desk.get_by_role("link", name="Dispatch").click()
    expect(desk.get_by_text("Waiting for orders: 1 crew")).to_be_visible()

    link = re.search(r"http://localhost\S+/crew/[\w-]+", sheet)[0]
    phone = visit(link, width=360, height=640, is_mobile=True, has_touch=True)
    expect(phone.get_by_text("10 Mill Rd")).to_be_visible()
    assert phone.evaluate("document.documentElement.scrollWidth") == 360
    for said, answer in (("On my way", "You left at"), ("Arrived", "You arrived at")):
        assert button(phone, said).bounding_box()["height"] >= 48
        button(phone, said).tap()
        expect(phone.get_by_text(answer)).to_be_visible()
    phone.get_by_text("Need more time").first.tap()
    button(phone, "1 h more").tap()
    expect(phone.get_by_text("About 2 h 40 min of work")).to_be_visible()
    phone.get_by_text("Finished", exact=True).first.tap()
    button(phone, "Yes, it is finished").tap()
    expect(phone.get_by_text("Now: fault b")).to_be_visible()
    expect(figure(desk, "Customers out")).to_have_text("1")
    expect(desk.get_by_text("Crew K1 has finished fault a")).to_be_visible()
    button(phone, "take that back").tap()
    expect(phone.get_by_text("You arrived at")).to_be_visible()
    expect(figure(desk, "Customers out")).to_have_text("41")


def test_orders_arrive_and_reports_wait_for_a_signal(dashboard, visit, monkeypatch):
    monkeypatch.setenv("CREWSCHED_CREW_LINKS", f"http://localhost:{dashboard.port}")
    dashboard.start("signal", by_hand([fault(id_, 50) for id_ in "abc"]), live=True, minutes_ago=30)
    first, second, third = dashboard.outlook("signal").plan.routes["K1"]
    [link] = crew_links.addresses(dashboard.store, "signal", ["K1"]).values()
    here = {"permissions": ["geolocation"], "geolocation": {"latitude": 35.01, "longitude": -80}}
    phone, desk = visit(link, width=390, height=780, **here), visit(dashboard.url(storm="signal"))
    expect(desk.get_by_text(f"K1, to go to fault {first}. Sent 3")).to_be_visible()
    button(phone, "Got it").click()
    expect(desk.get_by_text("No answer")).to_be_hidden()

    dashboard.store.record("signal", FaultCancelled(first), "Ann")
    expect(phone.get_by_text(f"New order: go to fault {second}")).to_be_visible()
    phone.evaluate("navigator.serviceWorker.ready")
    phone.context.set_offline(True)
    phone.get_by_text("Finished", exact=True).first.click()
    button(phone, "Yes, it is finished").click()
    phone.reload()
    expect(phone.get_by_text("No signal. Kept")).to_be_visible()
    button(phone, "On my way").click()
    button(phone, "Share my position").click()
    phone.context.set_offline(False)
    expect(phone.get_by_text("Dispatchers see your position")).to_be_visible()
    expect(the_map(desk).get_by_text("Crew, assumed")).to_be_visible()
    state = dashboard.store.storm("signal").crews["K1"]
    assert (state.done[0].fault_id, state.current.fault_id, state.confirmed) == (
        second,
        third,
        "leaving",
    )
