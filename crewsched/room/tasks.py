"""Work that goes on in a thread while pages stay responsive. It never calls Streamlit."""

import logging
import os
import sys
import threading
from collections.abc import Callable
from typing import Generic, TypeVar

from crewsched.model import InputError
from crewsched.room import compiler

Item = TypeVar("Item")


class Task(Generic[Item]):
    """Work in a thread, with progress and a way to stop it.

    `work` appends to `results` as they come, and should return soon after `stop` is set.
    """

    def __init__(self, work: Callable[["Task[Item]"], None]) -> None:
        self.results: list[Item] = []
        self.problems: tuple[str, ...] = ()
        self.stop = threading.Event()
        self.progress: Callable[[], tuple[float, str]] = lambda: (0.0, "Starting")
        self.running = True
        threading.Thread(target=self._run, args=[work], name="crewsched task", daemon=True).start()

    @property
    def state(self) -> object:
        """Changes whenever there is something new to show."""
        return id(self), self.running, len(self.results)

    def report(self, share: float, doing: str) -> None:
        self.progress = lambda: (share, doing)

    def wait_for_search(self) -> bool:
        self.report(0, "Preparing the search. The first start takes about half a minute.")
        return compiler.wait(self.stop)

    def _run(self, work: Callable[["Task[Item]"], None]) -> None:
        if sys.platform == "linux":  # where priority is by thread: pages come before solving
            os.nice(5)
        try:
            work(self)
        except InputError as error:
            self.problems = error.problems
        except Exception:
            logging.getLogger("crewsched").exception("Background work failed")
            self.problems = (
                "This failed unexpectedly, and changed nothing. See the server's log.",
            )
        finally:
            self.running = False
