"""What a phone asks and tells every few seconds."""

import math
import time
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from crewsched.room.crew_links import CrewLink, link_finder, link_with
from crewsched.server import resources
from crewsched.server.phone.inbox import Inbox
from crewsched.server.phone.reports import minutes_ago
from crewsched.storm.log.store import Store
from crewsched.storm.state import Storm
from crewsched.storm.state.crew import Fix
from crewsched.storm.state.positions import is_believable

_FRESH_SECONDS = 1.0
_ROUGHEST_METRES = 1000
_Item = TypeVar("_Item")
_lately: dict[tuple[Store, str | None], tuple[float, Any]] = {}
inbox = Inbox(lambda: resources.store())


def recent_storm(name: str, *, fresh: bool = False) -> Storm:
    return _recent(name, lambda: resources.outlook(name).storm, fresh=fresh)


def recent_link(token: str) -> CrewLink | None:
    """One that is new is looked up, so that it is never taken for revoked."""
    store = resources.store()
    return _recent(None, lambda: link_finder(store))(token) or link_with(store, token)


def _recent(name: str | None, read: Callable[[], _Item], *, fresh: bool = False) -> _Item:
    """Up to a second old, so that hundreds of phones cost little more than one."""
    key = resources.store(), name
    if fresh or key not in _lately or _lately[key][0] < time.monotonic():
        _lately[key] = time.monotonic() + _FRESH_SECONDS, read()
    item: _Item = _lately[key][1]
    return item


def take_position(storm: Storm, crew_id: str, form: Mapping[str, str]) -> str:
    """Returns what to tell the crew of it."""
    try:
        lat, lon, metres = (float(form[name]) for name in ("lat", "lon", "metres"))
    except (KeyError, ValueError):
        return ""
    if not (abs(lat) <= 90 and abs(lon) <= 180 and math.isfinite(metres)):
        return ""
    fix = Fix(round(lat, 5), round(lon, 5), max(0, storm.now - minutes_ago(form)))
    if metres > _ROUGHEST_METRES:
        return "Your position is too rough to use yet."
    if not is_believable(storm.crews[crew_id], fix):
        return "You are too far from this crew's work for your position to be used."
    inbox.located(storm, crew_id, fix)
    return f"Dispatchers see your position of {storm.clock.label(fix.minute)}."
