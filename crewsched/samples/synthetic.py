"""A seeded generator of synthetic storms around Charlotte."""

import math
import random
from dataclasses import replace

from crewsched.model import Center, Crew, Fault, Scenario, numbered_crews
from crewsched.model.fault import CRITICAL, HIGH
from crewsched.model.likely import DEFAULT_SIGMA

CHARLOTTE = (35.23, -80.84)
_FAULTS_PER_CLUSTER = 25


def synthetic_storm(
    *,
    faults: int,
    crews: int,
    centers: int,
    seed: int,
    rules: bool = False,
    radius_degrees: float = 0.55,
    median_repair: int = 120,
) -> Scenario:
    """Clustered faults with log-normal repairs and customers. `rules` brings in every rule."""
    rng = random.Random(seed)

    def scatter(around: tuple[float, float], spread: float) -> tuple[float, float]:
        lat, lon = (round(degrees + rng.gauss(0, spread), 5) for degrees in around)
        return lat, lon

    def lognormal(median: float, sigma: float, low: int, high: int) -> int:
        return min(high, max(low, round(median * math.exp(rng.gauss(0, sigma)))))

    clusters = [
        scatter(CHARLOTTE, radius_degrees / 2) for _ in range(1 + faults // _FAULTS_PER_CLUSTER)
    ]
    fault_list = [
        Fault(
            f"F{number}",
            *scatter(rng.choice(clusters), 0.035),
            lognormal(median_repair, 0.65, 15, 8 * median_repair),
            customers=lognormal(25, 1.6, 1, 3000),
        )
        for number in range(1, faults + 1)
    ]
    center_list = [
        Center(f"C{number}", *scatter(CHARLOTTE, radius_degrees / 2.5), f"Center {number}")
        for number in range(1, centers + 1)
    ]
    counts = {
        center.center_id: len(range(i, crews, centers)) for i, center in enumerate(center_list)
    }
    crew_list = numbered_crews(counts)
    if rules:
        fault_list = [_with_fault_rules(rng, fault, fault_list) for fault in fault_list]
        crew_list = tuple(_with_crew_rules(index, crew) for index, crew in enumerate(crew_list))
    shrink = math.exp(-(DEFAULT_SIGMA**2) / 2)  # so that the estimates are right on average
    actuals = {
        fault.fault_id: lognormal(fault.repair_minutes * shrink, DEFAULT_SIGMA, 1, 100_000)
        for fault in fault_list
    }
    return Scenario(tuple(fault_list), tuple(center_list), crew_list, actuals=actuals)


def _with_fault_rules(rng: random.Random, fault: Fault, everyone: list[Fault]) -> Fault:
    draw = rng.random()
    if draw < 0.02:
        site = rng.choice(["hospital", "water plant", "911 center"])
        fault = replace(fault, priority=CRITICAL, notes=f"Feeds a {site} (synthetic)")
    elif draw < 0.09:
        site = rng.choice(["care home", "shelter", "traffic signal", "cell tower"])
        fault = replace(fault, priority=HIGH, notes=f"Feeds a {site} (synthetic)")
    elif draw < 0.19:
        fault = replace(fault, reported_minute=rng.randrange(30, 600))
    fault = replace(fault, needs=rng.choices([None, "bucket", "digger"], [55, 33, 12])[0])
    # Only a fault with more customers can be upstream, so no cycle can form.
    larger = [other for other in everyone if other.customers > fault.customers]
    if larger and rng.random() < 0.2:
        nearest = min(larger, key=lambda f: abs(f.lat - fault.lat) + abs(f.lon - fault.lon))
        fault = replace(fault, upstream=nearest.fault_id)
    return fault


def _with_crew_rules(index: int, crew: Crew) -> Crew:
    skills = [("bucket",), (), ("bucket", "digger"), ("bucket",), ("digger",)][index % 5]
    mutual_aid = index % 7 == 6
    arrives = 480 if mutual_aid else 0
    return replace(
        crew, skills=skills, available_minute=arrives, work_minutes=960, rest_minutes=480
    )
