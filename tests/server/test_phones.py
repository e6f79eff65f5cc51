"""The crews' page, through the gate, on a server of the test's own."""

import base64
import hashlib
import re

import pytest
import requests
from starlette.applications import Starlette

from crewsched.room import crew_links
from crewsched.server import access, resources, startup
from crewsched.server.phone import polling, routes
from crewsched.server.phone.limits import RateLimit
from crewsched.storm import events as e
from crewsched.storm.outlook import Outlook
from crewsched.storm.state import Settings
from crewsched.storm.state.crew import Fix, Order
from tests.builders import by_hand, fault
from tests.machine import served

PLAN = e.PlanAccepted({"K1": ("a", "b"), "K2": ("c",)}, "heuristic")


@pytest.fixture(scope="module")
def address():
    app = Starlette(routes=startup.routes(), middleware=startup.MIDDLEWARE)
    with served(app) as running:
        yield running


@pytest.fixture
def links(address, store, monkeypatch):
    monkeypatch.setenv("CREWSCHED_CREW_LINKS", address)
    monkeypatch.setattr(resources, "store", lambda: store)
    faults = [
        fault("a", 100, address="10 Mill Rd", notes="<b>Dog</b> " + "é&" * 50_000),
        fault("b", 50, notes="<" * 50_000),
        fault("c", 30, address="Secret Lane"),
    ]
    for name in ("s", "other"):
        store.start(name, by_hand(faults, crews=2), Settings(), "Ann", PLAN, live=True)
    return crew_links.addresses(store, "s", ["K1", "K2"])


def form_on(link, which=None):
    """By default, that of the present job."""
    forms = requests.get(link).text.split("<form")[1:]
    form = next(form for form in forms if "On my way" in form) if which is None else forms[which]
    return dict(re.findall(r'type="hidden" name="(\w+)" value="(\w*)"', form))


def say(link, said, form=None, **more):
    return requests.post(link, (form or form_on(link)) | {"said": said} | more)


def job(store, fault_id):
    found = Outlook(store.storm("s")).plan.job_of[fault_id]
    return found.crew_id, found.depart, found.start, found.finish


def test_the_page_is_light_safe_and_of_that_crew_alone(links):
    page = requests.get(links["K1"])
    assert len(page.content) < 30_000
    assert ("10 Mill Rd" in page.text, "fault b" in page.text) == (True, True)
    assert not re.search("<b>Dog|Secret Lane", page.text)
    [script] = re.findall(r"<script.*?>(.*?)</script>", page.text, re.DOTALL)
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    assert f"script-src 'sha256-{digest}';" in page.headers["Content-Security-Policy"]
    assert page.headers["Referrer-Policy"] == "no-referrer"


def test_the_crews_word_replaces_the_plans_times(links, store, wall_clock):
    for minutes, said in ((25, "leaving"), (20, "arrived"), (5, "arrived"), (0, "delayed:60")):
        wall_clock.pass_minutes(minutes)
        assert say(links["K1"], said).ok
    assert job(store, "a") == ("K1", 25, 45, 205)
    assert "Now: fault b" in say(links["K1"], "finished").text
    assert (job(store, "a")[3], store.journal("s").entries[-1].author) == (50, "Crew K1")


@pytest.mark.parametrize("said", ["delayed:30", "finished"])
def test_a_report_sent_twice_counts_once(links, store, said):
    form = form_on(links["K1"])
    assert [say(links["K1"], said, form).status_code for _ in range(2)] == [200, 200]
    assert store.storm("s").revision == 3


def test_a_fault_that_is_handed_back_goes_to_another_crew_and_stays_there(links, store, wall_clock):
    wall_clock.pass_minutes(5)
    assert "Now: fault a" not in say(links["K1"], "declined", note="Needs a\ncrane").text
    assert job(store, "a")[0] == "K2"
    assert "cannot do fault a: Needs a crane" in store.journal("s").entries[-1].describe()
    store.record("s", e.PlanAdjusted({"K1": ("a", "b")}), "crewsched")
    assert job(store, "a")[0] == "K2"


def test_a_report_from_a_page_that_the_plan_has_overtaken_still_counts(links, store, wall_clock):
    form = form_on(links["K1"])
    store.record("s", e.FaultMoved("a", "K2", 0), "Ann")
    wall_clock.pass_minutes(15)
    assert "Crew K2 has fault a now" in say(links["K1"], "leaving", form).text
    assert say(links["K1"], "arrived", form).ok
    assert (job(store, "a")[::2], job(store, "c")[:2]) == (("K1", 15), ("K2", 15))


def test_a_finish_can_be_taken_back_and_a_late_report_is_only_kept(links, store, wall_clock):
    stale, before = form_on(links["K1"]), job(store, "a")
    say(links["K1"], "finished")
    assert "already finished" in say(links["K1"], "arrived", stale).text
    assert store.journal("s").entries[-1].describe().startswith("Set aside: Crew K1 has arrived")
    wall_clock.pass_minutes(40)
    assert "Now: fault a" in say(links["K1"], "unfinished", form_on(links["K1"], -1)).text
    assert job(store, "a") == before


def test_a_link_reports_only_what_its_own_page_offered(links, store):
    ours, theirs = form_on(links["K1"]), form_on(links["K2"])
    elsewhere = crew_links.addresses(store, "other", ["K1"])["K1"]
    for link, form, said in (
        (links["K1"], theirs, "finished"),
        (links["K1"], ours | {"fault": theirs["fault"]}, "finished"),
        (links["K1"], ours, "delayed:999999"),
        (links["K1"], {"seal": "é"}, "nonsense"),
        (elsewhere, ours, "finished"),
    ):
        assert say(link, said, form).status_code == 409
    assert say(links["K1"], "declined", note="x" * 20_000).status_code == 413
    assert (store.storm("s").revision, store.storm("other").revision) == (2, 2)


def test_links_can_be_revoked_are_off_by_default_and_are_never_exported(links, store, monkeypatch):
    assert links["K1"].rpartition("/")[2].encode() not in store.export("s")
    crew_links.revoke(store, "s", ["K1"])
    assert [requests.get(link).status_code for link in links.values()] == [404, 200]
    assert crew_links.addresses(store, "s", ["K1"])["K1"] != links["K1"]
    monkeypatch.delenv("CREWSCHED_CREW_LINKS")
    assert requests.get(links["K2"]).status_code == 404
    assert crew_links.addresses(store, "s", ["K1"]) == {}


def test_behind_sign_in_a_link_opens_nothing_else(links, address, monkeypatch):
    monkeypatch.setattr(access, "sign_in", lambda: access.SignIn(("ann@utility.test",)))
    monkeypatch.setattr("crewsched.server.gate._claims", lambda _: {})
    assert requests.get(links["K1"]).status_code == 200
    for other in (f"{links['K1']}/x", f"{links['K1']}%2F..%2Fmedia", f"{address}/media/x"):
        assert requests.get(other).status_code == 403


def test_each_link_is_rate_limited_by_itself(links, monkeypatch):
    seconds = [0]
    monkeypatch.setattr(routes, "_by_link", RateLimit(2, lambda: seconds[0]))
    visits = [links["K1"]] * 3 + [links["K2"]]
    assert [requests.get(link).status_code for link in visits] == [200, 200, 429, 200]
    seconds[0] = 60
    assert requests.get(links["K1"]).status_code == 200


def version_of(page):
    return re.search(r'data-version="(\w+)"', page.text)[1]


def test_a_poll_brings_only_news_and_tells_what_is_on_the_screen(links, store, monkeypatch):
    monkeypatch.setattr(polling, "_FRESH_SECONDS", -1)
    poll = {"version": version_of(requests.get(links["K1"])), "seen": "0"}
    for seen, heard in (("0", None), ("1", Order("a", 0, 0))):
        assert requests.post(links["K1"], poll | {"seen": seen}).status_code == 204
        polling.inbox.tick()
        assert store.storm("s").crews["K1"].heard == heard
    store.record("s", e.FaultCancelled("a"), "Ann")
    assert "New order: go to fault b" in requests.post(links["K1"], poll).text
    form = form_on(links["K1"], 0)
    assert ["New order" in say(links["K1"], "acknowledged", form).text for _ in "12"] == [False] * 2
    assert store.storm("s").revision == 5


@pytest.mark.parametrize(
    ("sent", "kept"),
    [
        ({}, Fix(35.1, -80.0, 7)),
        ({"metres": "5000"}, None),
        ({"lat": "45"}, None),
        ({"lat": "nan"}, None),
        ({"lon": "far"}, None),
    ],
)
def test_only_a_believable_position_is_used(links, store, wall_clock, sent, kept):
    wall_clock.pass_minutes(9)
    poll = {"version": "old", "lat": "35.1", "lon": "-80", "metres": "20", "ago": "120"}
    assert requests.post(links["K1"], poll | sent).ok
    polling.inbox.tick()
    assert store.storm("s").crews["K1"].fix == kept
