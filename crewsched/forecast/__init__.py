"""How late things may really be: the percentiles of many sampled futures.

Each future draws the true length of every repair (`durations`), the faults that are yet to be
reported (`arrivals`) and when tickets close by themselves (`clearing`), and is then played out
(`futures`, `playing`).
"""

from collections.abc import Mapping

import numpy as np

from crewsched.forecast.arrivals import Arrivals
from crewsched.forecast.clearing import Clearing, Watched
from crewsched.forecast.durations import Durations, Repair
from crewsched.model import Plan, Problem
from crewsched.model.likely import Forecast, Likely
from crewsched.model.upstream import upstream_first

__all__ = ["Arrivals", "Clearing", "Durations", "Repair", "Watched", "forecast"]

_PERCENTILES = (10, 50, 90)


def forecast(
    problem: Problem,
    plan: Plan,
    durations: Durations,
    now: int = 0,
    repairs: Mapping[str, Repair] | None = None,
    arrivals: Arrivals | None = None,
    clearing: Clearing | None = None,
) -> Forecast:
    """`repairs` has every unfinished fault; by default, nothing has begun.

    With `arrivals` the storm is live: the plan will be adjusted all along, so the ETR is the
    median. Otherwise it is the plan's own time, which the range is widened to take in.
    """
    from crewsched.forecast.futures import sampled_futures  # Numba is slow to import

    if repairs is None:
        repairs = {fault_id: Repair.of(fault) for fault_id, fault in problem.faults.items()}
    futures = sampled_futures(problem, plan, now, repairs, durations, arrivals, clearing)
    back, last, new_faults = futures
    back |= {id_: np.full(len(last), minute) for id_, minute in problem.restored.items()}
    for fault in upstream_first(problem.faults.values()):
        if fault.fault_id in back and fault.upstream in back:
            back[fault.fault_id] = np.maximum(back[fault.fault_id], back[fault.upstream])
    for fault_id, other in problem.back_with.items():
        if fault_id in back and other in back:
            back[fault_id] = np.maximum(back[fault_id], back[other])
    samples = [last, *(back[fault_id] for fault_id in plan.restored)]
    ranks = [len(last) * percentile // 100 for percentile in _PERCENTILES]
    finish, *each = map(Likely._make, np.sort(samples)[:, ranks].tolist())
    ranges = dict(zip(plan.restored, each, strict=True))
    if arrivals:
        etrs = {fault_id: likely.median for fault_id, likely in ranges.items()}
    else:
        etrs = dict(plan.restored)
        for fault_id, (early, median, late) in ranges.items():
            ranges[fault_id] = Likely(min(early, etrs[fault_id]), median, max(late, etrs[fault_id]))
    return Forecast(finish, float(last.mean()), ranges, etrs, new_faults, back)
