"""Realised restoration time when estimates are wrong: our default against Modified HEURISTIC."""

from argparse import ArgumentParser
from dataclasses import replace
from statistics import fmean, median, stdev
from typing import NamedTuple

import numpy as np

from benchmarks.common import scenario_named
from crewsched import Scenario
from crewsched.forecast.durations import error_factors
from crewsched.model.likely import DEFAULT_SIGMA
from crewsched.solvers import Method, Options
from crewsched.storm.replay import Replay
from crewsched.storm.state import Settings


def drawn(scenario: Scenario, draw: int) -> Scenario:
    factors = error_factors(np.random.default_rng(draw), DEFAULT_SIGMA, len(scenario.faults))
    pairs = zip(scenario.faults, factors, strict=True)
    return replace(
        scenario, actuals={f.fault_id: round(f.repair_minutes * factor) for f, factor in pairs}
    )


class Outcome(NamedTuple):
    makespan: float
    reassigned: float  # per update
    # Of the forecast at minute 0:
    median: float
    by_90th_percentile: float
    etrs_in_range: float


def outcome(scenario: Scenario, method: Method, seconds: float) -> Outcome:
    replay = Replay(scenario, Settings(), method, method, Options(seconds))
    result, first = replay.run(), replay.frames[0].after.forecast
    etrs = [
        likely.early <= result.plan.restored[id_] <= likely.late
        for id_, likely in first.restored.items()
    ]
    reassigned = fmean(update.reassigned for update in result.updates[1:])
    return Outcome(
        result.makespan,
        reassigned,
        first.finish.median,
        result.makespan <= first.finish.late,
        fmean(etrs),
    )


def compare(scenario: Scenario, draws: int, seconds: float) -> None:
    storms = [drawn(scenario, draw) for draw in range(draws)]
    thesis, ours = (
        [outcome(storm, method, seconds) for storm in storms] for method in ("heuristic", "search")
    )
    their, our = (Outcome(*np.mean(outcomes, axis=0)) for outcomes in (thesis, ours))
    gains = [a.makespan - b.makespan for a, b in zip(thesis, ours, strict=True)]
    print(
        f"{scenario.name}, {draws} draws",
        f"Modified HEURISTIC: mean {their.makespan:.0f}, {their.reassigned:.1f} reassigned",
        f"search: mean {our.makespan:.0f}, {our.reassigned:.1f} reassigned",
        f"sooner by {fmean(gains):.0f} ± {stdev(gains) / draws**0.5:.0f} (standard error)",
        f"sooner by {fmean(gains) / their.makespan:.1%}",
        f"median forecast {our.median:.0f}, realised {median(o.makespan for o in ours):.0f}",
        f"{our.by_90th_percentile:.0%} of storms ended by the forecast's 90th percentile",
        f"{our.etrs_in_range:.0%} of faults were restored within their first likely range",
        sep="\n  ",
        flush=True,
    )


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("scenarios", nargs="*", default=["april-2011"])
    parser.add_argument("--draws", type=int, default=20)
    parser.add_argument("--seconds", type=float, default=0.3, help="for each re-plan")
    given = parser.parse_args()
    for scenario in map(scenario_named, given.scenarios):
        compare(scenario, given.draws, given.seconds)


if __name__ == "__main__":
    main()
