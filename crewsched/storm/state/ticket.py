"""One outage's record. Only its own transitions make a new one."""

from dataclasses import replace
from typing import Any, Literal, Self

import msgspec

from crewsched.model import Fault, Job
from crewsched.model.outage import Outage
from crewsched.storm.state.progress import NOT_BEGUN, Progress

Pin = Literal["none", "crew", "position"]
Status = Literal[
    "open",
    "repaired",  # by a crew of ours
    "mended",  # by others, as somebody reported
    "closed",  # it left the feed with no crew of ours on it
    "cancelled",
]


class Ticket(msgspec.Struct, frozen=True, omit_defaults=True):
    """An outage: what is wrong, who has it, the work done on it, and what the feed says of it."""

    fault: Fault
    status: Status = "open"
    ended: int | None = None  # when it stopped being open
    reopened: bool = False
    edited: frozenset[str] = frozenset()  # the fault's fields that dispatchers have set
    past: tuple[Outage, ...] = ()  # what `fault`, as it now stands, does not tell
    # Who has it:
    crew_id: str | None = None
    pin: Pin = "none"
    declined: frozenset[str] = frozenset()  # by these crews
    attended: int | None = None  # since when a crew that is not ours is on site
    progress: Progress = NOT_BEGUN
    # What the feed last said, and when it stopped listing it:
    listing: Fault | None = None
    delisted: int | None = None

    @property
    def id(self) -> str:
        return self.fault.fault_id

    @property
    def is_open(self) -> bool:
        return self.status == "open"

    @property
    def is_in_plan(self) -> bool:
        """Whether it is still to do, or was done by a crew of ours."""
        return self.status in ("open", "repaired")

    @property
    def is_finished(self) -> bool:
        return self.status in ("repaired", "mended", "closed")

    @property
    def is_listed(self) -> bool:
        """Whether it was in the latest export."""
        return self.listing is not None and self.delisted is None

    @property
    def as_left(self) -> Fault:
        """The fault, with the work that earlier visits have left as its repair time."""
        minutes = self.progress.minutes_left(self.fault.repair_minutes)
        if minutes == self.fault.repair_minutes:
            return self.fault
        return replace(self.fault, repair_minutes=minutes)

    def assigned(self, crew_id: str) -> Self:
        return self._with(crew_id=crew_id, attended=None)

    def given(self, crew_id: str) -> Self:
        """`assigned` by a person, which overrules the crew's own refusal."""
        return self._with(crew_id=crew_id, attended=None, declined=self.declined - {crew_id})

    def unassigned(self) -> Self:
        return self._with(crew_id=None, pin="none")

    def pinned(self, pin: Pin) -> Self:
        return self._with(pin=pin)

    def declined_by(self, crew_id: str) -> Self:
        return self._with(declined=self.declined | {crew_id})

    def attended_from(self, minute: int) -> Self:
        return self if self.attended is not None else self._with(attended=minute)

    def unattended(self) -> Self:
        return self._with(attended=None)

    def interrupted(self, job: Job, minute: int, credit: int) -> Self:
        return self._with(progress=self.progress.interrupted(job, minute, credit))

    def restated(self, fault: Fault, worked: int) -> Self:
        """With new facts. A new estimate is noted against the minutes `worked` so far."""
        old = self.fault
        if (old.repair_minutes, old.assumed) == (fault.repair_minutes, fault.assumed):
            return self._with(fault=fault)
        return self._with(fault=fault, progress=self.progress.revised(old, worked))

    def edited_in(self, fields: frozenset[str]) -> Self:
        return self._with(edited=self.edited | fields)

    def rescaled_from(self, before: "Ticket") -> Self:
        """Its new estimate was only scaled, and so is no revision."""
        progress = before.progress
        return self._with(progress=replace(progress, first=progress.first or before.fault))

    def linked(self, upstream: str | None) -> Self:
        return self._with(fault=replace(self.fault, upstream=upstream))

    def with_past(self, outage: Outage) -> Self:
        return self._with(past=(*self.past, outage))

    def repaired(self, minute: int) -> Self:
        return self._with(status="repaired", ended=minute)

    def ended_as(self, status: Status, minute: int) -> Self:
        """Over, by no work of our crews."""
        return self.unassigned()._with(status=status, ended=minute, attended=None)

    def reinstated(self, fault: Fault) -> Self:
        return self.unassigned()._with(status="open", ended=None, fault=fault)

    def begun_afresh(self, job: Job) -> Self:
        """The `job` that was taken to have mended it counts for nothing."""
        earlier = Progress(self.progress.interruptions)
        return self._with(progress=earlier.interrupted(job, job.finish, credit=0))

    def listed_as(self, listing: Fault | None) -> Self:
        return self._with(listing=listing, delisted=None)

    def relisted_as(self, listing: Fault) -> Self:
        return self.listed_as(listing)._with(reopened=self.reopened or self.delisted is not None)

    def left_feed(self, minute: int) -> Self:
        return self._with(delisted=minute)

    def _with(self, **changes: Any) -> Self:
        return msgspec.structs.replace(self, **changes)
