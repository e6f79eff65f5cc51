"""Lets whoever asked for a long fetch watch it, and stop it."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Watcher:
    """Whoever waits for a fetch, and may stop it.

    `report` gets the share that is done, and what is being fetched.
    """

    stop: threading.Event = field(default_factory=threading.Event)
    report: Callable[[float, str], None] = lambda *_: None
