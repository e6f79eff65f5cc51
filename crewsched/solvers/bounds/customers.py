"""A lower bound on customer-minutes, from putting a price on crews' time.

Charge each repair for the minutes that it takes, let it choose its own finish, and refund the price
of all the time that the crews have. No plan costs less than that, whatever the prices. Good ones
come from a storm in which all crews work as one, on the most customers a minute first.
"""

import math

import numpy as np
from numpy.typing import NDArray

from crewsched.model.evaluate import restoration_times
from crewsched.solvers.arrays import Arrays
from crewsched.solvers.bounds.load import earliest_finishes

_LONGEST_MINUTES = 200_000  # beyond that, time is not priced
_DELAYS = (0, 0.5, 1)  # of the prices, in typical first drives

_Floats = NDArray[np.float64]


def customers_bound(arrays: Arrays) -> int:
    """No plan has fewer customer-minutes, under any rule and any travel."""
    if arrays.problem.is_staggered:
        return 0
    problem, ids = arrays.problem, [fault.fault_id for fault in arrays.problem.open_faults]
    finishes = earliest_finishes(arrays) if ids else arrays.repair
    at_best = dict(zip(ids, finishes.tolist(), strict=True))
    soonest = restoration_times(problem, {**problem.settled, **problem.restored, **at_best})
    faults = problem.faults
    alone = sum(
        faults[id_].customers * (minute - problem.off_minute(faults[id_]))
        for id_, minute in soonest.items()
    )
    # What is never restored counts for nothing.
    weights = np.array([faults[id_].customers * (id_ in soonest) for id_ in ids], np.float64)
    if not weights.any():
        return alone
    earliest = np.array([soonest.get(id_, 0) for id_ in ids])
    work = arrays.repair + arrays.way_in
    if (supply := _crews_on_duty(arrays, int(work.sum()))) is None:
        return alone
    prices = _prices(weights, work, supply)
    first_drive = np.average(np.maximum(0, finishes - work - arrays.free.min()), weights=weights)
    queueing = max(
        _queueing(
            weights,
            work,
            earliest,
            supply,
            np.pad(prices, (delay, 0), "linear_ramp", end_values=_earlier(prices, delay)),
        )
        for delay in {round(share * min(first_drive, len(prices))) for share in _DELAYS}
    )
    return alone + max(0, math.floor(queueing * (1 - 1e-9)))


def _earlier(prices: _Floats, minutes: int) -> float:
    """The price that many minutes before the first, on the same slope."""
    return float(prices[0] + minutes * (prices[0] - prices[1]))


def _crews_on_duty(arrays: Arrays, work: int) -> _Floats | None:
    """In each minute, until they have had time for `work`. A first drive does not count."""
    members = []
    for group in arrays.interchangeable_crews:
        crew = arrays.problem.starts[group[0]].crew
        drives = arrays.drive[arrays.start_node[group[0]], : arrays.fault_count] - arrays.way_in
        members.append(
            (crew, crew.after_working(int(arrays.free[group[0]]), int(drives.min())), len(group))
        )
    horizon = 64
    while sum(count * crew.minutes_on_duty(free, horizon) for crew, free, count in members) < work:
        if (horizon := 2 * horizon) > _LONGEST_MINUTES:
            return None
    supply = np.zeros(2 * horizon)  # prices that are put off last longer
    for crew, free, count in members:
        on_duty = np.arange(len(supply)) >= free
        for begin, end in crew.rests(len(supply)):
            on_duty[begin:end] = False
        supply += count * on_duty
    return supply


def _prices(weights: _Floats, work: NDArray[np.int64], supply: _Floats) -> _Floats:
    """Of a crew's minute, over the first half of `supply`. They fall ever more slowly, to 0."""
    order = np.argsort(-weights / np.maximum(work, 1e-9), kind="stable")
    ratios = np.append((weights / np.maximum(work, 1))[order], 0)
    in_hand = np.searchsorted(
        np.cumsum(work[order]), np.cumsum(supply[: len(supply) // 2]), "right"
    )
    slopes = np.minimum.accumulate(ratios[in_hand])
    return np.asarray(np.cumsum(slopes[::-1])[::-1])


def _queueing(
    weights: _Floats,
    work: NDArray[np.int64],
    earliest: NDArray[np.int64],
    supply: _Floats,
    prices: _Floats,
) -> float:
    """The bound, less what the faults would cost if each had a crew to itself."""
    paid = np.append(0, np.cumsum(prices))

    def cost(finish: NDArray[np.int64]) -> _Floats:
        # As prices only fall, work that a rest interrupts costs no less than this.
        since, until = (np.clip(minute, 0, len(prices)) for minute in (finish - work, finish))
        return np.asarray(weights * (finish - earliest) + paid[until] - paid[since])

    low = np.maximum(earliest, work)
    high = np.maximum(low, len(prices) + work)
    while (low < high).any():  # each cost is convex
        middle = (low + high) // 2
        rising = cost(middle + 1) >= cost(middle)
        low, high = (
            np.where(rising, low, np.minimum(middle + 1, high)),
            np.where(rising, middle, high),
        )
    return float(cost(low).sum() - prices @ supply[: len(prices)])
