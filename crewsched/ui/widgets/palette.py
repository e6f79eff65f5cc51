"""One colour per crew, the same on the map and in every chart."""

from collections.abc import Iterable
from itertools import cycle

# Dark enough for white text, and light enough for a dark page. Reds are kept for faults.
_CREW_COLOURS = (
    *("#2563eb", "#b45309", "#0d9488", "#9333ea", "#65820d", "#c026d3"),
    *("#0284c7", "#8a6d3b", "#15803d", "#6366f1", "#a18300", "#0e7490"),
    *("#be4b8a", "#52709a", "#c2621c", "#7c5cbf", "#3f8f6b"),
)
SERIES = _CREW_COLOURS[:5]
ALARM = "#dc2626"


def crew_colours(crew_ids: Iterable[str]) -> dict[str, str]:
    return dict(zip(crew_ids, cycle(_CREW_COLOURS)))
