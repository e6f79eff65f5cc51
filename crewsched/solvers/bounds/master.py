"""The two HiGHS models over routes: an LP that prices the faults, and a set partitioning."""

from collections.abc import Callable, Sequence
from itertools import compress

import highspy
import numpy as np

from crewsched.solvers.bounds.pricing import Column, Prices, TooHard

_INFINITY = highspy.kHighsInf


class CoveringLP:
    """Covers every fault with routes, using the least multiple of the crews that there are."""

    def __init__(self, faults: int, group_sizes: Sequence[int]) -> None:
        self._faults = faults
        groups = len(group_sizes)
        self._highs = _model(
            [1] * faults + [-_INFINITY] * groups, [_INFINITY] * faults + [0] * groups
        )
        crew_rows = np.arange(faults, faults + groups)
        self._highs.addCol(1, 0, _INFINITY, groups, crew_rows, -np.array(group_sizes, float))
        for fault in range(faults):  # leaving a fault out is dear, but keeps the LP feasible
            self._highs.addCol(2, 0, _INFINITY, 1, [fault], [1.0])

    def add(self, columns: Sequence[Column]) -> None:
        _add_columns(self._highs, self._faults, columns)

    def prices(self) -> tuple[Prices, Prices]:
        """What each fault is worth, and what a crew of each group is."""
        self._highs.run()
        duals = np.array(self._highs.getSolution().row_dual)
        return np.maximum(duals[: self._faults], 0), np.maximum(-duals[self._faults :], 0)


def partition(
    faults: int,
    group_sizes: Sequence[int],
    columns: Sequence[Column],
    cancelled: Callable[[], bool],
) -> list[Column] | None:
    """Routes that do each fault once with the crews that there are, or None if none do."""
    if not columns:
        return None
    highs = _model([1] * faults + [0] * len(group_sizes), [*[1] * faults, *group_sizes])
    _add_columns(highs, faults, columns)
    count = len(columns)
    highs.changeColsIntegrality(count, np.arange(count), np.ones(count, np.uint8))
    highs.setOptionValue("presolve", "off")  # it takes long here, and cannot be interrupted
    highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(cancelled()))
    highs.run()
    status = highs.getModelStatus()
    if status == highspy.HighsModelStatus.kInfeasible:
        return None
    if status != highspy.HighsModelStatus.kOptimal:
        raise TooHard
    return list(compress(columns, np.array(highs.getSolution().col_value) > 0.5))


def _model(lower: Sequence[float], upper: Sequence[float]) -> highspy.Highs:
    highs = highspy.Highs()
    highs.silent()
    highs.addRows(len(lower), np.array(lower, float), np.array(upper, float), 0, [], [], [])
    return highs


def _add_columns(highs: highspy.Highs, faults: int, columns: Sequence[Column]) -> None:
    rows = [row for column in columns for row in (*column.stops, faults + column.group)]
    starts = np.cumsum([0, *(len(column.stops) + 1 for column in columns)])[:-1]
    zeros, ones = np.zeros(len(columns)), np.ones(len(rows))
    highs.addCols(len(columns), zeros, zeros, zeros + _INFINITY, len(rows), starts, rows, ones)
