"""The demo's utility: its network, its crews, and what it knows of each cause."""

from typing import NamedTuple

from crewsched.files.options import ReadOptions
from crewsched.model import Clock, Crew, Scenario
from crewsched.samples.feeders import CENTERS, synthetic_network

VISITORS_CREW = "K1"
WIRE_DOWN, TREE = "Wire down", "Tree on line"
_LINE_CREWS, _TREE_CREWS = 12, 2


class Cause(NamedTuple):
    share: float
    minutes: int
    needs: str = "line"


CAUSES = {
    WIRE_DOWN: Cause(0.1, 75),
    TREE: Cause(0.2, 80),
    "Limb on wire": Cause(0.25, 45, needs=""),
    "Broken pole": Cause(0.1, 180),
    "Blown fuse": Cause(0.2, 30, needs=""),
    "Equipment failure": Cause(0.15, 70),
}
READING = ReadOptions(
    default_repair=60,
    repair_by_cause={name: cause.minutes for name, cause in CAUSES.items()},
    due_by_cause={WIRE_DOWN: 150},
    needs_by_cause={name: cause.needs for name, cause in CAUSES.items() if cause.needs},
)


def scenario() -> Scenario:
    """With no faults: those come from the feed."""
    kinds = (("K", "line", _LINE_CREWS), ("T", "tree", _TREE_CREWS))
    crews = (
        Crew(f"{letter}{number}", CENTERS[number % 2].center_id, skills=(skill,))
        for letter, skill, count in kinds
        for number in range(1, count + 1)
    )
    provenance = "Synthetic: the network, the faults, the feed and all crews but one are simulated."
    clock, network = Clock.starting_now(), synthetic_network()
    return Scenario((), CENTERS, tuple(crews), provenance=provenance, clock=clock, network=network)
