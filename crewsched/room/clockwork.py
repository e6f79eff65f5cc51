"""Keeps live storms adjusted as their clocks run, whether or not anybody is looking."""

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from crewsched.model import InputError
from crewsched.storm.desk import Desk
from crewsched.storm.store import Store

AUTHOR = "crewsched"
_TICK_SECONDS = 5  # well within the minute in which a crew that comes on duty sets out


class Clockwork:
    def __init__(self, store: Callable[[], Store], search_ready: Callable[[], bool]) -> None:
        self._store, self._search_ready = store, search_ready
        self._seen: dict[str, int] = {}  # the minute at which each storm was last looked at

    def tick(self) -> None:
        store = self._store()
        for name in store.live_names():
            with suppress(InputError):  # a damaged storm says so when somebody opens it
                if (minute := store.storm(name).now) != self._seen.get(name):
                    Desk(store, name, AUTHOR, search_ready=self._search_ready).keep_up()
                    self._seen[name] = minute

    @contextmanager
    def running(self) -> Iterator[None]:
        stop = threading.Event()
        threading.Thread(target=self._run, args=[stop], daemon=True).start()
        try:
            yield
        finally:
            stop.set()

    def _run(self, stop: threading.Event) -> None:
        while not stop.wait(_TICK_SECONDS):
            try:
                self.tick()
            except InputError:  # so does a database that cannot be read
                pass
            except Exception:
                logging.getLogger("crewsched").exception("Live storms could not be kept up")
