"""Who gets in. Every server here is the test's own, on loopback."""

import json
import subprocess
import sys

import pytest
import requests
from playwright.sync_api import expect
from starlette.requests import HTTPConnection

from crewsched import load
from crewsched.model import InputError
from crewsched.paths import ROOT
from crewsched.server import assets, gate
from crewsched.storm.desk import Desk
from crewsched.storm.events import EstimateRevised
from crewsched.storm.state import Settings
from crewsched.ui.visitor.user import User
from crewsched.ui.visitor.view import View
from tests.machine import free_port, serving
from tests.ui.harness import (
    button,
    dashboard_in,
    download,
    estimate,
    gantt,
    open_tab,
    revise,
    the_map,
)

ACCOUNTS = {
    "dispatcher": {"email": "Dispatcher@utility.test", "name": "Night desk"},
    "viewer": {"email": "viewer@media.utility.test"},
    "stranger": {"email": "stranger@elsewhere.test"},
    "unverified": {"email": "dispatcher@utility.test", "email_verified": False},
}
SECRETS = """
[auth]
redirect_uri = "http://localhost:{port}/oauth2callback"
cookie_secret = "only-for-this-test-only-for-this-test"
client_id = "crewsched"
client_secret = "only-for-this-test"
server_metadata_url = "http://localhost:{provider}/.well-known/openid-configuration"

[access]
dispatchers = ["dispatcher@utility.test"]
viewers = ["*@media.utility.test"]
"""


@pytest.fixture(scope="module")
def guarded(browser, tmp_path_factory):
    folder, port, provider = tmp_path_factory.mktemp("guarded"), free_port(), free_port()
    (folder / ".streamlit").mkdir()
    (folder / ".streamlit/secrets.toml").write_text(SECRETS.format(port=port, provider=provider))
    accounts = [
        f"--user-claims={json.dumps({'sub': name} | claims)}" for name, claims in ACCOUNTS.items()
    ]
    command = [sys.executable, "-m", "oidc_provider_mock", "--port", provider, *accounts]
    with serving(command, provider, folder / "provider.log"), dashboard_in(folder, port) as running:
        running.start("Secret storm", load("april-2011-small"))
        yield running


def signed_in(visit, guarded, account):
    page = visit(guarded.url())
    button(page, "Sign in").click()
    page.locator(f'button[value="{account}"]').click()
    page.wait_for_url(f"http://localhost:{guarded.port}/**")
    page.outside.clear()  # the provider's own page asks for a style sheet, in vain
    return page


def test_every_page_asks_for_sign_in_even_as_a_servers_first_visit(guarded, visit):
    page = visit(guarded.url("crews"))
    for path in ("storms", "compare", "replay", ""):
        expect(button(page, "Sign in")).to_be_visible()
        expect(page.get_by_text("Secret storm")).to_have_count(0)
        page.goto(guarded.url(path))
    expect(button(page, "Sign in")).to_be_visible()


def test_a_dispatchers_name_goes_into_the_history_and_downloads_are_guarded(guarded, visit):
    page = signed_in(visit, guarded, "dispatcher")
    revise(page, "2", "2500")
    expect(gantt(page).get_by_text("2 (2500)")).to_be_visible()
    assert (
        guarded.store.journal("Secret storm").entries[-1].author
        == "Night desk (Dispatcher@utility.test)"
    )
    page.get_by_role("link", name="Storms").click()
    exported = download(page, "Export the whole storm")
    assert json.loads(exported.path().read_bytes())["version"] == 3
    assert requests.get(exported.url).status_code == 403
    open_tab(page, "Roads")
    expect(page.get_by_text("Whoever runs this dashboard")).to_be_visible()
    expect(page.get_by_role("textbox", name="OSRM server")).to_have_count(0)


def test_without_signing_in_only_the_sign_in_page_is_served(guarded):
    def status(path):
        return requests.get(f"http://localhost:{guarded.port}/{path}").status_code

    assert {status(path) for path in ("", "crews", "_stcore/health", "favicon.png")} == {200}
    others = (
        "_stcore/metrics",
        f"{assets.address()}/widgets/dom.js"[1:],
        "_stcore/agent/mcp",
        "new-route",
    )
    assert {status(path) for path in others} == {403}


def test_a_viewer_sees_the_storm_and_cannot_change_it(guarded, visit):
    page = signed_in(visit, guarded, "viewer")
    for control in (estimate(page, "2"), button(page, "Re-plan"), button(page, "Advance")):
        expect(control).to_be_disabled()


def test_a_viewers_change_is_refused_behind_the_page_too(store):
    store.start("s", load("april-2011-small"), Settings(), "set-up")
    desk = Desk(store, "s", "viewer")
    with pytest.raises(InputError, match="viewer"):
        View(User("viewer", may_dispatch=False), desk, desk.outlook()).record(
            EstimateRevised("1", 5)
        )


@pytest.mark.parametrize("account", ["stranger", "unverified"])
def test_anyone_else_is_turned_away(guarded, visit, account):
    page = signed_in(visit, guarded, account)
    expect(page.get_by_text("is not on the list")).to_be_visible()
    expect(page.get_by_text("Secret storm")).to_have_count(0)


def test_streamlit_run_from_any_folder_is_local_and_sends_no_statistics(tmp_path, visit):
    port = free_port()
    command = [sys.executable, "-m", "streamlit", "run", ROOT / "app.py", "--server.port", port]
    with dashboard_in(tmp_path, port, command) as running:
        page = visit(None)  # which fails at the end if it reached for anything but tiles
        page.goto(running.url())
        # Until the map has loaded, stopping the server would be an error on the page.
        the_map(page).locator(".town").first.wait_for(state="attached")
        assert requests.get(running.url(), headers={"Host": "rebound.test"}).status_code == 403
        assert f"URL: http://127.0.0.1:{port}" in (tmp_path / "server.log").read_text()


def test_listening_beyond_loopback_needs_an_opt_in(crewsched, monkeypatch):
    monkeypatch.setattr("socket.create_server", lambda *_, **__: pytest.fail("It tried to listen."))
    code, _, errors = crewsched("dashboard", "--address", "0.0.0.0")
    assert (code, "--allow-anyone" in errors) == (2, True)


def test_a_remote_visitor_is_refused_however_the_server_was_started(monkeypatch):
    headers = [(b"host", b"localhost")]
    request = HTTPConnection(
        {"type": "http", "path": "/", "headers": headers, "client": ("192.0.2.7", 1)}
    )
    assert "opt-in" in gate.refusal(request)
    monkeypatch.setenv("CREWSCHED_ALLOW_ANYONE", "1")
    assert gate.refusal(request) is None


@pytest.mark.parametrize(
    "start",
    [
        ["crewsched", "dashboard", "--no-browser", "--port"],
        ["streamlit", "run", ROOT / "app.py", "--server.port"],
    ],
)
def test_a_slip_in_the_secrets_stops_the_server(tmp_path, start):
    (tmp_path / ".streamlit").mkdir()
    slip = SECRETS.replace('test"]\nviewers', 'test" "b@utility.test"]\nviewers')
    (tmp_path / ".streamlit/secrets.toml").write_text(slip)
    command = list(map(str, [sys.executable, "-m", *start, free_port()]))
    ended = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=120)
    assert (ended.returncode, "line 10" in ended.stderr) == (2, True)
    assert "only-for-this-test" not in ended.stderr + ended.stdout
