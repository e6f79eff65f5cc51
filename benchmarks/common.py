"""What the benchmarks share."""

import time
from collections.abc import Callable
from dataclasses import replace

from crewsched import Scenario, load
from crewsched.samples.synthetic import synthetic_storm

GENERATED: dict[str, Callable[[], Scenario]] = {
    "long-routes": lambda: synthetic_storm(
        faults=150, crews=4, centers=1, seed=71, median_repair=20
    ),
    "long-repairs": lambda: synthetic_storm(
        faults=110, crews=30, centers=5, seed=72, median_repair=400
    ),
    "rural": lambda: synthetic_storm(faults=400, crews=25, centers=3, seed=73, radius_degrees=1.5),
    "wide": lambda: synthetic_storm(faults=2200, crews=300, centers=12, seed=75, radius_degrees=1),
    "vast": lambda: synthetic_storm(
        faults=10_000, crews=1000, centers=30, seed=76, radius_degrees=1.5
    ),
}


def scenario_named(name: str) -> Scenario:
    """A generated shape, or anything that `crewsched plan` takes."""
    return replace(GENERATED[name](), name=name) if name in GENERATED else load(name)


def seconds_for(action: Callable[[], object]) -> float:
    began = time.perf_counter()
    action()
    return time.perf_counter() - began


def report(what: str, figure: float, unit: str = "s") -> None:
    print(f"{what:<62}{round(figure, 2):>12,} {unit}", flush=True)
