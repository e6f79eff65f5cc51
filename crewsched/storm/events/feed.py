"""What a newer export from the outage system changes."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from datetime import datetime

from msgspec import UNSET, Struct, UnsetType

from crewsched.files.options import ReadOptions
from crewsched.model import Fault
from crewsched.model.causes import CauseRule
from crewsched.model.upstream import sound_links
from crewsched.storm.events.base import Event
from crewsched.storm.state import Storm, Ticket, endings, hazards, power, reopening, work
from crewsched.storm.state.origin import Edition

_OUR_VISIT_MINUTES = 120  # for so long after our crew has left, the feed may only now show it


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
    after: str | UnsetType | None = UNSET
    due_minute: int | UnsetType | None = UNSET
    notes: str | UnsetType = UNSET
    cause: str | UnsetType = UNSET
    town: str | UnsetType = UNSET
    feeder: str | UnsetType = UNSET
    address: str | UnsetType = UNSET
    crew_status: str | UnsetType = UNSET
    line_id: str | UnsetType = UNSET
    on_site: bool | UnsetType = UNSET
    off_since: datetime | UnsetType | None = UNSET
    utility_etr: datetime | UnsetType | None = UNSET
    details: dict[str, str] | UnsetType = UNSET

    def applied_to(self, fault: Fault, apart_from: Collection[str] = ()) -> Fault:
        names = (name for name in self.__struct_fields__ if name not in apart_from)
        fields = {name: value for name in names if (value := getattr(self, name)) is not UNSET}
        if self.details is not UNSET:
            fields["details"] = {
                k: text for k, text in (fault.details | self.details).items() if text
            }
        return replace(fault, **fields)


class ExportReconciled(Event, frozen=True, omit_defaults=True, tag="export_reconciled"):
    """An export's news, by our ids. Dispatchers' edits stand, so it conflicts with nobody.

    Like `PlanAdjusted`, it skips what no longer applies, and so never stands in an undo's way.
    """

    edition: Edition
    added: tuple[Fault, ...] = ()
    changed: dict[str, Patch] = {}  # empty for one that is only listed anew  # noqa: RUF012
    feed_ids: dict[str, str] = {}  # noqa: RUF012
    # Those that we had as over:
    resumed: tuple[str, ...] = ()  # and never were
    out_again: tuple[str, ...] = ()
    # Those that have left it:
    gone: tuple[str, ...] = ()  # restored, unless they are among the next two
    cancelled: tuple[str, ...] = ()
    merged: dict[str, str | None] = {}  # into that ticket, if it is known  # noqa: RUF012
    # Where a crew has come on site, or has left:
    attended: tuple[str, ...] = ()
    unattended: tuple[str, ...] = ()
    reading: ReadOptions | None = None  # for later exports too
    causes: dict[str, CauseRule] = {}  # that the storm had no rule for  # noqa: RUF012
    counts: bool = False  # whether its counts now replace the network's

    def apply(self, storm: Storm) -> None:
        if self.counts:
            storm.tickets.count_by_tickets()
        for cause, rule in self.causes.items():
            hazards.set_rule(storm, cause, rule)
        for fault in self.added:
            if fault.fault_id not in storm.tickets:
                storm.put(Ticket(replace(fault, upstream=None, after=None), listing=fault))
        for ticket in _tickets(storm, self.feed_ids):
            storm.put(ticket.renumbered(self.feed_ids[ticket.id]))
        self._reopen(storm)
        for ticket in _tickets(storm, self.changed):
            _hear(storm, ticket, self.changed[ticket.id])
        self._end(storm)
        self._link(storm)
        self._stage(storm)
        news = (*(fault.fault_id for fault in self.added), *self.changed, *self.out_again)
        for ticket in _tickets(storm, news if storm.causes else ()):
            hazards.apply_rule(storm, ticket.id, max(storm.now, ticket.fault.reported_minute))
        for fault_id in filter(storm.is_open, self.attended):
            _attend(storm, fault_id)
        for ticket in _tickets(storm, filter(storm.is_open, self.unattended)):
            storm.put(ticket.unattended(storm.now))
        storm.note_export(self.edition, self.reading)

    def _reopen(self, storm: Storm) -> None:
        for ticket in _tickets(storm, (*self.resumed, *self.out_again)):
            if ticket.is_out:  # as one that was below an earlier one of these may be by now
                continue
            if ticket.id in self.resumed:
                reopening.resume(storm, ticket.id)
            else:
                patch, edits = self.changed.get(ticket.id, Patch()), _edits(ticket) - {"customers"}
                reopening.begin_again(storm, patch.applied_to(ticket.fault, edits))
            if ticket.is_finished and not (ticket.was_dropped and ticket.id in self.resumed):
                storm.put(storm.tickets[ticket.id].contradicted_at(storm.now))

    def _end(self, storm: Storm) -> None:
        gone = [ticket.id for ticket in _tickets(storm, self.gone)]
        for ticket in _tickets(storm, gone):
            storm.put(ticket.left_feed(storm.now))
        for ticket in _tickets(storm, gone):  # the feed now tells joined tickets apart
            if ticket.status == "joined" and ticket.is_dark and ticket.parent not in gone:
                reopening.resume(storm, ticket.id)
            for joined in storm.tickets.joined_to(ticket.id):
                if joined.is_listed:
                    reopening.resume(storm, joined.id)
        for fault_id in filter(storm.is_open, self.cancelled):
            endings.cancel(storm, fault_id)
        for fault_id in filter(storm.is_open, self.merged):
            parent = self.merged[fault_id]
            endings.merge(
                storm, fault_id, parent if storm.is_open(parent or "") else None, "merged"
            )
        endings.close_by_feed(storm, list(filter(storm.is_open, gone)))
        for ticket in _tickets(storm, gone):
            if ticket.is_dark:  # the power is back there, whatever we thought was upstream
                storm.put(ticket.restored(storm.now))

    def _link(self, storm: Storm) -> None:
        wanted: dict[str, str | None] = {f.fault_id: f.upstream for f in self.added if f.upstream}
        wanted |= {id_: p.upstream for id_, p in self.changed.items() if p.upstream is not UNSET}
        free = (t for t in _tickets(storm, wanted) if t.is_out and "upstream" not in t.edited)
        power.link(storm, {ticket.id: wanted[ticket.id] for ticket in free if ticket.is_in_plan})
        power.restore_power(storm, storm.now)

    def _stage(self, storm: Storm) -> None:
        wanted: dict[str, str | None] = {f.fault_id: f.after for f in self.added if f.after}
        wanted |= {id_: p.after for id_, p in self.changed.items() if p.after is not UNSET}
        free = {t.id: wanted[t.id] for t in _tickets(storm, wanted) if "after" not in t.edited}
        links = {ticket.id: ticket.fault.after for ticket in storm.tickets} if free else {}
        for fault_id, earlier in sound_links(links, free).items():
            work.restate(storm, replace(storm.tickets[fault_id].fault, after=earlier))

    def describe(self) -> str:
        restored = len(self.gone) - len(self.cancelled) - len(self.merged)
        rarer = {
            "open again": len(self.resumed) + len(self.out_again),
            "merged": len(self.merged),
            "cancelled": len(self.cancelled),
            "renumbered": len(self.feed_ids),
        }
        counts = f"{len(self.added)} new, {len(self.changed)} changed, {restored} restored"
        others = "".join(f", {count} {what}" for what, count in rarer.items() if count)
        return f"Merged a newer export: {counts}{others}"

    def remarks(self) -> Iterator[tuple[str, str]]:
        yield from ((id_, "The feed lists it as still out") for id_ in self.resumed)
        yield from ((id_, "The feed lists a new outage here") for id_ in self.out_again)
        yield from ((id_, f"The feed now calls it {new}") for id_, new in self.feed_ids.items())

    def subjects(self) -> tuple[str, ...]:
        return ()


def _tickets(storm: Storm, fault_ids: Iterable[str]) -> Iterator[Ticket]:
    """Each as it is when its turn comes. An undo may have taken some away."""
    return filter(None, map(storm.tickets.get, fault_ids))


def _edits(ticket: Ticket) -> frozenset[str]:
    return ticket.edited | {"assumed"} if "repair_minutes" in ticket.edited else ticket.edited


def _hear(storm: Storm, ticket: Ticket, patch: Patch) -> None:
    storm.put(ticket := ticket.listed_as(patch.applied_to(ticket.last_heard)))
    if ticket.is_out:
        work.recount(storm, patch.applied_to(ticket.fault, _edits(ticket) | {"upstream", "after"}))


def _attend(storm: Storm, fault_id: str) -> None:
    visits = storm.tickets[fault_id].progress.interruptions
    lately_left = visits and storm.now - visits[-1].left <= _OUR_VISIT_MINUTES
    if not lately_left:
        work.attend(storm, fault_id)
