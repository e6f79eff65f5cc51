"""How good it would be for each of some crews to go straight to each of some faults."""

from collections.abc import Iterator, Sequence

import numpy as np

from crewsched.model import CrewStart, Fault, Problem
from crewsched.model.travel import IMPASSABLE
from crewsched.solvers.greedy import merit


class Merits:
    """How good each waiting fault is as some crews' next job.

    `drives` and `allowed` have a row for each crew and a column for each fault.
    """

    def __init__(
        self, problem: Problem, starts: Sequence[CrewStart], faults: Sequence[Fault]
    ) -> None:
        self.starts, self.faults = starts, faults
        self.drives = problem.travel.between([s.place for s in starts], [f.place for f in faults])
        self.allowed = problem.allowed(starts, faults).T & (self.drives < IMPASSABLE)
        self.customers = np.array([problem.worth[fault.fault_id] for fault in faults])
        self.repairs = np.array([fault.repair_minutes for fault in faults])
        for row, start in enumerate(starts):
            if (leaves := start.crew.leaves_minute) is not None:
                time_left = start.crew.minutes_on_duty(start.minute, leaves)
                self.allowed[row] &= self.drives[row] + self.repairs <= time_left
        self._urgency = np.array([problem.urgency[fault.fault_id] for fault in faults])
        self._for_customers = problem.objective != "makespan"

    def best_first(self) -> Iterator[tuple[CrewStart, Fault, int]]:
        """The allowed pairs with their drives: the most urgent first, then by the rule of thumb."""
        rows, columns = np.nonzero(self.allowed)
        drives, repairs = self.drives[rows, columns], self.repairs[columns]
        merits = merit(self.customers[columns], repairs, drives, for_customers=self._for_customers)
        for pair in np.lexsort((drives, -merits, self._urgency[columns])):
            yield self.starts[rows[pair]], self.faults[columns[pair]], int(drives[pair])
