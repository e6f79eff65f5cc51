"""The SQLite file: where it is, its schema, and its failures in plain words."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

import platformdirs

from crewsched.model import InputError

_APPLICATION_ID = 0x43524557  # "CREW"
_BUSY_SECONDS = 30

# Step n takes a database from version n to n + 1. Never change a released step: add one.
_MIGRATIONS = (
    (
        f"PRAGMA application_id = {_APPLICATION_ID}",
        """CREATE TABLE entries (
            storm TEXT NOT NULL, number INTEGER NOT NULL, entry TEXT NOT NULL,
            PRIMARY KEY (storm, number))""",
        """CREATE TRIGGER entries_never_change BEFORE UPDATE ON entries
            BEGIN SELECT RAISE(ABORT, 'the log is append-only'); END""",
        """CREATE TRIGGER entries_never_go BEFORE DELETE ON entries
            BEGIN SELECT RAISE(ABORT, 'the log is append-only'); END""",
        """CREATE TABLE memos (
            topic TEXT NOT NULL, key TEXT NOT NULL, value TEXT NOT NULL,
            PRIMARY KEY (topic, key))""",
    ),
    (),  # new events only: the version alone keeps an older release from misreading them
    (),  # the same
)
SCHEMA_VERSION = len(_MIGRATIONS)


class StorageError(InputError):
    """The database cannot be read or written. What was in it is untouched."""


def default_path() -> Path:
    named = os.environ.get("CREWSCHED_DB")
    return (
        Path(named).expanduser()
        if named
        else platformdirs.user_data_path("crewsched") / "storms.sqlite"
    )


class Database:
    """The SQLite file and its transactions.

    Keeps SQLite's rollback journal: unlike WAL, it reads on a full disk and is one file.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise StorageError(f"The folder for {path} cannot be made: {error.strerror}.") from None
        with self.reading() as connection:
            if connection.execute("PRAGMA quick_check(1)").fetchone() != ("ok",):
                raise self.damaged("it fails SQLite's check")
            version = version_of(connection, path)
        if version < SCHEMA_VERSION:
            with self.writing() as connection:
                for step in _MIGRATIONS[version_of(connection, path) :]:
                    for statement in step:
                        connection.execute(statement)
                connection.execute(f"PRAGMA user_version = {SCHEMA_VERSION}")

    @contextmanager
    def reading(self) -> Iterator[sqlite3.Connection]:
        with self._transaction("DEFERRED") as connection:
            yield connection

    @contextmanager
    def writing(self) -> Iterator[sqlite3.Connection]:
        """One writer at a time. When this ends without an error, the change is on the disk."""
        with self._transaction("IMMEDIATE") as connection:
            yield connection

    def damaged(self, detail: object) -> StorageError:
        return _damaged(self.path, detail)

    @contextmanager
    def _transaction(self, kind: str) -> Iterator[sqlite3.Connection]:
        try:
            with closing(connect(self.path)) as connection:
                connection.execute("PRAGMA synchronous = EXTRA")
                connection.execute(f"BEGIN {kind}")
                yield connection
                connection.execute("COMMIT")
        except UnicodeEncodeError:
            raise InputError("The text has characters that cannot be stored.") from None
        except sqlite3.Error as error:
            raise explained(error, self.path) from None


def connect(path: Path) -> sqlite3.Connection:
    connection = sqlite3.connect(path, timeout=_BUSY_SECONDS, isolation_level=None)
    connection.execute(
        "PRAGMA fullfsync = ON"
    )  # on macOS, a plain fsync stops at the drive's cache
    return connection


def version_of(connection: sqlite3.Connection, path: Path) -> int:
    """0 for an empty database. Raises for one that is not ours to open."""
    [(application,)] = connection.execute("PRAGMA application_id")
    [(version,)] = connection.execute("PRAGMA user_version")
    is_empty = not connection.execute("SELECT 1 FROM sqlite_master").fetchone()
    if application != _APPLICATION_ID and not is_empty:
        raise StorageError(f"{path} is another program's database. It has been left as it is.")
    if version > SCHEMA_VERSION:
        raise StorageError(f"{path} has format {version}. Upgrade crewsched to open it.")
    return int(version)


def explained(error: sqlite3.Error, path: Path) -> StorageError:
    advice = {
        sqlite3.SQLITE_FULL: "The disk is full: free some space and try again.",
        sqlite3.SQLITE_IOERR: "The disk is full or failing: check it and try again.",
        sqlite3.SQLITE_BUSY: "Another program has kept it locked: try again.",
        sqlite3.SQLITE_READONLY: "It is read-only: check its permissions.",
        sqlite3.SQLITE_CANTOPEN: "It cannot be opened: check its path and permissions.",
    }.get(getattr(error, "sqlite_errorcode", 0) & 0xFF)
    if advice is None:
        return _damaged(path, error)
    return StorageError(f"Nothing was saved to {path}; earlier changes are safe. {advice}")


def _damaged(path: Path, detail: object) -> StorageError:
    return StorageError(
        f"The storm database {path} is damaged ({str(detail).rstrip('.')}). "
        "It has been left as it is. Use `crewsched restore` with a sound backup, or set "
        "CREWSCHED_DB to a new file and import an exported storm."
    )
