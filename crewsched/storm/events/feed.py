"""What a newer export from the outage system changes."""

from dataclasses import replace
from datetime import datetime

from msgspec import UNSET, Struct, UnsetType

from crewsched.files.options import ReadOptions
from crewsched.model import Fault
from crewsched.storm.events.base import Event
from crewsched.storm.events.faults import check_links
from crewsched.storm.state import Storm, Ticket, endings, work
from crewsched.storm.state.origin import Edition


class Patch(Struct, frozen=True, forbid_unknown_fields=True):
    """The fields of a fault that have changed. An empty text takes one of its `details` away."""

    lat: float | UnsetType = UNSET
    lon: float | UnsetType = UNSET
    repair_minutes: int | UnsetType = UNSET
    assumed: bool | UnsetType = UNSET
    customers: int | UnsetType = UNSET
    priority: int | UnsetType = UNSET
    needs: str | UnsetType | None = UNSET
    upstream: str | UnsetType | None = UNSET
    notes: str | UnsetType = UNSET
    cause: str | UnsetType = UNSET
    town: str | UnsetType = UNSET
    feeder: str | UnsetType = UNSET
    address: str | UnsetType = UNSET
    crew_status: str | UnsetType = UNSET
    off_since: datetime | UnsetType | None = UNSET
    utility_etr: datetime | UnsetType | None = UNSET
    details: dict[str, str] | UnsetType = UNSET

    def applied_to(self, fault: Fault) -> Fault:
        fields = {n: v for n in self.__struct_fields__ if (v := getattr(self, n)) is not UNSET}
        if self.details is not UNSET:
            fields["details"] = {
                k: text for k, text in (fault.details | self.details).items() if text
            }
        return replace(fault, **fields)


class FeedMerged(Event, frozen=True, omit_defaults=True, tag="feed_merged"):
    """An export's news. It touches no field that a dispatcher has set, so it conflicts with nobody.

    Like `PlanAdjusted`, it skips what no longer applies, and so never stands in an undo's way.
    """

    edition: Edition
    added: tuple[Fault, ...] = ()  # new, or back again
    changed: dict[str, Patch] = {}  # noqa: RUF012
    listed: tuple[str, ...] = ()  # known to us, and now in the export too
    gone: tuple[str, ...] = ()
    attended: tuple[str, ...] = ()  # a crew has come on site
    unattended: tuple[str, ...] = ()  # or has left
    reading: ReadOptions | None = None  # for later exports too

    def apply(self, storm: Storm) -> None:
        _open(storm, self.added)
        _change(storm, {id_: patch for id_, patch in self.changed.items() if storm.is_open(id_)})
        for ticket in filter(None, map(storm.tickets.get, self.listed)):
            if ticket.is_in_plan:
                storm.put(ticket.listed_as(ticket.fault))
        _restore(storm, list(filter(storm.is_open, dict.fromkeys(self.gone))))
        for ticket in filter(None, map(storm.tickets.get, self.gone)):
            storm.put(ticket.left_feed(storm.now))
        for fault_id in filter(storm.is_open, self.attended):
            _attend(storm, fault_id)
        for ticket in filter(None, map(storm.tickets.get, self.unattended)):
            storm.put(ticket.unattended())
        if any(f.upstream for f in self.added) or any(p.upstream for p in self.changed.values()):
            check_links(storm)
        storm.note_export(self.edition, self.reading)

    def describe(self) -> str:
        counts = f"{len(self.added)} new, {len(self.changed)} changed, {len(self.gone)} restored"
        return f"Merged a newer export: {counts}"

    def subjects(self) -> tuple[str, ...]:
        return ()


def _open(storm: Storm, faults: tuple[Fault, ...]) -> None:
    for fault in faults:
        ticket = storm.tickets.get(fault.fault_id)
        if ticket is None:
            storm.put(Ticket(fault))
        elif ticket.status in ("mended", "closed"):
            storm.put(ticket.reinstated(fault))
        elif not ticket.is_open:
            state = storm.holder(ticket.id)
            storm.put(ticket.reinstated(ticket.fault))
            work.restate(storm, fault)
            if state:  # so its crew's visit did not mend it after all
                storm.put(state.disowning(job := state.job_done(ticket.id)))
                afresh = storm.tickets[ticket.id].begun_afresh(job)
                storm.put(afresh.with_past(storm.outage(ticket, job.finish)))
        storm.put(storm.tickets[fault.fault_id].relisted_as(fault))


def _change(storm: Storm, patches: dict[str, Patch]) -> None:
    for fault_id, patch in patches.items():
        before = storm.tickets[fault_id]
        work.restate(storm, after := patch.applied_to(before.fault))
        if back := before.fault.customers - after.customers:
            recount = storm.outage(before, storm.now)._replace(customers=back)
            storm.put(storm.tickets[fault_id].with_past(recount))


def _restore(storm: Storm, fault_ids: list[str]) -> None:
    """A crew that had arrived has done the repair. One that is on its way turns round."""
    elsewhere = []
    for fault_id in fault_ids:
        if (job := storm.current_job(fault_id)) and job.start <= storm.now:
            work.finish(storm, storm.crews[job.crew_id], replace(job, finish=storm.now))
        else:
            elsewhere.append(fault_id)
    endings.close(storm, elsewhere, storm.now, "closed")


def _attend(storm: Storm, fault_id: str) -> None:
    """The crew on site is taken to be ours if ours could be there: past half way, by the plan."""
    job = storm.current_job(fault_id)
    if job and 2 * storm.now >= job.depart + job.start:
        work.work_from(storm, storm.crews[job.crew_id], job, min(job.start, storm.now))
    else:
        work.recall_crew(storm, fault_id)
        storm.put(storm.tickets[fault_id].attended_from(storm.now))
