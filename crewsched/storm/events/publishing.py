"""Giving restoration times to the public."""

from crewsched.model import InputError, first_few
from crewsched.model.errors import MAX_MINUTES
from crewsched.storm.events.base import Event
from crewsched.storm.state import Storm
from crewsched.storm.state.published import Area, Published

_NAMED = 3


class EtrsPublished(Event, frozen=True, tag="etrs_published"):
    """A minute for each of some areas, which stands until another is published."""

    keeps_bound = True
    decides = True
    etrs: tuple[tuple[Area, int], ...]

    def apply(self, storm: Storm) -> None:
        if not self.etrs:
            raise InputError("There is nothing new to publish.")
        for area, minute in self.etrs:
            if not storm.now < minute <= MAX_MINUTES:
                when = "has passed" if minute <= storm.now else "is too far ahead"
                raise InputError(f"{area.label}: that time {when}.")
            storm.published += (Published(area, minute, storm.now),)

    def describe(self) -> str:
        names = [area.name or "the whole storm" for area, _ in self.etrs]
        return f"Published a restoration time for {first_few(names, _NAMED)}"

    def subjects(self) -> tuple[str, ...]:
        return tuple(f"etr:{area.column}:{area.name}" for area, _ in self.etrs)
