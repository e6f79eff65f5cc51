"""Our search beside PyVRP, OR-Tools and VROOM, each with both cores and far longer.

Every peer starts from our rule of thumb and knows our lower bound, and the evaluator re-times
every answer. Only rules that all of them know may be used: no skills, shifts or priorities.
"""

import json
import resource
import subprocess
import sys
from argparse import ArgumentParser
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.common import report, scenario_named
from crewsched import solve
from crewsched.model import Objective, Problem, evaluate
from crewsched.solvers import quick_bound, rule_of_thumb
from crewsched.solvers.arrays import Arrays

PROCESSES = {"pyvrp": 2, "ortools": 2, "vroom": 1}  # VROOM runs two threads itself
_SEEDS = 5


def peer_makespan(python: str, peer: str, problem: Problem, seconds: float) -> int:
    arrays, start = Arrays.of(problem), rule_of_thumb(problem)
    request = {
        "drive": np.pad(arrays.drive, (0, 1)).tolist(),  # open routes end at the last, free node
        "repair": arrays.repair.tolist(),
        "starts": arrays.start_node.tolist(),
        "routes": arrays.indexed(start),
        "lower_bound": quick_bound(problem),
        "seconds": seconds,
    }
    with TemporaryDirectory() as folder:
        (path := Path(folder, "request.json")).write_text(json.dumps(request))
        command = [python, str(Path(__file__).with_name("peer_solvers.py")), peer, str(path)]
        runs = [
            subprocess.Popen([*command, str(seed)], stdout=subprocess.PIPE)
            for seed in range(PROCESSES[peer])
        ]
        plans = [evaluate(problem, arrays.named(json.loads(run.communicate()[0]))) for run in runs]
    return min(plan.makespan for plan in plans if not plan.unassigned)


def against_itself(name: str, objective: Objective, *limits: float) -> None:
    """For the aims and the sizes that no peer takes."""
    scenario, figure = (
        scenario_named(name),
        "makespan" if objective == "makespan" else "customer_minutes",
    )
    results = [solve(scenario, objective=objective, time_limit=limit) for limit in limits]
    for result in results:
        found, best = getattr(result, figure), getattr(results[-1], figure)
        bound = result.lower_bound if objective == "makespan" else result.customer_minutes_bound
        print(
            f"{name}, {figure} in {result.seconds:.2f} s:",
            f"{found:,} ({found / best:.4f}), bound {bound:,}",
        )


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument(
        "scenarios",
        nargs="*",
        default=["april-2011", "long-routes", "long-repairs", "rural", "wide"],
    )
    parser.add_argument("--seconds", type=float, default=10, help="for each peer")
    parser.add_argument("--python", default=sys.executable, help="the one that has the peers")
    given = parser.parse_args()
    print(
        f"{'scenario':<16}{'seconds':>8}{'ours':>8}",
        *(f"{peer:>8}" for peer in PROCESSES),
        "  ours / best peer",
    )
    for scenario in map(scenario_named, given.scenarios):
        at_once = 0.15 if len(scenario.faults) <= 1_000 else 0.5
        ours = [solve(scenario, time_limit=at_once, seed=seed).makespan for seed in range(_SEEDS)]
        problem = Problem.from_scenario(scenario)
        theirs = [peer_makespan(given.python, peer, problem, given.seconds) for peer in PROCESSES]
        print(
            f"{scenario.name:<16}{at_once:>8}{median(ours):>8}",
            *(f"{makespan:>8}" for makespan in theirs),
            f"  {median(ours) / min(theirs):.4f}  ({min(ours)} to {max(ours)})",
            f"  in 2 s: {solve(scenario, time_limit=2).makespan}",
            flush=True,
        )
    against_itself("wide", "customers", 0.5, 30)
    against_itself("vast", "makespan", 5, 60)
    report("Peak memory", resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024, "MB")


if __name__ == "__main__":
    main()
