"""Which of the tickets that left an export went into others, to judge by the counts."""

from collections import defaultdict
from collections.abc import Collection, Sequence

from crewsched.model import Fault
from crewsched.model.place import km_between

_REACH_KM = 10  # of one feeder
_TELLING_COUNT = 5  # below this, one count often rises by chance just as another goes


def parents(
    vanished: Sequence[Fault], growth: Sequence[Fault], told: Collection[str]
) -> dict[str, str]:
    """The ticket that each of some `vanished` ones went into.

    `growth` has the tickets whose counts rose, each with the rise as its customers. Unless the
    export has `told` us that a ticket was merged, a rise must match its count exactly.
    """
    found, by_rise = dict[str, str](), defaultdict(list)
    for grown in growth:
        by_rise[grown.customers].append(grown)
    for child in sorted(vanished, key=lambda fault: fault.fault_id not in told):
        telling = child.customers >= _TELLING_COUNT or child.fault_id in told
        if telling and (parent := _nearest(child, by_rise[child.customers])):
            found[child.fault_id] = parent.fault_id
            by_rise[child.customers].remove(parent)
    unexplained = [grown for alike in by_rise.values() for grown in alike]
    families = defaultdict(list)
    for child in (fault for fault in vanished if fault.fault_id not in found):
        if parent := _nearest(child, [g for g in unexplained if g.customers >= child.customers]):
            families[parent].append(child)
    for parent, children in families.items():
        exact = sum(child.customers for child in children) == parent.customers >= _TELLING_COUNT
        found |= {c.fault_id: parent.fault_id for c in children if exact or c.fault_id in told}
    return found


def _nearest(child: Fault, others: Sequence[Fault]) -> Fault | None:
    place = child.place
    distances = ((km_between(place, other.place), index) for index, other in enumerate(others))
    km, index = min(distances, default=(_REACH_KM, -1))
    return others[index] if km < _REACH_KM else None
