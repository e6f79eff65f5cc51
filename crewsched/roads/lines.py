"""Fetches the lines that crews will drive along."""

from collections.abc import Container, Iterable
from contextlib import suppress

from crewsched.model import Travel
from crewsched.model.legs import Leg
from crewsched.roads.osrm import Osrm, OsrmError


def fetch_lines(
    osrm: Osrm, travel: Travel, legs: Iterable[Leg], known: Container[str] = ()
) -> dict[str, str]:
    """Encoded polylines by `Leg.key`. A leg without one is drawn straight, so failing is quiet."""
    lines = {}
    with suppress(OsrmError):
        for leg in legs:
            if leg.key not in known and travel.by_road(leg.origin, leg.destination):
                lines[leg.key] = osrm.line(leg.origin, leg.destination)
    return lines
