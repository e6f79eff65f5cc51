"""The feed that the server follows. Whoever runs it names the source; pages never see that."""

import logging
import os
from dataclasses import dataclass, replace
from pathlib import Path

from crewsched.files.options import ReadOptions
from crewsched.files.profile import read_profile
from crewsched.files.source import Source
from crewsched.model import InputError
from crewsched.room.following import follower
from crewsched.room.following.deliveries import FeedSource
from crewsched.room.following.follower import Follower
from crewsched.room.following.status import forget_feed
from crewsched.server import resources

_FOLLOWED = "followed storm"
_IDLE_SECONDS = 2.0


def is_offered() -> bool:
    """Whether dispatchers choose which storm follows the feed."""
    return bool(os.environ.get("CREWSCHED_FEED")) and not os.environ.get("CREWSCHED_FEED_STORM")


def followed_storm() -> str | None:
    if is_offered():
        return resources.store().memo(resources.PREFERENCES, _FOLLOWED)
    return os.environ.get("CREWSCHED_FEED_STORM")


def follow_with(name: str | None) -> None:
    if (earlier := followed_storm()) and earlier != name:
        forget_feed(resources.store(), earlier)
    resources.store().remember(resources.PREFERENCES, {_FOLLOWED: name or ""})


@dataclass
class ServerFeed:
    source: FeedSource
    every: float
    profile: ReadOptions
    _follower: Follower | None = None

    @classmethod
    def configured(cls) -> "ServerFeed | None":
        if not (source := os.environ.get("CREWSCHED_FEED")):
            return None
        try:
            every = float(os.environ.get("CREWSCHED_FEED_EVERY") or follower.DEFAULT_SECONDS)
        except ValueError:
            raise InputError("CREWSCHED_FEED_EVERY must be a number of seconds.") from None
        follower.check_every(every)
        named = os.environ.get("CREWSCHED_FEED_PROFILE")
        profile = read_profile(Source.at(Path(named).expanduser())) if named else ReadOptions()
        return cls(follower.source_named(source, os.environ), every, profile)

    def poll(self) -> float:
        """The storm need not exist yet."""
        if (name := followed_storm()) not in resources.store().names():
            return _IDLE_SECONDS
        if self._follower is None or self._follower.desk.name != name:
            desk = resources.desk(str(name), follower.AUTHOR)
            desk = replace(desk, warn=logging.getLogger("crewsched").warning)
            self._follower = Follower(desk, self.source, self.every, self.profile.over)
        return self._follower.poll()
