"""Data in the form that our scripts in the browser take it."""

from bisect import bisect
from functools import lru_cache

import msgspec

from crewsched.model import Clock

_DAYS = range(-31 * 24 * 60, 731 * 24 * 60, 24 * 60)  # in minutes


def packed(data: object) -> str:
    """As text, which is encoded once for all visitors, and which a page can compare at once."""
    return msgspec.json.encode(data).decode()


@lru_cache(maxsize=16)
def clock_props(clock: Clock) -> dict[str, object]:
    """With each offset from UTC and the minute that it begins: a browser's own may be others."""

    def rule(minute: int) -> tuple[int, str | None]:
        return clock.offset(minute), clock.at(minute).tzname()

    offsets = [(_DAYS.start, *rule(_DAYS.start))]
    for day in _DAYS:
        if rule(day) != (old := offsets[-1][1:]):
            minutes = range(day - _DAYS.step, day + 1)
            first = minutes[bisect(minutes, False, key=lambda minute: rule(minute) != old)]
            offsets.append((first, *rule(first)))
    return {"start": 1000 * clock.start.timestamp(), "offsets": offsets}
