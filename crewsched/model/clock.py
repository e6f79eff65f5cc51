"""Turns minutes from a storm's start into the clock times that people read."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import cache
from importlib.resources import files
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import tzlocal

from crewsched.model.errors import FieldError, check_whole

_MINUTE = timedelta(minutes=1)
_LAST_MINUTE = 2_000_000_000  # about 3,800 years: absurd input must not overflow a date
_TICK_HOURS, _TICKS = (1, 2, 3, 4, 6, 12, 24), 7
_ZONE_NAME = re.compile(r"[\w+-]+(/[\w+-]+)*")


@dataclass(frozen=True)
class Clock:
    """Minute 0 as an instant. Arithmetic is in UTC, so daylight saving changes only labels."""

    start: datetime
    zone: str

    def __post_init__(self) -> None:
        try:
            zone = zone_named(self.zone)
        except (ZoneInfoNotFoundError, ValueError, OSError):
            complaint = f"must be a time zone such as America/New_York, not {self.zone!r}"
            raise FieldError("zone", complaint) from None
        check_whole("The year", self.start.year, 1900, 3000)
        start = self.start if self.start.tzinfo else self.start.replace(tzinfo=zone)
        object.__setattr__(self, "start", start.astimezone(UTC))

    @classmethod
    def starting_now(cls, zone: str | None = None) -> "Clock":
        return cls(datetime.now(UTC).replace(microsecond=0), zone or local_zone())

    def at(self, minute: int) -> datetime:
        return (self.start + min(minute, _LAST_MINUTE) * _MINUTE).astimezone(zone_named(self.zone))

    def offset(self, minute: int) -> int:
        """How many minutes the clocks are then ahead of UTC."""
        return (self.at(minute).utcoffset() or timedelta()) // _MINUTE

    def minute_of(self, instant: datetime) -> int:
        """A time with no zone is in the storm's."""
        zoned = instant if instant.tzinfo else instant.replace(tzinfo=zone_named(self.zone))
        return (zoned - self.start) // _MINUTE

    def minute_showing(self, instant: datetime) -> int:
        """The minute whose label is that time, as a live storm starts part way through one."""
        return self.minute_of(
            Clock(instant.replace(second=59, microsecond=999_999), self.zone).start
        )

    def label(self, minute: int) -> str:
        """Such as "Thu 14:35", with the date once the weekday alone would be ambiguous."""
        moment = self.at(minute)
        day = f"{moment:%a}" if minute < 6 * 24 * 60 else f"{moment:%a} {moment.day} {moment:%b}"
        return f"{day} {moment:%H:%M}{zone_if_repeated(moment)}"

    def ticks(self, begin: int, end: int) -> dict[int, str]:
        """A few round local hours, for an axis in minutes: daylight saving then bends nothing."""
        hours = (end - begin) / 60 / _TICKS
        step = next((step for step in _TICK_HOURS if step >= hours), 24)
        on_the_hour = range(
            begin + -self.at(begin).minute % 60, end + 1, 60 * (1 + int(hours) // 240)
        )
        minutes = [minute for minute in on_the_hour if self.at(minute).hour % step == 0]
        return {
            minute: self.label(minute) for minute in minutes[:: 1 + len(minutes) // (_TICKS + 2)]
        }


class _PinnedZone(ZoneInfo):
    def __reduce__(self) -> tuple[Callable[[str], ZoneInfo], tuple[str]]:
        return zone_named, (self.key,)


@cache
def zone_named(name: str) -> ZoneInfo:
    """From the tzdata package. `ZoneInfo` prefers the system's rules, which may be years old."""
    if not _ZONE_NAME.fullmatch(name):
        raise ZoneInfoNotFoundError(name)
    with files("tzdata.zoneinfo").joinpath(name).open("rb") as rules:
        return _PinnedZone.from_file(rules, name)


def zone_if_repeated(moment: datetime) -> str:
    """Such as " EDT", in the hour that the clocks go through twice; otherwise nothing."""
    repeated = moment.replace(fold=1 - moment.fold).utcoffset() != moment.utcoffset()
    return f" {moment.tzname()}" if repeated else ""


def local_zone() -> str:
    try:
        return tzlocal.get_localzone_name() or "UTC"
    except ZoneInfoNotFoundError:
        return "UTC"
