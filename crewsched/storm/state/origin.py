"""Where a storm's faults came from: which export, and how it was read."""

import hashlib
import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import UTC, datetime

from crewsched.files.options import ReadOptions
from crewsched.files.source import Source
from crewsched.files.stated_time import stated_time
from crewsched.model import Fault

_TIME_IN_NAME = re.compile(
    r"(?<!\d)(20\d\d)[-_.]?(\d\d)[-_.]?(\d\d)[-_T .]?(\d\d)[-_:.h]?(\d\d)(?:[-_:.]?(\d\d))?(?!\d)"
)


@dataclass(frozen=True, slots=True)
class Edition:
    """One export of the outage system. Two times compare only if `dated_by` the same thing."""

    digest: str = ""
    made: datetime | None = None
    dated_by: str = ""

    @classmethod
    def of(cls, source: Source, made: datetime | None = None, dated_by: str = "") -> "Edition":
        """A time in the file's name beats one in its content, which beats any other."""
        if named := time_in_name(source.name):
            made, dated_by = named, "name"
        elif stated := stated_time(source):
            made, dated_by = stated, "content"
        return cls(hashlib.sha256(source.content).hexdigest()[:24], made, dated_by)

    def is_older_than(self, other: "Edition") -> bool:
        comparable = self.dated_by == other.dated_by
        return bool(comparable and self.made and other.made and self.made < other.made)


@dataclass(frozen=True, slots=True)
class Origin:
    """The export that a storm starts from. `attended` faults have a crew on site, by its word."""

    reading: ReadOptions = field(default_factory=ReadOptions)
    edition: Edition = Edition()
    attended: tuple[str, ...] = ()

    @classmethod
    def of(cls, faults: Iterable[Fault], reading: ReadOptions, source: Source | None) -> "Origin":
        attended = tuple(fault.fault_id for fault in faults if fault.has_crew_on_site)
        return cls(reading, Edition.of(source) if source else Edition(), attended)


def time_in_name(name: str) -> datetime | None:
    """As in outages-2026-03-08T0530.json. It only puts files in order, so its zone is no matter."""
    if found := _TIME_IN_NAME.search(name):
        with suppress(ValueError):
            return datetime.strptime("".join(found.groups("00")), "%Y%m%d%H%M%S").replace(
                tzinfo=UTC
            )
    return None
