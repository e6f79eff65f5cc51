"""Each page without a browser. `AppTest` sends a click to the page as it was last drawn."""

import re
import sqlite3
import threading
from contextlib import closing
from datetime import timedelta

import pytest
from streamlit.testing.v1 import AppTest

from crewsched.files.faults import FaultList
from crewsched.paths import ROOT
from crewsched.room.following.status import FeedStatus, held_export, hold, save_status
from crewsched.room.planner import planner_of
from crewsched.server import resources
from crewsched.solvers import Options
from crewsched.storm import events as e
from crewsched.storm.desk import Desk
from crewsched.storm.feed.checks import Export
from crewsched.storm.log.formats import ExportMerged
from crewsched.storm.state import Settings
from crewsched.storm.state.origin import Edition
from crewsched.ui.visitor import keys
from crewsched.ui.visitor.selection import Selection
from tests.builders import by_hand, fault, random_scenario

SCENARIO = by_hand([fault("a", 100), fault("b", 50), fault("c", 40)], crews=2)
POOR_PLAN = e.PlanAccepted({"K1": ("a", "b", "c")}, "search")
EXPORT = b"fault_id,lat,lon,repair_minutes\na,35,-80,100\nb,35,-80,50\nc,35,-80,40\nd,35,-80,9\n"


@pytest.fixture
def colleague(private_database):
    resources.store().start("s", SCENARIO, Settings(), "set-up", POOR_PLAN)
    return Desk(resources.store(), "s", "Bo")


class Page:
    def __init__(self, name, tab=None, **state):
        self.app = AppTest.from_file(ROOT / "pages" / f"{name}.py", default_timeout=120)
        self.state = state | ({f"{keys.KEPT}{name.title()} tab": tab} if tab else {})
        self.run()

    def run(self):
        for key, value in self.state.items():
            self.app.session_state[key] = value
        assert not self.app.run().exception
        return self

    def button(self, label):
        return next(button for button in self.app.button if label in button.label)

    def click(self, label):
        self.button(label).click()
        return self.run()

    def finish(self, label):
        """Clicks, and waits for the work that this starts."""
        before = set(threading.enumerate())
        self.click(label)
        for thread in set(threading.enumerate()) - before:
            if thread.name == "crewsched task":
                thread.join()
        return self.run()

    @property
    def text(self):
        kinds = ("markdown", "caption", "error", "warning", "info", "success")
        parts = [element.value for kind in kinds for element in self.app.get(kind)]
        parts += [element.proto.body for element in self.app.get("html")]
        if keys.NOTICES in self.app.session_state:
            parts += [message for message, _ in self.app.session_state[keys.NOTICES]]
        return re.sub("[\\\\\N{WORD JOINER}]", "", "\n".join(parts))


def proposing(desk):
    planner_of(desk.store, desk.name).offer(desk.propose("search", Options(iterations=200)))
    return Page("dispatch")


def uploading(tab, content):
    page = Page("storms", tab)
    page.app.file_uploader[0].set_value(("faults.csv", content, "text/csv"))
    return page.run()


def test_a_live_storm_opens_before_newer_drills_even_if_one_is_damaged():
    store = resources.store()
    for name in ("Ice", "Damaged", "Practice"):
        store.start(name, SCENARIO, Settings(), "set-up", POOR_PLAN, live=name == "Ice")
    with closing(sqlite3.connect(store.database.path)) as connection, connection:
        connection.execute("INSERT INTO entries VALUES ('Damaged', 3, 'rubbish')")
    assert Page("dispatch").app.session_state[keys.STORM] == "Ice"


@pytest.mark.parametrize("sigma", [0.3, 0])
def test_a_gap_is_put_down_to_the_margin_only_if_there_is_one(sigma):
    resources.store().start("s", SCENARIO, Settings(sigma=sigma), "set-up", POOR_PLAN)
    text = Page("dispatch").text
    assert "No plan ends before" in text
    assert ("Partly a margin for overruns" in text) == bool(sigma)


@pytest.mark.parametrize("redrawn", [False, True])
def test_accept_counts_whatever_else_a_colleague_changes(colleague, redrawn):
    page = proposing(colleague)
    accept = page.button("Accept").id
    colleague.record(e.FaultEdited("a", {"notes": "Gate code 7"}))
    assert (page.run() if redrawn else page).button("Accept").id == accept
    assert "Accepted a plan" in page.click("Accept").text
    assert colleague.outlook().plan.makespan == 110


def test_accept_says_why_not_if_the_gain_has_gone_or_it_is_decided(colleague):
    page = proposing(colleague)
    colleague.record(e.PlanAccepted({"K1": ("a",), "K2": ("b", "c")}, "search"))
    assert "no longer gains" in page.click("Accept").text
    planner_of(colleague.store, "s").clear()
    assert "decided or replaced" in page.click("Keep current plan").text
    assert colleague.outlook().storm.revision == 3


def test_an_export_is_applied_whatever_else_a_colleague_changes(colleague):
    page = uploading("Outage feed", EXPORT)
    colleague.record(e.EstimateRevised("a", 75))
    page.click("Apply to the storm")
    faults = colleague.outlook().storm.faults
    assert (list(faults), faults["a"].repair_minutes) == (list("abcd"), 75)


def test_an_export_is_not_applied_if_it_would_now_do_more_than_was_shown(colleague):
    page = uploading("Outage feed", EXPORT)
    colleague.record(ExportMerged((fault("z", 5),), (), (), (fault("z", 5),)))
    assert "Look again" in page.click("Apply to the storm").text
    assert "d" not in colleague.outlook().storm.faults


def test_a_change_while_the_page_is_being_drawn_loses_no_click(colleague, monkeypatch):
    page = Page("dispatch", fault_tabs_6="Details", **{keys.SELECTION: Selection("Fault", "c")})
    next(box for box in page.app.text_input if box.label == "Notes").set_value("Dog")
    outlook = resources.outlook

    def overtaken(name):
        monkeypatch.setattr(resources, "outlook", outlook)
        seen = outlook(name)
        colleague.record(e.EstimateRevised("a", 75))
        return seen

    monkeypatch.setattr(resources, "outlook", overtaken)
    page.click("Save details")
    assert colleague.outlook().storm.faults["c"].notes == "Dog"


def test_a_bad_file_is_explained_and_starts_nothing(colleague):
    page = Page("storms", "New from my files")
    page.app.file_uploader[0].set_value([("faults.csv", EXPORT + b"e,35,-80,ages\n", "text/csv")])
    assert "faults.csv, row 6, column repair_minutes: 'ages'" in page.run().text
    assert "Start the storm" not in [button.label for button in page.app.button]


@pytest.mark.parametrize(
    ("sample", "aim"), [("april-2011", "makespan"), ("synthetic-847", "customers")]
)
def test_a_new_storm_aims_at_customers_if_their_counts_differ(colleague, sample, aim):
    page = Page("storms", "New from a sample")
    page.app.radio[0].set_value(sample)
    assert page.run().app.radio[-1].value == aim


def test_thirty_crews_come_to_a_new_yard_from_one_form(colleague):
    page = Page("crews", "Roster").click("16 hours on, 8 off")
    typed = {
        "How many": 30,
        "Ids begin with": "V",
        "Its name": "Fair",
        "Latitude": 35.1,
        "Longitude": -80,
    }
    for box in (*page.app.number_input, *page.app.text_input):
        if box.label in typed:
            box.set_value(typed[box.label])
    page.click("Add the crews")
    crews = colleague.outlook().crews
    assert (len(crews), crews[-1].crew_id, crews[-1].center_id) == (32, "V30", "Fair")
    assert {crew.shift for crew in crews} == {(960, 480)}


def test_a_roster_file_needs_only_names(colleague):
    page = Page("crews", "Roster")
    page.app.file_uploader[0].set_value(("aid.csv", b"Crew,Skills\nN1,bucket\nN2,\n", "text/csv"))
    page.click("Add the crews")
    added = [(c.crew_id, c.center_id, c.skills) for c in colleague.outlook().crews[2:]]
    assert added == [("N1", "C", ("bucket",)), ("N2", "C", ())]


def test_ticked_crews_change_together(colleague):
    ticked = {f"roster/{hash(('K1', 'K2'))}": {"selection": {"rows": [0, 1]}}}
    page = Page("crews", "Roster", **ticked)
    next(box for box in page.app.number_input if box.label == "Hours on").set_value(12)
    next(box for box in page.app.number_input if box.label == "Hours off").set_value(12)
    page.click("Save").click("Take out of service")
    states = colleague.outlook().storm.crews.values()
    assert {(state.crew.shift, state.in_service) for state in states} == {((720, 720), False)}


def test_a_stale_feed_is_loud_and_a_held_export_awaits_a_dispatcher(colleague):
    store, then = colleague.store, colleague.store.now() - timedelta(minutes=12)
    save_status(store, "s", FeedStatus("", 60, then, then, held="It lists no faults at all."))
    hold(store, "s", Export(FaultList(), Edition("abc")))
    assert 'role="alert">Feed stale: 12 min old' in Page("dispatch").text
    Page("storms", "Outage feed").click("Apply to the storm")
    assert (colleague.outlook().faults_left, held_export(store, "s")) == (0, None)


def test_comparisons_and_what_ifs_leave_the_storm_alone(monkeypatch):
    for module in ("compare.objectives", "crews.how_many"):
        monkeypatch.setattr(f"crewsched.ui.{module}.default_seconds", lambda *_: 0.2)
    resources.store().start("s", random_scenario(0, 6, 2), Settings(), "set-up")
    page = Page("compare", "Methods")
    page.app.number_input[0].set_value(1)
    assert len(page.finish("Compare the methods").app.dataframe[0].value) == 4
    aims = Page("compare", "Aims and priorities").finish("Compare the aims")
    assert len(aims.app.dataframe[0].value.columns) == 3
    crews = Page("crews", "How many crews?")
    assert "Best placed" in crews.finish("What would they gain?").text
    assert resources.store().storm("s").revision == 1


def test_times_are_published_from_the_report_and_then_stand(colleague):
    page = Page("report", "Times to publish").click("Publish 2 times")
    first = colleague.outlook().storm.published
    assert [each.area.label for each in first] == ["The whole storm", "C"]
    assert page.button("Publish").disabled
    colleague.record(e.EstimateRevised("a", 2_000))
    assert "Published time at risk" in Page("dispatch").text
    assert list(page.run().app.dataframe[0].value["Standing"]) == ["At risk"] * 2
    assert colleague.outlook().storm.published == first


def test_the_replay_page_credits_the_thesis(colleague):
    assert "Golla's 2017 thesis" in Page("replay", replayed="April 2011, small case").text
