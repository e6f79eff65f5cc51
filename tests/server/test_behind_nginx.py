"""The real server behind real nginx. Everything here is the test's own, on loopback."""

import json
import re
import ssl
import sys
from types import SimpleNamespace
from uuid import NAMESPACE_OID, uuid5

import pytest
import requests
from streamlit.auth_util import encode_provider_token
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

from crewsched.paths import ROOT
from crewsched.room import crew_links
from crewsched.server import assets
from crewsched.storm.state import Settings
from tests.builders import by_hand, fault
from tests.machine import free_port, serving
from tests.server.nginx import bare_site, documented_site, nginx
from tests.ui.harness import dashboard_in
from tests.ui.test_guards import SECRETS

BASE = "/storm/desk"


def socket_opens(address, browser=None, **options):
    cookies = "; ".join(f"{c.name}={c.value}" for c in browser.cookies) if browser else ""
    try:
        with connect(
            f"ws{address.removeprefix('http')}/_stcore/stream",
            origin="/".join(address.split("/")[:3]),
            additional_headers={"Cookie": cookies},
            proxy=None,
            **options,
        ) as socket:
            return socket.ping().wait(60)
    except InvalidStatus as refused:
        assert refused.response.status_code == 403
        return False


def crew_link(dashboard, name, address, monkeypatch):
    monkeypatch.setenv("CREWSCHED_CREW_LINKS", address)
    dashboard.store.start(name, by_hand([fault("a", 100)]), Settings(), "set-up")
    return crew_links.addresses(dashboard.store, name, ["K1"])["K1"]


@pytest.fixture(scope="module")
def keyed(tmp_path_factory):
    """With crews' links and no sign-in, under a base path, behind both configurations."""
    folder = tmp_path_factory.mktemp("keyed")
    port, bare, documented = free_port(), free_port(), free_port()
    site = documented_site(folder, documented, port).replace("location /", f"location {BASE}/")
    command = [sys.executable, "-m", "streamlit", "run", ROOT / "app.py"]
    command += [f"--server.port={port}", f"--server.baseUrlPath={BASE}"]
    links = f"https://localhost:{documented}{BASE}"
    with (
        nginx(folder, bare, site + bare_site(bare, port)),
        dashboard_in(folder, port, command, CREWSCHED_CREW_LINKS=links) as dashboard,
    ):
        local = f"http://localhost:{port}{BASE}"
        assert requests.get(f"{local}/_stcore/health").ok  # so it has started, and has printed
        yield SimpleNamespace(
            dashboard=dashboard,
            local=local,
            bare=f"http://localhost:{bare}{BASE}",
            documented=links,
            authority=str(folder / "authority.pem"),
            printed=re.search(r"Open: (\S+)", (folder / "server.log").read_text())[1],
        )


def test_behind_default_nginx_nothing_of_the_dispatchers_is_open(keyed):
    paths = (
        *("", "/", "/crews", "/crew/", "/index.html", "/media/x.csv", "/component/x/index.html"),
        *("/_stcore/host-config", "/_stcore/metrics", "/_stcore/bidi-components/x"),
        f"{assets.address()}/leaflet/leaflet.js",
    )
    assert {requests.get(keyed.bare + path).status_code for path in paths} == {403}
    assert "needs its key" in requests.put(f"{keyed.bare}/_stcore/upload_file/a/b").text
    assert not socket_opens(keyed.bare)
    assert requests.get(f"{keyed.bare}/_stcore/health").text == "ok"


def test_the_printed_address_opens_the_pages_and_the_socket(keyed):
    browser = requests.Session()
    page = browser.get(f"{keyed.printed}&storm=s")
    assert (page.status_code, page.url) == (200, f"{keyed.local}/?storm=s")
    assert [cookie.path for cookie in browser.cookies if "crewsched" in cookie.name] == [BASE]
    assert (socket_opens(keyed.local, browser), socket_opens(keyed.local)) == (True, False)


def test_without_sign_in_the_documented_nginx_serves_crews_only(keyed, monkeypatch):
    link = crew_link(keyed.dashboard, "s", keyed.documented, monkeypatch)
    assert "K1" in requests.get(link, verify=keyed.authority).text
    with_key = keyed.printed.replace(keyed.local, keyed.documented)
    assert "through a proxy" in requests.get(with_key, verify=keyed.authority).text
    trust = ssl.create_default_context(cafile=keyed.authority)
    assert not socket_opens(keyed.documented, ssl=trust)
    log = (keyed.dashboard.folder / "access.log").read_text()
    assert ("?key=" in log, link.rpartition("/")[2] in log) == (True, False)


def test_somebody_in_200_groups_signs_in_through_the_documented_nginx(tmp_path, monkeypatch):
    port, front, provider, browser = free_port(), free_port(), free_port(), requests.Session()
    address, authority = f"https://localhost:{front}", str(tmp_path / "authority.pem")
    groups = [str(uuid5(NAMESPACE_OID, str(n))) for n in range(200)]  # cookies are compressed
    ann = json.dumps({"sub": "ann", "email": "dispatcher@utility.test", "groups": groups})
    mock = [sys.executable, "-m", "oidc_provider_mock", "--port", provider, "--user-claims", ann]
    with (
        nginx(tmp_path, front, documented_site(tmp_path, front, port)),
        serving(mock, provider, tmp_path / "provider.log"),
    ):
        secrets = SECRETS.format(port=front, provider=provider)
        secrets = secrets.replace(f"http://localhost:{front}/", f"{address}/")
        (tmp_path / ".streamlit").mkdir()
        (tmp_path / ".streamlit/secrets.toml").write_text(secrets)
        cookie_secret = re.search('cookie_secret = "(.*)"', secrets)[1]
        monkeypatch.setattr("streamlit.auth_util.get_signing_secret", lambda: cookie_secret)
        with dashboard_in(tmp_path, port, CREWSCHED_CREW_LINKS=address) as dashboard:
            guarded = f"{address}{assets.address()}/leaflet/leaflet.js"
            assert browser.get(guarded, verify=authority).status_code == 403
            login = f"{address}/auth/login?provider={encode_provider_token('default')}"
            form = browser.get(login, verify=authority)
            assert browser.post(form.url, {"sub": "ann"}, verify=authority).ok
            assert sum(len(cookie.value) for cookie in browser.cookies) > 8192
            assert browser.get(guarded, verify=authority).ok
            assert socket_opens(address, browser, ssl=ssl.create_default_context(cafile=authority))
            upload = browser.put(
                f"{address}/_stcore/upload_file/a/b", bytes(2**21), verify=authority
            )
            assert upload.status_code != 413
            link = crew_link(dashboard, "s", address, monkeypatch)
        assert requests.get(link, verify=authority).status_code == 502
    assert link.rpartition("/")[2] not in (tmp_path / "nginx.log").read_text()
