"""Serves a crew's page, and takes its reports."""

from collections.abc import Mapping
from http import HTTPStatus
from urllib.parse import parse_qsl

from starlette.concurrency import run_in_threadpool
from starlette.requests import ClientDisconnect, Request
from starlette.responses import HTMLResponse, RedirectResponse, Response

from crewsched.model import InputError
from crewsched.room.crew_links import link_with
from crewsched.server import resources
from crewsched.server.phone.limits import RateLimit
from crewsched.server.phone.page import crew_page, notice_page
from crewsched.server.phone.reports import record_report
from crewsched.storm.log.database import StorageError

_LONGEST_FORM = 16_384
_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; style-src 'unsafe-inline'; img-src data:; "
    "form-action 'self'; frame-ancestors 'none'; base-uri 'none'",
    "Referrer-Policy": "no-referrer",  # the address is the key
    "Cache-Control": "no-store",
    "X-Robots-Tag": "noindex",
}
_by_link, _by_stranger = RateLimit(per_minute=40), RateLimit(per_minute=20)


async def phone_page(request: Request) -> Response:
    body = b""
    try:
        async for piece in request.stream():
            if len(body := body + piece) > _LONGEST_FORM:
                return _notice("That is too long.", HTTPStatus.REQUEST_ENTITY_TOO_LARGE)
    except ClientDisconnect:
        return _notice("That did not arrive whole.", HTTPStatus.BAD_REQUEST)
    form = dict(parse_qsl(body.decode("latin-1"))) if request.method == "POST" else None
    sender = request.client.host if request.client else ""
    try:
        return await run_in_threadpool(_answer, request.path_params["token"], sender, form)
    except InputError:  # its text may name the server's files
        return _notice(
            "Nothing was saved. Try again, or call the dispatcher.", HTTPStatus.SERVICE_UNAVAILABLE
        )


def _answer(token: str, sender: str, form: Mapping[str, str] | None) -> Response:
    link = link_with(resources.store(), token)
    if not (_by_link.admits(token) if link else _by_stranger.admits(sender)):
        return _notice("Too many requests. Wait a minute.", HTTPStatus.TOO_MANY_REQUESTS)
    if link is None:
        return _notice(
            "This link does not work. Ask the dispatcher for a new one.", HTTPStatus.NOT_FOUND
        )
    desk, refusal = resources.desk(link.storm, f"Crew {link.crew_id}"), ""
    if form is not None:
        try:
            record_report(desk, link, form)
        except StorageError:
            raise
        except InputError as error:
            refusal = str(error)
        else:  # so that reloading the page sends nothing again
            return RedirectResponse(f"./{token}", HTTPStatus.SEE_OTHER, _HEADERS)
    page = crew_page(desk.store.storm(link.storm), link, refusal)
    return HTMLResponse(page, HTTPStatus.CONFLICT if refusal else HTTPStatus.OK, _HEADERS)


def _notice(text: str, status: HTTPStatus) -> Response:
    return HTMLResponse(notice_page(text), status, _HEADERS)
