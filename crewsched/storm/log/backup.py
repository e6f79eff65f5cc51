"""Backing the database up, and restoring it. Both are safe while a server has it open."""

import os
import shutil
import sqlite3
from collections import defaultdict
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from datetime import datetime
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from crewsched.files.exports.writing import put_in_place
from crewsched.model import InputError, first_few
from crewsched.storm.log.codec import decode_entry
from crewsched.storm.log.database import StorageError, connect, explained, version_of
from crewsched.storm.log.journal import Journal

_Logs = dict[str, list[str]]  # each storm's entries, as they are stored


class Backup(NamedTuple):
    """What a checked copy of the database holds.

    `damaged` storms were copied as they are, but do not open.
    """

    storms: list[str]
    damaged: list[str]


def back_up(database: Path, target: Path) -> Backup:
    """`target` is replaced only by a checked copy that has everything that it had."""
    _check_two_files(database, target, "There is no database at {}. Is CREWSCHED_DB set?")
    with _scratch_beside(target) as copy:
        with _opened(database) as source, _opened(copy) as destination:
            _lock(source, "DEFERRED")
            source.backup(destination)
        logs = _logs(copy, database)
        if not logs:
            raise InputError(
                f"{database} has no storms, so nothing was written. Is it the right one?"
            )
        damaged = _damaged(logs)
        if target.exists():
            _check_superseded(target, logs, damaged)
        _journal_of(target).unlink(missing_ok=True)  # SQLite would play it into the new copy
        shutil.copymode(database, copy)
        put_in_place(copy, target)
    return Backup(list(logs), damaged)


def restore(backup: Path, database: Path, revocable: str) -> tuple[Backup, Path | None]:
    """Returns what was restored, and where the database that it replaced is kept.

    Of the memos of the topic that is `revocable`, only those that the database still has come back.
    """
    database = database.resolve()  # so that a symbolic link to it stays one
    _check_two_files(backup, database, "There is no backup at {}.")
    with _scratch_beside(database, make_folder=True) as copy:
        _copy_as_it_is(backup, copy)
        if not (logs := _logs(copy, backup)):
            raise InputError(f"{backup} has no storms, so nothing was restored.")
        if len(damaged := _damaged(logs)) == len(logs):
            raise InputError(f"No storm in {backup} opens, so nothing was restored.")
        kept = _name_for_keeping(database)
        if _is_sound(database):
            _overwrite(database, copy, kept, revocable)
        else:
            _keep_only(copy, revocable, [])
            _make_like(copy, database if database.exists() else backup)
            if database.exists():
                _make_like(kept, database)
                _copy_as_it_is(database, kept)
            if (journal := _journal_of(database)).exists():
                journal.replace(_journal_of(kept))
            put_in_place(copy, database)
    return Backup(list(logs), damaged), kept if kept.exists() else None


def _overwrite(database: Path, copy: Path, kept: Path, revocable: str) -> None:
    """Through SQLite, so that a server sees one database or the other, and loses no change."""
    _make_like(kept, database)
    with _opened(database) as live, _opened(kept) as keeper:
        live.execute("PRAGMA locking_mode = EXCLUSIVE")  # the lock outlasts the transaction
        _lock(live, "EXCLUSIVE")
        live.execute("COMMIT")
        live.backup(keeper)
        has_memos = version_of(live, database)
        query = "SELECT * FROM memos WHERE topic = ?"
        _keep_only(
            copy, revocable, live.execute(query, [revocable]).fetchall() if has_memos else []
        )
        with _opened(copy) as source:
            source.backup(live)


def _keep_only(copy: Path, topic: str, memos: list[tuple[str, str, str]]) -> None:
    with _opened(copy) as connection:
        connection.execute("PRAGMA journal_mode = DELETE")  # another tool's copy may have a WAL
        connection.execute("DELETE FROM memos WHERE topic = ?", [topic])
        connection.executemany("INSERT INTO memos VALUES (?, ?, ?)", memos)


def _make_like(path: Path, model: Path) -> None:
    """Gives a file, which need not exist yet, the owner and the permissions of another."""
    path.touch(mode=0o600)
    status = model.stat()
    with suppress(PermissionError, AttributeError):  # only root may, and Windows has no owners
        os.chown(path, status.st_uid, status.st_gid)
    path.chmod(status.st_mode & 0o777 | 0o600)


def _lock(connection: sqlite3.Connection, kind: str) -> None:
    """Waits its turn, but not for ever as `backup` itself would."""
    connection.execute(f"BEGIN {kind}")
    connection.execute("SELECT 1 FROM sqlite_master").fetchall()


def _is_sound(database: Path) -> bool:
    """Raises for what must be left alone: a file that is locked, newer, or another program's."""
    if not (database.exists() and database.stat().st_size):
        return False
    with closing(connect(database)) as connection:
        try:
            version_of(connection, database)
            return bool(connection.execute("PRAGMA integrity_check(1)").fetchone() == ("ok",))
        except sqlite3.Error as error:
            if error.sqlite_errorcode & 0xFF in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB):
                return False
            raise explained(error, database) from None


def _check_superseded(older: Path, logs: _Logs, damaged: list[str]) -> None:
    """Logs only grow, so a later backup of the same database begins with all of an earlier one."""
    advice = "It has been left as it is. Choose another name."
    try:
        with _scratch_beside(older) as copy:
            _copy_as_it_is(older, copy)
            old_logs = _logs(copy, older)
    except StorageError:
        raise InputError(f"{older} exists, and is no backup that can be read. {advice}") from None
    lost = [name for name, log in old_logs.items() if logs.get(name, [])[: len(log)] != log]
    lost += [name for name in damaged if name in old_logs and _opens(old_logs[name])]
    if lost:
        raise InputError(f"{older} has what this database lacks, of {first_few(lost)}. {advice}")


def _logs(copy: Path, original: Path) -> _Logs:
    logs = defaultdict(list)
    with _opened(copy, called=original) as connection:
        if version_of(connection, original):
            if connection.execute("PRAGMA integrity_check(1)").fetchone() != ("ok",):
                raise StorageError(f"{original} is damaged: it fails SQLite's check.")
            rows = connection.execute("SELECT storm, entry FROM entries ORDER BY storm, number")
            for name, entry in rows:
                logs[name].append(entry)
    return dict(logs)


def _damaged(logs: _Logs) -> list[str]:
    return [name for name, log in logs.items() if not _opens(log)]


def _opens(log: list[str]) -> bool:
    with suppress(InputError):
        return bool(Journal.of(list(map(decode_entry, log))))
    return False


def _check_two_files(source: Path, target: Path, missing: str) -> None:
    if not os.path.isfile(source):  # noqa: PTH113 (Path.is_file raises on odd names)
        raise InputError(missing.format(source))
    if os.path.exists(target) and source.samefile(target):  # noqa: PTH110
        raise InputError(f"{source} is the database itself.")


def _copy_as_it_is(source: Path, copy: Path) -> None:
    """With its journal or its WAL, without which it is torn or out of date."""
    shutil.copyfile(source, copy)
    for suffix in ("-journal", "-wal"):
        if (beside := Path(f"{source}{suffix}")).exists():
            _make_like(its_copy := Path(f"{copy}{suffix}"), copy)
            shutil.copyfile(beside, its_copy)


def _journal_of(database: Path) -> Path:
    return database.with_name(f"{database.name}-journal")


def _name_for_keeping(database: Path) -> Path:
    stem = f"{database.stem}-replaced-{datetime.now():%Y%m%d-%H%M%S}"
    names = (database.with_stem(f"{stem}-{number}" if number else stem) for number in count())
    return next(path for path in names if not (path.exists() or _journal_of(path).exists()))


@contextmanager
def _opened(path: Path, called: Path | None = None) -> Iterator[sqlite3.Connection]:
    try:
        with closing(connect(path)) as connection:
            yield connection
    except sqlite3.Error as error:
        raise explained(error, called or path) from None


@contextmanager
def _scratch_beside(path: Path, *, make_folder: bool = False) -> Iterator[Path]:
    """On the same disk, so that it can take that file's place in one step."""
    try:
        if make_folder:
            path.parent.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(prefix=".crewsched-", dir=path.parent) as folder:
            yield Path(folder) / "copy.sqlite"
    except OSError as error:
        raise InputError(f"{path} has been left as it is: {error.strerror}.") from None
