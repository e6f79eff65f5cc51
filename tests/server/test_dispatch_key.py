"""Who counts as local, and the dispatchers' key: the gate in front of a page that says "in"."""

import queue
import threading

import pytest
import requests
import streamlit as st
from starlette.responses import PlainTextResponse

from crewsched.server import access, dispatch_key, startup, welcome
from crewsched.server.gate import Gate
from crewsched.server.launch import launch
from tests.machine import free_port, served

KEY = "only-for-these-tests"


@pytest.fixture(scope="module")
def address():
    with served(Gate(PlainTextResponse("in"))) as running:
        yield running


@pytest.fixture
def key(monkeypatch):
    monkeypatch.setenv("CREWSCHED_CREW_LINKS", "https://storms.example.com")
    return dispatch_key.required()


def restart():
    dispatch_key._random.cache_clear()


@pytest.mark.parametrize(
    "header",
    ["Forwarded", "Via", "X-Forwarded-For", "X-Forwarded-Proto", "X-Real-IP", "CF-Connecting-IP"],
)
def test_a_forwarded_request_is_not_local_whatever_it_claims(address, header, monkeypatch):
    headers = {header: "127.0.0.1"}
    assert requests.get(address).text == "in"
    assert "not served through a proxy" in requests.get(address, headers=headers).text
    assert requests.get(f"{address}/_stcore/health", headers=headers).text == "in"
    monkeypatch.setenv("CREWSCHED_ALLOW_ANYONE", "1")
    assert requests.get(address, headers=headers).text == "in"


@pytest.mark.parametrize("host", ["storms.test", "odd^name.test", "localhost:99999", "[::1", ""])
def test_the_key_does_not_make_another_host_local(address, key, host):
    assert requests.get(f"{address}/?key={key}", headers={"Host": host}).status_code == 403


def test_the_key_moves_to_a_cookie_and_the_rest_of_the_address_stays(address, key):
    page = requests.get(f"{address}/crews?storm=A+%26+B&key={key}&name=")
    assert (page.text, page.url) == ("in", f"{address}/crews?storm=A+%26+B&name=")
    cookie = page.history[0].headers["Set-Cookie"]
    assert ("HttpOnly" in cookie, "SameSite=lax" in cookie, key in cookie) == (True, True, False)


def test_the_redirect_stays_on_this_server(address, key):
    moved = requests.get(f"{address}//elsewhere.test?key={key}", allow_redirects=False)
    assert moved.headers["Location"] == "./elsewhere.test"


@pytest.mark.parametrize("wrong", ["", "wrong", "é", "%ff"])
def test_a_wrong_key_gets_advice_and_no_cookie(address, key, wrong):
    cookies = {f"crewsched-key-{address.rpartition(':')[2]}": wrong}
    refused = requests.get(f"{address}/?key={wrong}", cookies=cookies)
    assert (refused.status_code, "server printed" in refused.text) == (403, True)
    for public in ("crew/abc", "_stcore/health"):
        answer = requests.get(f"{address}/{public}?key={wrong}", allow_redirects=False)
        assert (answer.text, "Set-Cookie" in answer.headers) == ("in", False)


def test_servers_on_two_ports_keep_their_own_cookies(address, key):
    def cookie_names(host):
        moved = requests.get(f"{address}/?key={key}", headers={"Host": host}, allow_redirects=False)
        return moved.headers["Set-Cookie"].partition("=")[0]

    assert len(set(map(cookie_names, ["localhost:8501", "localhost:8502", "localhost"]))) == 3


def test_after_a_restart_the_new_key_revives_old_bookmarks(address, key):
    browser = requests.Session()
    assert browser.get(bookmark := f"{address}/?key={key}").text == "in"
    restart()
    assert browser.get(bookmark).status_code == 403
    assert browser.get(f"{address}/?key={dispatch_key.required()}").text == "in"
    assert browser.get(bookmark).url == f"{address}/"


def test_a_fixed_key_outlasts_a_restart_and_needs_no_links(address, monkeypatch):
    monkeypatch.setenv("CREWSCHED_KEY", KEY)
    (browser := requests.Session()).get(f"{address}/?key={KEY}")
    restart()
    assert (browser.get(address).text, requests.get(address).status_code) == ("in", 403)


def test_a_shared_server_asks_for_no_key(address, key, monkeypatch):
    monkeypatch.setenv("CREWSCHED_ALLOW_ANYONE", "1")
    assert requests.get(address).text == "in"
    monkeypatch.setenv("CREWSCHED_KEY", KEY)
    monkeypatch.setattr(access, "sign_in", lambda: access.SignIn(("ann@utility.test",)))
    assert (dispatch_key.fixed(), requests.get(address).text) == (KEY, "in")


@pytest.mark.parametrize(
    ("fixed", "anyone", "complaint"),
    [("short", "", "20 or more"), (f"{KEY}&", "", "20 or more"), (KEY, "1", "guard nothing")],
)
def test_a_key_that_would_not_guard_stops_the_server(fixed, anyone, complaint, monkeypatch, capsys):
    monkeypatch.setenv("CREWSCHED_KEY", fixed)
    monkeypatch.setenv("CREWSCHED_ALLOW_ANYONE", anyone)
    with pytest.raises(SystemExit, match="2"):
        startup.check_or_exit()
    errors = capsys.readouterr().err
    assert (complaint in errors, fixed in errors) == (True, False)


def test_a_gate_that_cannot_decide_lets_nobody_in(address, monkeypatch):
    monkeypatch.setenv("CREWSCHED_CREW_LINKS", "not an address")
    assert not requests.get(address).ok


@pytest.mark.parametrize("fixed", ["", KEY])
def test_the_browser_gets_the_key_and_the_log_only_a_passing_one(key, fixed, monkeypatch, capsys):
    opened = queue.SimpleQueue()
    monkeypatch.setenv("CREWSCHED_KEY", fixed)
    monkeypatch.setattr("webbrowser.open", opened.put)
    monkeypatch.setattr(welcome, "browser_wanted", threading.Event())
    monkeypatch.setattr("runpy.run_module", lambda *_, **__: welcome.announce())
    monkeypatch.setattr("sys.argv", [])
    launch("127.0.0.1", free_port(), open_browser=True)
    link = opened.get(timeout=60)
    assert link == f"http://localhost:{st.get_option('server.port')}/?key={fixed or key}"
    assert (link in capsys.readouterr().out) == (not fixed)
