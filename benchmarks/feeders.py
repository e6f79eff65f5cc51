"""The search for customers: on a network against the subtree rule, and on latency instances.

LIKE is a storm on that network. Seeded storms take its centers, and draw from its repair times.
Each of INSTANCES is a scenario's folder, with the published value in best.txt.
"""

import random
from argparse import ArgumentParser
from dataclasses import replace
from pathlib import Path
from statistics import fmean

from benchmarks.common import report, seconds_for
from crewsched import Fault, Scenario, load, solve
from crewsched.model import Problem, numbered_crews
from crewsched.solvers.search.warmup import warm_up
from tests.feeders import Feeders

SIZES = {150: 15, 400: 24, 900: 45}  # faults, and crews
_SECONDS = (5, 0.5)


def seeded_storm(feeders: Feeders, like: Scenario, faults: int, seed: int) -> Scenario:
    """Damaged overhead spans."""
    rng, spans = random.Random(seed), [line for line in feeders.lines if line["kind"] == "overhead"]

    def fault(number: int, line: dict[str, str]) -> Fault:
        ends = [feeders.nodes[line[end]] for end in ("from_node", "to_node")]
        lat, lon = (fmean(float(end[axis]) for end in ends) for axis in ("lat", "lon"))
        repair = rng.choice(like.faults).repair_minutes
        return Fault(f"D{number}", lat, lon, repair, line_id=line["line_id"])

    damaged = [fault(*each) for each in enumerate(rng.sample(spans, faults), 1)]
    crews = numbered_crews({c.center_id: SIZES[faults] // len(like.centers) for c in like.centers})
    return replace(like, faults=tuple(damaged), crews=crews)


def against_the_rule(feeders: Feeders, storm: Scenario) -> list[float]:
    rule, ratios = feeders.customer_minutes(storm.faults, feeders.subtree_rule(storm)), []
    for seconds in _SECONDS:
        result = solve(storm, objective="customers", time_limit=seconds)
        finish = {fault_id: job.finish for fault_id, job in result.plan.job_of.items()}
        assert result.customer_minutes == feeders.customer_minutes(storm.faults, finish)
        ratios.append(result.customer_minutes / rule)
    return ratios


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("network", type=Path, metavar="NETWORK")
    parser.add_argument("like", type=Path, metavar="LIKE")
    parser.add_argument("instances", type=Path, nargs="*", metavar="INSTANCES")
    parser.add_argument("--seeds", type=int, nargs="+", default=[11, 12, 13])
    given = parser.parse_args()
    warm_up()
    storms = []
    reading = seconds_for(lambda: storms.append(load(given.like, network=given.network)))
    feeders, [like] = Feeders.at(given.network), storms
    unnamed = [replace(f, line_id="") for f in seeded_storm(feeders, like, 900, 0).faults]
    placing = seconds_for(lambda: Problem.from_scenario(replace(like, faults=tuple(unnamed))))
    report("Reading the network, and placing 900 faults by position", reading + placing)
    print("Customer-minutes ÷ the subtree rule's, in", *(f"{s} s" for s in _SECONDS))
    named = {
        f"{n} faults, seed {s}": seeded_storm(feeders, like, n, s)
        for n in SIZES
        for s in given.seeds
    }
    for name, storm in {like.name: like, **named}.items():
        print(f"{name:<24}", *(f"{r:.3f}" for r in against_the_rule(feeders, storm)), flush=True)
    for folder in given.instances:
        best, scenario = float((folder / "best.txt").read_text()), load(folder)
        runs = [solve(scenario, objective="customers", time_limit=5, seed=s) for s in given.seeds]
        print(
            f"{folder.name:<24}",
            *(f"{r.customer_minutes / best - 1:+.2%}" for r in runs),
            flush=True,
        )


if __name__ == "__main__":
    main()
