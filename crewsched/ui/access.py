"""Who may do what. Whoever runs the server decides, in secrets.toml and the environment."""

import os
from collections.abc import Mapping
from fnmatch import fnmatchcase
from ipaddress import ip_address
from typing import Any, Literal

import streamlit as st

Role = Literal["dispatcher", "viewer"]

NEEDS_SIGN_IN = (
    "Listening beyond this computer needs sign-in ([auth] in secrets.toml), or an explicit "
    "opt-in (--allow-anyone, or CREWSCHED_ALLOW_ANYONE=1)."
)


def sign_in_required() -> bool:
    return bool(_section("auth") or _section("access"))


def is_shared() -> bool:
    """Whether users may be other people than the one who runs the server."""
    return sign_in_required() or os.environ.get("CREWSCHED_ALLOW_ANYONE") == "1"


def role_of(claims: Mapping[str, Any]) -> Role | None:
    """By the verified email address of someone signed in."""
    email = str(claims.get("email") or "").lower()
    unverified = claims.get("email_verified") in (False, "false")
    if unverified or not (claims.get("is_logged_in") and email):
        return None
    roles: tuple[Role, ...] = ("dispatcher", "viewer")
    for role in roles:
        listed = _section("access").get(f"{role}s", [])
        patterns = [listed] if isinstance(listed, str) else listed
        if any(fnmatchcase(email, str(pattern).lower()) for pattern in patterns):
            return role
    return None


def is_loopback(host: str | None) -> bool:
    try:
        return host == "localhost" or ip_address((host or "").removeprefix("::ffff:")).is_loopback
    except ValueError:
        return False


def _section(name: str) -> Mapping[str, Any]:
    # A secrets file that cannot be parsed raises here, which locks everybody out.
    if st.secrets.load_if_toml_exists():
        return dict(st.secrets.get(name, {}))
    return {}
