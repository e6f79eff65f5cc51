"""A plan as customers feel it: how many are out, and for how long."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from itertools import accumulate
from typing import Literal, NamedTuple

from crewsched.model.fault import Fault
from crewsched.model.plan import Plan

CUT_OFF = "Power stays off, as a fault upstream has no crew."


class Outage(NamedTuple):
    """Some of a fault's customers, who are out from minute `off` until `back`, if they ever are.

    A negative count corrects another outage, for customers who lost power only at `back`.
    """

    fault_id: str
    customers: int
    off: int
    back: int | None


class Closure(NamedTuple):
    """A fault that ended with no crew of ours on it: reported `done`, or `closed` by the feed."""

    fault: Fault
    minute: int
    status: Literal["done", "closed"]


def outages_of(faults: Iterable[Fault], restored: Mapping[str, int]) -> list[Outage]:
    return [
        Outage(f.fault_id, f.customers, f.reported_minute, restored.get(f.fault_id)) for f in faults
    ]


def cut_off(plan: Plan) -> list[str]:
    """The faults that are repaired, but not restored."""
    return [fault_id for fault_id in plan.job_of if fault_id not in plan.restored]


def mean_restored(faults: Iterable[Fault], plan: Plan, priority: int) -> int | None:
    """The mean minute at which the faults of one priority are restored, if any are."""
    ids = (fault.fault_id for fault in faults if fault.priority == priority)
    minutes = [plan.restored[fault_id] for fault_id in ids if fault_id in plan.restored]
    return round(sum(minutes) / len(minutes)) if minutes else None


def restoration_curve(outages: Iterable[Outage]) -> list[tuple[int, int]]:
    """(minute, customers out from then on), at minute 0 and at every change."""
    change = Counter({0: 0})
    for _, customers, off, back in outages:
        change[max(0, off)] += customers
        if back is not None:
            change[back] -= customers
    minutes = sorted(change)
    return list(zip(minutes, accumulate(change[minute] for minute in minutes), strict=True))


def minute_restored(outages: Collection[Outage], percent: int) -> int | None:
    """When `percent` of all the customers are back, or None if they never are."""
    wanted = percent * sum(max(0, outage.customers) for outage in outages)
    returns = sorted((o.back, o.customers) for o in outages if o.back is not None)
    back = 0
    for minute, customers in returns:
        back += max(0, customers)
        if 100 * back >= wanted:
            return minute
    return None


def customer_minutes(outages: Iterable[Outage]) -> int:
    return sum(o.customers * (o.back - o.off) for o in outages if o.back is not None)


def average_outage(outages: Collection[Outage]) -> int:
    """CAIDI: customer-minutes per customer restored."""
    customers = sum(max(0, outage.customers) for outage in outages if outage.back is not None)
    return max(0, round(customer_minutes(outages) / customers)) if customers else 0
