"""One colour per crew, the same on the map and in every chart."""

from collections.abc import Iterable
from itertools import cycle

# Dark enough for white text, and light enough for a dark page. Reds are kept for faults.
_CREW_COLOURS = (
    *("#2563eb", "#b45309", "#0d8277", "#9333ea", "#5f7a0c", "#c026d3"),
    *("#0278b5", "#8a6d3b", "#15803d", "#5c5fe8", "#8a7000", "#0e7490"),
    *("#be4b8a", "#52709a", "#b85a17", "#7c5cbf", "#357f5e"),
)
SERIES = _CREW_COLOURS[:5]
ALARM = "#dc2626"


def crew_colours(crew_ids: Iterable[str]) -> dict[str, str]:
    return dict(zip(crew_ids, cycle(_CREW_COLOURS)))
