"""The process that builds and solves the MIPs.

It reads a pickled `Request`, and writes a line of JSON for each plan, each bound and the end.
"""

import json
import math
import os
import pickle
import sys
import threading
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import Any

import highspy
import numpy as np
import pulp

from crewsched.solvers.arrays import IndexRoutes
from crewsched.solvers.mip.exact1 import Exact1
from crewsched.solvers.mip.exact2 import Exact2
from crewsched.solvers.mip.parameters import Model, Parameters, Request
from crewsched.solvers.mip.parts import improvements, makespan

_FORMULATIONS: dict[str, type[Exact1 | Exact2]] = {"EXACT1": Exact1, "EXACT2": Exact2}
_NODES_FOR_A_PART = 1_000  # not seconds, so that the same parts give the same plan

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
    """HiGHS, with a start and with reports of each better plan.

    PuLP passes on no warm start and no progress, and calls any incumbent optimal.
    """

    def __init__(self, model: Model, seed: int, report: Callable[..., None], **limits: int) -> None:
        settings = (_FOR_SMALL_MODELS if len(model.start) <= _SMALL else {}) | limits
        super().__init__(msg=False, gapRel=0, gapAbs=0.99, random_seed=seed % 2**31, **settings)
        self._model, self._report = model, report
        self._column = {variable.name: i for i, variable in enumerate(model.program.variables())}
        self._bound = -math.inf

    def callSolver(self, lp: Any, **_: Any) -> None:
        highs = lp.solverModel
        columns = [self._column[variable.name] for variable, _ in self._model.start]
        values = [value for _, value in self._model.start]
        highs.setSolution(len(columns), np.array(columns, np.int32), np.array(values, float))
        self._report(solving=True)
        highs.cbMipImprovingSolution.subscribe(lambda e: self._send_plan(e.data_out.mip_solution))
        highs.cbMipInterrupt.subscribe(lambda e: self._send_bound(e.data_out.mip_dual_bound))
        highs.run()
        if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
            self._send_plan(highs.getSolution().col_value)
            self._send_bound(highs.getInfo().mip_dual_bound)

    def findSolutionValues(self, lp: Any) -> tuple[int, int]:
        """The plans have been reported already, and PuLP's own fails at a node limit."""
        return pulp.LpStatusNotSolved, pulp.LpSolutionNoSolutionFound

    def _send_plan(self, values: Any) -> None:
        self._report(
            routes=self._model.routes(lambda variable: values[self._column[variable.name]])
        )

    def _send_bound(self, bound: float) -> None:
        if self._bound < bound < math.inf:
            self._bound = bound
            self._report(bound=bound)


def _serve(request: Request) -> None:
    given, routes = request.given, request.given.start_routes
    if request.in_parts:
        _send(solving=True)
        found = improvements(given, partial(_solve_part, seed=request.seed), request.seed)
        for count, routes in enumerate(islice(found, request.parts), 1):
            _send(routes=routes, parts=count)
    if not (request.in_parts and request.parts):
        if routes != given.start_routes:  # the parts gain no more, but the whole model may yet
            given = replace(
                given, start_routes=routes, start_makespan=makespan(given, routes), twins=[]
            )
        model = _FORMULATIONS[request.name](given).build()
        model.program.solve(_ReportingHiGHS(model, request.seed, _send))
    _send(finished=True)


def _solve_part(part: Parameters, seed: int) -> IndexRoutes | None:
    """A part's bound says nothing of the whole, so only its routes are kept."""
    model, found = Exact2(part).build(), [part.start_routes]

    def keep(routes: IndexRoutes | None = None, **_: object) -> None:
        found.extend([routes] if routes else [])

    model.program.solve(_ReportingHiGHS(model, seed, keep, mip_max_nodes=_NODES_FOR_A_PART))
    best = min(found, key=partial(makespan, part))
    return None if best is part.start_routes else best


def _send(**message: object) -> None:
    print(json.dumps(message), flush=True)


def _exit_with_parent() -> None:
    while os.read(sys.stdin.fileno(), 1):
        pass
    os._exit(0)


if __name__ == "__main__":
    asked = pickle.load(sys.stdin.buffer)
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    _serve(asked)
