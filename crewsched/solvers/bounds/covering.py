"""The LP that puts a price on each fault."""

from collections.abc import Sequence

import numpy as np

from crewsched.solvers.bounds.highs import INFINITY, add_columns, model_with_rows
from crewsched.solvers.bounds.pricing import Column, Prices


class CoveringLP:
    """Covers every fault with routes, using the least multiple of the crews that there are."""

    def __init__(self, faults: int, group_sizes: Sequence[int]) -> None:
        self._faults = faults
        groups = len(group_sizes)
        self._highs = model_with_rows(
            [1] * faults + [-INFINITY] * groups, [INFINITY] * faults + [0] * groups
        )
        crew_rows = np.arange(faults, faults + groups)
        self._highs.addCol(1, 0, INFINITY, groups, crew_rows, -np.array(group_sizes, float))
        for fault in range(faults):  # leaving a fault out is dear, but keeps the LP feasible
            self._highs.addCol(2, 0, INFINITY, 1, [fault], [1.0])

    def add(self, columns: Sequence[Column]) -> None:
        add_columns(self._highs, [column.rows(self._faults) for column in columns])

    def prices(self) -> tuple[Prices, Prices]:
        """What each fault is worth, and what a crew of each group is."""
        self._highs.run()
        duals = np.array(self._highs.getSolution().row_dual)
        return np.maximum(duals[: self._faults], 0), np.maximum(-duals[self._faults :], 0)
