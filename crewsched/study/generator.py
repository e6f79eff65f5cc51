"""Synthetic scenarios by the method of thesis sections 4.1 and 4.2."""

import math
import random
from typing import Literal

from crewsched import samples
from crewsched.model import Fault, Scenario, numbered_crews
from crewsched.model.travel import MILES_PER_DEGREE

Size = Literal["small", "large"]
SIZES: tuple[Size, ...] = ("small", "large")

# The thesis does not publish its substations. These are the middles of eight clusters of the
# reconstructed April faults.
SUBSTATIONS = (
    (35.02, -81.13),
    (35.14, -80.79),
    (35.15, -80.95),
    (35.23, -80.90),
    (35.27, -80.65),
    (35.33, -80.74),
    (35.41, -81.15),
    (35.47, -80.89),
)
_FAULTS = {"small": 12, "large": 56}
_CREWS = {"small": {"L": 2, "N": 1, "M": 1}, "large": {"L": 7, "N": 6, "M": 4}}


def thesis_scenario(size: Size, seed: int) -> Scenario:
    """Repair times are drawn from Table 4, as the outage records behind it are not published."""
    rng, april = random.Random(f"{size} {seed}"), samples.sample(samples.APRIL)
    homes = [*SUBSTATIONS, *rng.choices(SUBSTATIONS, k=_FAULTS[size] - len(SUBSTATIONS))]
    faults = tuple(
        Fault(
            str(number),
            *_within(rng, home, miles=6 if homes.count(home) < 5 else 10),
            rng.choice(april.faults).repair_minutes,
        )
        for number, home in enumerate(homes, 1)
    )
    return Scenario(faults, april.centers, numbered_crews(_CREWS[size]), name=f"{size}-{seed}")


def _within(rng: random.Random, middle: tuple[float, float], miles: int) -> tuple[float, float]:
    """A point uniformly distributed over a disc."""
    lat, lon = middle
    degrees, angle = miles * math.sqrt(rng.random()) / MILES_PER_DEGREE, rng.uniform(0, math.tau)
    north, east = degrees * math.sin(angle), degrees * math.cos(angle)
    return lat + north, lon + east / math.cos(math.radians(lat))
