"""What some faults cut off, and which of them wait for which."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from functools import cached_property

from crewsched.model.fault import Fault
from crewsched.model.network import NO_ZONE, Network
from crewsched.model.outage import Outage
from crewsched.model.wording import first_few


class Damage:
    """The zones that some faults are in. Those that are not on the network play no part.

    Each customer who is out belongs to the nearest damaged zone above them.
    """

    def __init__(self, network: Network, faults: Iterable[Fault]) -> None:
        self.network = network
        self.zone_of: dict[str, int] = {}
        self.faults_in: dict[int, list[str]] = {}
        for fault in faults:
            if (zone := network.zone_of(fault)) != NO_ZONE:
                self.zone_of[fault.fault_id] = zone
                self.faults_in.setdefault(zone, []).append(fault.fault_id)

    @cached_property
    def above(self) -> dict[int, int]:
        """The nearest damaged zone above each, if there is one."""
        network, damaged = self.network, self.faults_in
        paths = ((zone, network.path(network.zones[zone].parent)) for zone in damaged)
        found = ((zone, next(filter(damaged.__contains__, path), NO_ZONE)) for zone, path in paths)
        return {zone: upper for zone, upper in found if upper != NO_ZONE}

    @cached_property
    def customers(self) -> dict[int, int]:
        below = self.network.customers_below
        own = {zone: below[zone] for zone in self.faults_in}
        for zone, upper in self.above.items():
            own[upper] -= below[zone]
        return own

    @cached_property
    def counts(self) -> dict[str, int]:
        """By fault id. So that they add up, a zone's customers are all its last fault's."""
        last = {self.faults_in[zone][-1]: customers for zone, customers in self.customers.items()}
        return dict.fromkeys(self.zone_of, 0) | last

    def awaited_by(self, fault: Fault) -> list[str]:
        """The others in its zone, and then all that are above it."""
        path = self.network.path(self.network.zone_of(fault))
        return [id_ for z in path for id_ in self.faults_in.get(z, ()) if id_ != fault.fault_id]

    def linked(self, faults: Mapping[str, Fault]) -> dict[str, Fault]:
        """`faults`, with those of each zone in a chain that hangs from the zone above."""
        linked = dict(faults)
        for zone, fault_ids in self.faults_in.items():
            upper = self.faults_in[self.above[zone]][-1] if zone in self.above else None
            for fault_id, upstream in zip(fault_ids, [upper, *fault_ids], strict=False):
                linked[fault_id] = replace(faults[fault_id], upstream=upstream)
        return linked

    def back_with(self, last_stages: Mapping[str, str]) -> dict[str, str]:
        """As `Problem.back_with`: the end of each one's chain."""
        ends = {id_: self.faults_in[zone][-1] for id_, zone in self.zone_of.items()}
        stages = {id_: ends.get(last, last) for id_, last in last_stages.items()}
        return {id_: end for id_, end in (stages | ends).items() if id_ != end}

    def customers_outages(self, outages: Iterable[Outage]) -> Iterator[Outage]:
        """Given when each fault lasted, when its customers were out: while any above them was."""
        in_zone = defaultdict(list)
        for outage in outages:
            if outage.fault_id in self.zone_of:
                in_zone[self.zone_of[outage.fault_id]].append(outage)
        for zone, customers in self.customers.items():
            path = self.network.path(zone)
            over_them = [outage for upper in path for outage in in_zone.get(upper, ())]
            for spell in _spells(over_them):
                first, backs = spell[0], [outage.back for outage in spell]
                back = None if None in backs else max(filter(None, backs), default=0)
                nearest = min(spell, key=over_them.index)
                yield Outage(nearest.fault_id, customers, first.off, back, first.off_earlier)


def counted(faults: Mapping[str, Fault], counts: Mapping[str, int]) -> dict[str, Fault]:
    """`faults`, with those counts in place of their own."""
    return {
        id_: replace(fault, customers=counts[id_]) if id_ in counts else fault
        for id_, fault in faults.items()
    }


def placing_warnings(network: Network, faults: Iterable[Fault]) -> Iterator[str]:
    alone = "Such a fault is planned by itself, and cuts nobody off that the network knows of."
    found: dict[str, list[str]] = {}
    for fault in faults:
        if network.line_of(fault) is None:
            what = f"is far from any line. {alone}"
        elif network.zone_of(fault) == NO_ZONE:
            what = f"is on an island. {alone}"
        elif fault.line_id and not network.has_line(fault.line_id):
            what = "names a line that the network lacks, and is put on the nearest."
        elif fault.upstream:
            what = "has an upstream link, which the network replaces."
        else:
            continue
        found.setdefault(what, []).append(fault.fault_id)
    return (f"Fault {first_few(fault_ids)} {what}" for what, fault_ids in found.items())


def _spells(outages: Iterable[Outage]) -> list[list[Outage]]:
    """Those that overlap, together."""
    spells, until = list[list[Outage]](), float("-inf")
    for outage in sorted(outages, key=lambda outage: (outage.off, -outage.off_earlier)):
        if outage.off > until:
            spells.append([])
        spells[-1].append(outage)
        until = max(until, float("inf") if outage.back is None else outage.back)
    return spells
