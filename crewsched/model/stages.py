"""Stages: the jobs of one outage, which `after` puts in order."""

from collections import defaultdict
from collections.abc import Callable, Collection, Mapping
from dataclasses import replace

from crewsched.model.fault import Fault
from crewsched.model.upstream import link_problems, sound_links


class Stages:
    """The chains that some faults form. A link to a fault that is not among them is none."""

    def __init__(self, faults: Mapping[str, Fault]) -> None:
        self._faults = faults
        self.earlier = {
            id_: fault.after
            for id_, fault in faults.items()
            if fault.after in faults and fault.after
        }
        self.later: dict[str, list[str]] = defaultdict(list)
        for fault_id, earlier in self.earlier.items():
            self.later[earlier].append(fault_id)
        self.in_order = [fault_id for fault_id in self.later if fault_id not in self.earlier]
        for fault_id in self.in_order:  # grows as it is read
            self.in_order += self.later.get(fault_id, ())

    def __bool__(self) -> bool:
        return bool(self.earlier)

    def passed_back(
        self, values: Mapping[str, int], combine: Callable[[int, int], int]
    ) -> dict[str, int]:
        """`values`, with each stage's taken into those of the stages before it."""
        passed = dict(values)
        for fault_id in reversed(self.in_order):
            if earlier := self.earlier.get(fault_id):
                passed[earlier] = combine(passed[earlier], passed[fault_id])
        return passed

    def own_customers(self) -> dict[str, int]:
        """For each stage that has later ones, the customers that those do not count too."""
        own, whole = dict[str, int](), dict[str, int]()
        for fault_id in reversed(self.in_order):
            later = sum(whole[id_] for id_ in self.later.get(fault_id, ()))
            whole[fault_id] = max(later, self._faults[fault_id].customers)
            if fault_id in self.later:
                own[fault_id] = whole[fault_id] - later
        return own

    def last(self) -> dict[str, str]:
        """For each stage that has later ones, the last. Of several branches, the first listed."""
        last: dict[str, str] = {}
        for fault_id in reversed(self.in_order):
            if later := self.later.get(fault_id):
                last[fault_id] = last.get(later[0], later[0])
        return last

    def as_one_outage(self) -> dict[str, Fault]:
        """The faults, with customers counted once, and a chain's upstream links at its end."""
        faults, last = dict(self._faults), self.last()
        links = {id_: None if id_ in last else fault.upstream for id_, fault in faults.items()}
        wanted = {id_: last[up] for id_, up in links.items() if up and up in last}
        for fault_id, end in last.items():
            if (above := faults[fault_id].upstream) and not links[end]:
                wanted[end] = last.get(above, above)
        for fault_id, upstream in sound_links(links, wanted).items():
            faults[fault_id] = replace(faults[fault_id], upstream=upstream)
        for fault_id, customers in self.own_customers().items():
            faults[fault_id] = replace(faults[fault_id], customers=customers, upstream=None)
        return faults


def stage_problems(faults: Collection[Fault]) -> list[str]:
    return link_problems(
        {fault.fault_id: fault.after for fault in faults},
        "is to come after {}",
        "are each to come after the next, in a cycle",
    )
