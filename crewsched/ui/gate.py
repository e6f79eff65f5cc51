"""Guards the requests that never reach a page's script."""

from starlette.requests import HTTPConnection
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Receive, Scope, Send
from starlette.websockets import WebSocketClose

from crewsched.ui import access

_FILE_ROUTES = ("/media/", "/_stcore/upload_file")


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
    if not access.is_shared():
        # The host name counts too: a web page can point a name of its own at this computer.
        hosts = (request.client.host if request.client else None, request.url.hostname)
        return None if all(map(access.is_loopback, hosts)) else access.NEEDS_SIGN_IN
    is_file = any(route in request.scope["path"] for route in _FILE_ROUTES)
    if is_file and access.sign_in_required() and access.role_of(_claims(request)) is None:
        return "Sign in first."
    return None


def _claims(request: HTTPConnection) -> dict[str, object]:
    """Streamlit has no public way to read its sign-in cookie outside a script."""
    from streamlit.auth_util import get_origin_from_redirect_uri
    from streamlit.web.server.starlette import starlette_websocket as cookies

    cookie = cookies._get_signed_cookie_with_chunks(request.cookies, "_streamlit_user")
    origin = get_origin_from_redirect_uri()
    return cookies._parse_decoded_user_cookie(cookie, origin) if cookie and origin else {}
