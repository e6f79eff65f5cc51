"""What is really out in the demo, and what its outage system says of that."""

import csv
import io
import math
import random
from dataclasses import dataclass

from crewsched.demo.territory import CAUSES, TREE
from crewsched.model import Fault
from crewsched.model.network.damage import Damage
from crewsched.samples.feeders import somewhere_on, synthetic_network
from crewsched.storm.state import Storm

_AT_FIRST, _LATER, _LATER_MINUTES = 35, 85, 200
_STREETS = ("Mill Rd", "Oak St", "Church St", "Ridge Rd", "Creek Ln", "Depot St", "Pine Ave")
_COLUMNS = ("Ticket", "Latitude", "Longitude", "Customers out", "Cause", "Address", "Off since")


@dataclass
class Outage:
    fault: Fault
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
        damage, rows = self._damage_at(storm.now), csv.writer(text := io.StringIO())
        rows.writerow(_COLUMNS)
        for outage in (o for o in self._out_at(storm.now) if storm.now not in o.dropped):
            f, since = outage.fault, storm.clock.at(outage.begins).isoformat(timespec="minutes")
            sharing = damage.faults_in[zone := damage.zone_of[f.fault_id]]
            customers = (damage.customers[zone] + sharing.index(f.fault_id)) // len(sharing)
            rows.writerow((f.fault_id, f.lat, f.lon, customers, f.cause, f.address, since))
        return text.getvalue()

    def _damage_at(self, minute: int) -> Damage:
        return Damage(synthetic_network(), (outage.fault for outage in self._out_at(minute)))

    def _out_at(self, minute: int) -> list[Outage]:
        return [o for o in self.outages.values() if o.begins <= minute < o.ends]

    def _follow(self, outage: Outage, storm: Storm) -> None:
        """Repairs are read from the storm, so that those of the visitor count too."""
        ticket = storm.tickets.get(outage.fault.fault_id)
        finish = ticket.ending.minute if ticket and ticket.is_finished and ticket.ending else -1
        if finish > max(outage.begins, outage.botched_until):
            if outage.recurs:
                outage.begins, outage.recurs = storm.now + 50, False
            else:
                outage.ends = storm.now
        elif outage.merges <= storm.now:
            outage.merges = math.inf
            if self._damage_at(storm.now).awaited_by(outage.fault):
                outage.ends = storm.now


def _outage(rng: random.Random, ticket: str, begins: int) -> Outage:
    def perhaps(chance: float, soonest: int, latest: int) -> float:
        return begins + rng.randint(soonest, latest) if rng.random() < chance else math.inf

    [cause] = rng.choices(list(CAUSES), [cause.share for cause in CAUSES.values()])
    lost, address = perhaps(0.08, 10, 120), f"{rng.randint(1, 2400)} {rng.choice(_STREETS)}"
    return Outage(
        Fault(ticket, *somewhere_on(synthetic_network(), rng), 0, cause=cause, address=address),
        begins=begins,
        minutes=max(10, round(CAUSES[cause].minutes * rng.lognormvariate(-0.1, 0.45))),
        is_blocked=cause == TREE and rng.random() < 0.5,
        merges=perhaps(0.15, 10, 90),
        dropped=range(int(lost), int(lost) + 10) if lost < math.inf else range(0),
        ends=perhaps(0.1, 20, 240),
        recurs=rng.random() < 0.05,
    )
