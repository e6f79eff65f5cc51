"""What is really out in the demo, and what its outage system says of that."""

import csv
import io
import math
import random
from dataclasses import dataclass

from crewsched.demo.territory import CAUSES, TREE
from crewsched.model import Place
from crewsched.model.place import km_between
from crewsched.storm.state import Storm

_AT_FIRST, _LATER, _LATER_MINUTES = 35, 85, 200
_STREETS = ("Mill Rd", "Oak St", "Church St", "Ridge Rd", "Creek Ln", "Depot St", "Pine Ave")
_COLUMNS = ("Ticket", "Latitude", "Longitude", "Customers out", "Cause", "Address", "Off since")
_MERGING_KM = 3


@dataclass
class Outage:
    ticket: str
    place: Place
    customers: int
    cause: str
    address: str
    begins: int
    minutes: int  # that its repair really takes
    is_blocked: bool  # by trees
    merges: float  # the minute at which the system sees that it is part of another
    dropped: range  # the minutes in which the system loses it
    ends: float  # with no crew of ours, until one has repaired it
    recurs: bool
    is_safe: bool = False
    botched_until: int = -1  # a finish that is reported by then is false


class OutageSystem:
    def __init__(self, seed: int) -> None:
        self.seed, rng = seed, random.Random(seed)
        later = (1 + round(rng.gammavariate(1.5, _LATER_MINUTES / 1.5)) for _ in range(_LATER))
        minutes = enumerate([*[0] * _AT_FIRST, *sorted(later)], 101)
        self.outages = {str(number): _outage(rng, str(number), at) for number, at in minutes}

    def export(self, storm: Storm) -> str:
        """The list as it is now."""
        for outage in self._out_at(storm.now):
            self._follow(outage, storm)
        rows = csv.writer(text := io.StringIO())
        rows.writerow(_COLUMNS)
        for o in (o for o in self._out_at(storm.now) if storm.now not in o.dropped):
            since = storm.clock.at(o.begins).isoformat(timespec="minutes")
            rows.writerow((o.ticket, *o.place[1:], o.customers, o.cause, o.address, since))
        return text.getvalue()

    def _out_at(self, minute: int) -> list[Outage]:
        return [o for o in self.outages.values() if o.begins <= minute < o.ends]

    def _follow(self, outage: Outage, storm: Storm) -> None:
        """Repairs are read from the storm, so that those of the visitor count too."""
        ticket = storm.tickets.get(outage.ticket)
        finish = ticket.ending.minute if ticket and ticket.is_finished and ticket.ending else -1
        if finish > max(outage.begins, outage.botched_until) and not (ticket and ticket.is_dark):
            if outage.recurs:
                outage.begins, outage.recurs = storm.now + 50, False
            else:
                outage.ends = storm.now
        elif outage.merges <= storm.now:
            outage.merges = math.inf
            larger = (o for o in self._out_at(storm.now) if o.customers > outage.customers)
            near = (o for o in larger if km_between(o.place, outage.place) < _MERGING_KM)
            if parent := next(near, None):
                parent.customers, outage.ends = parent.customers + outage.customers, storm.now


def _outage(rng: random.Random, ticket: str, begins: int) -> Outage:
    def perhaps(chance: float, soonest: int, latest: int) -> float:
        return begins + rng.randint(soonest, latest) if rng.random() < chance else math.inf

    [cause] = rng.choices(list(CAUSES), [cause.share for cause in CAUSES.values()])
    lost = perhaps(0.08, 10, 120)
    return Outage(
        ticket,
        Place("", round(rng.gauss(35.23, 0.05), 5), round(rng.gauss(-80.84, 0.08), 5)),
        customers=min(2500, 1 + round(rng.lognormvariate(3.3, 1.5))),
        cause=cause,
        address=f"{rng.randint(1, 2400)} {rng.choice(_STREETS)}",
        begins=begins,
        minutes=max(10, round(CAUSES[cause].minutes * rng.lognormvariate(-0.1, 0.45))),
        is_blocked=cause == TREE and rng.random() < 0.5,
        merges=perhaps(0.15, 10, 90),
        dropped=range(int(lost), int(lost) + 10) if lost < math.inf else range(0),
        ends=perhaps(0.1, 20, 240),
        recurs=rng.random() < 0.05,
    )
