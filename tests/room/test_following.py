import gzip
import json
import os
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from urllib.parse import parse_qs, urlsplit

import pytest

from crewsched.files.source import MAX_BYTES
from crewsched.room.clockwork import Clockwork
from crewsched.room.following.follower import Follower, source_named
from crewsched.room.following.remote import RemoteSource
from crewsched.room.following.status import feed_news, feed_status, held_export, release_held
from crewsched.room.planner import Planner, planner_of
from crewsched.storm.desk import Desk
from crewsched.storm.events import ExportReconciled
from crewsched.storm.log.store import Store
from crewsched.storm.outlook import Outlook
from tests.machine import free_port, serving, wait_until
from tests.room.feeds import CENTERS, feed_server, snapshots, ticket

SNAPSHOTS = list(snapshots(12))
FIRST = SNAPSHOTS[0]
SECRET = "s3cr3t-k3y-0123456789"


@pytest.fixture
def desk(crewsched, tmp_path):
    (tmp_path / "centers.csv").write_text(CENTERS)
    (tmp_path / "first.json").write_text(json.dumps(FIRST))
    options = ("--default-repair", 75, "--live", "--iterations", 10, "--objective", "customers")
    code, *_ = crewsched(
        "storm",
        "start",
        "s",
        tmp_path / "first.json",
        "--centers",
        tmp_path / "centers.csv",
        *options,
    )
    assert code == 0
    return Desk(Store(), "s", "feed", search_ready=lambda: False)


@pytest.fixture
def server():
    with feed_server() as running:
        yield running


def agrees(desk, tickets):
    outlook = desk.outlook()
    still_out = {id_ for id_ in outlook.all_faults if id_ not in outlook.restored}
    customers = sum(each["numCustomersOut"] for each in tickets)
    return (still_out, outlook.totals.customers_out) == ({str(t["id"]) for t in tickets}, customers)


def merges(desk):
    return sum(
        isinstance(entry.event, ExportReconciled) for entry in desk.store.journal("s").entries
    )


def drop(path, content, age=60):
    path.write_text(content if isinstance(content, str) else json.dumps(content))
    os.utime(path, (then := path.stat().st_mtime - age, then))
    return path


def test_update_keeps_the_reading_options_and_holds_what_looks_wrong(desk, crewsched, tmp_path):
    def update(content, *options):
        return crewsched("storm", "update", "s", drop(tmp_path / "new.json", content), *options)

    assert update(SNAPSHOTS[1])[0] == 0
    shown = json.loads(crewsched("storm", "show", "s", "--json")[1])
    assert {fault["repair_minutes"] for fault in shown["faults"]} == {75}
    assert shown["customers_out"] == sum(each["numCustomersOut"] for each in SNAPSHOTS[1])
    closed = {fault["fault_id"] for fault in shown["faults"] if fault["status"] == "closed"}
    assert closed == {str(t["id"]) for t in FIRST} - {str(t["id"]) for t in SNAPSHOTS[1]}
    for doubtful in (FIRST, SNAPSHOTS[1][-3:], []):
        code, _, errors = update(doubtful)
        assert (code, "--force" in errors, merges(desk)) == (2, True, 1)
    assert update([], "--force")[0] == 0
    assert agrees(desk, [])


def test_ordinary_churn_is_never_held_and_unchanged_replies_cost_nothing(desk, server):
    follower = Follower(desk, RemoteSource(server.url), every=5)
    for number, tickets in enumerate(SNAPSHOTS):
        server.answer = lambda h, tag=f'"{number}"', tickets=tickets: (
            h.reply(status=304) if h.headers["If-None-Match"] == tag else h.reply(tickets, ETag=tag)
        )
        assert [follower.poll(), follower.poll()] == [5, 5]
        assert agrees(desk, tickets)
        assert server.requests[-1][1]["If-None-Match"] == f'"{number}"'
    assert merges(desk) == len(SNAPSHOTS) - 1


def dribble(handler):
    handler.reply(b"[", Content_Length=10**6)
    while not threading.Event().wait(0.05):
        handler.wfile.write(b" ")


WHOLE = json.dumps(SNAPSHOTS[1]).encode()
BOMB = gzip.compress(bytes(MAX_BYTES + 1), 1)
MISBEHAVIOURS = {
    "no body": (lambda h: h.reply(b""), "is empty"),
    "half the JSON": (lambda h: h.reply(WHOLE[:900]), "JSON"),
    "hangs up": (lambda h: h.reply(WHOLE, Content_Length=2 * len(WHOLE)), "no whole reply"),
    "an error": (lambda h: h.reply(WHOLE, status=500), "HTTP 500"),
    "a sign-in page": (lambda h: h.reply(f"<html><b>Bad key {SECRET}</html>".encode()), "web page"),
    "echoes the key": (lambda h: h.reply(f"id,lat,lon\n1,{SECRET},4\n".encode()), "…"),
    "Esri's error": (lambda h: h.reply({"error": {"code": 498, "message": SECRET}}), "error 498"),
    "says nothing": (lambda h: h.rfile.read(), "does not answer"),
    "dribbles": (dribble, "too slow"),
    "a bomb": (lambda h: h.reply(BOMB, Content_Encoding="gzip"), "larger than the limit"),
    "a loop": (lambda h: h.reply(status=302, Location=h.path), "redirects too often"),
    "another name": (
        lambda h: h.reply(status=302, Location=f"http://localhost:{h.server.server_port}/x"),
        "another server",
    ),
    "no next page": (
        lambda h: h.reply({"features": FIRST[:20], "exceededTransferLimit": True}),
        "cut its list short",
    ),
}
# A limit is short only for the reply that can never meet it, so no outcome depends on speed.
SHORT_LIMITS = {"says nothing": {"silence": 0.1}, "dribbles": {"patience": 0.1}}


@pytest.mark.parametrize("misbehaviour", MISBEHAVIOURS)
def test_a_bad_reply_changes_nothing_backs_off_and_gives_no_secret_away(desk, server, misbehaviour):
    said, (server.answer, reason) = [], MISBEHAVIOURS[misbehaviour]
    source = RemoteSource(f"{server.url}?token={SECRET}")
    impatient = replace(source, **SHORT_LIMITS.get(misbehaviour, {}))
    follower = Follower(replace(desk, warn=said.append), impatient, every=10)
    assert [follower.poll(), follower.poll()] == [20, 40]
    assert (merges(desk), said) == (0, [feed_status(desk.store, "s").problem])
    assert reason in said[0]
    assert SECRET[:12] not in said[0]
    assert SECRET.encode() not in desk.store.database.path.read_bytes()
    assert all(path.startswith("/feed") for path, _ in server.requests)
    follower.source, server.answer = source, lambda h: h.reply(WHOLE)
    assert (follower.poll(), merges(desk)) == (10, 1)


def test_credentials_are_sent_as_the_operator_gave_them(desk, server):
    server.answer = lambda h: h.reply(FIRST)
    Follower(desk, source_named(server.url, {"CREWSCHED_FEED_HEADER": "X-Key: abc"})).poll()
    Follower(desk, source_named(server.url.replace("//", "//ann:pw@"), {})).poll()
    first, second = (headers for _, headers in server.requests)
    assert (first["X-Key"], second["Authorization"]) == ("abc", "Basic YW5uOnB3")


def test_esri_pages_are_followed_to_the_end(desk, server):
    def page(handler):
        first = int(parse_qs(urlsplit(handler.path).query).get("resultOffset", ["0"])[0])
        features = [{"attributes": each} for each in SNAPSHOTS[1][first : first + 7]]
        more = first + 7 < len(SNAPSHOTS[1])
        handler.reply({"features": features, "exceededTransferLimit": more}, ETag='"same"')

    server.answer = page
    Follower(desk, RemoteSource(f"{server.url}?where=1%3D1&f=json")).poll()
    assert agrees(desk, SNAPSHOTS[1])
    assert feed_status(desk.store, "s").cursor == {}


def test_an_older_reply_and_a_sudden_loss_are_held_once_for_a_dispatcher(desk, server):
    def poll(tickets, hour):
        modified = f"Sun, 08 Mar 2026 {hour:02}:00:00 GMT"
        server.answer = lambda h: h.reply(tickets, Last_Modified=modified)
        Follower(desk, RemoteSource(server.url)).poll()
        return feed_news(desk.store, "s").held

    assert poll([*FIRST, ticket(77)], 5) == ""
    assert "older" in poll(FIRST, 4)
    assert "29 of the 31 faults" in poll([FIRST[0], ticket(77)], 6)
    assert len(held_export(Store(), "s").faults.faults) == 2
    release_held(desk.store, "s")
    assert (poll([FIRST[0], ticket(77)], 6), merges(desk)) == ("", 1)
    assert "no faults at all" in poll([], 7)
    assert (poll(FIRST, 8), held_export(desk.store, "s"), merges(desk)) == ("", None, 2)


def test_a_feed_is_stale_when_it_fails_or_has_nothing_new(desk, server, wall_clock):
    store = Store(now=wall_clock)
    follower = Follower(replace(desk, store=store), RemoteSource(server.url))
    for answer, minutes, news in (
        (lambda h: h.reply(FIRST), 2, ("2 min", "")),
        (lambda h: h.reply(status=503), 2, ("4 min", "The feed answered HTTP 503.")),
        (lambda h: h.reply(FIRST), 57, ("1 h 1 min", "Nothing is polling it.")),
        (lambda h: h.reply(FIRST), 0, ("1 h 1 min", "It has had nothing new.")),
    ):
        server.answer = answer
        follower.poll()
        wall_clock.pass_minutes(minutes)
        assert feed_news(store, "s")[:2] == news


def test_a_file_is_taken_only_once_it_is_whole_and_still(desk, tmp_path):
    rows = "".join(f"{n},35,-80,10\n" for n in range(31))
    path, text = tmp_path / "out.csv", f"fault_id,lat,lon,customers\n{rows}"
    follower = Follower(desk, source_named(str(path), {}))
    follower.poll()
    assert "cannot be read" in feed_status(desk.store, "s").problem
    for content, age, count in (
        (text[:-8], 70, 0),
        (text, 60, 1),
        (f"{text}31,35,-80,1", 50, 1),
        (f"{text}31,35,-80,1200\n", 0, 1),
        (f"{text}31,35,-80,1200\n", 40, 2),
    ):
        drop(path, content, age)
        follower.poll()
        assert merges(desk) == count


def test_two_followers_of_a_folder_apply_each_export_once_and_in_order(desk, tmp_path):
    (folder := tmp_path / "drop").mkdir()
    for number, tickets in reversed(list(enumerate([FIRST[:25], *SNAPSHOTS], 10))):
        drop(folder / f"2026-03-08T{number}00Z.json", tickets)
    drop(folder / "2026-03-08T1430Z.json", "[{")
    drop(folder / "centers.csv", CENTERS)
    followers = [
        Follower(replace(desk, store=Store()), source_named(str(folder), {})) for _ in "ab"
    ]
    with ThreadPoolExecutor(2) as threads:
        list(threads.map(Follower.poll, followers * 2))
    assert (merges(desk), agrees(desk, SNAPSHOTS[-1])) == (len(SNAPSHOTS) - 1, True)
    assert feed_status(desk.store, "s").problem == ""


def test_a_proposal_comes_every_t_with_no_page_open_and_outlives_a_restart(live, wall_clock):
    desk = Desk(live.store, "storm", "crewsched")
    clockwork, planner = Clockwork(lambda: [desk]), planner_of(live.store, "storm")
    wall_clock.pass_minutes(119)
    clockwork.tick()
    assert planner.task is None
    wall_clock.pass_minutes(1)
    clockwork.tick()
    wait_until(lambda: not planner.running)
    restarted = Planner(Store(now=wall_clock), "storm")
    assert (restarted.proposal.minute, restarted.proposal.method) == (120, "heuristic")
    restarted.start_if_due(desk)
    assert restarted.task is None
    assert not restarted.review(desk.outlook()).stale


@pytest.mark.parametrize("program", ["server", "command"])
def test_following_goes_on_after_a_kill(desk, server, tmp_path, program):
    def answer(handler):  # each snapshot until it has been merged
        handler.reply(SNAPSHOTS[min(merges(desk) + 1, last)])

    server.answer, url, port = answer, f"{server.url}?key={SECRET}", free_port()
    crewsched, log = [sys.executable, "-m", "crewsched"], tmp_path / "log"
    feed = {"CREWSCHED_FEED": url, "CREWSCHED_FEED_STORM": "s", "CREWSCHED_FEED_EVERY": "0.01"}
    for last in (6, len(SNAPSHOTS) - 1):
        if program == "server":
            command = [*crewsched, "dashboard", "--no-browser", "--port", port]
            running = serving(command, port, log, env=os.environ | feed, cwd=tmp_path)
        else:
            command = [*crewsched, "storm", "follow", "s", url, "--every", "0.01"]
            running = serving(command, None, log)
        with running as process:
            wait_until(lambda last=last: merges(desk) >= (last - 2 if last == 6 else last))
            process.kill()
        assert SECRET not in log.read_text()
    storm = Store().storm("s")
    assert (merges(desk), agrees(desk, SNAPSHOTS[-1])) == (len(SNAPSHOTS) - 1, True)
    assert not Outlook(storm).plan.unassigned
    assert all(
        storm.tickets[s.current.fault_id].is_listed for s in storm.crews.values() if s.current
    )
