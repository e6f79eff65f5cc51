"""A file's name and bytes, whether it came from a disk or an upload, and the limits on it."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path, PurePath

from crewsched.model import InputError

MEGABYTE = 1024 * 1024
MAX_BYTES = 64 * MEGABYTE
MAX_UNPACKED_BYTES = 256 * MEGABYTE
MAX_ROWS = 100_000
MAX_COLUMNS = 16_384
MAX_CELLS = 30_000_000
MAX_NESTING = 32
ZIP, OLD_OFFICE = (b"PK\x03\x04", b"PK\x05\x06"), b"\xd0\xcf\x11\xe0"  # how such files begin


@dataclass(frozen=True)
class Source:
    name: str
    content: bytes

    def __post_init__(self) -> None:
        if len(self.content) > MAX_BYTES:
            raise self.error(f"it is larger than the limit of {MAX_BYTES // MEGABYTE} MB.")

    @classmethod
    def at(cls, path: Path) -> "Source":
        try:
            with path.open("rb") as file:
                return cls(path.name, file.read(MAX_BYTES + 1))
        except OSError as error:
            raise InputError(f"{path}: {error.strerror}.") from None

    def error(self, complaint: str) -> InputError:
        return InputError(f"{self.name}: {complaint}")

    @property
    def ends_within_a_line(self) -> bool:
        """Whether it is rows of text, of which the last has no line break after it."""
        end = self.content[-8:].rstrip(b"\0")
        closes_itself = self.content.startswith((*ZIP, OLD_OFFICE)) or end[-1:] in b"]}>);"
        return not (closes_itself or end.endswith((b"\n", b"\r")))

    @property
    def suffix(self) -> str:
        return PurePath(self.name).suffix.lower()

    @contextmanager
    def failing_as(self, complaint: str) -> Iterator[None]:
        """For a library's reader, in which a damaged file can raise nearly anything."""
        try:
            yield
        except InputError:
            raise
        except Exception:
            raise self.error(complaint) from None

    @contextmanager
    def within_nesting(self) -> Iterator[None]:
        try:
            yield
        except RecursionError:
            raise self.error(f"it is nested more than {MAX_NESTING} levels deep.") from None
