"""Exports from a web server. Its address may hold credentials, so no message ever quotes it."""

import json
import time
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from http import HTTPStatus
from typing import Any, NamedTuple
from urllib.parse import parse_qsl, unquote, urlencode, urljoin, urlsplit

from crewsched.files.source import MAX_BYTES, MEGABYTE, Source
from crewsched.model import InputError
from crewsched.room.following.deliveries import Cursor, Delivery
from crewsched.storm.state.origin import Edition
from crewsched.web import direct_session, why_no_answer

_NAME = "The feed"
_MOST_PAGES, _MOST_REDIRECTS = 100, 3
_VALIDATORS = {"ETag": "If-None-Match", "Last-Modified": "If-Modified-Since"}
_SHORTEST_SECRET = 6  # shorter values in an address, such as f=json, are left in messages


class _Reply(NamedTuple):
    content: bytes
    headers: Mapping[str, str]


@dataclass(frozen=True, repr=False)
class RemoteSource:
    """A feed at a URL.

    `silence` is how many seconds the server may say nothing, and `patience` may take in all.
    """

    url: str
    headers: Mapping[str, str] = field(default_factory=dict)
    silence: float = 20
    patience: float = 90

    def __post_init__(self) -> None:
        with suppress(ValueError):
            parts = urlsplit(self.url)
            if parts.scheme in ("http", "https") and parts.hostname and parts.port != 0:
                return
        raise InputError("The feed's address must begin with http:// or https:// and a host.")

    @property
    def identity(self) -> str:
        parts = urlsplit(self.url)
        return f"{parts.hostname}:{parts.port}{parts.path}"

    def deliveries(self, cursor: Cursor, last: Edition) -> Iterator[Delivery]:
        deadline = time.monotonic() + self.patience
        conditions = {_VALIDATORS[name]: value for name, value in cursor.items()}
        with direct_session() as session:
            if (reply := self._get(session, self.url, conditions, deadline)) is None:
                return
            whole = self._all_pages(session, reply.content, deadline)
        source = Source(_NAME, whole or reply.content)
        # That the first page is as it was says nothing of the others.
        validators = (
            {} if whole else {n: reply.headers[n] for n in _VALIDATORS if n in reply.headers}
        )
        yield Delivery(source, Edition.of(source, _modified(reply.headers), "server"), validators)

    def redacted(self, message: str) -> str:
        """An error page may echo what was sent."""
        parts = urlsplit(self.url)
        sent = [pair.partition("=")[2] for pair in parts.query.split("&")]
        sent += [*parts.path.split("/"), parts.hostname or "", parts.username or ""]
        sent += [word for value in self.headers.values() for word in value.split()]
        secrets = {text for text in sent if len(text) >= _SHORTEST_SECRET} | {parts.password or ""}
        for secret in sorted({*secrets, *map(unquote, secrets)} - {""}, key=len, reverse=True):
            # A message may quote only the start of a long one.
            for length in range(len(secret), min(len(secret), 2 * _SHORTEST_SECRET) - 1, -1):
                message = message.replace(secret[:length], "…")
        return message

    def _all_pages(self, session: Any, first: bytes, deadline: float) -> bytes | None:
        """An Esri service's pages as one reply, or None if there is only the one."""
        if not _has_more(page := _esri_page(first)):
            return None
        parts, features, size = urlsplit(self.url), list(page["features"]), len(first)
        query = dict(parse_qsl(parts.query, keep_blank_values=True))
        start = int(offset) if (offset := query.get("resultOffset", "")).isdecimal() else 0
        for _ in range(_MOST_PAGES):
            query["resultOffset"] = str(start + len(features))
            url = parts._replace(query=urlencode(query)).geturl()
            content = reply.content if (reply := self._get(session, url, {}, deadline)) else b""
            _check_size(size := size + len(content))
            previous, page = page, _esri_page(content)
            if not page or page["features"] == previous["features"]:
                break
            features += page["features"]
            if not _has_more(page):
                # A record comes twice if the list grew between two pages.
                distinct = {json.dumps(feature): feature for feature in features}
                whole = _esri_page(first)
                whole["features"] = list(distinct.values())
                for holder in (whole, whole.get("properties") or {}):
                    holder.pop("exceededTransferLimit", None)
                return json.dumps(whole).encode()
        raise InputError(f"{_NAME} cut its list short, and does not give the rest.")

    def _get(
        self, session: Any, url: str, conditions: Mapping[str, str], deadline: float
    ) -> _Reply | None:
        """None if nothing has changed."""
        from urllib3.exceptions import HTTPError

        options = {"timeout": self.silence, "stream": True, "allow_redirects": False}
        try:
            for _ in range(1 + _MOST_REDIRECTS):
                with session.get(
                    url, headers={**self.headers, **conditions}, **options
                ) as response:
                    if response.status_code == HTTPStatus.NOT_MODIFIED:
                        return None
                    if response.status_code == HTTPStatus.OK:
                        return _Reply(_body(response, deadline), response.headers)
                    if not response.is_redirect:
                        raise InputError(f"{_NAME} answered HTTP {response.status_code}.")
                    url = _on_the_same_server(url, response.headers["Location"])
        except InputError:
            raise
        except (OSError, HTTPError, ValueError) as error:
            raise InputError(f"{_NAME} gave no whole reply: {why_no_answer(error)}.") from None
        raise InputError(f"{_NAME} redirects too often.")


def _body(response: Any, deadline: float) -> bytes:
    content = bytearray()
    while piece := response.raw.read1(MEGABYTE, decode_content=True):
        _check_size(len(content) + len(piece))
        if time.monotonic() > deadline:
            raise InputError(f"{_NAME} is too slow.")
        content += piece
    return bytes(content)


def _check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(f"{_NAME} is larger than the limit of {MAX_BYTES // MEGABYTE} MB.")


def _on_the_same_server(url: str, location: str) -> str:
    """Credentials are for the server that the operator named, and no other."""
    old, new = urlsplit(url), urlsplit(urljoin(url, location))
    if (old.scheme, old.hostname, old.port) != (new.scheme, new.hostname, new.port):
        raise InputError(f"{_NAME} redirects to another server, which is not followed.")
    return new._replace(netloc=old.netloc).geturl()


def _esri_page(content: bytes) -> dict[str, Any]:
    """Empty for anything else. Esri reports its errors with HTTP 200."""
    try:
        page = json.loads(content)
    except (ValueError, RecursionError):
        return {}
    match page:
        case {"features": list()} if isinstance(page.get("properties") or {}, dict):
            return dict(page)
        case {"error": {"code": int(code)}}:
            raise InputError(f"{_NAME} answered with error {code}.")
    return {}


def _has_more(page: Mapping[str, Any]) -> bool:
    return any(each.get("exceededTransferLimit") for each in (page, page.get("properties") or {}))


def _modified(headers: Mapping[str, str]) -> datetime | None:
    try:
        modified = parsedate_to_datetime(headers.get("Last-Modified", ""))
    except (ValueError, OverflowError):
        return None
    return modified if modified.tzinfo else modified.replace(tzinfo=UTC)
