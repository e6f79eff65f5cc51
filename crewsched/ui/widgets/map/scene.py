"""Faults, centers and routes, as the data that the map and the table show."""

from base64 import b64encode
from bisect import bisect
from collections.abc import Collection, Iterable, Mapping
from itertools import accumulate, groupby, pairwise
from math import dist
from typing import Any

from crewsched.files.exports.handout import Handout
from crewsched.model import Center, Fault, Problem
from crewsched.model.legs import Leg, legs_of
from crewsched.model.place import unwrapped
from crewsched.server import assets
from crewsched.server.network_shapes import published, shapes_of
from crewsched.storm.figures.crew_status import position_status
from crewsched.storm.outlook import Outlook
from crewsched.storm.state import CrewState
from crewsched.ui.widgets.packing import clock_props, packed
from crewsched.ui.widgets.palette import crew_colours

Scene = dict[str, Any]
_Point = tuple[float, float]
_MOST_CLOSED = 2_000  # the latest; after days of a feed there can be ten times as many
_LONGEST_TEXT = 300


def plain_scene(faults: Iterable[Fault], centers: Collection[Center]) -> Scene:
    """Faults and centers, with no plan."""
    return {"centers": placed_centers(centers), "faults": list(map(_fault, faults)), "routes": []}


def placed_centers(centers: Collection[Center]) -> list[dict[str, Any]]:
    """All on the first one's side of the date line."""
    first = next((center.lon for center in centers), 0)
    return [{"at": (c.lat, unwrapped(c.lon, first)), "name": c.label} for c in centers]


def storm_scene(
    outlook: Outlook, lines: Mapping[str, str], etrs: Mapping[str, int] | None = None
) -> Scene:
    """Without `etrs`, the power is back when the plan says."""
    storm, plan, colours = outlook.storm, outlook.plan, crew_colours(outlook.storm.crews)
    ended = [ticket for ticket in storm.tickets if not ticket.is_in_plan]
    closed = (t.fault for n, t in enumerate(ended) if t.is_out or n >= len(ended) - _MOST_CLOSED)
    scene = plain_scene((*storm.faults.values(), *closed), storm.centers.values())
    for fault in scene["faults"]:
        id_ = fault["id"]
        fault["status"] = outlook.status(id_)
        fault["crew"] = job.crew_id if (job := plan.job_of.get(id_)) else ""
        fault["back"] = (etrs or plan.restored).get(id_, outlook.restored.get(id_))
        fault["late"] = plan.late.get(id_, 0)
    ahead = (
        leg
        for leg in legs_of(outlook.problem, plan, outlook.crews)
        if outlook.underway.get(leg.job.fault_id) != "done"
    )
    legs = _by_crew(ahead)
    scene["routes"] = [
        _route(outlook, state, legs.get(crew_id, []), lines) | {"colour": colours[crew_id]}
        for crew_id, state in storm.crews.items()
        if state.in_service and (state.current or state.crew.stays_until(storm.now))
    ]
    if any(state.fix for state in storm.crews.values()):
        for route in scene["routes"]:
            route["position"] = position_status(storm, route["crew"])
    if damage := storm.tickets.damage:
        address = f"{assets.address()}/network/{published(damage.network)}"
        _add_network(scene, outlook.problem, storm.now, address)
    return scene | {"now": storm.now, "clock": clock_props(storm.clock)}


def plan_scene(handout: Handout) -> Scene:
    """A first plan, before any crew has left its center."""
    problem, plan = handout.problem, handout.plan
    scene = plain_scene(problem.faults.values(), problem.centers.values())
    for fault in scene["faults"]:
        fault["status"] = handout.status_of(id_ := fault["id"])
        fault["crew"] = job.crew_id if (job := plan.job_of.get(id_)) else ""
        fault["back"] = handout.forecast.etrs.get(id_)
        fault["late"] = plan.late.get(id_, 0)
    legs = _by_crew(legs_of(problem, plan, handout.crews))
    colours = crew_colours(crew.crew_id for crew in handout.crews)
    for crew in handout.crews:
        home, own = problem.home(crew)[1:], legs.get(crew.crew_id, [])
        start = crew.first_place(problem.centers)[1:]
        route = {
            "crew": crew.crew_id,
            "colour": colours[crew.crew_id],
            "at": start,
            "home": start == home,
            "start": start,
            "end": home if own and problem.return_to_center else None,
            "stops": [job.fault_id for job in plan.jobs.get(crew.crew_id, ())],
            "roads": [handout.lines.get(leg.key, "") for leg in own],
        }
        scene["routes"].append(route)
    if damage := problem.damage:
        shapes = b64encode(shapes_of(damage.network)).decode()
        _add_network(scene, problem, handout.now, f"data:application/json;base64,{shapes}")
    return scene | {"now": handout.now, "clock": clock_props(handout.clock)}


def _add_network(scene: Scene, problem: Problem, now: int, address: str) -> None:
    zone_of = problem.damage.zone_of if problem.damage else {}
    known = (zone for id_, zone in zone_of.items() if problem.faults[id_].reported_minute <= now)
    scene["network"] = {"address": address, "damaged": sorted(set(known))}
    for fault in scene["faults"]:
        fault["zone"], fault["counted"] = zone_of.get(id_ := fault["id"]), fault["customers"]
        if id_ in zone_of:
            fault["customers"] = problem.brings_back(id_)


def packed_scene(scene: Scene) -> str:
    """For `sceneFrom` in scene.js."""
    faults = scene["faults"]
    fields = {name: [fault[name] for fault in faults] for name in (faults[0] if faults else ())}
    return packed(scene | {"faults": fields})


def _fault(fault: Fault) -> dict[str, Any]:
    return {
        "id": fault.fault_id,
        "at": (fault.lat, fault.lon),
        "minutes": fault.repair_minutes,
        "assumed": fault.assumed,
        "customers": fault.customers,
        "priority": fault.priority,
        "due": fault.due_minute,
        "where": fault.whereabouts[:_LONGEST_TEXT],
        "notes": fault.notes[:_LONGEST_TEXT],
    }


def _by_crew(legs: Iterable[Leg]) -> dict[str, list[Leg]]:
    return {crew_id: list(own) for crew_id, own in groupby(legs, lambda leg: leg.job.crew_id)}


def _route(
    outlook: Outlook, state: CrewState, legs: list[Leg], lines: Mapping[str, str]
) -> dict[str, Any]:
    """`at` is where the crew is now: by its phone, or else by the plan."""
    now, at = outlook.storm.now, (state.place.lat, state.place.lon)
    start = legs[0].origin[1:] if legs else at
    if fix := state.current_fix(now):
        start = at = fix.lat, fix.lon
    elif (job := state.current) and now < job.start:
        driven, drive = (state.crew.minutes_on_duty(job.depart, end) for end in (now, job.start))
        at = _along(legs[0].path(lines), driven / max(1, drive))
    return {
        "crew": state.crew.crew_id,
        "at": at,
        "home": state.place == outlook.problem.home(state.crew) and not fix,
        "reported": bool(fix),
        "start": start,
        "stops": [leg.job.fault_id for leg in legs],
        "roads": [lines.get(leg.key, "") for leg in legs] if lines else [],
    }


def _along(path: list[_Point], share: float) -> _Point:
    covered = [0.0, *accumulate(dist(a, b) for a, b in pairwise(path))]
    if (piece := bisect(covered, wanted := share * covered[-1])) == len(path):
        return path[-1]
    part = (wanted - covered[piece - 1]) / (covered[piece] - covered[piece - 1])
    (lat, lon), (next_lat, next_lon) = path[piece - 1 : piece + 1]
    return lat + part * (next_lat - lat), lon + part * (next_lon - lon)
