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
from crewsched.server import access, dispatch_key
from crewsched.server.private_parts import signed_cookie

_PAGE = "(/(dispatch|replay|crews|report|compare|storms))?"
_PUBLIC = re.compile(
    # The page's script asks for sign-in before it shows anything, so its socket is public too.
    rf"{_PAGE}(/|/_stcore/(health|host-config|stream))?"
    r"|/(index\.html|favicon\.png|manifest\.json|static(/\w[\w.-]*)+)"
    r"|/(auth/login|auth/logout|oauth2callback)"
)
_PHONE = re.compile(rf"{crew_links.PATH}/[\w-]+", re.ASCII)
_HEALTH = "/_stcore/health"
_FORWARDING = re.compile(r"via|(.+-)?forwarded(-.+)?|(.+-)?(real|client|connecting)-ip")
_PROXIED = (
    "Without sign-in, the dashboard is not served through a proxy. Open it on the server's own "
    "computer, or set up sign-in ([auth] in secrets.toml). "
    "Crews: use the whole link on your run sheet."
)


class Gate:
    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        answer = self.app if scope["type"] == "lifespan" else self._answer(HTTPConnection(scope))
        await answer(scope, receive, send)

    def _answer(self, request: HTTPConnection) -> ASGIApp:
        if reason := refusal(request):
            is_http = request.scope["type"] == "http"
            return PlainTextResponse(reason, 403) if is_http else WebSocketClose(1008)
        if request.scope.get("method") == "GET" and dispatch_key.PARAMETER in request.query_params:
            key = dispatch_key.required()
            # Checked again, because phones and health checks get this far without it.
            if key and dispatch_key.is_held(request, key):
                return dispatch_key.move_to_cookie(request, key, base_path() or "/")
        return self.app


def refusal(request: HTTPConnection) -> str | None:
    path = request.scope["path"].removeprefix(base_path())
    if request.scope["type"] == "http" and _PHONE.fullmatch(path) and crew_links.public_address():
        return None  # the link is its own key
    if not access.is_shared():
        return _refusal_without_sign_in(request, path)
    sign_in = access.sign_in()
    if sign_in is None or _PUBLIC.fullmatch(path):
        return None
    return None if sign_in.role_of(_claims(request)) else "Sign in first."


def _refusal_without_sign_in(request: HTTPConnection, path: str) -> str | None:
    looks_local = _looks_local(request)
    if looks_local and request.scope["type"] == "http" and path == _HEALTH:
        return None
    if any(map(_FORWARDING.fullmatch, request.headers)):
        return _PROXIED
    if not looks_local:
        return access.NEEDS_SIGN_IN
    key = dispatch_key.required()
    return None if key is None or dispatch_key.is_held(request, key) else dispatch_key.NEEDED


def _looks_local(request: HTTPConnection) -> bool:
    """The host name counts too: a web page can point a name of its own at this computer."""
    url = request.url
    if request.headers.get("host", url.netloc) != url.netloc:
        return False  # Starlette could not read it, and has put our own address in its place
    hosts = (request.client.host if request.client else None, url.hostname)
    return all(map(access.is_loopback, hosts))


def base_path() -> str:
    return f"/{st.get_option('server.baseUrlPath').strip('/')}".rstrip("/")


def _claims(request: HTTPConnection) -> access.Claims:
    """A cookie counts only for the address that it was made for, as on Streamlit's own socket."""
    claims = json.loads(signed_cookie(request.cookies, "_streamlit_user") or "{}")
    ours = urlsplit(st.secrets["auth"]["redirect_uri"].replace("{port}", str(request.url.port)))
    return claims if claims.get("origin") == f"{ours.scheme}://{ours.netloc}" else {}
