"""Polls one source for one storm."""

import hashlib
import logging
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import timedelta
from functools import partial
from pathlib import Path

from filelock import FileLock, Timeout

from crewsched.files.options import ReadOptions
from crewsched.model import InputError, first_few
from crewsched.model.errors import check_number
from crewsched.room.following.deliveries import Delivery, FeedSource
from crewsched.room.following.disk import DiskSource
from crewsched.room.following.remote import NotYetError, RemoteSource
from crewsched.room.following.status import FeedStatus, feed_status, hold, release_held, save_status
from crewsched.storm.desk import Desk
from crewsched.storm.feed.intake import HeldError, read_export, update

AUTHOR = "The feed"
DEFAULT_SECONDS = 60.0
_MOST_BACK_OFF, _LONGEST_PAUSE_SECONDS = 8, 300  # times the usual pause


def source_named(name: str, environment: Mapping[str, str]) -> FeedSource:
    """A URL, a file or a folder. Only whoever runs the program may name one."""
    if "://" not in name:
        if not (path := Path(name).expanduser().absolute()).parent.is_dir():
            raise InputError("The feed is no URL, and there is no such file or folder.")
        return DiskSource(path)
    headers = partial(_headers, environment)
    headers()  # refuses a bad one now
    proxy = environment.get("CREWSCHED_FEED_PROXY") or None
    if proxy and not proxy.startswith(("http://", "https://")):
        raise InputError("CREWSCHED_FEED_PROXY must be like http://proxy.example.com:3128.")
    return RemoteSource(name, headers, proxy=proxy)


def _headers(environment: Mapping[str, str]) -> dict[str, str]:
    line, variable = environment.get("CREWSCHED_FEED_HEADER", ""), "CREWSCHED_FEED_HEADER"
    if path := environment.get(f"{variable}_FILE"):
        try:
            line, variable = (
                Path(path).read_text("utf-8-sig").strip(),
                f"The text in {variable}_FILE",
            )
        except (OSError, ValueError):
            raise InputError(f"The file that {variable}_FILE names cannot be read.") from None
    header, colon, value = line.partition(":")
    if (header or path) and not (colon and value.strip() and (header + value).isprintable()):
        raise InputError(f"{variable} must be like 'Authorization: Bearer ...'.")
    return {header.strip(): value.strip()} if header else {}


def check_every(seconds: float) -> None:
    check_number("The seconds between polls", seconds, 0.01, 86_400)


@dataclass
class Follower:
    """Keeps one storm in step with one source.

    `reading` turns the storm's own reading options into those to use.
    """

    desk: Desk
    source: FeedSource
    every: float = DEFAULT_SECONDS
    reading: Callable[[ReadOptions], ReadOptions] = lambda usual: usual
    tell: Callable[[str], None] = lambda _: None
    _failures: int = 0
    _asked_to_wait: float = 0

    def poll(self) -> float:
        """Merges whatever is new, and returns the seconds to wait before the next poll."""
        path = self.desk.store.database.path
        # The system frees this lock if its holder is killed, so a restart never has to wait.
        turn = FileLock(path.with_name(f"{path.name}.{_digest(self.desk.name)}.lock"), timeout=0)
        try:
            with suppress(Timeout), turn:
                self._failures = self._failures + 1 if self._poll().problem else 0
        except (InputError, OSError) as error:  # of the database, so it cannot be noted there
            self._failures += 1
            self.desk.warn(self.source.redacted(str(error)))
        pause = self.every * min(2**self._failures, _MOST_BACK_OFF)
        return float(max(self._asked_to_wait, min(pause, max(self.every, _LONGEST_PAUSE_SECONDS))))

    def _poll(self) -> FeedStatus:
        store, name, source = self.desk.store, self.desk.name, _digest(self.source.identity)
        before = feed_status(store, name)
        if before is None or before.source != source:
            before = FeedStatus(source, self.every, heard=store.now(), delivered=store.now())
        self._asked_to_wait = 0
        if before.not_before and (left := (before.not_before - store.now()).total_seconds()) > 0:
            self._asked_to_wait = left  # as another follower was told, or this one before a restart
            return before
        status = replace(before, every=self.every, problem="", not_before=None)
        try:
            for delivery in self.source.deliveries(status.cursor, store.storm(name).edition):
                save_status(store, name, status := self._take(delivery, status))
        except NotYetError as error:
            self._asked_to_wait = error.seconds
            until = store.now() + timedelta(seconds=error.seconds)
            status = replace(self._failed(status, error), not_before=until)
        except InputError as error:
            status = self._failed(status, error)
        if status.problem and status.problem != before.problem:
            self.desk.warn(status.problem)
        if not (status.problem or status.held):
            status = replace(status, heard=store.now())
        save_status(store, name, status)
        return status

    def _take(self, delivery: Delivery, status: FeedStatus) -> FeedStatus:
        """A bad export leaves the cursor where it is, in case it is only unfinished."""
        store, name = self.desk.store, self.desk.name
        source, edition, cursor, may_lack_some = delivery
        if edition.digest == status.last_held:  # a dispatcher has been asked already
            return replace(status, cursor=cursor)
        try:
            if status.terminated and source.ends_within_a_line:
                raise source.error("its last line is unfinished, so it is only half written.")
            storm = store.storm(name)
            export = read_export(storm, source, edition, self.reading(storm.reading))
            if may_lack_some:
                export = export._replace(faults=replace(export.faults, complete=False))
            diff = update(self.desk, export, force=may_lack_some)
        except HeldError as doubt:
            hold(store, name, export)
            self.desk.warn(f"An export is held for a dispatcher. {doubt}")
            return replace(
                status, cursor=cursor, problem="", held=str(doubt), last_held=edition.digest
            )
        except InputError as error:
            return self._failed(status, error)
        except Exception:
            logging.getLogger("crewsched").exception("An export could not be merged")
            return replace(status, problem="An export could not be merged. See the server's log.")
        if status.held:
            release_held(store, name)
        if diff:
            self.tell(f"{diff.event(edition).describe()}.")
            for warning in diff.warnings:
                self.desk.warn(warning)
        unknown = tuple(dict.fromkeys(w.text for w in export.faults.statuses if not w.meaning))
        if fresh := [word for word in unknown if word not in status.unknown_words]:
            self.desk.warn(
                f"The feed's status {first_few(fresh)} is not understood, and counts as open."
            )
        return replace(
            status,
            unknown_words=unknown,
            cursor=cursor,
            digest=edition.digest,
            terminated=not source.ends_within_a_line,
            delivered=status.delivered if edition.digest == status.digest else store.now(),
            problem="",
            held="",
            last_held="",
        )

    def _failed(self, status: FeedStatus, error: InputError) -> FeedStatus:
        return replace(status, problem=self.source.redacted(error.problems[0]))


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:16]
