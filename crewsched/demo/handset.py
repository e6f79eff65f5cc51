"""A simulated crew's phone. It knows only what the crew's page shows."""

import re
from contextlib import suppress
from http import HTTPStatus
from typing import NamedTuple

import requests

from crewsched.model import Place
from crewsched.server import resources

Form = dict[str, str]
_TIMEOUT_SECONDS = 30


class Assignment(NamedTuple):
    fault_id: str
    place: Place
    form: Form


class Handset:
    """`job` is what the page says to do now, and `order` the form that acknowledges a new one."""

    def __init__(self, link: str) -> None:
        self.job: Assignment | None = None
        self.order: Form | None = None
        self._link, self._version = link, ""
        self._kept: list[tuple[Form, int]] = []
        self._session = requests.Session()
        self._session.trust_env = False  # no proxy: the server is this process

    def report(self, form: Form, said: str, minute: int) -> None:
        self._kept.append((form | {"said": said, "tap": str(minute)}, minute))

    def connect(self, minute: int, place: Place | None) -> None:
        position = {"lat": str(place.lat), "lon": str(place.lon), "metres": "15"} if place else {}
        with suppress(requests.RequestException):  # as while the server starts
            while self._kept:
                form, made = self._kept[0]
                self._post(form | {"ago": str(round((minute - made) * 60 / resources.pace.speed))})
                del self._kept[0]
            self._post({"version": self._version or "none", "seen": "1", **position})

    def _post(self, form: Form) -> None:
        answer = self._session.post(self._link, form, timeout=_TIMEOUT_SECONDS)
        if answer.status_code != HTTPStatus.CONFLICT:
            answer.raise_for_status()
        if version := re.search(r'<main data-version="(\w+)"', answer.text):
            self._version = version[1]
            self._read(answer.text)

    def _read(self, page: str) -> None:
        order = re.search(r'class="order".*?</section>', page, re.DOTALL)
        job = re.search(r"<h2>Now.*?destination=(.*?),(.*?)\".*?</section>", page, re.DOTALL)
        self.order, self.job = _form_in(order[0]) if order else None, None
        if job:
            form, place = _form_in(job[0]), Place("", float(job[1]), float(job[2]))
            self.job = Assignment(bytes.fromhex(form["fault"]).decode(), place, form)


def _form_in(html: str) -> Form:
    return dict(re.findall(r'type="hidden" name="(\w+)" value="(\w*)"', html))
