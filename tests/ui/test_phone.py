import re

from playwright.sync_api import expect

from crewsched.storm.events import PlanAccepted
from crewsched.storm.state import Settings
from tests.builders import by_hand, fault
from tests.ui.harness import button, download, figure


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
    phone.get_by_text("Need more time").tap()
    button(phone, "1 h more").tap()
    expect(phone.get_by_text("About 2 h 40 min of work")).to_be_visible()
    phone.get_by_text("Finished", exact=True).tap()
    button(phone, "Yes, it is finished").tap()
    expect(phone.get_by_text("Now: fault b")).to_be_visible()
    expect(figure(desk, "Customers out")).to_have_text("1")
    expect(desk.get_by_text("Crew K1 has finished fault a")).to_be_visible()
    button(phone, "take that back").tap()
    expect(phone.get_by_text("You arrived at")).to_be_visible()
    expect(figure(desk, "Customers out")).to_have_text("41")
