"""Exports on a disk: one file that is rewritten, or a folder that they are dropped into."""

import heapq
import json
import re
import time
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple

from crewsched.files.parts import SUFFIXES, part_named
from crewsched.files.source import Source
from crewsched.model import InputError
from crewsched.room.following.deliveries import Cursor, Delivery
from crewsched.storm.state.origin import Edition, time_in_name

_SETTLING_SECONDS = 1.0  # a file that changed more recently may still be being written


class _Version(NamedTuple):
    """A file as it is at one moment. Versions sort oldest first."""

    made: float
    natural_name: str
    changed: float
    size: int
    name: str

    @property
    def is_dated(self) -> bool:
        return time_in_name(self.name) is not None

    @classmethod
    def of(cls, path: Path) -> "_Version":
        status, named = path.stat(), time_in_name(path.name)
        natural_name = re.sub(r"\d+", lambda digits: digits[0].zfill(20), path.name)
        made = named.timestamp() if named else status.st_mtime
        return cls(made, natural_name, status.st_mtime, status.st_size, path.name)


@dataclass(frozen=True)
class DiskSource:
    path: Path

    @property
    def identity(self) -> str:
        return str(self.path)

    def deliveries(self, cursor: Cursor, last: Edition) -> Iterator[Delivery]:
        marks = [_Version(*json.loads(text)) for text in cursor.values()]
        seen = {version.is_dated: version for version in marks}
        try:
            if self.path.is_dir():
                folder, versions = self.path, self._unseen_in_folder(seen, last)
            else:
                folder, versions = self.path.parent, [*{_Version.of(self.path)} - {*marks}]
            for version in versions:
                if abs(time.time() - version.changed) < _SETTLING_SECONDS:
                    return
                source = Source.at(folder / version.name)
                if _Version.of(folder / version.name) != version:
                    return
                changed = datetime.fromtimestamp(int(version.changed), UTC)
                edition = Edition.of(source, changed, "disk")
                seen[version.is_dated] = version
                yield Delivery(source, edition, {str(k): json.dumps(v) for k, v in seen.items()})
        except OSError as error:
            raise InputError(f"The feed cannot be read: {error.strerror}.") from None

    def _unseen_in_folder(self, seen: dict[bool, _Version], last: Edition) -> list[_Version]:
        """A name's time has no zone, so such files and the others are each in their own order."""
        found = sorted(map(_Version.of, filter(_is_export, self.path.iterdir())))
        kinds = ([v for v in found if v.is_dated == dated] for dated in (False, True))
        versions = list(heapq.merge(*kinds, key=lambda version: version.changed))
        if seen:
            latest = max(mark.changed for mark in seen.values())
            return [
                v
                for v in versions
                if (v > seen[v.is_dated] if v.is_dated in seen else v.changed > latest)
            ]
        for index in reversed(range(len(versions))):  # the storm may have begun from one of them
            if Edition.of(Source.at(self.path / versions[index].name)).digest == last.digest:
                return versions[index:]
        return versions

    def redacted(self, message: str) -> str:
        return message.replace(str(self.path), "the feed")


def _is_export(path: Path) -> bool:
    usable = path.suffix.lower() in SUFFIXES and not path.name.startswith((".", "~"))
    return usable and part_named(path.stem) in (None, "faults") and path.is_file()
