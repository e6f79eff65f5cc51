"""What the map shows, as the data that `static/map.js` draws."""

from bisect import bisect
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import accumulate, pairwise
from math import dist
from typing import Any

from crewsched.model import Center, Fault, Plan, count_label, duration_label
from crewsched.model.fault import NORMAL, PRIORITY_NAMES
from crewsched.model.legs import Leg, legs_of
from crewsched.storm.outlook import Outlook
from crewsched.ui.visitor.selection import Focus
from crewsched.ui.widgets.palette import crew_colours
from crewsched.ui.widgets.text import STATUS_NAMES

Scene = dict[str, Any]
_Point = tuple[float, float]
_ROUND_MINUTES = (15, 30, 45, 60, 90, 120, 180, 240, 360, 480, 720, 1080, 1440, 2160, 2880)


def plain_scene(faults: Sequence[Fault], centers: Iterable[Center]) -> Scene:
    """Faults and centers, with no plan."""
    steps = _grade_steps(faults)
    return {
        "grades": [f"< {_brief(step)}" for step in steps] + [f"{_brief(steps[-1])} +"],
        "centers": [{"at": (c.lat, c.lon), "name": c.label} for c in centers],
        "faults": [
            {
                "id": fault.fault_id,
                "at": (fault.lat, fault.lon),
                "grade": bisect(steps, fault.repair_minutes),
                "urgent": fault.priority < NORMAL,
                "details": [
                    f"Repair {duration_label(fault.repair_minutes)}{' (assumed)' * fault.assumed}"
                ],
            }
            for fault in faults
        ],
        "routes": [],
    }


def storm_scene(outlook: Outlook, plan: Plan, focus: Focus, lines: Mapping[str, str]) -> Scene:
    storm = outlook.storm
    scene = plain_scene(list(storm.faults.values()), storm.centers.values())
    for marker, fault in zip(scene["faults"], storm.faults.values(), strict=True):
        marker["status"] = outlook.status(fault.fault_id, plan)
        marker["details"] += filter(None, _details(outlook, plan, fault))
    legs_by_crew = defaultdict(list)
    for leg in legs_of(outlook.problem, plan, outlook.crews):
        if outlook.underway.get(leg.job.fault_id) != "done":
            legs_by_crew[leg.job.crew_id].append(leg)
    colours = crew_colours(storm.crews)
    scene["routes"] = [
        {
            "crew": crew_id,
            "colour": colours[crew_id],
            "legs": [leg.path(lines) for leg in legs_by_crew[crew_id]],
            "stops": [leg.job.fault_id for leg in legs_by_crew[crew_id]],
            "at": _position(outlook, crew_id, legs_by_crew[crew_id], lines),
        }
        for crew_id, state in storm.crews.items()
        if state.in_service
    ]
    return scene | {"focus": {"fault": focus.fault_id, "crew": focus.crew_id}}


def _details(outlook: Outlook, plan: Plan, fault: Fault) -> Iterator[str]:
    if job := plan.job_of.get(fault.fault_id):
        status = STATUS_NAMES[outlook.status(fault.fault_id, plan)]
        yield f"{status}: crew {job.crew_id}, until {outlook.storm.clock.label(job.finish)}"
    else:
        yield plan.unassigned[fault.fault_id]
    priority = PRIORITY_NAMES[fault.priority].lower()
    yield f"{count_label(fault.customers, 'customer')}, {priority} priority"
    yield fault.whereabouts[:300]
    yield fault.notes[:300]


def _position(
    outlook: Outlook, crew_id: str, legs: list[Leg], lines: Mapping[str, str]
) -> _Point | None:
    """Where the plan says that the crew is now; None while it is at its center."""
    state, now = outlook.storm.crews[crew_id], outlook.storm.now
    if (job := state.current) and now < job.start:
        driven, drive = (state.crew.minutes_on_duty(job.depart, end) for end in (now, job.start))
        return _along(legs[0].path(lines), driven / max(1, drive))
    return (
        None
        if state.place == outlook.problem.home(state.crew)
        else (state.place.lat, state.place.lon)
    )


def _along(path: list[_Point], share: float) -> _Point:
    covered = [0.0, *accumulate(dist(a, b) for a, b in pairwise(path))]
    if (piece := bisect(covered, wanted := share * covered[-1])) == len(path):
        return path[-1]
    part = (wanted - covered[piece - 1]) / (covered[piece] - covered[piece - 1])
    (lat, lon), (next_lat, next_lon) = path[piece - 1 : piece + 1]
    return lat + part * (next_lat - lat), lon + part * (next_lon - lon)


def _grade_steps(faults: Sequence[Fault]) -> list[int]:
    """Round durations near the quartiles, so that the grades suit any storm."""
    repairs = sorted(fault.repair_minutes for fault in faults) or [60]
    quartiles = (repairs[len(repairs) * quarter // 4] for quarter in (1, 2, 3))
    return sorted(
        {min(_ROUND_MINUTES, key=lambda step: abs(step - minutes)) for minutes in quartiles}
    )


def _brief(minutes: int) -> str:
    return f"{minutes} min" if minutes < 60 else f"{minutes / 60:g} h"
