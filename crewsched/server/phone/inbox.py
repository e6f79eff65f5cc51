"""What phones tell by themselves: that an order is on the screen, and where they are.

It is stored in batches, as every entry redraws every dashboard.
"""

import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field

from crewsched.model import InputError
from crewsched.storm.events import PhonesHeard
from crewsched.storm.log.store import Store
from crewsched.storm.state import Storm
from crewsched.storm.state.crew import Fix
from crewsched.storm.state.orders import order_of
from crewsched.storm.state.positions import is_news

AUTHOR = "Phones"
_TICK_SECONDS = 5.0


@dataclass
class _Batch:
    shown: dict[str, str] = field(default_factory=dict)
    fixes: dict[str, Fix] = field(default_factory=dict)
    located_minute: int = -1


class Inbox:
    def __init__(self, store: Callable[[], Store]) -> None:
        self._store = store
        self._batches: dict[str, _Batch] = {}
        self._lock = threading.Lock()

    def shown(self, storm: Storm, crew_id: str) -> None:
        """That crew's phone shows all that this storm has for it."""
        order = order_of(storm, state := storm.crews[crew_id])
        if state.heard is None or (order and order.seen is None):
            with self._lock:
                self._batch(storm.name).shown[crew_id] = order.fault_id if order else ""

    def located(self, storm: Storm, crew_id: str, fix: Fix) -> None:
        if is_news(storm.crews[crew_id], fix):
            with self._lock:
                self._batch(storm.name).fixes[crew_id] = fix

    def tick(self) -> float:
        store = self._store()
        for name, batch in list(self._batches.items()):
            with suppress(InputError):  # the phones will say it again
                if (batch.shown or batch.fixes) and (heard := self._taken(store.storm(name))):
                    store.record(name, heard, AUTHOR)
        return _TICK_SECONDS

    def _taken(self, storm: Storm) -> PhonesHeard | None:
        """Positions wait for the next minute."""
        with self._lock:
            batch = self._batch(storm.name)
            shown, batch.shown, fixes = batch.shown, {}, dict[str, Fix]()
            if batch.fixes and batch.located_minute != storm.now:
                fixes, batch.fixes, batch.located_minute = batch.fixes, {}, storm.now
        return PhonesHeard(shown, fixes) if shown or fixes else None

    def _batch(self, name: str) -> _Batch:
        return self._batches.setdefault(name, _Batch())
