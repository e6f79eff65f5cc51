"""What a forecast says: the likely range of each time. The `forecast` package makes them."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from crewsched.model.plan import Plan

DEFAULT_SIGMA = 0.3  # the log-normal error of an estimate in the thesis's storms
_MISS_PENALTY = 10  # 2 / (1 - 0.8), which makes the score honest for a range that holds 80%


class Likely(NamedTuple):
    """The 10th, 50th and 90th percentiles of a minute."""

    early: int
    median: int
    late: int


@dataclass(frozen=True)
class Forecast:
    """When the power will likely be back.

    `etrs` has the one time to tell each fault's customers, and `restored` its range. `finish` is
    that of the faults known now, which wait behind some of the `new_faults` that it allows for.
    """

    finish: Likely
    mean_finish: float
    restored: Mapping[str, Likely]
    etrs: Mapping[str, int]
    new_faults: int = 0
    # When each fault is restored in each of the sampled futures:
    futures: Mapping[str, NDArray[np.int64]] = field(default_factory=dict, compare=False)

    def last_back(self, fault_ids: Collection[str]) -> NDArray[np.int64] | None:
        """When all of some faults are restored, in each future. None if any has no ETR."""
        if not (fault_ids and all(id_ in self.etrs for id_ in fault_ids)):
            return None
        return np.asarray(np.max([self.futures[id_] for id_ in fault_ids], axis=0))

    @classmethod
    def certain(cls, plan: Plan) -> "Forecast":
        ranges = {id_: Likely(minute, minute, minute) for id_, minute in plan.restored.items()}
        return cls(Likely(*[plan.makespan] * 3), plan.makespan, ranges, plan.restored)


@dataclass(frozen=True, slots=True)
class Etr:
    """The range of restoration times that was given for a fault at `minute`."""

    fault_id: str
    minute: int
    early: int
    median: int
    late: int


def interval_score(early: float, late: float, actual: float) -> float:
    """A range's width and its miss, as one cost. Unlike hits, wide ranges cannot win it."""
    return late - early + _MISS_PENALTY * max(0, early - actual, actual - late)
