"""How good the search's plans and bounds are, seed by seed."""

from argparse import ArgumentParser

from benchmarks.common import scenario_named
from crewsched import solve
from crewsched.model import OBJECTIVES


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("scenarios", nargs="*", default=["april-2011"])
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--objective", choices=OBJECTIVES, default="makespan")
    parser.add_argument("--return-to-center", action="store_true")
    given = parser.parse_args()
    print(f"{'scenario':<16} seed  makespan   bound  proved  customer-minutes  seconds")
    for scenario in map(scenario_named, given.scenarios):
        for seed in range(given.seeds):
            found = solve(
                scenario,
                objective=given.objective,
                return_to_center=given.return_to_center,
                time_limit=given.seconds,
                seed=seed,
            )
            print(
                f"{scenario.name:<16}{seed:>5}{found.makespan:>10}{found.lower_bound:>8}"
                f"{found.proven_optimal!s:>8}{found.customer_minutes:>18,}{found.seconds:>9.1f}",
                flush=True,
            )


if __name__ == "__main__":
    main()
