from datetime import UTC, datetime, timedelta

from playwright.sync_api import expect

from crewsched.storm.events import FaultAdded, PlanAccepted
from crewsched.storm.log.store import Store
from crewsched.storm.state import Settings
from tests.builders import by_hand, fault
from tests.ui.harness import button, figure, gantt


def test_a_proposed_pull_is_accepted_and_both_visits_show(dashboard, visit):
    earlier = Store(dashboard.store.database.path, lambda: datetime.now(UTC) - timedelta(hours=1))
    scenario, plan = (
        by_hand([fault("212", 400, customers=3)]),
        PlanAccepted({"K1": ("212",)}, "search"),
    )
    earlier.start("pull", scenario, Settings(objective="customers"), "set-up", plan, live=True)
    big = fault("340", 60, customers=3800, reported_minute=60)
    dashboard.store.record("pull", FaultAdded(big), "set-up")
    page = visit(dashboard.url(storm="pull"))
    expect(page.get_by_text("Send K1 from 212 (3 customers) to 340 (3,800): saves")).to_be_visible()
    button(page, "Send it").click()
    expect(gantt(page).locator(".bar.left")).to_have_attribute("data-fault", "212")
    expect(gantt(page).locator(".bar.planned")).to_contain_text("212")
    assert dashboard.outlook("pull").status("340") == "working"


def test_the_page_says_what_finishing_soonest_costs_customers(dashboard, visit):
    scenario = by_hand([fault("long", 900), fault("town", 30, customers=900)])
    dashboard.store.start(
        "aim", scenario, Settings(), "set-up", PlanAccepted({"K1": ("long", "town")}, "search")
    )
    page = visit(dashboard.url(storm="aim"))
    expect(page.get_by_text(f"at least {900 * 910 - 40:,} customer-minutes")).to_be_visible()
    button(page, "Aim at customers").click()
    button(page, "Accept").click()
    expect(page.get_by_text("Accepted a plan")).to_be_visible()
    assert dashboard.outlook("aim").plan.routes == {"K1": ["town", "long"]}


def test_my_own_rolling_storm_is_replayed_three_ways(dashboard, visit):
    files = {
        "faults.csv": "fault_id,lat,lon,repair_minutes,customers,reported_minute\n"
        "a,35,-80,300,60,1\nb,35,-80,60,6000,21\n",
        "centers.csv": "center_id,lat,lon,crews\nC,35,-80,1\n",
        "actuals.csv": "fault_id,actual_minutes\na,100\nb,50\n",
    }
    page = visit(dashboard.url("replay", replayed="My own files"))
    page.locator("input[type=file]").set_input_files(
        [
            {"name": name, "mimeType": "text/csv", "buffer": text.encode()}
            for name, text in files.items()
        ]
    )
    # Ours pulls the crew at once. The rule finishes a first, and the thesis waits for T as well.
    hours = {"Our search": 5000 + 165, "One-line rule": 13_000 + 100, "The thesis": 24_900 + 219}
    for name, lost in hours.items():
        expect(figure(page, name)).to_have_text(f"{lost:,} customer-hours")
    expect(page.locator(".st-key-replay_curve .scatterlayer .trace")).to_have_count(3)
