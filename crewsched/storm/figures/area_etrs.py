"""A restoration time for the storm and for each area: proposed, published, and kept or not."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from crewsched.model import Clock
from crewsched.model.errors import check_number
from crewsched.model.outage import Outage, affected
from crewsched.storm.events import EtrsPublished
from crewsched.storm.figures.areas import area_of
from crewsched.storm.figures.totals import customers_out
from crewsched.storm.outlook import Outlook
from crewsched.storm.state import Ticket
from crewsched.storm.state.published import WHOLE_STORM, Area, Published

DEFAULT_CONFIDENCE = 0.9
# The hours that a time is rounded up to, by how far ahead it is. Midnight is taken for another day.
_HOURS = ((12 * 60, range(1, 24)), (48 * 60, (6, 9, 12, 15, 18, 21, 23)))
_DISTANT_HOURS = (6, 12, 18, 23)
_LIKELY_MISSED = 0.5  # the chance of keeping it
_MUCH_EARLIER_MINUTES, _MUCH_EARLIER_SHARE = 180, 1 / 3  # the latter, of the time left

Standing = Literal["", "on track", "at risk", "missed", "could be earlier", "all back"]


class AreaEtr(NamedTuple):
    """An area's times. It has no `proposed` one if nobody is out, or some fault has no ETR.

    `chance` is that of keeping the last of the times `published`. Of the `customers_told`, who were
    out when the first was given, `share_kept` were back by it, once that is known.
    """

    area: Area
    customers_out: int
    fault_ids: Sequence[str]
    proposed: int | None
    published: Sequence[Published]
    chance: float | None
    standing: Standing
    customers_told: int
    share_kept: float | None

    @property
    def revisions(self) -> int:
        return max(0, len(self.published) - 1)

    @property
    def needs_revising(self) -> bool:
        return self.standing in ("at risk", "missed", "could be earlier")


def area_etrs(
    outlook: Outlook, column: str, confidence: float = DEFAULT_CONFIDENCE
) -> list[AreaEtr]:
    """The whole storm's, then those of the areas that are out or were given one, largest first."""
    check_number("confidence", confidence, 0.5, 0.99)
    storm, names = outlook.storm, area_of(outlook.storm, column)
    tickets, outages = defaultdict(list), defaultdict(list)
    for ticket in storm.tickets:
        if ticket.is_out and ticket.fault.reported_minute <= storm.now:
            for area in (WHOLE_STORM, Area(column, names[ticket.id])):
                tickets[area].append(ticket)
    for outage in outlook.outages({}) if storm.published else ():
        for area in (WHOLE_STORM, Area(column, names[outage.fault_id])):
            outages[area].append(outage)
    given = (each.area for each in storm.published if each.area.column == column)
    whole, *areas = (
        _area_etr(outlook, area, tickets[area], outages[area], confidence)
        for area in dict.fromkeys([WHOLE_STORM, *tickets, *given])
    )
    return [whole, *sorted(areas, key=lambda etr: (-etr.customers_out, etr.area.name))]


def published_etrs(outlook: Outlook) -> list[AreaEtr]:
    """Of every area that has been given a time, under whichever column."""
    columns = dict.fromkeys(each.area.column for each in outlook.storm.published)
    etrs = {etr.area: etr for column in columns for etr in area_etrs(outlook, column)}
    return [etr for etr in etrs.values() if etr.published]


def publishing(etrs: Sequence[AreaEtr]) -> EtrsPublished:
    """The proposed times of the areas that have none, or one that needs revising."""
    due = (etr for etr in etrs if etr.needs_revising or not etr.published)
    return EtrsPublished(
        tuple(
            (etr.area, etr.proposed)
            for etr in due
            if etr.proposed and not (etr.published and etr.published[-1].etr == etr.proposed)
        )
    )


def sensible_hour(clock: Clock, now: int, minute: int) -> int:
    """The first round hour from `minute` on. The further ahead, the rounder."""
    minute = max(minute, now + 1)
    hours = next((hours for lead, hours in _HOURS if minute - now <= lead), _DISTANT_HOURS)
    for _ in range(25):
        if (moment := clock.at(minute)).minute == 0 and moment.hour in hours:
            break
        minute += 60 - moment.minute
    return minute


def _area_etr(
    outlook: Outlook,
    area: Area,
    out: Sequence[Ticket],
    outages: Sequence[Outage],
    confidence: float,
) -> AreaEtr:
    storm, now = outlook.storm, outlook.storm.now
    fault_ids = list(dict.fromkeys(ticket.parent or ticket.id for ticket in out))
    published = [each for each in storm.published if each.area == area]
    futures = outlook.forecast.last_back(fault_ids)
    proposed = chance = None
    if futures is not None:
        likely = int(np.quantile(futures, confidence, method="higher"))
        proposed = sensible_hour(storm.clock, now, likely)
        chance = float(np.mean(futures <= published[-1].etr)) if published else None
    return AreaEtr(
        area,
        sum(customers_out(storm, ticket) for ticket in out),
        fault_ids,
        proposed,
        published,
        chance,
        _standing(published[-1].etr - now, proposed and proposed - now, chance, bool(out))
        if published
        else "",
        *(_kept(published[0], outages, now) if published else (0, None)),
    )


def _standing(lead: int, proposed_lead: int | None, chance: float | None, out: bool) -> Standing:
    if not out:
        return "all back"
    if lead < 0:
        return "missed"
    if chance is None or proposed_lead is None or chance < _LIKELY_MISSED:
        return "at risk"
    much = max(_MUCH_EARLIER_MINUTES, _MUCH_EARLIER_SHARE * lead)
    return "could be earlier" if lead - proposed_lead >= much else "on track"


def _kept(first: Published, outages: Sequence[Outage], now: int) -> tuple[int, float | None]:
    told = [o for o in outages if o.off <= first.given and (o.back is None or o.back > first.given)]
    customers = affected(told)
    if not customers or (now <= first.etr and any(o.back is None for o in told)):
        return customers, None
    in_time = affected(o for o in told if o.back is not None and o.back <= first.etr)
    return customers, in_time / customers
