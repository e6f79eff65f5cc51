"""The process that builds and solves one MIP.

It reads a pickled request, and writes a line of JSON for each plan, each bound and the end.
"""

import json
import math
import os
import pickle
import sys
import threading
from typing import Any

import highspy
import numpy as np
import pulp

from crewsched.solvers.mip.exact1 import Exact1
from crewsched.solvers.mip.exact2 import Exact2
from crewsched.solvers.mip.parameters import Model

_FORMULATIONS: dict[str, type[Exact1 | Exact2]] = {"EXACT1": Exact1, "EXACT2": Exact2}

# A small model is settled by branching, so everything that slows a node down is switched off.
_SMALL = 2_000  # binary variables
_FOR_SMALL_MODELS = {
    "presolve": "off",
    "mip_pscost_minreliable": 0,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
}


class _ReportingHiGHS(pulp.HiGHS):  # type: ignore[misc]
    """PuLP passes on no warm start and no progress, and calls any incumbent optimal."""

    def __init__(self, model: Model, seed: int) -> None:
        settings = _FOR_SMALL_MODELS if len(model.start) <= _SMALL else {}
        super().__init__(msg=False, gapRel=0, gapAbs=0.99, random_seed=seed % 2**31, **settings)
        self._model = model
        self._column = {variable.name: i for i, variable in enumerate(model.program.variables())}
        self._bound = -math.inf

    def callSolver(self, lp: Any, **_: Any) -> None:
        highs = lp.solverModel
        columns = [self._column[variable.name] for variable, _ in self._model.start]
        values = [value for _, value in self._model.start]
        highs.setSolution(len(columns), np.array(columns, np.int32), np.array(values, float))
        _send(solving=True)
        highs.cbMipImprovingSolution.subscribe(lambda e: self._send_plan(e.data_out.mip_solution))
        highs.cbMipInterrupt.subscribe(lambda e: self._send_bound(e.data_out.mip_dual_bound))
        highs.run()
        if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
            self._send_plan(highs.getSolution().col_value)
            self._send_bound(highs.getInfo().mip_dual_bound)
        _send(finished=True)

    def _send_plan(self, values: Any) -> None:
        _send(routes=self._model.routes(lambda variable: values[self._column[variable.name]]))

    def _send_bound(self, bound: float) -> None:
        if self._bound < bound < math.inf:
            self._bound = bound
            _send(bound=bound)


def _send(**message: object) -> None:
    print(json.dumps(message), flush=True)


def _exit_with_parent() -> None:
    while os.read(sys.stdin.fileno(), 1):
        pass
    os._exit(0)


if __name__ == "__main__":
    name, given, seed = pickle.load(sys.stdin.buffer)
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    built = _FORMULATIONS[name](given).build()
    built.program.solve(_ReportingHiGHS(built, seed))
