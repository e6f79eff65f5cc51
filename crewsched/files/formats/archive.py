"""A zip file, such as a workbook, a KMZ or a shapefile. Nothing is unpacked onto the disk."""

import io
import zipfile
from pathlib import PurePosixPath

from crewsched.files.source import MAX_UNPACKED_BYTES, MEGABYTE, Source

_MOST_READ = 20  # members of one kind


class Archive:
    def __init__(self, source: Source) -> None:
        self.source = source
        with source.failing_as("this zip file or workbook is damaged."):
            self._zip = zipfile.ZipFile(io.BytesIO(source.content))
        members = self._zip.infolist()
        # These two are unpacked no further than the size that a member declares; others may be.
        if any(m.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for m in members):
            raise source.error("it is packed by an unusual method. Zip it again, in the usual way.")
        if sum(member.file_size for member in members) > MAX_UNPACKED_BYTES:
            limit = MAX_UNPACKED_BYTES // MEGABYTE
            raise source.error(f"unpacked, it is larger than the limit of {limit} MB.")
        self.names = dict.fromkeys(n for n in self._zip.namelist() if not n.startswith("__MACOSX/"))

    def ending_in(self, *suffixes: str) -> list[str]:
        found = [name for name in self.names if name.lower().endswith(suffixes)]
        if len(found) > _MOST_READ:
            raise self.source.error(
                f"it has {len(found):,} files to read; the limit is {_MOST_READ}."
            )
        return found

    def read(self, name: str) -> bytes:
        damaged = f"{name} in it is damaged, or has a password."
        with self.source.failing_as(damaged), self._zip.open(name) as member:
            return member.read(self._zip.getinfo(name).file_size)

    def member(self, name: str) -> Source:
        return Source(f"{self.source.name}/{PurePosixPath(name).name}", self.read(name))
