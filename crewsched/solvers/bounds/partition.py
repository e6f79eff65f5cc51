"""Chooses routes that do each fault once, with the crews that there are.

HiGHS can ignore both its time limit and an interrupt for many seconds. So any sizeable model is
solved by this module as a process of its own, which can be killed.
"""

import json
import sys
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Literal, NamedTuple

import highspy
import numpy as np

from crewsched.solvers.bounds.highs import add_columns, model_with_rows
from crewsched.solvers.processes import spawn

_QUICK_COLUMNS = 200

Answer = list[int] | Literal["impossible", "unknown"]
"""The indexes of the chosen columns, if there are any."""


class Partitioning(NamedTuple):
    """The choice of routes that visit each fault once.

    The rows are the faults, and then the groups of crews.
    """

    faults: int
    group_sizes: Sequence[int]
    columns: Sequence[Sequence[int]]
    seconds: float


def partition(model: Partitioning, cancelled: Callable[[], bool]) -> Answer:
    if len(model.columns) <= _QUICK_COLUMNS:
        return _solve(model)
    with ThreadPoolExecutor(1) as thread:
        worker = spawn(__name__)
        exchange = thread.submit(worker.communicate, json.dumps(model).encode())
        while wait([exchange], timeout=0.02).not_done:
            if cancelled():
                worker.kill()
    answer: Answer = (
        "unknown" if worker.returncode else json.loads(exchange.result()[0].splitlines()[-1])
    )
    return answer


def _solve(model: Partitioning) -> Answer:
    faults, group_sizes, columns, seconds = model
    if not (count := len(columns)):
        return "impossible"
    highs = model_with_rows([1] * faults + [0] * len(group_sizes), [*[1] * faults, *group_sizes])
    add_columns(highs, columns)
    highs.changeColsIntegrality(count, np.arange(count), np.ones(count, np.uint8))
    highs.setOptionValue("presolve", "off")  # it takes long here, and finds little
    highs.setOptionValue("time_limit", max(0.0, seconds))
    highs.run()
    if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
        return [index for index, value in enumerate(highs.getSolution().col_value) if value > 0.5]
    return (
        "impossible"
        if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible
        else "unknown"
    )


if __name__ == "__main__":
    print(json.dumps(_solve(Partitioning(*json.load(sys.stdin)))))
