"""The built-in storms."""

from dataclasses import replace
from datetime import datetime
from functools import cache

from crewsched.files.options import ReadOptions
from crewsched.files.parts import tables_at
from crewsched.files.scenario import read_scenario
from crewsched.model import Clock, Scenario
from crewsched.paths import DATA
from crewsched.samples.rolling import rolling_storm
from crewsched.samples.synthetic import synthetic_storm

APRIL = "april-2011"
SYNTHETIC = "synthetic-847"
ROLLING = "synthetic-rolling"
FEEDERS = "synthetic-feeders"
TITLES = {
    APRIL: "April 2011, Charlotte",
    "april-2011-small": "April 2011, small case",
    SYNTHETIC: "Synthetic storm of 847 faults",
    ROLLING: "Synthetic rolling storm",
    FEEDERS: "Synthetic storm on a network",
}
_PROVENANCE = {
    APRIL: (
        "Repair estimates and crews are from Golla's 2017 thesis, which generated them at the "
        "scale of the storm: they are not the utility's records. Positions, most travel times, the "
        "start time and every true duration but fault 18's are reconstructed."
    ),
    "april-2011-small": (
        "Repair estimates, travel times and crews are from Golla's 2017 thesis, which generated "
        "them: they are not the utility's records. Positions, the start time and true durations "
        "are reconstructed."
    ),
    SYNTHETIC: "Synthetic: everything is generated. Only the count, 847, is that of 5 April 2011.",
    ROLLING: (
        "Synthetic: everything is generated. As in real storms, faults keep coming for days, and "
        "every repair time is assumed."
    ),
    FEEDERS: "Synthetic: eight feeders and 40 faults are generated. The network counts who is out.",
}
# The thesis gives the day, not the hour.
_CLOCK = Clock(datetime(2011, 4, 5, 6), "America/New_York")


@cache
def sample(name: str) -> Scenario:
    if name == SYNTHETIC:
        scenario = synthetic_storm(faults=847, crews=80, centers=8, seed=2011, rules=True)
    elif name == ROLLING:
        scenario = rolling_storm(seed=2024, faults=240, crews=12)
    elif name == FEEDERS:
        from crewsched.samples.feeders import feeder_storm  # NetworkX is slow to import

        scenario = feeder_storm(seed=3)
    else:
        scenario = read_scenario(tables_at(DATA / name), ReadOptions()).scenario
    return replace(scenario, name=name, provenance=_PROVENANCE[name], clock=_CLOCK)
