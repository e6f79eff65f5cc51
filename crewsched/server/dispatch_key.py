"""The key that stands in for sign-in while crews' links are on.

Links invite a proxy, and one that adds no headers makes every visitor look local.
"""

import hashlib
import hmac
import os
import re
import secrets
import threading
from functools import cache
from urllib.parse import quote

from starlette.requests import HTTPConnection
from starlette.responses import RedirectResponse, Response

from crewsched.model import InputError
from crewsched.room import crew_links
from crewsched.server import access

PARAMETER = "key"
NEEDED = (
    "This dashboard needs its key. Open the address that the server printed when it last started, "
    f"which ends in ?{PARAMETER}=... If it was started with CREWSCHED_KEY, that is the key. "
    "Crews: use the whole link on your run sheet."
)
_COOKIE_SECONDS = 30 * 24 * 3600
links_are_local = threading.Event()  # as in the demo, where no real phone is to reach them


def required() -> str | None:
    """The key, if this server asks for one."""
    if access.is_shared():
        return None
    invites_a_proxy = crew_links.public_address() and not links_are_local.is_set()
    return fixed() or (_random() if invites_a_proxy else None)


def fixed() -> str | None:
    """The operator's own key, which outlasts a restart."""
    if not (key := os.environ.get("CREWSCHED_KEY", "").strip()):
        return None
    if not re.fullmatch(r"[\w-]{20,}", key, re.ASCII):
        raise InputError("CREWSCHED_KEY must be 20 or more random letters, digits, - or _.")
    if access.is_shared() and access.sign_in() is None:
        raise InputError(
            "CREWSCHED_KEY would guard nothing with --allow-anyone or CREWSCHED_ALLOW_ANYONE=1. "
            "Leave one of them out."
        )
    return key


@cache
def _random() -> str:
    return secrets.token_hex(24)


def is_held(request: HTTPConnection, key: str) -> bool:
    """Either will do, so that neither an old bookmark nor an old cookie locks anyone out."""
    in_address = _digest(request.query_params.get(PARAMETER, ""))
    in_cookie = request.cookies.get(_cookie_name(request), "")
    wanted = _digest(key).encode()
    return any(hmac.compare_digest(given.encode(), wanted) for given in (in_address, in_cookie))


def move_to_cookie(request: HTTPConnection, key: str, cookie_path: str) -> Response:
    """Sends a visitor who holds the key to the same address without it."""
    # Relative, because a proxy may hide the name by which the browser knows this server.
    page = "./" + quote(request.scope["path"].rpartition("/")[2])
    query = request.url.remove_query_params(PARAMETER).query
    response = RedirectResponse(
        f"{page}?{query}" if query else page, 303, {"Cache-Control": "no-store"}
    )
    response.set_cookie(
        _cookie_name(request),
        _digest(key),
        max_age=_COOKIE_SECONDS,
        path=cookie_path,
        secure=request.url.is_secure,
        httponly=True,
        samesite="lax",  # with "strict", a link from another site would lead to a refusal
    )
    return response


def _cookie_name(request: HTTPConnection) -> str:
    """A browser keeps one set of cookies for all of a host's ports."""
    return f"crewsched-key-{request.url.port or 'default'}"


def _digest(key: str) -> str:
    return hashlib.sha256(key.encode()).hexdigest()
