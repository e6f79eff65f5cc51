"""A synthetic night on a fast clock. Its feed and its crews reach the server as real ones do."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory

from crewsched.demo import territory
from crewsched.demo.outages import OutageSystem
from crewsched.demo.simulated_crew import SimulatedCrew
from crewsched.room import crew_links
from crewsched.room.clockwork import repeating
from crewsched.room.pace import Pace
from crewsched.server import dispatch_key, resources
from crewsched.storm.desk import Desk
from crewsched.storm.state import Settings
from crewsched.storm.state.origin import Origin

NAME = "Demo (synthetic)"
_EXPORT_MINUTES = 5
_KEPT = ("CREWSCHED_KEY",)


@dataclass
class Night:
    """All that happens outside the storm room."""

    feed: Path
    outages: OutageSystem
    crews: dict[str, SimulatedCrew] = field(default_factory=dict)
    exported: int = -_EXPORT_MINUTES

    def tick(self) -> float:
        storm = (store := resources.store()).storm(NAME)
        if storm.now >= self.exported + _EXPORT_MINUTES:
            self._export(self.outages.export(storm), storm.now)
        newcomers = storm.crews.keys() - self.crews.keys() - {territory.VISITORS_CREW}
        for crew_id, link in crew_links.addresses(store, NAME, sorted(newcomers)).items():
            self.crews[crew_id] = SimulatedCrew(link, storm.crews[crew_id], self.outages, storm.now)
        for crew in self.crews.values():
            crew.live_through(storm.now)
        return max(60, resources.pace.speed)  # no phone polls more than once in a real second

    def _export(self, text: str, minute: int) -> None:
        (draft := self.feed.with_suffix(".new")).write_text(text, "utf-8")
        with suppress(PermissionError):  # on Windows, while the server reads it
            draft.replace(self.feed)
            self.exported = minute


@contextmanager
def staged(port: int, speed: float, seed: int = 1) -> Iterator[str]:
    """Sets this process up to serve the demo on that port. Gives the visitor's phone link."""
    with TemporaryDirectory(prefix="crewsched-demo-", ignore_cleanup_errors=True) as folder:
        feed = Path(folder) / "outages.csv"
        for name in [n for n in os.environ if n.startswith("CREWSCHED_") and n not in _KEPT]:
            del os.environ[name]
        os.environ.update(
            CREWSCHED_DB=str(Path(folder) / "storms.sqlite"),
            CREWSCHED_FEED=str(feed),
            CREWSCHED_FEED_STORM=NAME,
            CREWSCHED_CREW_LINKS=f"http://localhost:{port}",
            CREWSCHED_TILES="",
        )
        dispatch_key.links_are_local.set()
        resources.pace = Pace(speed)
        settings, origin = Settings(objective="customers"), Origin(territory.READING)
        Desk(store := resources.store(), NAME, "crewsched").start(
            territory.scenario(), settings, live=True, origin=origin
        )
        crew_links.offer_to_visitors(store, NAME, territory.VISITORS_CREW)
        [link] = crew_links.addresses(store, NAME, [territory.VISITORS_CREW]).values()
        with repeating(Night(feed, OutageSystem(seed)).tick, speed=speed):
            yield link
