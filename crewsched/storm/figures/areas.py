"""Which town, feeder or other area each ticket is in."""

from crewsched.storm.outlook import Outlook
from crewsched.storm.state import Storm

_NOT_GIVEN = "(not given)"


def area_of(storm: Storm, column: str | None) -> dict[str, str]:
    """By the values of one of the export's columns, or else by the nearest center."""
    faults = {ticket.id: ticket.fault for ticket in storm.tickets}
    if column:
        return {id_: fault.value(column) or _NOT_GIVEN for id_, fault in faults.items()}
    centers = list(storm.centers.values())
    drives = storm.travel.between([c.place for c in centers], [f.place for f in faults.values()])
    nearest = drives.argmin(axis=0)
    return {id_: centers[index].label for id_, index in zip(faults, nearest, strict=True)}


def groupings(outlook: Outlook) -> list[str]:
    """The columns that make areas, the most usual first. The empty one is the nearest center."""
    places = [column for column in ("town", "feeder") if column in outlook.columns]
    published = [each.area.column for each in outlook.storm.published if each.area.name]
    return list(dict.fromkeys([*published[-1:], *places, "", *outlook.columns, *published]))
