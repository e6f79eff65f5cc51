"""A seeded generator of rolling storms: faults keep coming for days, and estimates are defaults.

The shapes are those of storms recorded from utilities' outage maps. Nothing else is real.
"""

import math
import random
from bisect import bisect
from dataclasses import replace

from crewsched.model import Center, Fault, Scenario, numbered_crews
from crewsched.model.fault import CRITICAL, HIGH
from crewsched.samples.synthetic import CHARLOTTE

DEFAULT_MINUTES = 120
# By size of outage: its share of the faults, its fewest and most customers, and its mean repair.
_SIZES = (
    (0.22, 1, 1, 75),
    (0.22, 2, 10, 90),
    (0.24, 11, 100, 120),
    (0.18, 101, 1000, 160),
    (0.14, 1001, 4500, 185),
)
_CLEARING_MINUTES = (25, 400)  # the median, from the quickest utility to the slowest
_TOWNS, _CENTERS = 14, 3
_STRAGGLERS = (0.25, 0.5)  # the share of a wave's faults that are found long after it


def rolling_storm(
    seed: int,
    *,
    faults: int = 300,
    crews: int = 14,
    waves: int = 1,
    shifts: bool = False,
    priorities: bool = False,
    pace: float = 1.0,
    clearing: float = 0.0,
) -> Scenario:
    """`actuals` has the true repair times. The area and the storm's tempo vary with the seed.

    Repairs take `pace` times as long as usual, and about a share `clearing` of the tickets close
    by themselves.
    """
    rng = random.Random(seed)
    radius, roughness = rng.uniform(0.15, 0.4), rng.uniform(0.8, 1.25)
    towns = [_near(rng, CHARLOTTE, radius) for _ in range(_TOWNS)]
    populations = [1 / rank for rank in range(2, _TOWNS + 2)]
    fault_list, actuals = [], {}
    for number, minute in enumerate(_report_minutes(rng, faults, waves), 1):
        [(_, fewest, most, mean)] = rng.choices(_SIZES, [size[0] for size in _SIZES])
        [town] = rng.choices(towns, populations)
        fault = Fault(
            str(number),
            *_near(rng, town, 0.05),
            DEFAULT_MINUTES,
            customers=round(math.exp(rng.uniform(math.log(fewest), math.log(most)))),
            reported_minute=minute,
            assumed=True,
        )
        draw = rng.random()
        if priorities and draw < 0.06:
            fault = replace(fault, priority=CRITICAL if draw < 0.015 else HIGH)
        fault_list.append(fault)
        actuals[fault.fault_id] = max(
            5, round(pace * roughness * mean * rng.lognormvariate(-0.45, 0.95))
        )
    centers = [Center(f"C{n}", *town, f"Center {n}") for n, town in enumerate(towns[:_CENTERS], 1)]
    crew_list = numbered_crews(
        {center.center_id: len(range(n, crews, _CENTERS)) for n, center in enumerate(centers)}
    )
    if shifts:  # a third start eight hours later, so that somebody is always at work
        crew_list = tuple(
            replace(crew, available_minute=480 * (n % 3 == 2), work_minutes=960, rest_minutes=480)
            for n, crew in enumerate(crew_list)
        )
    clears = _clears(rng, fault_list, clearing)
    return Scenario(tuple(fault_list), tuple(centers), crew_list, actuals=actuals, clears=clears)


def _clears(rng: random.Random, faults: list[Fault], share: float) -> dict[str, int]:
    """Large outages are switched round sooner, and at the storm's height everything is slower."""
    usual, spread = math.exp(rng.uniform(*map(math.log, _CLEARING_MINUTES))), rng.uniform(1, 1.6)
    by_size, by_load = rng.uniform(-0.25, 0.05), rng.uniform(0, 0.6)
    minutes = [fault.reported_minute for fault in faults]

    def wait(fault: Fault) -> int:
        busy = bisect(minutes, fault.reported_minute + 180) - bisect(
            minutes, fault.reported_minute - 360
        )
        median: float = (
            usual * (fault.customers / 10) ** by_size * (4 * busy / len(faults)) ** by_load
        )
        return 1 + round(median * rng.lognormvariate(0, spread))

    return {f.fault_id: f.reported_minute + wait(f) for f in faults if rng.random() < share}


def _near(rng: random.Random, point: tuple[float, float], spread: float) -> tuple[float, float]:
    return round(rng.gauss(point[0], spread), 4), round(rng.gauss(point[1], spread), 4)


def _report_minutes(rng: random.Random, faults: int, waves: int) -> list[int]:
    """A wave builds up over some hours and dies away, and leaves stragglers for a day or two."""
    begins = [0.0, *(n * rng.uniform(900, 2400) for n in range(1, waves))]
    strengths = [1.0, *(rng.uniform(0.3, 0.7) for _ in begins[1:])]
    rise, stragglers = rng.uniform(55, 110), rng.uniform(*_STRAGGLERS)

    def delay() -> float:
        late = rng.expovariate(1 / 1100) if rng.random() < stragglers else 0
        return rng.gammavariate(3, rise) + late

    return sorted(1 + round(begin + delay()) for begin in rng.choices(begins, strengths, k=faults))
