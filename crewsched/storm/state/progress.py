"""How far one repair has got, over however many visits, and what it was first expected to take."""

from dataclasses import dataclass, replace

from crewsched.model import Fault, Interruption, Job

OVERDUE_MINUTES = 15  # an overdue repair is always taken to need this much longer
RESUME_MINUTES = 15  # for a crew to take up a repair that was left


@dataclass(frozen=True, slots=True)
class Progress:
    """The work that earlier visits did on a fault.

    `credit` is their work, less what taking it up again costs. `first` is the fault before its
    estimate was rescaled, or revised with work under way. The storm's pace is measured against
    that. `revised_after` is the work done at such a revision.
    """

    interruptions: tuple[Interruption, ...] = ()
    credit: int = 0
    first: Fault | None = None
    revised_after: int | None = None
    earlier_visits: int = 0  # of the interruptions, those for an outage before this one

    @property
    def visits(self) -> int:
        return len(self.interruptions)

    def interrupted(self, job: Job, minute: int, worked: int) -> "Progress":
        visit = Interruption(job.crew_id, job.fault_id, job.depart, job.start, minute)
        credit = self.credit + worked - RESUME_MINUTES
        return replace(self, interruptions=(*self.interruptions, visit), credit=credit)

    def revised(self, before: Fault, worked: int) -> "Progress":
        """Before any work, a new estimate simply takes the first one's place."""
        first, after = (self.first or before, worked) if worked > 0 else (None, None)
        return replace(self, first=first, revised_after=after)

    def as_left(self, fault: Fault) -> Fault:
        """The fault, with the work for the present visit, or the next, as its repair time."""
        if self.visits == self.earlier_visits and not self.credit:
            return fault
        left = fault.repair_minutes - self.credit
        minutes = left if left > RESUME_MINUTES else RESUME_MINUTES + OVERDUE_MINUTES
        return replace(fault, repair_minutes=minutes)


NOT_BEGUN = Progress()
