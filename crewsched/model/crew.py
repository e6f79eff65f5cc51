"""A crew: what it can repair and when it works."""

from collections.abc import Iterator, Mapping
from dataclasses import KW_ONLY, dataclass, replace
from typing import NamedTuple

from crewsched.model.clock import Clock
from crewsched.model.errors import FieldError, check_text, check_whole
from crewsched.model.fault import Fault, skills_in
from crewsched.model.place import Center, Place, check_position
from crewsched.model.wording import first_few

_DAY, _DAYS_AHEAD = 24 * 60, 30


@dataclass(frozen=True, slots=True)
class District:
    """The faults that have one of `values` in a `column` of the export, such as the town."""

    column: str
    values: tuple[str, ...]

    def __post_init__(self) -> None:
        check_text("a district's column", self.column)
        if not self.values:
            raise FieldError("A district", f"needs at least one value of {self.column}")

    def holds(self, fault: Fault) -> bool:
        return fault.value(self.column) in self.values

    @property
    def label(self) -> str:
        return f"{self.column} {first_few(self.values, 4)}"


class ClockChange(NamedTuple):
    """The shift that would begin at `minute`, and every one after it, begins `later` by so much."""

    minute: int
    later: int

    def without(self, minute: int) -> int:
        """The same point of the same shift or rest, had the clocks not changed."""
        if minute < self.minute + min(0, self.later):
            return minute
        return max(self.minute, minute - self.later)

    def moved(self, minute: int) -> int:
        """When a minute of work really begins."""
        return minute + self.later * (minute >= self.minute)


_NO_CHANGE = ClockChange(0, 0)


@dataclass(frozen=True, slots=True)
class Crew:
    """A line crew, based at a center, and held to its `district` if it has one.

    Shifts repeat from `available_minute`: `work_minutes` on, then `rest_minutes` off. It starts
    from `lat` and `lon` if they are given, and is gone after `leaves_minute`.
    """

    crew_id: str
    center_id: str
    _: KW_ONLY
    skills: tuple[str, ...] = ()
    available_minute: int = 0
    work_minutes: int | None = None
    rest_minutes: int = 0
    leaves_minute: int | None = None
    lat: float | None = None
    lon: float | None = None
    district: District | None = None
    clock_change: ClockChange = _NO_CHANGE

    def __post_init__(self) -> None:
        check_text("crew_id", self.crew_id)
        check_text("center_id", self.center_id)
        if isinstance(self.skills, str):
            raise FieldError("skills", f"must be a list of skills, not {self.skills!r}")
        for skill in self.skills:
            check_text("skills", skill)
        object.__setattr__(self, "skills", tuple(self.skills))
        check_whole("available_minute", self.available_minute)
        check_whole("rest_minutes", self.rest_minutes)
        if self.work_minutes is not None:
            check_whole("work_minutes", self.work_minutes, low=1)
        elif self.rest_minutes:
            raise FieldError("work_minutes", "is needed when rest_minutes is given")
        if self.leaves_minute is not None:
            check_whole("leaves_minute", self.leaves_minute)
        if self.lat is not None and self.lon is not None:
            check_position(self.lat, self.lon)
        elif self.lat is not None or self.lon is not None:
            raise FieldError("lon" if self.lon is None else "lat", "is needed for a position")
        if not self.shift:
            object.__setattr__(self, "clock_change", _NO_CHANGE)

    def first_place(self, centers: Mapping[str, Center]) -> Place:
        if self.lat is None or self.lon is None:
            return centers[self.center_id].place
        return Place(f"crew:{self.crew_id}", self.lat, self.lon)

    def stays_until(self, minute: int) -> bool:
        return self.leaves_minute is None or minute <= self.leaves_minute

    def can_repair(self, fault: Fault) -> bool:
        return self.has_skills(fault.needs) and (not self.district or self.district.holds(fault))

    def why_not(self, fault: Fault) -> str:
        """Why it cannot repair that fault, in a sentence."""
        if self.district and self.has_skills(fault.needs):
            where = f"crew {self.crew_id}'s district, {self.district.label}"
            return f"Fault {fault.fault_id} is outside {where}."
        return f"Fault {fault.fault_id} needs {fault.needs}, which crew {self.crew_id} lacks."

    def has_skills(self, needs: str | None) -> bool:
        """All that `needs` lists, in any letter case."""
        return (
            needs is None
            or self.has_skill(needs)
            or all(map(self.has_skill, skills_in(needs) or [needs]))
        )

    def has_skill(self, skill: str) -> bool:
        return skill.casefold() in map(str.casefold, self.skills)

    @property
    def shift(self) -> tuple[int, int] | None:
        """Minutes on and off, or None for a crew that never rests."""
        if self.work_minutes and self.rest_minutes:
            return self.work_minutes, self.rest_minutes
        return None

    def keeping_to(self, clock: Clock) -> "Crew":
        """With a daily shift that stays at its hour when the clocks change."""
        change, first = _NO_CHANGE, self.available_minute
        if self.shift and sum(self.shift) == _DAY:
            days = range(first + _DAY, first + (_DAYS_AHEAD + 1) * _DAY, _DAY)
            changes = (ClockChange(day, clock.offset(first) - clock.offset(day)) for day in days)
            change = next((c for c in changes if c.later and -c.later < self.rest_minutes), change)
        return replace(self, clock_change=change)

    def next_on_duty(self, minute: int) -> int:
        return self.after_working(minute, 1) - 1

    def next_shift(self, minute: int) -> int | None:
        """The first minute from this one on at which it comes on duty, if there is one."""
        if minute <= self.available_minute:
            return self.available_minute
        if not self.shift:
            return None
        minute = self.clock_change.without(minute)
        return self.clock_change.moved(minute + (self.available_minute - minute) % sum(self.shift))

    def after_working(self, minute: int, duration: int) -> int:
        """The minute at which work that may begin at `minute` ends, pausing for rests."""
        minute = max(minute, self.available_minute)
        if duration == 0 or not (shift := self.shift):
            return minute + duration
        work, rest = shift
        if duration <= self.unbroken_from(minute):
            return minute + duration
        last = self._duty_until(minute) + duration - 1
        return self.clock_change.moved(self.available_minute + last + last // work * rest) + 1

    def unbroken_from(self, minute: int) -> int:
        """Minutes that it is sure to work from then on with no rest; 0 if that is not plain."""
        if self.clock_change.later or minute < self.available_minute or not self.work_minutes:
            return 0
        cycle = self.work_minutes + self.rest_minutes
        return self.work_minutes - (minute - self.available_minute) % cycle

    def minutes_on_duty(self, since: int, until: int) -> int:
        if 0 <= until - since <= self.unbroken_from(since):
            return until - since
        return max(0, self._duty_until(until) - self._duty_until(since))

    def rests(self, until: int) -> Iterator[tuple[int, int]]:
        """The start and end of each rest that begins before `until`."""
        if shift := self.shift:
            work, rest = shift
            moved = self.clock_change.moved
            for begin in range(
                self.available_minute + work, self.clock_change.without(until), work + rest
            ):
                yield moved(begin), moved(begin + rest)

    def _duty_until(self, minute: int) -> int:
        elapsed = max(0, self.clock_change.without(minute) - self.available_minute)
        if not (shift := self.shift):
            return elapsed
        work, rest = shift
        cycles, into_cycle = divmod(elapsed, work + rest)
        return cycles * work + min(into_cycle, work)
