"""Our search beside PyVRP, OR-Tools and VROOM, each with both cores and five times as long.

Every peer starts from our rule of thumb and knows our lower bound, and the evaluator re-times
every answer. Only rules that all of them know may be used: no skills, shifts or priorities.
"""

import json
import subprocess
import sys
from argparse import ArgumentParser
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.common import scenario_named
from crewsched import solve
from crewsched.model import Problem, evaluate
from crewsched.solvers import quick_bound, rule_of_thumb
from crewsched.solvers.network import Network

PROCESSES = {"pyvrp": 2, "ortools": 2, "vroom": 1}  # VROOM runs two threads itself


def peer_makespan(python: str, peer: str, problem: Problem, seconds: float) -> int:
    network, start = Network.of(problem), rule_of_thumb(problem)
    request = {
        "drive": np.pad(network.drive, (0, 1)).tolist(),  # open routes end at the last, free node
        "repair": network.repair.tolist(),
        "starts": network.start_node.tolist(),
        "routes": network.indexed(start),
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
        plans = [evaluate(problem, network.named(json.loads(run.communicate()[0]))) for run in runs]
    return min(plan.makespan for plan in plans if not plan.unassigned)


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument(
        "scenarios", nargs="*", default=["april-2011", "long-routes", "long-repairs", "rural"]
    )
    parser.add_argument("--seconds", type=float, default=2, help="ours")
    parser.add_argument("--python", default=sys.executable, help="the one that has the peers")
    given = parser.parse_args()
    print(
        f"{'scenario':<16}{'ours':>8}", *(f"{peer:>8}" for peer in PROCESSES), "  ours / best peer"
    )
    for scenario in map(scenario_named, given.scenarios):
        ours, problem = (
            solve(scenario, time_limit=given.seconds).makespan,
            Problem.from_scenario(scenario),
        )
        theirs = [
            peer_makespan(given.python, peer, problem, 5 * given.seconds) for peer in PROCESSES
        ]
        verdict = f"  {ours / min(theirs):.4f} {'met' if ours <= min(theirs) else 'MISSED'}"
        print(
            f"{scenario.name:<16}{ours:>8}",
            *(f"{makespan:>8}" for makespan in theirs),
            verdict,
            flush=True,
        )


if __name__ == "__main__":
    main()
