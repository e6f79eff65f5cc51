"""What it means that an export lists a ticket that we have as over."""

from typing import Literal

from crewsched.model import Fault
from crewsched.storm.feed.identity import RETURN_MINUTES
from crewsched.storm.state import Storm, Ticket
from crewsched.storm.state.ticket import LAG_MINUTES

Return = Literal["still over", "never ended", "out again"]


def meaning(storm: Storm, ticket: Ticket, row: Fault, *, by_id: bool) -> Return:
    """`by_id`, the feed itself says that the row is this ticket. Otherwise we think so."""
    last, age = ticket.last_heard, storm.now - ticket.over_since
    same_start = row.off_since is not None and row.off_since == last.off_since
    if (
        row.off_since
        and not same_start
        and storm.clock.minute_of(row.off_since) > ticket.over_since
    ):
        return "out again"
    window = RETURN_MINUTES if same_start else LAG_MINUTES
    if ticket.was_dropped:
        return "never ended" if age <= window else "out again"
    if ticket.status == "cancelled":  # by a dispatcher, whose word stands while it is listed
        away = 0 if ticket.delisted is None else storm.now - ticket.delisted
        return "still over" if ticket.listing and away <= window else "out again"
    if not (by_id or same_start or row.customers == last.customers):
        return "out again"
    if age < LAG_MINUTES:
        return "still over"
    return "never ended" if ticket.delisted is None or age <= window else "out again"
