"""A stand-in server on loopback that can be told to misbehave."""

import json
import ssl
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlsplit

import pytest
import trustme

from crewsched.model import InputError, Place, Travel
from crewsched.roads.fetching import Watcher
from crewsched.roads.osrm import Osrm
from crewsched.roads.times import fetch_times
from crewsched.solvers import Options
from crewsched.storm.desk import Desk
from crewsched.storm.events import FaultAdded, PlanAccepted
from crewsched.storm.state import Settings
from tests.builders import by_hand, fault

PLACES = [Place("center:C", 35, -80), Place("fault:a", 35.1, -80)]


class SevenMinutes(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self.path)
        query = parse_qs(urlsplit(self.path).query)
        sources, destinations = (
            query.get(side, [""])[0].split(";") for side in ("sources", "destinations")
        )
        points = urlsplit(self.path).path.rpartition("/")[2].split(";")
        answer = {
            "code": "Ok",
            "durations": [[self.server.seconds] * len(destinations)] * len(sources),
            "sources": [{"distance": self.server.off_road}] * len(sources),
            "destinations": [{"distance": self.server.off_road}] * len(destinations),
            "routes": [{"geometry": "_ibE_ibE"}],
        }
        if len(sources) * len(destinations) > self.server.limit**2:
            answer = {"code": "TooBig"}
        elif any(point.startswith("-70") for point in points):  # at sea
            answer = {"code": "NoSegment"}
        mishap = self.server.mishaps.pop() if self.server.mishaps else None
        status, body = mishap or (200, json.dumps(answer))
        if status is None:
            self.rfile.read()  # until the client gives up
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
        running.seconds, running.off_road, running.limit = 420, 3, 100
        running.client = Osrm(f"http://127.0.0.1:{running.server_port}")
        threading.Thread(target=running.serve_forever, args=[0.01]).start()
        yield running
        running.shutdown()


def many(count):
    return [Place(f"fault:{n}", 35 + n / 1e4, -80) for n in range(count)]


def test_an_error_is_retried(server):
    server.mishaps = [(503, "")]
    tables, warnings, _ = fetch_times(server.client, Travel(), PLACES)
    assert (Travel(tables).minutes(*PLACES), warnings) == (7, [])


def test_a_server_that_hangs_is_given_up_on(server):
    server.mishaps = [(None, "")] * 3
    impatient = Osrm(f"http://127.0.0.1:{server.server_port}", timeout=(60, 0.05))
    assert "does not answer" in fetch_times(impatient, Travel(), PLACES).warnings[0]


@pytest.mark.parametrize(("places", "limit", "most"), [(503, 100, 36), (60, 10, 36 + 7)])
def test_a_table_takes_the_fewest_requests(server, places, limit, most):
    server.limit = limit
    [table], _, _ = fetch_times(server.client, Travel(), many(places))
    assert (table.minutes == 7).sum() == places**2
    assert len(server.requests) <= most
    assert max(map(len, server.requests)) < 8000


@pytest.mark.parametrize("ending", ["failure", "stop"])
def test_what_was_fetched_is_kept_and_the_rest_is_asked_for_next_time(server, ending):
    places, shares = many(300), []
    watcher = Watcher(report=lambda share, _: shares.append(share) or (len(shares) == 4 and end()))

    def end():
        watcher.stop.set() if ending == "stop" else server.mishaps.append((400, "{}"))

    first = fetch_times(server.client, Travel(), places, watcher)
    assert (first.complete, shares) == (False, pytest.approx([1 / 9, 2 / 9, 3 / 9, 4 / 9]))
    server.requests.clear()
    rest = fetch_times(server.client, Travel(first.tables), places)
    assert (rest.complete, len(server.requests)) == (True, 5)
    assert (Travel(first.tables + rest.tables).matrix(places) == 7).sum() == 300 * 299


def test_one_point_with_no_road_loses_no_other(server):
    places = [*many(40), Place("fault:sea", 35, -70)]
    tables, [warning], _ = fetch_times(server.client, Travel(), places)
    assert [Travel(tables).by_road(places[0], other) for other in places[-2:]] == [True, False]
    assert "No road near fault sea" in warning


def test_nothing_is_kept_from_a_server_of_another_region(server):
    server.off_road = 900_000
    tables, [warning], _ = fetch_times(server.client, Travel(), many(500))
    assert (tables, len(server.requests), "of elsewhere" in warning) == ((), 1, True)


def test_times_are_fetched_again_on_request_and_kept_if_that_fails(server, crewsched, store):
    store.start("s", by_hand([fault("a", 30)]), Settings(), "Ann", PlanAccepted({"K1": ("a",)}, ""))
    roads, finishes = (
        ("storm", "roads", "s", "--osrm", f"http://127.0.0.1:{server.server_port}"),
        [],
    )
    for server.seconds, server.mishaps, flags in (
        (420, [], ()),
        (60, [], ()),
        (60, [(400, "{}")], ("--again",)),
        (60, [], ("--again",)),
    ):
        assert crewsched(*roads, *flags)[0] == 0
        finishes.append(Desk(store, "s", "Ann").outlook().plan.makespan)
    assert finishes == [37, 37, 37, 31]


def test_a_private_certificate_authority_is_trusted_once_it_is_named(server, monkeypatch, tmp_path):
    authority, context = trustme.CA(), ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    authority.issue_cert("127.0.0.1").configure_cert(context)
    accept = server.get_request
    server.get_request = lambda: (
        context.wrap_socket((pair := accept())[0], server_side=True),
        pair[1],
    )
    url = f"https://127.0.0.1:{server.server_port}"
    assert "REQUESTS_CA_BUNDLE" in fetch_times(Osrm(url), Travel(), PLACES).warnings[0]
    authority.cert_pem.write_to_path(tmp_path / "authority.pem")
    monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(tmp_path / "authority.pem"))
    assert fetch_times(Osrm(url), Travel(), PLACES).complete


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
    tables, [warning], _ = fetch_times(server.client, Travel(), PLACES)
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
