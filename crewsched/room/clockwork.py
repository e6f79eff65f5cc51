"""Keeps live storms adjusted and re-planned as their clocks run, whether or not anybody looks."""

import logging
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress

from crewsched.model import InputError
from crewsched.room.planner import planner_of
from crewsched.storm.desk import Desk

AUTHOR = "crewsched"
_TICK_SECONDS = 5  # well within the minute in which a crew that comes on duty sets out


class Clockwork:
    """Looks at each live storm once a minute. `desks` gives one for each storm to keep up."""

    def __init__(self, desks: Callable[[], Iterable[Desk]]) -> None:
        self._desks = desks
        self._seen: dict[str, int] = {}  # the minute at which each storm was last looked at

    def tick(self) -> float:
        for desk in self._desks():
            with suppress(InputError):  # a damaged storm says so when somebody opens it
                if (minute := desk.store.storm(desk.name).now) != self._seen.get(desk.name):
                    desk.keep_up()
                    planner_of(desk.store, desk.name).start_if_due(desk)
                    self._seen[desk.name] = minute
        return _TICK_SECONDS


@contextmanager
def repeating(*steps: Callable[[], float], speed: float = 1) -> Iterator[None]:
    """Runs each step in a thread, again and again. It returns the seconds until its next turn.

    Those are the storm's seconds, which pass `speed` times as fast as real ones.
    """
    stop = threading.Event()
    for step in steps:
        threading.Thread(target=_repeat, args=[step, stop, speed], daemon=True).start()
    try:
        yield
    finally:
        stop.set()


def _repeat(step: Callable[[], float], stop: threading.Event, speed: float) -> None:
    pause = 0.0
    while not stop.wait(pause / speed):
        pause = _TICK_SECONDS
        try:
            pause = step()
        except InputError:  # a database that cannot be read says so on every page
            pass
        except Exception:
            logging.getLogger("crewsched").exception("Background work failed")
