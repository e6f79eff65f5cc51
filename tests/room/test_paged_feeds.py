"""Servers that page, ask for patience or want a new token, each as its own documentation says."""

import csv
import io
import json
from itertools import count
from urllib.parse import parse_qsl, urlsplit

import pytest

from crewsched.room.following.follower import Follower, source_named
from crewsched.room.following.remote import RemoteSource
from crewsched.room.following.status import feed_status
from crewsched.storm.desk import Desk
from crewsched.storm.log.store import Store
from tests.room.feeds import CENTERS, feed_server, ticket
from tests.room.test_following import agrees, drop

TICKETS, PAGE = [ticket(number) for number in range(100, 130)], 8


@pytest.fixture
def desk(crewsched, tmp_path):
    centers = drop(tmp_path / "centers.csv", CENTERS)
    options = ("--centers", centers, "--default-repair", 75, "--live", "--iterations", 10)
    assert (
        crewsched("storm", "start", "s", drop(tmp_path / "first.json", TICKETS), *options)[0] == 0
    )
    return Desk(Store(), "s", "feed", search_ready=lambda: False)


@pytest.fixture
def server():
    with feed_server() as running:
        yield running


def link_header(handler, page, after):
    handler.reply(page, **({"Link": f'</feed?at={after}>; rel="next"'} if after else {}))


def ogc(handler, page, after):
    point = ({"type": "Point", "coordinates": [t["longitude"], t["latitude"]]} for t in page)
    features = [{"type": "Feature", "geometry": next(point), "properties": t} for t in page]
    links = [{"rel": "self", "href": "/feed"}]
    links += [{"rel": "next", "href": f"/feed?at={after}"}] * bool(after)
    handler.reply({"type": "FeatureCollection", "features": features, "links": links})


def esri(handler, page, after):
    features = [{"attributes": each} for each in page]
    handler.reply({"features": features, "exceededTransferLimit": bool(after)})


def socrata(handler, page, after):
    handler.reply(page, X_SODA2_Fields="[]")


def socrata_csv(handler, page, after):
    writer = csv.DictWriter(text := io.StringIO(), list(TICKETS[0]))
    writer.writeheader()
    writer.writerows(page)
    handler.reply(text.getvalue().encode(), X_SODA2_Fields="[]", Content_Type="text/csv")


def paging(server, style, tickets, between_pages):
    def answer(handler):
        query = dict(parse_qsl(urlsplit(handler.path).query))
        at = int(query.get("at") or query.get("resultOffset") or query.get("$offset") or 0)
        page, after = tickets[at : at + PAGE], at + PAGE if at + PAGE < len(tickets) else None
        between_pages(at)
        style(handler, page, after)

    server.answer = answer
    return RemoteSource(f"{server.url}?$limit={PAGE}")


STYLES = [link_header, ogc, esri, socrata, socrata_csv]


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("busy_requests", [1, 6, 11])
def test_a_restoration_in_mid_poll_closes_no_live_ticket(desk, server, style, busy_requests):
    tickets, requests = list(TICKETS), count()

    def restore_the_first(_):
        if next(requests) < busy_requests:  # each shifts a live ticket off the next page
            del tickets[0]

    follower = Follower(desk, paging(server, style, tickets, restore_the_first))
    follower.poll()
    assert not {str(each["id"]) for each in tickets} & set(desk.outlook().restored)
    follower.poll()
    assert len(tickets) == len(TICKETS) - busy_requests
    assert agrees(desk, tickets)


def test_a_list_that_never_settles_adds_tickets_and_closes_none(desk, server):
    tickets, fresh = [ticket(7), *TICKETS[:24]], map(ticket, count(500))

    def churn(at):
        if at == 0:
            tickets[1:] = [*tickets[2:], next(fresh)]

    Follower(desk, paging(server, link_header, tickets, churn)).poll()
    assert "7" in desk.outlook().all_faults
    assert not desk.outlook().restored


def test_a_page_that_fails_or_is_elsewhere_changes_nothing(desk, server):
    revision = desk.store.storm("s").revision
    for link, problem in (("/gone", "HTTP 404"), ("http://127.0.0.1:1/feed", "another server")):
        server.answer = lambda handler, link=link: (
            handler.reply(TICKETS[:25], Link=f'<{link}>; rel="next"')
            if handler.path == "/feed"
            else handler.reply(status=404)
        )
        Follower(desk, RemoteSource(server.url)).poll()
        assert problem in feed_status(desk.store, "s").problem
    assert desk.store.storm("s").revision == revision


@pytest.mark.parametrize("status", [429, 503])
def test_retry_after_is_honoured_even_by_a_new_follower(desk, server, status):
    server.answer = lambda handler: handler.reply(status=status, Retry_After=900)
    assert Follower(desk, RemoteSource(server.url)).poll() == 900
    assert Follower(desk, RemoteSource(server.url)).poll() == pytest.approx(900, abs=30)
    assert len(server.requests) == 1


def test_a_token_is_renewed_with_no_restart(desk, server, tmp_path):
    server.answer = lambda handler: handler.reply(TICKETS)
    (path := tmp_path / "header").write_text("Authorization: Bearer first\n")
    follower = Follower(desk, source_named(server.url, {"CREWSCHED_FEED_HEADER_FILE": str(path)}))
    follower.poll()
    path.write_text("Authorization: Bearer second\n")
    follower.poll()
    sent = [headers["Authorization"] for _, headers in server.requests]
    assert sent == ["Bearer first", "Bearer second"]


def test_a_proxy_is_used_once_it_is_named(desk, server):
    with feed_server() as proxy:
        proxy.answer = lambda handler: handler.reply(TICKETS[1:])
        named = {"CREWSCHED_FEED_PROXY": proxy.url.removesuffix("/feed")}
        Follower(desk, source_named(server.url, named)).poll()
    assert ([path for path, _ in proxy.requests], server.requests) == ([server.url], [])
    assert agrees(desk, TICKETS[1:])


def test_a_new_status_word_is_open_and_flagged(desk, server):
    tickets = [*TICKETS, ticket(7, status="Zed")]
    server.answer = lambda handler: handler.reply(json.dumps(tickets).encode())
    Follower(desk, RemoteSource(server.url)).poll()
    assert agrees(desk, tickets)
    assert feed_status(desk.store, "s").unknown_words == ("Zed",)
