"""A plan as customers feel it: how many are out, and for how long."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from itertools import accumulate, groupby, pairwise
from operator import itemgetter
from typing import Literal, NamedTuple

from crewsched.model.fault import Fault
from crewsched.model.plan import Plan

CUT_OFF = "Power stays off, as a fault upstream has no crew, or a later stage has none."


class Outage(NamedTuple):
    """Some of a fault's customers, known to be out from minute `off` until they are `back`.

    They had been out for `off_earlier` minutes by then. They are not `counted` among the customers
    affected if another outage has them too.
    """

    fault_id: str
    customers: int
    off: int
    back: int | None
    off_earlier: int = 0
    counted: bool = True


class Closure(NamedTuple):
    """A fault that ended with no crew of ours on it: reported `done`, or `closed` by the feed."""

    fault: Fault
    minute: int
    status: Literal["done", "closed"]


def outages_of(faults: Iterable[Fault], restored: Mapping[str, int]) -> list[Outage]:
    return [
        Outage(f.fault_id, f.customers, f.reported_minute, restored.get(f.fault_id)) for f in faults
    ]


def layered(
    fault: Fault,
    recounts: Sequence[tuple[int, int]],
    back: int | None,
    *,
    off_earlier: int = 0,
    restored: bool = True,
) -> Iterator[Outage]:
    """A fault's outages, if each of `recounts` was its count until that minute.

    A count that falls is a restoration. One that rises again is taken to be of the same customers,
    so those affected are the highest count. Unless they are `restored`, the last go elsewhere.
    """
    first = fault.reported_minute
    back = back if back is None else max(first, back)
    counts = [*(count for _, count in recounts), fault.customers]
    turns = (max(first, minute if back is None else min(minute, back)) for minute, _ in recounts)
    starts = [first, *turns]
    ends = [*starts[1:], back]
    for low, high in pairwise(sorted({0, *counts})) if any(counts) else [(0, 0)]:
        runs = groupby(enumerate(count >= high for count in counts), itemgetter(1))
        spans = [[step for step, _ in run] for is_out, run in runs if is_out]
        for span in spans:
            counted = span is spans[-1] and (restored or span[-1] < len(recounts))
            earlier = 0 if span[0] else off_earlier
            yield Outage(
                fault.fault_id, high - low, starts[span[0]], ends[span[-1]], earlier, counted
            )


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
    for _, customers, off, back, *_ in outages:
        change[off] += customers
        if back is not None:
            change[back] -= customers
    minutes = sorted(change)
    return list(zip(minutes, accumulate(change[minute] for minute in minutes), strict=True))


def affected(outages: Iterable[Outage]) -> int:
    return sum(outage.customers for outage in outages if outage.counted)


def minute_restored(outages: Collection[Outage], percent: int) -> int | None:
    """When `percent` of all the customers are back, or None if they never are."""
    wanted, back = percent * affected(outages), 0
    for minute, customers in sorted(
        (o.back, o.customers) for o in outages if o.counted and o.back is not None
    ):
        back += customers
        if 100 * back >= wanted:
            return minute
    return None


def customer_minutes(outages: Iterable[Outage]) -> int:
    ended = ((o, o.back) for o in outages if o.back is not None)
    return sum(o.customers * (back - o.off + o.off_earlier) for o, back in ended)


def average_outage(outages: Collection[Outage]) -> int:
    """CAIDI: customer-minutes per customer restored."""
    customers = affected(outage for outage in outages if outage.back is not None)
    return round(customer_minutes(outages) / customers) if customers else 0
