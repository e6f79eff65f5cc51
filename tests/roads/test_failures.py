"""A stand-in server on loopback that can be told to misbehave."""

import json
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlsplit

import pytest

from crewsched.model import InputError, Place, Travel
from crewsched.roads.osrm import Osrm
from crewsched.roads.times import fetch_times
from crewsched.solvers import Options
from crewsched.storm.desk import Desk
from crewsched.storm.events import FaultAdded
from crewsched.storm.settings import Settings
from tests.builders import by_hand, fault

PLACES = [Place("center:C", 35, -80), Place("fault:a", 35.1, -80)]


class SevenMinutes(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self.path)
        query = parse_qs(urlsplit(self.path).query)
        sources, destinations = (
            query.get(side, [""])[0].split(";") for side in ("sources", "destinations")
        )
        answer = {
            "code": "Ok",
            "durations": [[420] * len(destinations)] * len(sources),
            "sources": [{"distance": 3}] * len(sources),
            "destinations": [{"distance": 3}] * len(destinations),
            "routes": [{"geometry": "_ibE_ibE"}],
        }
        status, body = (
            self.server.mishaps.pop() if self.server.mishaps else (200, json.dumps(answer))
        )
        if status is None:
            time.sleep(0.3)
            return
        self.send_response(status)
        self.send_header("Location", "/elsewhere")
        self.end_headers()
        self.wfile.write(body.encode())

    def log_message(self, *_):
        pass


@pytest.fixture
def server():
    with ThreadingHTTPServer(("127.0.0.1", 0), SevenMinutes) as running:
        running.requests, running.mishaps = [], []
        running.client = Osrm(f"http://127.0.0.1:{running.server_port}", timeout=(1, 0.2))
        threading.Thread(target=running.serve_forever, args=[0.01]).start()
        yield running
        running.shutdown()


@pytest.mark.parametrize("mishap", [(503, ""), (None, "")])
def test_an_error_or_a_time_out_is_retried(server, mishap):
    server.mishaps = [mishap]
    tables, warnings = fetch_times(server.client, Travel(), PLACES)
    assert (Travel(tables).minutes(*PLACES), warnings) == (7, [])


@pytest.mark.parametrize(
    "mishap",
    [
        (500, ""),
        (302, ""),
        (200, "<html>"),
        (200, "[]"),
        (200, '{"code": "Ok"}'),
        (400, '{"code": "InvalidUrl"}'),
    ],
)
def test_a_bad_answer_becomes_a_warning(server, mishap):
    server.mishaps = [mishap] * 5
    tables, [warning] = fetch_times(server.client, Travel(), PLACES)
    assert (tables, "/elsewhere" in server.requests) == ((), False)
    assert "center C, fault a are estimates" in warning


def test_a_storm_asks_once_and_plans_on_when_the_server_fails(server, store):
    store.start("s", by_hand([fault("a", 30)]), Settings(roads=True), "Ann")
    desk = Desk(store, "s", "Ann", server.client, (warnings := []).append)
    desk.decide(desk.propose("heuristic", Options()))
    asked = len(server.requests)
    desk.decide(desk.propose("heuristic", Options()))
    assert (desk.outlook().plan.makespan, len(server.requests), len(desk.road_lines())) == (
        37,
        asked,
        1,
    )

    server.mishaps = [(500, "")] * 9
    store.record("s", FaultAdded(fault("b", 5)), "Ann")
    desk.decide(desk.propose("heuristic", Options()))
    assert "fault b are estimates" in warnings[0]
    assert desk.handout(desk.outlook()).estimated_drives() == {"b"}

    server.mishaps = []
    desk.decide(desk.propose("heuristic", Options()))
    assert (desk.outlook().plan.makespan, desk.handout(desk.outlook()).estimated_drives()) == (
        49,
        set(),
    )


def test_nothing_is_contacted_unasked(server, store):
    store.start("s", by_hand([fault("a", 30)]), Settings(), "Ann")
    Desk(store, "s", "Ann", server.client).propose("heuristic", Options())
    assert server.requests == []


@pytest.mark.parametrize(
    "url", ["", "localhost:5000", "ftp://localhost", "http://", "http://localhost:port"]
)
def test_a_malformed_address_is_refused(url):
    with pytest.raises(InputError, match="must be like"):
        Osrm(url)
