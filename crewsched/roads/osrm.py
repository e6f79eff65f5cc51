"""A client for the two OSRM services that we use."""

from collections.abc import Sequence
from http import HTTPStatus
from typing import Any, NamedTuple
from urllib.parse import urlsplit

import numpy as np
import polyline
from numpy.typing import NDArray

from crewsched.model import InputError, Place
from crewsched.web import direct_session, why_no_answer

_TIMEOUT_SECONDS = (3.0, 15.0)  # to connect, and to answer


class OsrmError(Exception):
    """The server gave no usable answer."""


class TooBig(OsrmError):
    """The request is over the server's limit, or too long for a proxy in front of it."""


class NoSegment(OsrmError):
    """Some place is further from a road than the server's `--default-radius` allows."""


class Durations(NamedTuple):
    seconds: NDArray[np.float64]  # NaN where there is no route
    metres_off_road: dict[str, float]  # by `Place.key`


def _session() -> Any:
    from urllib3 import Retry  # slow to import, and most commands never need it

    busy = (429, 500, 502, 503, 504)
    retries = Retry(2, backoff_factor=0.2, status_forcelist=busy, respect_retry_after_header=False)
    return direct_session(retries=retries)


class Osrm:
    def __init__(self, url: str, timeout: tuple[float, float] = _TIMEOUT_SECONDS) -> None:
        try:
            parts = urlsplit(url := url.strip())
            valid = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
        except ValueError:
            valid = False
        if not valid or parts.query or parts.fragment:
            raise InputError(f"The OSRM address must be like http://localhost:5000, not {url!r}.")
        self._url, self._timeout = url.rstrip("/"), timeout
        self._session = _session()

    def line(self, origin: Place, destination: Place) -> str:
        """The way from one to the other, as an encoded polyline."""
        answer = self._get("route", [origin, destination], overview="simplified")
        try:
            polyline.decode(geometry := answer["routes"][0]["geometry"])
        except (LookupError, TypeError) as error:
            raise OsrmError("its answer has no route line") from error
        return str(geometry)

    def table(self, origins: Sequence[Place], destinations: Sequence[Place]) -> Durations:
        """In one request."""
        places = [*origins, *destinations]
        indexes = [str(index) for index in range(len(places))]
        answer = self._get(
            "table",
            places,
            sources=";".join(indexes[: len(origins)]),
            destinations=";".join(indexes[len(origins) :]),
        )
        try:
            seconds = np.array(answer["durations"], float).reshape(len(origins), len(destinations))
            waypoints = zip(places, [*answer["sources"], *answer["destinations"]], strict=True)
            return Durations(seconds, {p.key: float(w.get("distance", 0)) for p, w in waypoints})
        except (LookupError, TypeError, ValueError, AttributeError) as error:
            raise OsrmError("its answer is not a table of durations") from error

    def _get(self, service: str, places: Sequence[Place], **options: str) -> Any:
        coordinates = ";".join(f"{place.lon:.6f},{place.lat:.6f}" for place in places)
        query = "&".join(f"{name}={value}" for name, value in options.items())
        url = f"{self._url}/{service}/v1/driving/{coordinates}?{query}&generate_hints=false"
        try:
            response = self._session.get(url, timeout=self._timeout, allow_redirects=False)
        except OSError as error:
            raise OsrmError(why_no_answer(error)) from error
        if response.status_code == HTTPStatus.REQUEST_URI_TOO_LONG:
            raise TooBig("it takes no request that long")
        try:
            code = (answer := response.json())["code"]
        except (ValueError, LookupError, TypeError) as error:
            raise OsrmError(f"its answer, HTTP {response.status_code}, is not OSRM's") from error
        if code != "Ok":
            kind = {"TooBig": TooBig, "NoSegment": NoSegment}.get(str(code), OsrmError)
            raise kind(f"it answered {str(code)[:40]}")
        return answer
