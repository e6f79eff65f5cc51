"""What a Gantt shows, as the data that `drawing.js` draws."""

from collections.abc import Mapping
from typing import Any

from crewsched.model import Crew, Job
from crewsched.model.legs import visits_of
from crewsched.storm.outlook import Outlook
from crewsched.storm.planning.moves import Move
from crewsched.ui.widgets.packing import clock_props
from crewsched.ui.widgets.palette import crew_colours

Window = tuple[int, int]


def chart_of(
    outlook: Outlook,
    windows: Mapping[str, Window],
    moves: Mapping[str, Move] | None = None,
    numbers: Mapping[str, int] | None = None,
) -> dict[str, Any]:
    """With `numbers`, only the faults that have one are shown, and it goes before their label."""
    storm, colours = outlook.storm, crew_colours(outlook.storm.crews)
    spans = {name: (begin, max(end, begin + 60)) for name, (begin, end) in windows.items()}
    until, centers = max(end for _, end in spans.values()), list(storm.centers)
    lanes = {
        crew.crew_id: {
            "crew": crew.crew_id,
            "center": storm.centers[crew.center_id].label,
            "colour": colours[crew.crew_id],
            "rests": _time_off(crew, until),
            "inService": storm.crews[crew.crew_id].in_service,
            "bars": [
                _bar(outlook, crew, job, moves or {}, numbers or {})
                for job in visits_of(outlook.problem, outlook.plan, crew.crew_id)
                if numbers is None or job.fault_id in numbers
            ],
        }
        for crew in sorted(outlook.crews, key=lambda crew: centers.index(crew.center_id))
    }
    return {
        "lanes": list(lanes.values()),
        "windows": {
            name: {"span": span, "ticks": list(storm.clock.ticks(*span).items())}
            for name, span in spans.items()
        },
        "now": storm.now,
        "clock": clock_props(storm.clock),
        "title": f"{storm.name}, {storm.clock.label(storm.now)}",
    }


def _time_off(crew: Crew, until: int) -> list[Window]:
    leaves = until if crew.leaves_minute is None else crew.leaves_minute
    spans = ((0, crew.available_minute), *crew.rests(min(until, leaves)), (leaves, until))
    return [(begin, end) for begin, end in spans if begin < end]


def _bar(
    outlook: Outlook,
    crew: Crew,
    job: Job,
    moves: Mapping[str, Move],
    numbers: Mapping[str, int],
) -> list[Any]:
    """A list, which `unpacked` in gantt.js gives names to: with them it is twice the size."""
    fault = outlook.problem.faults[job.fault_id]
    finishes = outlook.plan.job_of.get(job.fault_id) is job
    status = outlook.underway.get(job.fault_id, "planned") if finishes else "left"
    over = status in ("done", "left")
    minutes = crew.minutes_on_duty(job.start, job.finish) if over else fault.repair_minutes
    bar: list[Any] = [
        job.fault_id,
        status,
        job.depart,
        job.start,
        job.finish,
        minutes,
        fault.priority,
    ]
    if numbers:
        return [*bar, {"number": numbers[job.fault_id]}]
    more: dict[str, Any] = {}
    if not over and (move := moves.get(job.fault_id)):
        more["from"] = {"crew": move.old_crew, "span": move.old_span}
    if finishes and (late := outlook.plan.late.get(job.fault_id)):
        more["late"] = late
    return [*bar, more] if more else bar
