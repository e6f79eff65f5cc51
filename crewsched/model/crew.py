"""A crew: what it can repair and when it works."""

from collections.abc import Iterator
from dataclasses import KW_ONLY, dataclass

from crewsched.model.errors import FieldError, check_text, check_whole
from crewsched.model.fault import Fault, skills_in
from crewsched.model.wording import first_few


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


@dataclass(frozen=True, slots=True)
class Crew:
    """A line crew, based at a center, and held to its `district` if it has one.

    Shifts repeat from `available_minute`: `work_minutes` on, then `rest_minutes` off.
    """

    crew_id: str
    center_id: str
    _: KW_ONLY
    skills: tuple[str, ...] = ()
    available_minute: int = 0
    work_minutes: int | None = None
    rest_minutes: int = 0
    district: District | None = None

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

    def next_on_duty(self, minute: int) -> int:
        return self.after_working(minute, 1) - 1

    def next_shift(self, minute: int) -> int | None:
        """The first minute from this one on at which it comes on duty, if there is one."""
        if minute <= self.available_minute:
            return self.available_minute
        return self.shift and minute + (self.available_minute - minute) % sum(self.shift)

    def after_working(self, minute: int, duration: int) -> int:
        """The minute at which work that may begin at `minute` ends, pausing for rests."""
        minute = max(minute, self.available_minute)
        if duration == 0 or not (shift := self.shift):
            return minute + duration
        work, rest = shift
        duty = self._duty_until(minute) + duration
        return self.available_minute + duty + (duty - 1) // work * rest

    def minutes_on_duty(self, since: int, until: int) -> int:
        return max(0, self._duty_until(until) - self._duty_until(since))

    def rests(self, until: int) -> Iterator[tuple[int, int]]:
        """The start and end of each rest that begins before `until`."""
        if shift := self.shift:
            work, rest = shift
            for begin in range(self.available_minute + work, until, work + rest):
                yield begin, begin + rest

    def _duty_until(self, minute: int) -> int:
        elapsed = max(0, minute - self.available_minute)
        if not (shift := self.shift):
            return elapsed
        work, rest = shift
        cycles, into_cycle = divmod(elapsed, work + rest)
        return cycles * work + min(into_cycle, work)
