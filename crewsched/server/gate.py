"""Guards every request. With sign-in, only what the sign-in page itself needs is public."""

import json
import re
from urllib.parse import urlsplit

import streamlit as st
from starlette.requests import HTTPConnection
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Receive, Scope, Send
from starlette.websockets import WebSocketClose

from crewsched.room import crew_links
from crewsched.server import access
from crewsched.server.private_parts import signed_cookie

_PAGE = "(/(dispatch|replay|crews|report|compare|storms))?"
_PUBLIC = re.compile(
    # The page's script asks for sign-in before it shows anything, so its socket is public too.
    rf"{_PAGE}(/|/_stcore/(health|host-config|stream))?"
    r"|/(index\.html|favicon\.png|manifest\.json|static(/\w[\w.-]*)+)"
    r"|/(auth/login|auth/logout|oauth2callback)"
)
_PHONE = re.compile(rf"{crew_links.PATH}/[\w-]+", re.ASCII)


class Gate:
    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        answer = self.app
        if scope["type"] != "lifespan" and (reason := refusal(HTTPConnection(scope))):
            answer = (
                PlainTextResponse(reason, 403) if scope["type"] == "http" else WebSocketClose(1008)
            )
        await answer(scope, receive, send)


def refusal(request: HTTPConnection) -> str | None:
    path = request.scope["path"].removeprefix(base_path())
    if request.scope["type"] == "http" and _PHONE.fullmatch(path) and crew_links.public_address():
        return None  # the link is its own key
    if not access.is_shared():
        # The host name counts too: a web page can point a name of its own at this computer.
        hosts = (request.client.host if request.client else None, request.url.hostname)
        return None if all(map(access.is_loopback, hosts)) else access.NEEDS_SIGN_IN
    sign_in = access.sign_in()
    if sign_in is None or _PUBLIC.fullmatch(path):
        return None
    return None if sign_in.role_of(_claims(request)) else "Sign in first."


def base_path() -> str:
    return f"/{st.get_option('server.baseUrlPath').strip('/')}".rstrip("/")


def _claims(request: HTTPConnection) -> access.Claims:
    """A cookie counts only for the address that it was made for, as on Streamlit's own socket."""
    claims = json.loads(signed_cookie(request.cookies, "_streamlit_user") or "{}")
    ours = urlsplit(st.secrets["auth"]["redirect_uri"].replace("{port}", str(request.url.port)))
    return claims if claims.get("origin") == f"{ours.scheme}://{ours.netloc}" else {}
