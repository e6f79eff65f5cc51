"""Storms in the database. Any number of threads and processes may share it."""

import sqlite3
import threading
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from contextlib import nullcontext, suppress
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

import msgspec

from crewsched.model import Clock, InputError, Scenario
from crewsched.storm.events import AnyEvent, FollowUp, StormStarted, Undone
from crewsched.storm.log import checkpoints
from crewsched.storm.log.codec import (
    decode_entry,
    decode_export,
    encode_entry,
    encode_export,
)
from crewsched.storm.log.database import Database, StorageError, default_path
from crewsched.storm.log.formats import FORMAT
from crewsched.storm.log.journal import Entry, Journal
from crewsched.storm.state import Settings, Storm
from crewsched.storm.state.origin import Origin

_LONGEST_NAME = 100
_TRIES_UNLOCKED = 5

Change = AnyEvent | Callable[[Storm], AnyEvent]
"""An event, or what makes one from the storm at the moment of writing, and so cannot conflict."""

Then = Callable[[Storm, AnyEvent | None], Iterable[FollowUp]]
"""Sees a storm after an event, before any crew can set out on the strength of it."""


class Store:
    def __init__(
        self, path: Path | None = None, now: Callable[[], datetime] = lambda: datetime.now(UTC)
    ) -> None:
        self.database = Database(path or default_path())
        self.now = now
        # As folded so far, with the text of the last entry. Always caught up before use.
        self._journals: dict[str, tuple[Journal, str]] = {}
        self._lock = threading.Lock()

    def names(self) -> list[str]:
        """Oldest first."""
        with self.database.reading() as connection:
            rows = connection.execute("SELECT storm FROM entries WHERE number = 1 ORDER BY rowid")
            return [name for (name,) in rows]

    def live_names(self) -> list[str]:
        with self.database.reading() as connection:
            is_live = "json_valid(entry) AND json_extract(entry, '$.event.live')"
            rows = connection.execute(f"SELECT storm FROM entries WHERE number = 1 AND {is_live}")
            return [name for (name,) in rows]

    def journal(self, name: str) -> Journal:
        return self._caught_up(name)

    def storm(self, name: str) -> Storm:
        return self.journal(name).storm_at(self.now())

    def check_new_name(self, name: str) -> None:
        with self.database.reading() as connection:
            _check_new_name(connection, name)

    def start(
        self,
        name: str,
        scenario: Scenario,
        settings: Settings,
        author: str,
        *first_events: AnyEvent,
        live: bool = False,
        origin: Origin | None = None,
        then: Then = lambda *_: (),
    ) -> Storm:
        """A live storm starts now, in the scenario's time zone."""
        clock, now = scenario.clock or Clock.starting_now(), self.now()
        scenario = replace(scenario, name=name).starting(Clock(now, clock.zone) if live else clock)
        events = (StormStarted(scenario, settings, live, origin), *first_events)
        entries = [
            Entry(n, 0, author, now, event, format=FORMAT) for n, event in enumerate(events, 1)
        ]
        if first_events:
            follow_ups = tuple(then(Journal.of(entries).storm, first_events[-1]))
            entries[-1] = msgspec.structs.replace(entries[-1], then=follow_ups)
        return self._create(entries)

    def record(
        self,
        name: str,
        change: Change,
        author: str,
        seen: int | None = None,
        own: Collection[int] = (),
        then: Then = lambda *_: (),
    ) -> Storm:
        """Append an event for good, or raise and change nothing.

        `seen` is the revision that the author was looking at, and `own` their changes since.
        """

        def extended(journal: Journal) -> Journal:
            storm = journal.storm_at(now := self.now())
            event = change(storm) if callable(change) else change
            if seen is not None and event is change:
                journal.check_unseen(event, seen, own)
            entry = Entry(storm.revision + 1, storm.now, author, now, event, format=FORMAT)
            if isinstance(event, Undone):
                journal = journal.after_undo(entry, event.number)
            else:
                journal = journal.extended([entry])
            return journal.followed_up(tuple(then(journal.storm, event)))

        return self._append(name, extended, slow=isinstance(change, Undone)).storm

    def follow_up(self, name: str, author: str, then: Then) -> None:
        """Record what the passing of time alone calls for, if anything."""

        def extended(journal: Journal) -> Journal:
            storm = journal.storm_at(now := self.now())
            if not (events := tuple(then(storm, None))):
                return journal
            entry = Entry(storm.revision + 1, storm.now, author, now, events[0], events[1:], FORMAT)
            return journal.extended([entry])

        self._append(name, extended)

    def export(self, name: str) -> bytes:
        return encode_export(self.journal(name).entries)

    def import_(self, content: bytes, name: str | None = None) -> Storm:
        entries = decode_export(content)
        if name and entries and isinstance(start := entries[0].event, StormStarted):
            start = msgspec.structs.replace(start, scenario=replace(start.scenario, name=name))
            entries[0] = msgspec.structs.replace(entries[0], event=start)
        return self._create(entries)

    def memos(self, topic: str) -> dict[str, str]:
        """What is kept beside the logs: preferences, route lines, proposals, links, feeds."""
        with self.database.reading() as connection:
            return dict(connection.execute("SELECT key, value FROM memos WHERE topic = ?", [topic]))

    def memo(self, topic: str, key: str) -> str | None:
        with self.database.reading() as connection:
            return _memo(connection, topic, key)

    def remember(self, topic: str, memos: Mapping[str, str]) -> None:
        with self.database.writing() as connection:
            rows = [(topic, key, value) for key, value in memos.items()]
            connection.executemany("INSERT OR REPLACE INTO memos VALUES (?, ?, ?)", rows)

    def forget(self, topic: str, keys: Iterable[str] | None = None) -> None:
        """By default, all of the topic."""
        with self.database.writing() as connection:
            if keys is None:
                connection.execute("DELETE FROM memos WHERE topic = ?", [topic])
            rows = [(topic, key) for key in keys or ()]
            connection.executemany("DELETE FROM memos WHERE topic = ? AND key = ?", rows)

    def _create(self, entries: Sequence[Entry]) -> Storm:
        storm = Journal.of(entries).storm
        with self.database.writing() as connection:
            _check_new_name(connection, storm.name)
            _insert(connection, storm.name, entries)
        return storm

    def _append(
        self, name: str, extended: Callable[[Journal], Journal], *, slow: bool = False
    ) -> Journal:
        """Stores the entry that `extended` adds, if it adds one.

        What is `slow` is worked out before taking the lock, and again if somebody wrote meanwhile.
        """
        for _ in range(_TRIES_UNLOCKED if slow else 0):
            journal = extended(before := self.journal(name))
            with self.database.writing() as connection:
                if not _entries_from(connection, name, len(before.entries) + 1):
                    texts = _insert(connection, name, journal.entries[len(before.entries) :])
                    break
        else:
            self.journal(name)  # so that little is left to fold inside the lock
            with self.database.writing() as connection:
                journal = extended(before := self._caught_up(name, connection))
                texts = _insert(connection, name, journal.entries[len(before.entries) :])
        if texts and slow:
            self._journals[name] = journal, texts[-1]
        if texts and journal.storm.revision % checkpoints.EVERY == 0:
            self._save_checkpoint(journal.storm)
        return journal

    def _save_checkpoint(self, storm: Storm) -> None:
        with suppress(StorageError):  # the change itself is saved
            with self.database.reading() as connection:
                texts = _entries_from(connection, storm.name, 1)[: storm.revision]
            self.remember(checkpoints.TOPIC, {storm.name: checkpoints.of(storm, texts)})

    def _caught_up(self, name: str, held: sqlite3.Connection | None = None) -> Journal:
        """Folds with no transaction of its own open, as a reader keeps writers from committing."""
        known, last = self._journals.get(name, (None, None))
        with nullcontext(held) if held else self.database.reading() as connection:
            rows = _entries_from(connection, name, len(known.entries) if known else 1)
            if known and rows[:1] != [last]:  # a backup has been restored
                known, rows = None, _entries_from(connection, name, 1)
            saved = None if known else _memo(connection, checkpoints.TOPIC, name)
        if not rows:
            raise InputError(f"There is no storm named {name}.")
        if known and len(rows) == 1:
            return known
        with self._lock:
            folded, text = self._journals.get(name, (None, None))
            if folded and text == rows[-1] and folded is not known:  # by another thread, meanwhile
                return folded
            try:
                journal = _folded(known, rows, saved)
            except InputError as error:
                raise self.database.damaged(error) from None
            self._journals[name] = journal, rows[-1]
            return journal


def _folded(known: Journal | None, rows: Sequence[str], checkpoint: str | None) -> Journal:
    """`rows` begin with the last entry that is `known`, or else with the first of all."""
    if known:
        return known.extended(list(map(decode_entry, rows[1:])))
    entries = list(map(decode_entry, rows))
    if checkpoint and (storm := checkpoints.state_in(checkpoint, rows)):
        return Journal(entries[: storm.revision], storm).extended(entries[storm.revision :])
    return Journal.of(entries)


def _memo(connection: sqlite3.Connection, topic: str, key: str) -> str | None:
    query = "SELECT value FROM memos WHERE topic = ? AND key = ?"
    return next((value for (value,) in connection.execute(query, [topic, key])), None)


def _entries_from(connection: sqlite3.Connection, name: str, first: int) -> list[str]:
    query = "SELECT entry FROM entries WHERE storm = ? AND number >= ? ORDER BY number"
    return [text for (text,) in connection.execute(query, [name, first])]


def _check_new_name(connection: sqlite3.Connection, name: str) -> None:
    if not (name.strip() and len(name) <= _LONGEST_NAME and name.isprintable()):
        raise InputError(f"A storm's name must be 1 to {_LONGEST_NAME} printable characters.")
    if connection.execute("SELECT 1 FROM entries WHERE storm = ?", [name]).fetchone():
        raise InputError(f"There is already a storm named {name}. Choose another name.")


def _insert(connection: sqlite3.Connection, name: str, entries: Sequence[Entry]) -> list[str]:
    texts = list(map(encode_entry, entries))
    for text in texts:
        decode_entry(text)  # what could not be read back must never be written
    rows = [(name, entry.number, text) for entry, text in zip(entries, texts, strict=True)]
    connection.executemany("INSERT INTO entries VALUES (?, ?, ?)", rows)
    return texts
