"""What a newer export from the outage system changes in a running storm."""

from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from crewsched.files.faults import FaultList
from crewsched.files.options import ReadOptions
from crewsched.model import Fault
from crewsched.model.causes import CauseRule
from crewsched.model.fault import TEXT_FACTS, TIME_FACTS
from crewsched.model.network.damage import placing_warnings
from crewsched.model.upstream import sound_links, upstream_first
from crewsched.storm.events.feed import ExportReconciled, Patch
from crewsched.storm.feed.identity import our_ids
from crewsched.storm.feed.mergers import parents
from crewsched.storm.feed.returns import meaning
from crewsched.storm.state import Storm, Ticket
from crewsched.storm.state.origin import Edition

_FACTS = (*TEXT_FACTS, *TIME_FACTS, "on_site")
_FIELDS = ("lat", "lon", "repair_minutes", "customers", "priority", "needs", "upstream", "notes")
_LIMITS = ("after", "due_minute")
_RULED = ("needs", *_LIMITS)  # which we may know where the export says nothing


class Difference(NamedTuple):
    fault_id: str
    field: str
    ours: object
    theirs: object


@dataclass
class Diff:
    """What an export would change, by our ids. See `ExportReconciled`.

    `kept` are the differences in which a dispatcher's edit stands. Of the faults that are `gone`,
    those that were still out, and are neither cancelled nor merged, are `restored`.
    """

    added: list[Fault] = field(default_factory=list)
    resumed: list[Fault] = field(default_factory=list)
    out_again: list[Fault] = field(default_factory=list)
    changed: dict[str, Patch] = field(default_factory=dict)
    feed_ids: dict[str, str] = field(default_factory=dict)
    differences: list[Difference] = field(default_factory=list)
    kept: list[Difference] = field(default_factory=list)
    gone: list[str] = field(default_factory=list)
    restored: list[str] = field(default_factory=list)
    cancelled: list[str] = field(default_factory=list)
    merged: dict[str, str | None] = field(default_factory=dict)
    attended: list[str] = field(default_factory=list)
    unattended: list[str] = field(default_factory=list)
    causes: dict[str, CauseRule] = field(default_factory=dict)
    counts: bool = False
    warnings: list[str] = field(default_factory=list)

    def __bool__(self) -> bool:
        news = (self.added, self.reopened, self.changed, self.gone, self.feed_ids, self.causes)
        return any(news) or self.counts

    @property
    def reopened(self) -> list[Fault]:
        return [*self.resumed, *self.out_again]

    def does_no_more_than(self, other: "Diff") -> bool:
        return self._effects() <= other._effects()

    def _effects(self) -> set[tuple[str, str]]:
        return {
            *((fault.fault_id, "added") for fault in (*self.added, *self.reopened)),
            *((difference.fault_id, difference.field) for difference in self.differences),
            *((id_, "ended") for id_ in (*self.restored, *self.cancelled, *self.merged)),
        }

    def event(self, edition: Edition, reading: ReadOptions | None = None) -> ExportReconciled:
        return ExportReconciled(
            edition,
            added=tuple(self.added),
            changed=self.changed,
            feed_ids=self.feed_ids,
            resumed=tuple(fault.fault_id for fault in self.resumed),
            out_again=tuple(fault.fault_id for fault in self.out_again),
            gone=tuple(self.gone),
            cancelled=tuple(self.cancelled),
            merged=self.merged,
            attended=tuple(self.attended),
            unattended=tuple(self.unattended),
            reading=reading,
            causes=self.causes,
            counts=self.counts,
        )


def diff_of(storm: Storm, export: FaultList) -> Diff:
    return _Comparison(storm, export).diff


class _Comparison:
    def __init__(self, storm: Storm, export: FaultList) -> None:
        self.storm, self.export, self.diff = storm, export, Diff()
        self.ours = our_ids(storm, export)
        self.rows = {self.ours[row.fault_id]: self._in_our_terms(row) for row in export.faults}
        self.stated = {"lat", "lon", *export.given, *["notes"] * ("cause" in export.given)}
        self.diff.causes = {c: rule for c, rule in export.causes.items() if c not in storm.causes}
        self.diff.counts = bool(storm.tickets.counting_network and "customers" in export.given)
        self._find_returns()
        self.reopened = {fault.fault_id for fault in self.diff.reopened}
        self._find_endings()
        self._drop_bad_links()
        for fault_id, row in self.rows.items():
            if ticket := storm.tickets.get(fault_id):
                self._compare(ticket, row)
            else:
                self._add(row)

    def _in_our_terms(self, row: Fault) -> Fault:
        names = (row.fault_id, row.upstream, row.after)
        fault_id, upstream, after = ours = tuple(self.ours.get(name or "", name) for name in names)
        if ours == names:
            return row
        return replace(row, fault_id=str(fault_id), upstream=upstream, after=after)

    def _find_returns(self) -> None:
        diff, export = self.diff, self.export
        for feed_id, fault_id in self.ours.items():
            ticket, row = self.storm.tickets.get(fault_id), self.rows[fault_id]
            by_id = not (export.numbered or feed_id in export.unnamed)
            if by_id and feed_id != ((ticket and ticket.feed_id) or fault_id):
                diff.feed_ids[fault_id] = feed_id
            if ticket and not ticket.is_out:
                has_its_id = by_id or (feed_id == fault_id and feed_id not in export.unnamed)
                match meaning(self.storm, ticket, row, by_id=has_its_id):
                    case "never ended":
                        diff.resumed.append(row)
                    case "out again":
                        diff.out_again.append(row)
        # One that only waited for another is then out again with it, and needs no crew.
        awaiting = [replace(row, upstream=self._awaited(row.fault_id)) for row in diff.resumed]
        order = {row.fault_id: n for n, row in enumerate(upstream_first(awaiting))}
        diff.resumed.sort(key=lambda row: order.get(row.fault_id, 0))

    def _awaited(self, fault_id: str) -> str | None:
        ticket = self.storm.tickets[fault_id]
        return ticket.parent or ticket.fault.upstream

    def _find_endings(self) -> None:
        diff, export = self.diff, self.export
        out = dict[str, Ticket]()  # by the feed's ids
        for ticket in self.storm.tickets:
            feed_id = ticket.feed_id or ticket.id
            missing = ticket.is_listed and ticket.id not in self.rows
            is_told = export.complete or feed_id in export.closed
            if missing and is_told and feed_id not in export.left_out:
                diff.gone.append(ticket.id)
                if ticket.is_out:
                    out[feed_id] = ticket
        unrepaired = {id_: ticket for id_, ticket in out.items() if not ticket.is_finished}
        diff.cancelled = [t.id for id_, t in unrepaired.items() if id_ in export.cancelled]
        told = {t.id: export.merged[id_] for id_, t in unrepaired.items() if id_ in export.merged}
        silent = (t for id_, t in unrepaired.items() if id_ not in export.closed)
        vanished = [t for t in silent if not self._has_our_crew_on_site(t)]
        vanished += [self.storm.tickets[id_] for id_, name in told.items() if name not in self.ours]
        inferred = parents(
            [t.last_heard for t in vanished], self._growth() if vanished else [], told
        )
        diff.merged = {**{id_: self.ours.get(name) for id_, name in told.items()}, **inferred}
        others = {*diff.cancelled, *diff.merged}
        diff.restored = [ticket.id for ticket in out.values() if ticket.id not in others]

    def _has_our_crew_on_site(self, ticket: Ticket) -> bool:
        job = self.storm.current_job(ticket.id)
        return job is not None and job.start <= self.storm.now

    def _growth(self) -> list[Fault]:
        tickets = filter(None, map(self.storm.tickets.get, self.rows))
        rises = ((t, self.rows[t.id].customers - t.last_heard.customers) for t in tickets)
        return [replace(self.rows[t.id], customers=n) for t, n in rises if n > 0 and t.is_listed]

    def _drop_bad_links(self) -> None:
        """A link to what is over is no news. One that makes a loop is, and must stop nothing."""
        tickets = self.storm.tickets
        links = {ticket.id: ticket.fault.upstream for ticket in tickets if ticket.is_in_plan}
        links |= {id_: None for id_ in self.rows if id_ in self.reopened or id_ not in tickets}
        edited = {ticket.id for ticket in tickets if "upstream" in ticket.edited}
        wanted = {id_: row.upstream for id_, row in self.rows.items() if id_ not in edited}
        for fault_id, upstream in sound_links(links, wanted).items():
            if upstream != (named := wanted[fault_id]):
                self.rows[fault_id] = replace(self.rows[fault_id], upstream=None)
                if named in links:
                    self.diff.warnings.append(
                        f"The export puts fault {fault_id} below fault {named}, which would make "
                        "a loop. That link was left out."
                    )

    def _add(self, row: Fault) -> None:
        if "reported_minute" not in self.export.given:
            row = replace(row, reported_minute=self.storm.now)
        if network := self.storm.tickets.network:
            self.diff.warnings += placing_warnings(network, [row])
        self.diff.added.append(row)
        self.diff.attended += [row.fault_id] * row.has_crew_on_site

    def _compare(self, ticket: Ticket, row: Fault) -> None:
        """The patch brings both the ticket's listing and its fault up to the export."""
        diff, id_, listing = self.diff, ticket.id, ticket.last_heard
        is_back = id_ in self.reopened
        ours = ticket.fault if ticket.is_out or is_back else listing
        patch = dict[str, Any]()
        for name in (*_FIELDS, *_LIMITS, *_FACTS):
            old, new = getattr(ours, name), getattr(row, name)
            if new == getattr(listing, name) and (old == new or (new is None and name in _RULED)):
                continue
            if edited := name in ticket.edited and old != new and ours is ticket.fault:
                diff.kept.append(Difference(id_, name, old, new))
            if name not in self.stated or (name == "repair_minutes" and row.assumed):
                continue
            if is_back or not edited or new != getattr(listing, name):
                patch[name] = new
            if old != new and not edited and name not in _FACTS:  # which go by their columns
                diff.differences.append(Difference(id_, name, old, new))
        if "repair_minutes" in patch:
            patch["assumed"] = False
        if details := self._changed_details(ticket, ours, row):
            patch["details"] = details
        # Older formats kept only the status, and not what it meant.
        has_left = (
            "crew_status" in patch and ticket.attended is not None and not row.has_crew_on_site
        )
        if is_back or has_left or "on_site" in patch:
            (diff.attended if row.has_crew_on_site else diff.unattended).append(id_)
        if patch or not ticket.is_listed:
            diff.changed[id_] = Patch(**patch)

    def _changed_details(self, ticket: Ticket, ours: Fault, row: Fault) -> dict[str, str]:
        changed, heard = dict[str, str](), ticket.last_heard.details
        for name in (
            () if ours.details == row.details == heard else heard | row.details | ours.details
        ):
            old, new = ours.details.get(name, ""), row.details.get(name, "")
            # A column that the export lacks says nothing.
            if name in self.export.details and not old == new == heard.get(name, ""):
                changed[name] = new
                self.diff.differences += [Difference(ticket.id, name, old, new)] * (old != new)
        return changed
