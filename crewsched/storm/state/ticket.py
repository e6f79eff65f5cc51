"""One outage's record. Only its own transitions make a new one."""

from dataclasses import replace
from datetime import datetime
from typing import Any, Literal, NamedTuple, Self

import msgspec

from crewsched.model import Fault, Job
from crewsched.model.outage import Outage, layered
from crewsched.storm.state.crew import Hold
from crewsched.storm.state.progress import NOT_BEGUN, RESUME_MINUTES, Progress

LAG_MINUTES = 30  # by which the feed and the field may trail each other
_REMARKS_KEPT = 12

Pin = Literal["none", "crew", "position"]
Status = Literal[
    "open",
    "repaired",  # by a crew of ours
    "mended",  # by others, as somebody reported
    "closed",  # it left the feed with no crew of ours on it
    "cancelled",
    "merged",  # by the feed, which now counts its customers in another ticket
    "joined",  # to another by a dispatcher: its customers are out until that one's are back
]


class Remark(NamedTuple):
    """Who said what about a ticket, and when."""

    minute: int
    author: str
    text: str


class Ending(NamedTuple):
    """When a ticket stopped being open, and all that is needed to take that back."""

    minute: int
    hold: Hold | None = None
    pin: Pin = "none"
    parent: str | None = None  # the ticket that it was merged into
    below: tuple[str, ...] = ()  # those that were downstream of it


class Ticket(msgspec.Struct, frozen=True, omit_defaults=True):
    """An outage: what is wrong, who has it, the work done on it, and what the feed says of it."""

    fault: Fault
    status: Status = "open"
    ending: Ending | None = None
    edited: frozenset[str] = frozenset()  # the fault's fields that dispatchers have set
    remarks: tuple[Remark, ...] = ()
    # Its customers:
    back: int | None = None  # when their power was restored
    recounts: tuple[tuple[int, int], ...] = ()  # each earlier count, after the minute it ended
    past: tuple[Outage, ...] = ()  # its earlier outages
    is_repeat: bool = False
    # Its crews:
    crew_id: str | None = None
    pin: Pin = "none"
    declined: frozenset[str] = frozenset()
    attended: int | None = None  # since when a crew that is not ours is on site
    progress: Progress = NOT_BEGUN
    # The feed's word:
    listing: Fault | None = None  # what it last said
    former_etr: datetime | None = None  # the first that it gave, in an earlier listing
    feed_id: str | None = None  # if that is not ours
    delisted: int | None = None
    was_dropped: bool = False  # whether it left the feed while we still had it out
    contradicted: int | None = None  # when the feed reopened what we had finished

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
    def is_dark(self) -> bool:
        """Whether it needs no more work, and its customers still wait for another ticket."""
        return self.back is None and self.status in ("repaired", "joined")

    @property
    def is_out(self) -> bool:
        """Whether its customers are without power."""
        return self.is_open or self.is_dark

    @property
    def is_listed(self) -> bool:
        """Whether it was in the latest export."""
        return self.listing is not None and self.delisted is None

    @property
    def last_heard(self) -> Fault:
        return self.listing or self.fault

    @property
    def first_utility_etr(self) -> datetime | None:
        return self.former_etr or self.last_heard.utility_etr

    @property
    def parent(self) -> str | None:
        return self.ending.parent if self.ending else None

    @property
    def over_since(self) -> int:
        """Of a ticket that is not out."""
        assert self.ending
        return self.ending.minute if self.back is None else self.back

    @property
    def as_left(self) -> Fault:
        return self.progress.as_left(self.fault)

    def outages(self, back: int | None, off_earlier: int) -> tuple[Outage, ...]:
        """All of its outages, if the present one ends at `back`."""
        if self.status == "cancelled":  # so there was none
            return self.past
        merged = self.status == "merged"
        present = layered(
            self.fault,
            self.recounts,
            self.over_since if merged else back,
            off_earlier=off_earlier,
            restored=not merged,
        )
        return (*self.past, *present)

    # Who has it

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

    def unattended(self, worked_until: int | None = None) -> Self:
        """The other crew has left. Its work counts, if it is known until when."""
        if self.attended is None or worked_until is None:
            return self._with(attended=None)
        credit = self.progress.credit + max(0, worked_until - self.attended - RESUME_MINUTES)
        return self._with(attended=None, progress=replace(self.progress, credit=credit))

    def interrupted(self, job: Job, minute: int, worked: int) -> Self:
        """A crew left at `minute`, after working that long on this visit."""
        return self._with(progress=self.progress.interrupted(job, minute, worked))

    # What is known of it

    def restated(self, fault: Fault, worked: int) -> Self:
        """With its facts corrected. A new estimate is noted against the minutes `worked`."""
        old, progress = self.fault, self.progress
        if (old.repair_minutes, old.assumed) != (fault.repair_minutes, fault.assumed):
            progress = progress.revised(old, worked)
        error = fault.customers - old.customers
        recounts = tuple((minute, max(0, count + error)) for minute, count in self.recounts)
        return self._with(fault=fault, progress=progress, recounts=recounts)

    def recounted(self, customers: int, minute: int) -> Self:
        """More have lost power, or some are back."""
        if customers == self.fault.customers:
            return self
        recounts = (*self.recounts, (minute, self.fault.customers))
        return self._with(fault=replace(self.fault, customers=customers), recounts=recounts)

    def edited_in(self, fields: frozenset[str]) -> Self:
        return self._with(edited=self.edited | fields)

    def rescaled_from(self, before: "Ticket") -> Self:
        """Its new estimate was only scaled, and so is no revision."""
        progress = before.progress
        return self._with(progress=replace(progress, first=progress.first or before.fault))

    def linked(self, upstream: str | None) -> Self:
        return self._with(fault=replace(self.fault, upstream=upstream))

    def staged_after(self, earlier: str) -> Self:
        return self._with(fault=replace(self.fault, after=earlier)).edited_in(frozenset({"after"}))

    def made_safe(self) -> Self:
        safe = self._with(fault=replace(self.fault, due_minute=None))
        return safe.edited_in(frozenset({"due_minute"}))

    def remarked(self, remark: Remark) -> Self:
        return self._with(remarks=(*self.remarks, remark)[-_REMARKS_KEPT:])

    # How it ends, and how that is taken back

    def repaired(self, minute: int, hold: Hold) -> Self:
        return self._with(status="repaired", ending=Ending(minute, hold, self.pin))

    def ended(self, status: Status, ending: Ending) -> Self:
        """Over, by no work of our crews."""
        back = ending.minute if status in ("mended", "closed") else None
        return self.unassigned()._with(status=status, ending=ending, back=back)

    def handed_on(self, parent: str) -> Self:
        """The ticket that it was merged into has been merged into another."""
        assert self.ending
        return self._with(ending=self.ending._replace(parent=parent))

    def restored(self, minute: int | None) -> Self:
        return self._with(back=minute)

    def resumed(self) -> Self:
        """Open, as the outage never ended."""
        left = self.unattended(self.over_since) if self.status == "mended" else self
        return left.unassigned()._with(status="open", ending=None, back=None, contradicted=None)

    def reinstated(self, past: tuple[Outage, ...]) -> Self:
        """Open, for another outage. `past` has all those before it."""
        return self.unattended().resumed()._with(past=past, recounts=())

    def out_again(self, fault: Fault) -> Self:
        """What was done and counted for the last outage does not apply to this one."""
        return self._with(
            fault=fault,
            is_repeat=True,
            progress=Progress(self.progress.interruptions, earlier_visits=self.progress.visits),
            edited=self.edited - {"customers", "upstream", "after", "due_minute"},
        )

    def replaced(self, fault: Fault) -> Self:
        return self._with(fault=fault)

    def begun_afresh(self, job: Job) -> Self:
        """The `job` that was taken to have mended it counts for nothing."""
        earlier = Progress(self.progress.interruptions)
        return self._with(progress=earlier.interrupted(job, job.finish, RESUME_MINUTES))

    # The feed's word

    def listed_as(self, listing: Fault | None) -> Self:
        former_etr = self.first_utility_etr
        return self._with(listing=listing, former_etr=former_etr, delisted=None, was_dropped=False)

    def relisted_as(self, listing: Fault) -> Self:
        return self.listed_as(listing)._with(is_repeat=self.is_repeat or self.delisted is not None)

    def renumbered(self, feed_id: str) -> Self:
        return self._with(feed_id=None if feed_id == self.id else feed_id)

    def left_feed(self, minute: int) -> Self:
        return self._with(delisted=minute, was_dropped=self.is_out or self.status == "closed")

    def contradicted_at(self, minute: int) -> Self:
        return self._with(contradicted=minute)

    def _with(self, **changes: Any) -> Self:
        return msgspec.structs.replace(self, **changes)
