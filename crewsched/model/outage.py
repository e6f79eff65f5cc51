"""A plan as customers feel it: how many are out, and for how long."""

from collections import Counter
from collections.abc import Collection, Iterable
from itertools import accumulate

from crewsched.model.clock import Clock
from crewsched.model.fault import Fault
from crewsched.model.plan import Plan

CUT_OFF = "Power stays off, as a fault upstream has no crew."
_LONGEST_OFF = 30 * 24 * 60  # any longer, and it is an old export that is being practised on


def cut_off(plan: Plan) -> list[str]:
    """The faults that are repaired, but not restored."""
    return [fault_id for fault_id in plan.job_of if fault_id not in plan.restored]


def restoration_curve(faults: Collection[Fault], plan: Plan) -> list[tuple[int, int]]:
    """(minute, customers out from then on), at minute 0 and at every change."""
    change = Counter({0: 0})
    for fault in faults:
        change[fault.reported_minute] += fault.customers
        if fault.fault_id in plan.restored:
            change[plan.restored[fault.fault_id]] -= fault.customers
    minutes = sorted(change)
    return list(zip(minutes, accumulate(change[minute] for minute in minutes), strict=True))


def minute_restored(faults: Collection[Fault], plan: Plan, percent: int) -> int | None:
    """When `percent` of all the storm's customers are back, or None if the plan never does it."""
    wanted = percent * sum(fault.customers for fault in faults)
    returns = sorted(
        (plan.restored[fault.fault_id], fault.customers)
        for fault in faults
        if fault.fault_id in plan.restored
    )
    back = 0
    for minute, customers in returns:
        back += customers
        if 100 * back >= wanted:
            return minute
    return None


def average_outage(faults: Collection[Fault], plan: Plan) -> int:
    """CAIDI: customer-minutes per customer restored."""
    customers = sum(fault.customers for fault in faults if fault.fault_id in plan.restored)
    return round(plan.customer_minutes / customers) if customers else 0


def minutes_off_earlier(faults: Iterable[Fault], clock: Clock) -> dict[str, int]:
    """How long the power had been off when each fault was reported, where its export says so."""
    earlier = (
        (fault.fault_id, fault.reported_minute - clock.minute_of(fault.off_since))
        for fault in faults
        if fault.off_since
    )
    return {fault_id: minutes for fault_id, minutes in earlier if 0 < minutes <= _LONGEST_OFF}
