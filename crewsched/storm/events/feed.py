"""What a newer export from the outage system changes."""

from dataclasses import replace
from datetime import datetime

from msgspec import UNSET, Struct, UnsetType

from crewsched.files.options import ReadOptions
from crewsched.model import Fault
from crewsched.storm.events.base import Event
from crewsched.storm.events.faults import add_fault, check_links
from crewsched.storm.state import Storm
from crewsched.storm.state.origin import Edition
from crewsched.storm.state.progress import NOT_BEGUN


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
        def unfinished(fault_id: str) -> bool:
            return fault_id in storm.faults and not storm.is_finished(fault_id)

        for fault in self.added:
            _open(storm, fault)
        _change(storm, {id_: patch for id_, patch in self.changed.items() if unfinished(id_)})
        storm.imported.update(
            {id_: storm.faults[id_] for id_ in self.listed if id_ in storm.faults}
        )
        _restore(storm, list(filter(unfinished, dict.fromkeys(self.gone))))
        for fault_id in self.gone:
            storm.imported.pop(fault_id, None)
            storm.delisted[fault_id] = storm.now
        for fault_id in filter(unfinished, self.attended):
            _attend(storm, fault_id)
        for fault_id in self.unattended:
            storm.attended.pop(fault_id, None)
        if any(f.upstream for f in self.added) or any(p.upstream for p in self.changed.values()):
            check_links(storm)
        storm.edition, storm.reading = self.edition, self.reading or storm.reading
        storm.digests[self.edition.digest] = storm.now

    def describe(self) -> str:
        counts = f"{len(self.added)} new, {len(self.changed)} changed, {len(self.gone)} restored"
        return f"Merged a newer export: {counts}"

    def subjects(self) -> tuple[str, ...]:
        return ()


def _open(storm: Storm, fault: Fault) -> None:
    fault_id = fault.fault_id
    storm.imported[fault_id] = fault
    storm.closed.pop(fault_id, None)
    if fault_id not in storm.faults:
        add_fault(storm, fault)
    elif storm.is_finished(fault_id):  # so its crew's visit did not mend it after all
        state = storm.crews[storm.crew_of.pop(fault_id)]
        [job] = (job for job in state.done if job.fault_id == fault_id)
        storm.put(replace(state, done=tuple(other for other in state.done if other is not job)))
        storm.past_outages += (storm.outage(storm.faults[fault_id], job.finish),)
        earlier = replace(NOT_BEGUN, interruptions=storm.progress_of(fault_id).interruptions)
        storm.pins.pop(fault_id, None)
        storm.put_fault(fault)
        storm.progress[fault_id] = earlier.interrupted(job, job.finish, credit=0)
    if fault_id in storm.delisted:
        storm.reopened[fault_id] = storm.now


def _change(storm: Storm, patches: dict[str, Patch]) -> None:
    recounts = []
    for fault_id, patch in patches.items():
        before = storm.faults[fault_id]
        storm.put_fault(after := patch.applied_to(before))
        if back := before.customers - after.customers:
            recounts.append(storm.outage(before, storm.now)._replace(customers=back))
    storm.past_outages += tuple(recounts)


def _restore(storm: Storm, fault_ids: list[str]) -> None:
    """A crew that had arrived has done the repair. One that is on its way turns round."""
    elsewhere = []
    for fault_id in fault_ids:
        if (job := storm.current_job(fault_id)) and job.start <= storm.now:
            storm.put(storm.crews[job.crew_id].having_finished(replace(job, finish=storm.now)))
        else:
            elsewhere.append(fault_id)
    storm.close(elsewhere, storm.now, "closed")


def _attend(storm: Storm, fault_id: str) -> None:
    """The crew on site is taken to be ours if ours could be there: past half way, by the plan."""
    job = storm.current_job(fault_id)
    if job and 2 * storm.now >= job.depart + job.start:
        storm.work_from(storm.crews[job.crew_id], job, min(job.start, storm.now))
    else:
        storm.withdraw(fault_id)
        storm.attended.setdefault(fault_id, storm.now)
