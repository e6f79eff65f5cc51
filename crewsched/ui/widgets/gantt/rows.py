"""What the Gantt shows, as the data that `gantt.js` draws."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from crewsched.model import Crew, Job, Plan, duration_label
from crewsched.model.fault import NORMAL, PRIORITY_NAMES
from crewsched.model.legs import visits_of
from crewsched.storm.outlook import Outlook
from crewsched.ui.widgets.palette import crew_colours
from crewsched.ui.widgets.text import STATUS_NAMES

Row = dict[str, Any]
_OUT_OF_SERVICE: Row = {"kind": "off", "hover": "Out of service", "labels": ["Out of service"]}


def gantt_rows(
    outlook: Outlook,
    plan: Plan,
    crews: Sequence[Crew],
    until: int,
    numbers: Mapping[str, int] | None = None,
) -> list[Row]:
    """With `numbers`, only the faults that have one are shown, and it goes before their label."""
    colours, rows = crew_colours(outlook.storm.crews), []
    for crew in crews:
        off_duty = [(0, crew.available_minute), *crew.rests(until)]
        bars = [{"kind": "off", "span": gap, "hover": "Off duty"} for gap in off_duty if gap[1]]
        if not outlook.storm.crews[crew.crew_id].in_service:
            bars.append(_OUT_OF_SERVICE | {"span": (outlook.storm.now, until)})
        for job in visits_of(outlook.problem, plan, crew.crew_id):
            finishes = plan.job_of.get(job.fault_id) is job
            status = outlook.underway.get(job.fault_id, "planned") if finishes else "left"
            if numbers is None or job.fault_id in numbers:
                number = f"#{numbers[job.fault_id]}: " if numbers else ""
                bars += _job_bars(outlook, crew, job, status, number)
        rows.append({"crew": crew.crew_id, "colour": colours[crew.crew_id], "bars": bars})
    return rows


def _job_bars(
    outlook: Outlook, crew: Crew, job: Job, status: str, number: str
) -> Iterator[dict[str, Any]]:
    fault, time = outlook.problem.faults[job.fault_id], outlook.storm.clock.label
    over = status in ("done", "left")
    minutes = crew.minutes_on_duty(job.start, job.finish) if over else fault.repair_minutes
    hover = (
        f"Fault {job.fault_id}, crew {crew.crew_id}\n"
        f"{STATUS_NAMES[status]}, {PRIORITY_NAMES[fault.priority].lower()} priority\n"
        f"Leaves {time(job.depart)}, arrives {time(job.start)}\n"
        f"Repair {duration_label(minutes)}, until {time(job.finish)}"
    )
    about = {"fault": job.fault_id, "hover": hover}
    for span in _on_duty(crew, job.depart, job.start):
        yield about | {"kind": "drive", "span": span}
    name = f"{number}{'▲' * (NORMAL - fault.priority)}{job.fault_id}"
    kind = "working" if status == "driving" else status
    for span in _on_duty(crew, job.start, job.finish):
        yield about | {"kind": kind, "span": span, "labels": (f"{name} ({minutes})", name)}


def _on_duty(crew: Crew, begin: int, end: int) -> list[tuple[int, int]]:
    edges = [begin, *(edge for rest in crew.rests(end) if rest[0] >= begin for edge in rest), end]
    return list(zip(edges[::2], edges[1::2], strict=True))
