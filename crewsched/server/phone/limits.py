"""How often one link, or one address with no link, may ask."""

import threading
import time
from collections import Counter
from collections.abc import Callable


class RateLimit:
    """So many requests a minute for each asker.

    Counts start afresh each minute, so they never pile up.
    """

    def __init__(self, per_minute: int, clock: Callable[[], float] = time.monotonic) -> None:
        self._per_minute, self._clock = per_minute, clock
        self._since, self._counts = clock(), Counter[str]()
        self._lock = threading.Lock()

    def admits(self, asker: str) -> bool:
        with self._lock:
            if self._clock() >= self._since + 60:
                self._since, self._counts = self._clock(), Counter()
            self._counts[asker] += 1
            return self._counts[asker] <= self._per_minute
