"""The rules of sign-in, and the checks at start-up."""

import time

import pytest
import streamlit as st
from streamlit.testing.v1 import AppTest

from crewsched.model import InputError
from crewsched.paths import ROOT
from crewsched.server import access, private_parts, resources
from crewsched.server.access import SignIn
from crewsched.storm.state import Settings
from tests.builders import by_hand, fault
from tests.ui.test_guards import SECRETS

SOUND = SECRETS.format(port=8501, provider=9400)


@pytest.fixture
def secrets(tmp_path, monkeypatch):
    path, get_option = tmp_path / "secrets.toml", st.get_option
    monkeypatch.setattr(
        st, "get_option", lambda name: [str(path)] if name == "secrets.files" else get_option(name)
    )
    access.sign_in.cache_clear()
    yield path
    access.sign_in.cache_clear()


def claims(hours_ago=0, **others):
    return {"is_logged_in": True, "iat": time.time() - 3600 * hours_ago} | others


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        (SOUND.replace('"crewsched"', "crewsched").encode(), "line 5"),
        (SOUND[: SOUND.index("@media")].encode(), "line 11, where the file ends"),
        (SOUND.encode("utf-8-sig"), "line 1: .*byte-order mark"),
        (SOUND.encode("utf-16"), "line 1: .*byte-order mark"),
        (SOUND.replace("*@", "é@").encode("cp1252"), "line 11: save it as UTF-8"),
        (b"# to do", "sets nothing"),
        (SOUND[: SOUND.index("[access]")].encode(), r"line 2: .*\[access\] too"),
        (SOUND[SOUND.index("[access]") :].encode(), r"line 1: .*\[auth\] too"),
        (SOUND.replace("[a", "[A").encode(), "line 2: Auth looks like sign-in"),
        (SOUND.replace("[auth]", "").replace("[access]", "").encode(), "line 3: redirect_uri"),
        (SOUND.replace("cookie_secret", "cookie").encode(), "line 2: .* lacks cookie_secret"),
        (SOUND.replace('"crewsched"', '"..."').encode(), "line 5: client_id must be filled in"),
        (SOUND.replace("/oauth2callback", "").encode(), "line 3: redirect_uri must be"),
        (SOUND.replace("viewers", "veiwers").encode(), "line 11: .* no setting veiwers"),
        (SOUND[: SOUND.index("dispatchers")].encode(), "line 9: .* no dispatchers"),
        (f"{SOUND}session_hours = 0".encode(), "line 12: session_hours"),
    ],
)
def test_a_file_that_is_unsound_is_refused_by_its_line(secrets, content, complaint):
    secrets.write_bytes(content)
    with pytest.raises(InputError, match=complaint):
        access.is_shared()


def test_a_later_slip_cannot_switch_sign_in_off(secrets):
    secrets.write_text(SOUND + 'claim = "roles"\nsession_hours = 1.5')
    expected = SignIn(("dispatcher@utility.test",), ("*@media.utility.test",), "roles", 1.5)
    assert access.sign_in() == expected
    secrets.unlink()
    assert access.sign_in() == expected


def test_another_apps_secrets_ask_for_no_sign_in(secrets):
    secrets.write_text('[database]\npassword = "x"')
    assert access.sign_in() is None


@pytest.mark.parametrize(
    ("given", "role"),
    [
        (claims(roles=["Other", "Storm.Dispatch"]), "dispatcher"),
        (claims(roles="Storm.View"), "viewer"),
        (claims(11.9, roles=["Storm.View"]), "viewer"),
        (claims(12.1, roles=["Storm.View"]), None),
        (claims(roles=["Storm.View"], iat=None), None),
        (claims(roles=["Storm.View"], is_logged_in=False), None),
        (claims(roles=["Storm"], email="Storm.Dispatch"), None),
        (claims(roles={"Storm.Dispatch": False}), None),
        (claims(), None),
    ],
)
def test_people_are_admitted_by_a_claim_for_twelve_hours(given, role):
    assert SignIn(("Storm.Dispatch",), ("Storm.View",), "roles").role_of(given) == role


def test_a_sign_in_that_expires_with_the_page_open_saves_nothing_more(secrets, monkeypatch):
    secrets.write_text(SOUND)
    resources.store().start("Secret", by_hand([fault("a", 900)]), Settings(), "set-up")
    signed_in = claims(email="dispatcher@utility.test")
    monkeypatch.setattr(type(st.user), "to_dict", lambda _: signed_in)
    page = AppTest.from_file(ROOT / "pages" / "crews.py", default_timeout=120)
    page.session_state["kept/Crews tab"] = "Roster"
    next(button for button in page.run().button if "16 hours" in button.label).click()
    later = time.time() + 13 * 3600
    monkeypatch.setattr(time, "time", lambda: later)
    assert [button.label for button in page.run().button] == ["Sign in"]
    assert "sign-in has expired" in page.markdown[0].value
    assert "Not saved" in page.toast[0].value
    assert resources.store().storm("Secret").revision == 1


def test_a_library_that_has_changed_is_named_at_start_up(monkeypatch):
    private_parts.check_private_parts()
    monkeypatch.delattr(
        "streamlit.web.server.starlette.starlette_websocket._get_signed_cookie_with_chunks"
    )
    with pytest.raises(InputError, match=r"(?s)streamlit 1\..* cookie.*constraints.txt"):
        private_parts.check_private_parts()
