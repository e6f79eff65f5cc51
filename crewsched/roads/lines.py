"""Fetches the lines that crews will drive along."""

from collections.abc import Container, Iterable
from contextlib import suppress

from crewsched.model import Travel
from crewsched.model.legs import Leg
from crewsched.roads.fetching import Watcher
from crewsched.roads.osrm import Osrm, OsrmError


def fetch_lines(
    osrm: Osrm,
    travel: Travel,
    legs: Iterable[Leg],
    known: Container[str] = (),
    watcher: Watcher | None = None,
) -> dict[str, str]:
    """Encoded polylines by `Leg.key`. A leg without one is drawn straight, so failing is quiet."""
    watcher, lines = watcher or Watcher(), dict[str, str]()
    wanted = {leg.key: leg for leg in legs if travel.by_road(leg.origin, leg.destination)}
    wanted = {key: leg for key, leg in wanted.items() if key not in known}
    with suppress(OsrmError):
        for key, leg in wanted.items():
            if watcher.stop.is_set():
                break
            watcher.report(
                len(lines) / len(wanted), f"Fetching route lines: {len(lines):,} of {len(wanted):,}"
            )
            lines[key] = osrm.line(leg.origin, leg.destination)
    return lines
