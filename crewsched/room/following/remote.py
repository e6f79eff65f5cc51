"""Exports from a web server. Its address may hold credentials, so no message ever quotes it."""

import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from http import HTTPStatus
from typing import Any
from urllib.parse import unquote, urljoin, urlsplit

from crewsched.files.source import MAX_BYTES, MEGABYTE, Source
from crewsched.model import InputError
from crewsched.room.following.deliveries import Cursor, Delivery
from crewsched.room.following.pages import Reply, all_pages, in_a_steady_order
from crewsched.storm.state.origin import Edition
from crewsched.web import direct_session, why_no_answer

_NAME = "The feed"
_MOST_REDIRECTS, _RETRIES = 3, 2
_VALIDATORS = {"ETag": "If-None-Match", "Last-Modified": "If-Modified-Since"}
_SHORTEST_SECRET = 6  # shorter values in an address, such as f=json, are left in messages


class NotYetError(InputError):
    """The server has asked not to be polled again for so many `seconds`."""

    def __init__(self, problem: str, seconds: float) -> None:
        super().__init__(problem)
        self.seconds = seconds


@dataclass(frozen=True, repr=False)
class RemoteSource:
    """A feed at a URL. Its `headers` are asked for at each poll, so that a token can be renewed.

    `silence` is how many seconds the server may say nothing, and `patience` may take in all.
    """

    url: str
    headers: Callable[[], Mapping[str, str]] = dict
    silence: float = 20
    patience: float = 90
    proxy: str | None = None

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
        deadline, headers = time.monotonic() + self.patience, self.headers()
        conditions = {_VALIDATORS[name]: value for name, value in cursor.items()}
        with direct_session(self.proxy, retries=_RETRIES) as session:
            url = in_a_steady_order(self.url)
            if (first := self._get(session, url, {**headers, **conditions}, deadline)) is None:
                return
            sizes = [len(first.content)]

            def fetch(page_url: str) -> Reply:
                page_url = _on_the_same_server(first.url, page_url)
                if (page := self._get(session, page_url, headers, deadline)) is None:
                    raise InputError(f"{_NAME} cut its list short, and does not give the rest.")
                sizes[:] = [*(sizes if page_url != first.url else ()), len(page.content)]
                _check_size(sum(sizes))
                return page

            whole = all_pages(first, fetch)
        source = Source(_NAME, whole.content if whole else first.content)
        edition = Edition.of(source, _modified(first.headers), "server")
        if partial := bool(whole and not whole.settled):
            # The same list, once it has settled, must not pass for one that was merged before.
            edition = replace(edition, digest=f"part-{edition.digest}")
        # That the first page is as it was says nothing of the others.
        validators = {n: first.headers[n] for n in _VALIDATORS if n in first.headers and not whole}
        yield Delivery(source, edition, validators, partial)

    def redacted(self, message: str) -> str:
        """An error page may echo what was sent."""
        parts = urlsplit(self.url)
        sent = [pair.partition("=")[2] for pair in parts.query.split("&")]
        sent += [*parts.path.split("/"), parts.hostname or "", parts.username or ""]
        with suppress(InputError):
            sent += [word for value in self.headers().values() for word in value.split()]
        secrets = {text for text in sent if len(text) >= _SHORTEST_SECRET} | {parts.password or ""}
        for secret in sorted({*secrets, *map(unquote, secrets)} - {""}, key=len, reverse=True):
            # A message may quote only the start of a long one.
            for length in range(len(secret), min(len(secret), 2 * _SHORTEST_SECRET) - 1, -1):
                message = message.replace(secret[:length], "…")
        return message

    def _get(
        self, session: Any, url: str, headers: Mapping[str, str], deadline: float
    ) -> Reply | None:
        """None if nothing has changed."""
        from urllib3.exceptions import HTTPError

        options = {"timeout": self.silence, "stream": True, "allow_redirects": False}
        try:
            for _ in range(1 + _MOST_REDIRECTS):
                with session.get(url, headers=headers, **options) as response:
                    if response.status_code == HTTPStatus.NOT_MODIFIED:
                        return None
                    if response.status_code == HTTPStatus.OK:
                        link = response.links.get("next", {}).get("url")
                        return Reply(url, _body(response, deadline), response.headers, link)
                    if not response.is_redirect:
                        raise _refusal(response)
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
    is_secured = (old.scheme, new.scheme) == ("http", "https")
    same_port = (old.scheme, old.port) == (new.scheme, new.port)
    if old.hostname != new.hostname or not (same_port or is_secured):
        raise InputError(f"{_NAME} redirects to another server, which is not followed.")
    user, at, _ = old.netloc.rpartition("@")
    return new._replace(netloc=user + at + new.netloc.rpartition("@")[2]).geturl()


def _refusal(response: Any) -> InputError:
    from urllib3 import Retry
    from urllib3.exceptions import InvalidHeader

    problem = f"{_NAME} answered HTTP {response.status_code}."
    with suppress(InvalidHeader, OverflowError):
        if seconds := Retry().get_retry_after(response.raw):
            return NotYetError(problem, seconds)
    return InputError(problem)


def _modified(headers: Mapping[str, str]) -> datetime | None:
    try:
        modified = parsedate_to_datetime(headers.get("Last-Modified", ""))
    except (ValueError, OverflowError):
        return None
    return modified if modified.tzinfo else modified.replace(tzinfo=UTC)
