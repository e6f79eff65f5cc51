"""Builds HiGHS models whose columns are sets of rows."""

from collections.abc import Sequence

import highspy
import numpy as np

INFINITY = highspy.kHighsInf


def model_with_rows(lower: Sequence[float], upper: Sequence[float]) -> highspy.Highs:
    highs = highspy.Highs()
    highs.silent()
    highs.addRows(len(lower), np.array(lower, float), np.array(upper, float), 0, [], [], [])
    return highs


def add_columns(highs: highspy.Highs, columns: Sequence[Sequence[int]]) -> None:
    """Each has no cost, and a 1 in each of its rows."""
    rows = [row for column in columns for row in column]
    starts = np.cumsum([0, *map(len, columns)])[:-1]
    zeros, ones = np.zeros(len(columns)), np.ones(len(rows))
    highs.addCols(len(columns), zeros, zeros, zeros + INFINITY, len(rows), starts, rows, ones)
