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
    """The makespan, reassignments per update, and the first forecast's median and late end."""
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
        error, in_time = gain.std(ddof=1) / len(gain) ** 0.5, (ours[0] <= ours[3]).mean()
        print(f"{scenario.name}, {given.draws} draws")
        for name, (makespans, reassigned, *_) in (("Modified HEURISTIC", thesis), ("search", ours)):
            print(f"  {name}: mean {makespans.mean():.0f}, {reassigned.mean():.1f} reassigned")
        print(f"  sooner by {gain.mean():.0f} ± {error:.0f} ({gain.mean() / thesis[0].mean():.1%})")
        print(f"  median forecast {ours[2].mean():.0f}, realised {np.median(ours[0]):.0f}")
        print(f"  {in_time:.0%} of storms ended by the forecast's 90th percentile", flush=True)


if __name__ == "__main__":
    main()
