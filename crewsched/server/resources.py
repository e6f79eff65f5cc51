"""What all sessions of one server share."""

import os
import threading
from contextlib import suppress
from functools import cache
from pathlib import Path

from crewsched.roads.osrm import Osrm
from crewsched.room import compiler
from crewsched.room.pace import Pace
from crewsched.server import access
from crewsched.storm.desk import Desk
from crewsched.storm.log.database import default_path
from crewsched.storm.log.store import Store
from crewsched.storm.outlook import Outlook

PREFERENCES = "preferences"
pace = Pace()  # the demo sets its own, before anything is stored
_lock = threading.Lock()
_outlooks: dict[tuple[Store, str], Outlook] = {}


def store() -> Store:
    with _lock:
        return _store_at(default_path())


@cache
def _store_at(path: Path) -> Store:
    return Store(path, pace.now)


def desk(name: str, author: str) -> Desk:
    return Desk(store(), name, author, osrm(), search_ready=compiler.search_ready)


def outlook(name: str) -> Outlook:
    """The same object until the storm changes, so that ten dashboards cost little more than one."""
    storm = store().storm(name)
    with suppress(KeyError):
        known = _outlooks[store(), name]
        if (known.storm.revision, known.storm.now) == (storm.revision, storm.now):
            return known
    fresh = _outlooks[store(), name] = Outlook(storm)
    return fresh


def osrm_url() -> str:
    """On a shared server, users cannot choose an address for it to call."""
    chosen = "" if access.is_shared() else store().memos(PREFERENCES).get("osrm_url", "")
    return chosen or os.environ.get("CREWSCHED_OSRM_URL", "")


def osrm() -> Osrm | None:
    return Osrm(url) if (url := osrm_url()) else None
