"""Data in the form that our scripts in the browser take it."""

import msgspec

from crewsched.model import Clock


def packed(data: object) -> str:
    """As text, which is encoded once for all visitors, and which a page can compare at once."""
    return msgspec.json.encode(data).decode()


def clock_props(clock: Clock) -> dict[str, object]:
    return {"start": 1000 * clock.start.timestamp(), "zone": clock.zone}
