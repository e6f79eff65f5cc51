"""Realised restoration time when estimates are wrong: our default against Modified HEURISTIC."""

from argparse import ArgumentParser
from dataclasses import replace

import numpy as np

from benchmarks.common import scenario_named
from crewsched import Scenario
from crewsched.model.forecast import DEFAULT_SIGMA, error_factors
from crewsched.solvers import Method, Options
from crewsched.storm.replay import Replay
from crewsched.storm.settings import Settings


def drawn(scenario: Scenario, draw: int) -> Scenario:
    factors = error_factors(np.random.default_rng(draw), DEFAULT_SIGMA, len(scenario.faults))
    pairs = zip(scenario.faults, factors, strict=True)
    return replace(
        scenario, actuals={f.fault_id: round(f.repair_minutes * factor) for f, factor in pairs}
    )


def outcome(scenario: Scenario, method: Method, seconds: float) -> tuple[float, ...]:
    """The makespan, reassignments per update, and the first forecast's median and 90th percentile."""
    replay = Replay(scenario, Settings(), method, method, Options(seconds))
    result, likely = replay.run(), replay.frames[0].after.forecast.finish
    return (
        result.makespan,
        np.mean([u.reassigned for u in result.updates[1:]]),
        likely.median,
        likely.late,
    )


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("scenarios", nargs="*", default=["april-2011"])
    parser.add_argument("--draws", type=int, default=20)
    parser.add_argument("--seconds", type=float, default=0.3, help="for each re-plan")
    given = parser.parse_args()
    for scenario in map(scenario_named, given.scenarios):
        storms = [drawn(scenario, draw) for draw in range(given.draws)]
        thesis, ours = (
            np.array([outcome(s, m, given.seconds) for s in storms]).T
            for m in ("heuristic", "search")
        )
        gain = thesis[0] - ours[0]
        print(
            f"{scenario.name}, {given.draws} draws\n"
            f"  Modified HEURISTIC  mean {thesis[0].mean():.0f}, {thesis[1].mean():.1f} reassigned per update\n"
            f"  search              mean {ours[0].mean():.0f}, {ours[1].mean():.1f} reassigned per update\n"
            f"  sooner by {gain.mean():.0f} min, standard error {gain.std(ddof=1) / len(gain) ** 0.5:.0f}: "
            f"{gain.mean() / thesis[0].mean():.1%}\n"
            f"  first forecast: median {ours[2].mean():.0f} against {np.median(ours[0]):.0f}; "
            f"{(ours[0] <= ours[3]).mean():.0%} of storms ended by its 90th percentile",
            flush=True,
        )


if __name__ == "__main__":
    main()
