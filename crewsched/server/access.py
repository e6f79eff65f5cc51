"""Who may do what. Whoever runs the server decides, in secrets.toml and the environment."""

import os
import time
from collections.abc import Mapping
from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import cache
from ipaddress import ip_address
from pathlib import Path
from typing import Any, Literal

import streamlit as st

from crewsched.model import InputError
from crewsched.server.secrets_file import complaints, line_of, read_secrets

Role = Literal["dispatcher", "viewer"]
Claims = Mapping[str, Any]

NEEDS_SIGN_IN = (
    "Listening beyond this computer needs sign-in ([auth] in secrets.toml), or an explicit "
    "opt-in (--allow-anyone, or CREWSCHED_ALLOW_ANYONE=1)."
)


@dataclass(frozen=True)
class SignIn:
    """Who is admitted: those whose `claim` has a listed value, for `session_hours` at a time."""

    dispatchers: tuple[str, ...] = ()
    viewers: tuple[str, ...] = ()
    claim: str = "email"
    session_hours: float = 12

    def role_of(self, claims: Claims) -> Role | None:
        if not claims.get("is_logged_in") or time.time() >= self.expiry(claims):
            return None
        if self._admits(self.dispatchers, claims):
            return "dispatcher"
        return "viewer" if self._admits(self.viewers, claims) else None

    def expiry(self, claims: Claims) -> float:
        """From when the ID token was issued. Its own `exp`, often an hour, is for signing in."""
        issued = claims.get("iat")
        return issued + 3600 * self.session_hours if isinstance(issued, int | float) else 0

    def _admits(self, listed: tuple[str, ...], claims: Claims) -> bool:
        value = claims.get(self.claim)
        if self.claim != "email":
            return any(each in listed for each in (value if isinstance(value, list) else [value]))
        verified = claims.get("email_verified", True) in (True, "true")
        if not (verified and isinstance(value, str) and value):
            return False
        return any(fnmatchcase(value.lower(), pattern.lower()) for pattern in listed)


@cache
def sign_in() -> SignIn | None:
    """Read once, so that no later slip in the file can switch it off. Raises if it is unsound."""
    texts, secrets = {}, {}
    for path in map(Path, st.get_option("secrets.files")):
        if path.suffix == ".toml":
            texts[path], found = read_secrets(path)
            secrets.update(found)
        elif path.exists():  # a folder of mounted secrets, which only Streamlit knows how to read
            if not st.secrets.load_if_toml_exists():
                raise InputError(f"The secrets in {path} cannot be loaded.")
            secrets.update(st.secrets.to_dict())
    if problems := [f"{_where(name, texts)}: {what}." for name, what in complaints(secrets)]:
        raise InputError(*problems)
    if "access" not in secrets:
        return None
    settings = dict(secrets["access"])
    for name in ("dispatchers", "viewers"):
        listed = settings.get(name, ())
        settings[name] = (listed,) if isinstance(listed, str) else tuple(listed)
    return SignIn(**settings)


def _where(name: str, texts: Mapping[Path, str]) -> str:
    lines = ((path, line_of(name, text)) for path, text in reversed(list(texts.items())))
    return next((f"{path}, line {line}" for path, line in lines if line), "secrets.toml")


def is_shared() -> bool:
    """Whether users may be other people than the one who runs the server."""
    return sign_in() is not None or os.environ.get("CREWSCHED_ALLOW_ANYONE") == "1"


def check_may_listen(address: str | None) -> None:
    if address and not is_loopback(address) and not is_shared():
        raise InputError(NEEDS_SIGN_IN)


def is_loopback(host: str | None) -> bool:
    try:
        return host == "localhost" or ip_address((host or "").removeprefix("::ffff:")).is_loopback
    except ValueError:
        return False
