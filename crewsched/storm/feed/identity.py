"""Which ticket each row of an export is, whatever the feed now calls it."""

from collections import defaultdict
from collections.abc import Callable, Hashable
from typing import NamedTuple

from crewsched.files.faults import FaultList
from crewsched.model import Fault
from crewsched.model.place import km_between
from crewsched.storm.state import Storm, Ticket

RETURN_MINUTES = 120  # a ticket that comes back later than this is another outage
_NEAR_KM = 2  # a map's marker moves as its outage is traced
_TELLING_COUNT = 10  # below this, two outages often have the same count by chance


class _Likeness(NamedTuple):
    """A row and a listing are one outage if their keys are the same, and they pass the test."""

    key: Callable[[Fault], Hashable]
    test: Callable[[Fault, Ticket], object] = lambda *_: True


def _spot(fault: Fault) -> tuple[float, float]:
    return round(fault.lat, 5), round(fault.lon, 5)


def _is_near(row: Fault, ticket: Ticket) -> bool:
    return km_between(row.place, ticket.last_heard.place) <= _NEAR_KM


def _may_have_begun_together(row: Fault, ticket: Ticket) -> bool:
    return not (row.off_since and ticket.last_heard.off_since)


# Each list has the surest first, as several outages can share a position.
_UNDER_A_NEW_ID = (
    _Likeness(lambda f: (_spot(f), f.off_since, f.customers)),
    _Likeness(lambda f: (_spot(f), f.off_since), lambda row, t: row.off_since or t.is_listed),
    _Likeness(lambda f: (f.off_since, f.customers), lambda r, t: r.off_since and _is_near(r, t)),
    _Likeness(
        lambda f: (_spot(f), f.customers),
        lambda row, t: t.is_listed and t.is_out and row.customers >= _TELLING_COUNT,
    ),
    _Likeness(_spot, lambda row, t: t.is_listed and _may_have_begun_together(row, t)),
)
_WITH_NO_ID = (*_UNDER_A_NEW_ID[:3], _Likeness(lambda f: (_spot(f), f.customers)), _Likeness(_spot))
# Ids from 1 up may be row numbers, or the lasting ids of a list that somebody keeps by hand.
_BY_ROW_NUMBER = (
    _Likeness(lambda f: (f.fault_id, _spot(f), f.off_since, f.customers)),
    *_WITH_NO_ID[:1],
    _Likeness(lambda f: (f.fault_id, _spot(f), f.off_since)),
    *_WITH_NO_ID[1:],
    _Likeness(lambda f: (f.fault_id, f.off_since, f.customers), lambda _, t: t.is_listed),
    _Likeness(lambda f: f.fault_id, lambda row, t: t.is_listed and _is_near(row, t)),
)


def our_ids(storm: Storm, export: FaultList) -> dict[str, str]:
    """By the export's id for each of its faults. A new fault gets one that no ticket has."""
    unnamed = [row for row in export.faults if row.fault_id in export.unnamed]
    named = [row for row in export.faults if row.fault_id not in export.unnamed]
    pairs = _Pairs(storm)
    if export.numbered:
        pairs.by_likeness(named, _BY_ROW_NUMBER, lambda t: t.status != "merged")
    else:
        pairs.by_id(named)
        accounted = export.left_out | export.closed.difference(export.cancelled, export.merged)

        def has_vanished(ticket: Ticket) -> bool:
            if ticket.listing is None or (ticket.feed_id or ticket.id) in accounted:
                return False
            if ticket.delisted is None:
                return export.complete
            return ticket.is_finished and storm.now - ticket.delisted <= RETURN_MINUTES

        pairs.by_likeness(named, _UNDER_A_NEW_ID, has_vanished)
    pairs.by_likeness(unnamed, _WITH_NO_ID, lambda t: t.is_listed or t.is_out or t.is_finished)
    wanted = {row.fault_id for row in named if row.fault_id not in storm.tickets}
    fresh = (id_ for id_ in storm.unused_fault_ids() if id_ not in wanted)
    ids = (row.fault_id for row in export.faults)
    return {id_: pairs.ours.get(id_) or (id_ if id_ in wanted else next(fresh)) for id_ in ids}


class _Pairs:
    """Rows and tickets that have been found to be one outage. Neither is paired twice."""

    def __init__(self, storm: Storm) -> None:
        self._storm = storm
        self.ours: dict[str, str] = {}
        self._taken: set[str] = set()

    def by_id(self, rows: list[Fault]) -> None:
        tickets = self._storm.tickets
        renumbered = {ticket.feed_id: ticket for ticket in tickets if ticket.feed_id}
        for find in (renumbered.get, tickets.get):
            for row in self._unpaired(rows):
                if (ticket := find(row.fault_id)) and ticket.id not in self._taken:
                    self._pair(row, ticket)

    def by_likeness(
        self, rows: list[Fault], kinds: tuple[_Likeness, ...], eligible: Callable[[Ticket], bool]
    ) -> None:
        if not self._unpaired(rows):
            return
        tickets = [t for t in self._storm.tickets if t.id not in self._taken and eligible(t)]
        # What the feed has now comes before what it has dropped, and what waits before the rest.
        tickets.sort(key=lambda t: (not t.is_listed, not t.is_out, not self._is_waiting(t)))
        for key, test in kinds:
            if not (rows := self._unpaired(rows)):
                return
            alike = defaultdict(list)
            for ticket in tickets:
                if ticket.id not in self._taken:
                    alike[key(ticket.last_heard)].append(ticket)
            for row in rows:
                others = alike.get(key(row), [])
                if (index := next((n for n, t in enumerate(others) if test(row, t)), -1)) >= 0:
                    self._pair(row, others.pop(index))

    def _is_waiting(self, ticket: Ticket) -> bool:
        return self._storm.is_waiting(ticket.id)

    def _unpaired(self, rows: list[Fault]) -> list[Fault]:
        return [row for row in rows if row.fault_id not in self.ours]

    def _pair(self, row: Fault, ticket: Ticket) -> None:
        self.ours[row.fault_id] = ticket.id
        self._taken.add(ticket.id)
