"""Live replays against the one-line rule: customer-minutes, driving, pulls and ETRs.

Give it the folders of real storms. It adds generated ones, whose seeds nothing was tuned on.
"""

from argparse import ArgumentParser
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from statistics import fmean
from typing import NamedTuple

import numpy as np

from benchmarks.common import scenario_named
from crewsched import Scenario
from crewsched.model.likely import interval_score
from crewsched.samples.rolling import rolling_storm
from crewsched.solvers.search.warmup import warm_up
from crewsched.storm.figures.etr_record import EtrRecord
from crewsched.storm.replay import LiveReplay, LiveReplayResult
from crewsched.storm.replay.policies import OneLineRule, Policy, StormRoom
from crewsched.storm.state import Settings


class Outcome(NamedTuple):
    """The first four are ratios to the one-line rule. The ETRs are those without pulls."""

    customers: float
    with_pulls: float
    driving: float
    thesis: float
    pulls_against_none: float
    pulls_per_fault: float
    in_range: float
    interval_score: float
    seconds: float


def generated(seed: int) -> Scenario:
    """Every mix of load, waves and tickets that clear, by turns with shifts and priorities."""
    clearing, heavy, waves = (seed >> bit & 1 for bit in range(3))
    pace, shifts, priorities = (1, 0.7, 2.8)[seed % 3], seed % 5 == 1, seed % 5 == 2
    storm = rolling_storm(
        seed,
        faults=500 if clearing else 250,
        crews=12 if heavy else 20,
        waves=1 + waves,
        shifts=shifts,
        priorities=priorities,
        pace=pace,
        clearing=0.75 * clearing,
    )
    traits = ["heavy" if heavy else "light", f"pace {pace}", *["2 waves"] * waves]
    traits += ["shifts"] * shifts + ["priorities"] * priorities
    return replace(storm, name=f"{seed}: {', '.join(traits)}")


def played(storm: Scenario, policy: Policy, objective: str = "customers") -> LiveReplayResult:
    return LiveReplay(storm, Settings(objective=objective), policy).run()


def in_range(result: LiveReplayResult) -> float:
    record = EtrRecord.of(result.etrs, result.plan.restored, result.makespan)
    return record.within / record.settled


def score_against_constant(result: LiveReplayResult) -> float:
    """The constant range is the storm's own 10th to 90th percentile of the wait."""
    restored = result.plan.restored
    waits = [restored[fault.fault_id] - fault.reported_minute for fault in result.faults]
    early, late = np.percentile(waits, [10, 90])
    ours = fmean(interval_score(e.early, e.late, restored[e.fault_id]) for e in result.etrs)
    return ours / fmean(interval_score(early, late, wait) for wait in waits)


def outcome(storm: Scenario) -> Outcome:
    warm_up()
    rule, ours = played(storm, OneLineRule()), played(storm, StormRoom())
    pulling = played(storm, StormRoom(pull=True))
    plain = replace(storm, faults=[replace(fault, priority=3) for fault in storm.faults])
    thesis = played(
        plain, StormRoom("heuristic", "heuristic"), "makespan"
    )  # it knows no priorities
    return Outcome(
        ours.customer_minutes / rule.customer_minutes,
        pulling.customer_minutes / rule.customer_minutes,
        ours.driving_minutes / rule.driving_minutes,
        thesis.customer_minutes / rule.customer_minutes,
        pulling.customer_minutes / ours.customer_minutes,
        pulling.pulls / len(storm.faults),
        in_range(ours),
        score_against_constant(ours),
        pulling.seconds,
    )


def show(name: str, figures: Outcome) -> None:
    cells = (f"{figure:>{len(field)}.3f}" for field, figure in figures._asdict().items())
    print(f"{name:<40}", *cells, flush=True)


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("scenarios", nargs="*")
    parser.add_argument("--generated", type=int, default=8, metavar="N")
    parser.add_argument("--processes", type=int, default=1, help="more than 1 spoils the seconds")
    given = parser.parse_args()
    sources = {
        "real": list(map(scenario_named, given.scenarios)),
        "generated": list(map(generated, range(given.generated))),
    }
    groups = {
        f"{source}, {tickets}": [storm for storm in storms if bool(storm.clears) == whole]
        for source, storms in sources.items()
        for tickets, whole in (("every ticket", True), ("crews' tickets", False))
    }
    print(" " * 40, *Outcome._fields)
    with ProcessPoolExecutor(given.processes) as pool:
        pending = {group: pool.map(outcome, storms) for group, storms in groups.items()}
        for group, storms in groups.items():
            outcomes = []
            for storm, figures in zip(storms, pending[group], strict=True):
                show(storm.name, figures)
                outcomes.append(figures)
            if outcomes:
                show(f"Mean, {group}", Outcome(*np.mean(outcomes, axis=0)))


if __name__ == "__main__":
    main()
