"""What a visitor sees first."""

import sqlite3
from contextlib import closing

import pytest
from playwright.sync_api import expect

from crewsched.storm.events import PlanAccepted
from crewsched.storm.settings import Settings
from tests.builders import by_hand, fault
from tests.ui.harness import dashboard_in, figure

SCENARIO = by_hand([fault("a", 100), fault("b", 50)], crews=2)


def test_a_live_storm_opens_before_newer_drills_even_if_one_is_damaged(visit, tmp_path):
    with dashboard_in(tmp_path) as dashboard:
        for name in ("Ice", "Damaged", "Practice"):
            dashboard.start(name, SCENARIO, live=name == "Ice")
        with closing(sqlite3.connect(tmp_path / "storms.sqlite")) as connection, connection:
            connection.execute("INSERT INTO entries VALUES ('Damaged', 3, 'rubbish')")
        page = visit(dashboard.url())
        expect(figure(page, "Faults left")).to_have_text("2")
        assert "storm=Ice" in page.url


@pytest.mark.parametrize(
    ("sigma", "detail"), [(0.3, "Partly a margin for overruns"), (0, "No plan ends before")]
)
def test_a_gap_is_put_down_to_the_margin_only_if_there_is_one(sigma, detail, dashboard, visit):
    name, plan = f"Error of {sigma}", PlanAccepted({"K1": ("a", "b")}, "search")
    dashboard.store.start(name, SCENARIO, Settings(sigma=sigma), "set-up", plan)
    page = visit(dashboard.url(storm=name))
    expect(page.locator(".figure", has_text="From the best possible")).to_contain_text(detail)
