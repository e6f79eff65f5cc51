"""How following is going. It is stored, so pages see it whichever process does the following."""

from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from typing import NamedTuple

import msgspec

from crewsched.model import duration_label
from crewsched.room.following.deliveries import Cursor
from crewsched.storm.feed.checks import Export
from crewsched.storm.log.store import Store

_STATUSES, _HELD = "feed status", "held export"
_POLLS_MISSED, _LEAST_SILENCE = 3, timedelta(minutes=2)
_LONGEST_UNCHANGED = timedelta(hours=1)  # a real storm's feed paused for 42 minutes at most


@dataclass(frozen=True)
class FeedStatus:
    """The source last answered soundly at `heard`, and last had a new export at `delivered`.

    `problem` is what went wrong at the last poll. `held` is why an export awaits a dispatcher.
    """

    source: str  # a digest
    every: float
    heard: datetime
    delivered: datetime
    cursor: Cursor = field(default_factory=dict)
    digest: str = ""  # of the last export that was believed
    terminated: bool = False  # whether that ended its last line
    problem: str = ""
    held: str = ""
    last_held: str = ""  # its digest, so that it is not offered again
    not_before: datetime | None = None  # when the server will take another poll
    unknown_words: tuple[str, ...] = ()  # among the last export's statuses

    def age(self, now: datetime) -> str:
        return duration_label(max(0, (now - self.delivered) // timedelta(minutes=1)))

    def staleness(self, now: datetime) -> str:
        """Why the feed is stale; empty if it is not."""
        if now - self.heard > max(_LEAST_SILENCE, timedelta(seconds=_POLLS_MISSED * self.every)):
            return self.problem or self.held or "Nothing is polling it."
        if now - self.delivered > max(_LONGEST_UNCHANGED, timedelta(seconds=2 * self.every)):
            return self.held or "It has had nothing new."
        return ""


class FeedNews(NamedTuple):
    """What a page says of the feed: its age, and why it is stale or an export is held, if so."""

    age: str = ""
    stale: str = ""
    held: str = ""
    unknown_words: tuple[str, ...] = ()


def feed_news(store: Store, name: str) -> FeedNews:
    if (status := feed_status(store, name)) is None:
        return FeedNews()
    now = store.now()
    return FeedNews(status.age(now), status.staleness(now), status.held, status.unknown_words)


def feed_status(store: Store, name: str) -> FeedStatus | None:
    text = store.memo(_STATUSES, name)
    return msgspec.json.decode(text, type=FeedStatus) if text else None


def save_status(store: Store, name: str, status: FeedStatus) -> None:
    store.remember(_STATUSES, {name: msgspec.json.encode(status).decode()})


def forget_feed(store: Store, name: str) -> None:
    store.forget(_STATUSES, [name])
    release_held(store, name)


def held_export(store: Store, name: str) -> Export | None:
    text = store.memo(_HELD, name)
    return msgspec.json.decode(text, type=Export) if text else None


def hold(store: Store, name: str, export: Export) -> None:
    store.remember(_HELD, {name: msgspec.json.encode(export).decode()})


def release_held(store: Store, name: str) -> None:
    """It has been applied, discarded or overtaken."""
    store.forget(_HELD, [name])
    if (status := feed_status(store, name)) and status.held:
        save_status(store, name, replace(status, held=""))
