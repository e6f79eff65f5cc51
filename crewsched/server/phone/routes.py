"""Serves a crew's page, answers its polls, and takes its reports."""

import json
from collections.abc import Mapping
from http import HTTPStatus
from urllib.parse import parse_qsl

from starlette.concurrency import run_in_threadpool
from starlette.requests import ClientDisconnect, Request
from starlette.responses import HTMLResponse, RedirectResponse, Response

from crewsched.model import InputError
from crewsched.room.crew_links import CrewLink, link_with
from crewsched.server import resources
from crewsched.server.phone.briefing import Briefing
from crewsched.server.phone.limits import RateLimit
from crewsched.server.phone.page import SCRIPT_DIGEST, WORKER, crew_page, notice_page
from crewsched.server.phone.polling import inbox, recent_link, recent_storm, take_position
from crewsched.server.phone.reports import record_report
from crewsched.storm.log.database import StorageError
from crewsched.storm.state import Storm

_LONGEST_FORM = 16_384
_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; style-src 'unsafe-inline'; img-src data:; "
    f"script-src 'sha256-{SCRIPT_DIGEST}'; connect-src 'self'; worker-src 'self'; "
    "form-action 'self'; frame-ancestors 'none'; base-uri 'none'",
    "Referrer-Policy": "no-referrer",  # the address is the key
    "Cache-Control": "no-store",
    "X-Robots-Tag": "noindex",
}
_FINAL = "Crew-Page"  # on every answer after which a phone need not ask again
_by_link, _by_stranger = RateLimit(per_minute=40), RateLimit(per_minute=20)
_polls_by_link = RateLimit(per_minute=120)  # every member of a crew may have the page open


async def phone_page(request: Request) -> Response:
    body = b""
    try:
        async for piece in request.stream():
            if len(body := body + piece) > _LONGEST_FORM:
                return _notice("That is too long.", HTTPStatus.REQUEST_ENTITY_TOO_LARGE)
    except ClientDisconnect:
        return _notice("That did not arrive whole.", HTTPStatus.BAD_REQUEST)
    if request.url.query == "worker":
        return Response(WORKER, headers=_HEADERS, media_type="text/javascript")
    form = dict(parse_qsl(body.decode("latin-1"))) if request.method == "POST" else None
    sender = request.client.host if request.client else ""
    try:
        return await run_in_threadpool(_answer, request.path_params["token"], sender, form)
    except InputError:  # its text may name the server's files
        return _notice(
            "Nothing was saved. Try again, or call the dispatcher.", HTTPStatus.SERVICE_UNAVAILABLE
        )


def _answer(token: str, sender: str, form: Mapping[str, str] | None) -> Response:
    is_poll = form and "version" in form
    link = recent_link(token) if is_poll else link_with(resources.store(), token)
    limit = _polls_by_link if is_poll else _by_link
    if not (limit.admits(token) if link else _by_stranger.admits(sender)):
        return _notice("Too many requests. Wait a minute.", HTTPStatus.TOO_MANY_REQUESTS)
    if link is None:
        page = notice_page("This link does not work. Ask the dispatcher for a new one.")
        return HTMLResponse(page, HTTPStatus.NOT_FOUND, _HEADERS | {_FINAL: "{}"})
    if form is None:
        storm = recent_storm(link.storm, fresh=True)
        return HTMLResponse(crew_page(storm, link), headers=_headers(storm))
    return _answer_poll(link, form) if is_poll else _answer_report(link, form)


def _answer_poll(link: CrewLink, form: Mapping[str, str]) -> Response:
    if link.crew_id not in (storm := recent_storm(link.storm)).crews:  # it has only just joined
        storm = recent_storm(link.storm, fresh=True)
    is_current = Briefing.of(storm, link.crew_id).version == form["version"]
    headers = _headers(storm, position=take_position(storm, link.crew_id, form))
    if not is_current:
        return HTMLResponse(crew_page(storm, link), headers=headers)
    if form.get("seen") == "1":
        inbox.shown(storm, link.crew_id)
    return Response(status_code=HTTPStatus.NO_CONTENT, headers=headers)


def _answer_report(link: CrewLink, form: Mapping[str, str]) -> Response:
    refusal = ""
    try:
        record_report(resources.desk(link.storm, f"Crew {link.crew_id}"), link, form)
    except StorageError:
        raise
    except InputError as error:
        refusal = str(error)
    storm = recent_storm(link.storm, fresh=True)
    if not (refusal or "tap" in form):  # with no script, so that reloading sends nothing again
        return RedirectResponse(f"./{link.token}", HTTPStatus.SEE_OTHER, _HEADERS)
    status = HTTPStatus.CONFLICT if refusal else HTTPStatus.OK
    return HTMLResponse(crew_page(storm, link, refusal), status, _headers(storm, reported=True))


def _headers(storm: Storm, **news: object) -> dict[str, str]:
    return _HEADERS | {_FINAL: json.dumps({"time": storm.clock.label(storm.now), **news})}


def _notice(text: str, status: HTTPStatus) -> Response:
    return HTMLResponse(notice_page(text), status, _HEADERS)
