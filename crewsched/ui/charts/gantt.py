"""The Gantt chart: a row per crew, and bars labelled `fault (minutes)` as in the thesis."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

import plotly.graph_objects as go

from crewsched.model import Crew, Job, Plan, duration_label
from crewsched.model.fault import NORMAL, PRIORITY_NAMES
from crewsched.storm.outlook import Outlook
from crewsched.ui.charts.common import Spec, clock_axis, figure, label, now_line
from crewsched.ui.palette import ALARM, GREY, HIGHLIGHT, INK, crew_colours, tint
from crewsched.ui.selection import Focus
from crewsched.ui.text import STATUS_NAMES

_DRIVING, _OFF_DUTY = "Driving", "Off duty"
_DONE, _WORKING, _OVERDUE, _PLANNED = (
    STATUS_NAMES[s] for s in ("done", "working", "overdue", "planned")
)
_PIXELS_PER_LETTER = 5.4
_THICKNESS = {_DRIVING: 0.24}
_PATTERNS = {_OFF_DUTY: "/", _OVERDUE: "x"}


class _Bar(NamedTuple):
    row: int
    begin: int
    end: int
    fill: str
    edge: str
    hover: str
    text: str = ""
    fault_id: str = ""


def gantt(
    outlook: Outlook,
    plan: Plan,
    crews: Sequence[Crew],
    window: tuple[int, int],
    height: int,
    *,
    focus: Focus = Focus(),  # noqa: B008 (a tuple)
    only: Collection[str] | None = None,
    numbers: Mapping[str, int] | None = None,
    pixels: int = 800,
) -> go.Figure:
    """`only` limits it to some faults, and `numbers` puts a number before their labels.

    `pixels` is the least width that the chart will have, which decides what labels fit.
    """
    colours = crew_colours(outlook.storm.crews)
    bars: dict[str, list[_Bar]] = defaultdict(list)
    for row, crew in enumerate(crews):
        off_duty = [(0, crew.available_minute), *crew.rests(window[1])]
        bars[_OFF_DUTY] += [
            _Bar(row, *gap, "rgba(0,0,0,0)", GREY, _OFF_DUTY) for gap in off_duty if gap[1]
        ]
        for job in plan.jobs.get(crew.crew_id, ()):
            if only is None or job.fault_id in only:
                number = f"#{numbers[job.fault_id]}: " if numbers else ""
                for kind, bar in _job_bars(outlook, crew, job, row, colours[crew.crew_id], number):
                    bars[kind].append(bar)
    in_view = {
        kind: [
            _fitted(bar, window, pixels)
            for bar in bars[kind]
            if bar.end >= window[0] and bar.begin <= window[1]
        ]
        for kind in (_DRIVING, _DONE, _WORKING, _OVERDUE, _PLANNED, _OFF_DUTY)
    }
    shapes = [now_line(outlook.storm.now)]
    shapes += [_row_band(row) for row, crew in enumerate(crews) if crew.crew_id == focus.crew_id]
    return figure(
        [_trace(kind, shown, focus) for kind, shown in in_view.items() if shown],
        height,
        xaxis=clock_axis(outlook.storm.clock, *window, ticks=pixels // 100),
        yaxis={
            "range": (max(len(crews), 6) - 0.5, -0.5),
            "tickvals": list(range(len(crews))),
            "ticktext": [label(crew.crew_id[:16]) for crew in crews],
            "showgrid": False,
            "zeroline": False,
        },
        barmode="overlay",
        showlegend=True,
        shapes=shapes,
    )


def _job_bars(
    outlook: Outlook, crew: Crew, job: Job, row: int, colour: str, number: str
) -> Iterator[tuple[str, _Bar]]:
    fault, clock = outlook.storm.faults[job.fault_id], outlook.storm.clock
    status = outlook.underway.get(job.fault_id, "planned")
    kind = STATUS_NAMES["working" if status == "driving" else status]
    minutes = crew.minutes_on_duty(job.start, job.finish) if kind == _DONE else fault.repair_minutes
    urgency = (
        f", {PRIORITY_NAMES[fault.priority].lower()} priority" if fault.priority < NORMAL else ""
    )
    hover = (
        f"<b>Fault {label(job.fault_id)}</b>, crew {label(crew.crew_id)}<br>"
        f"{STATUS_NAMES[status]}{urgency}<br>"
        f"Leaves {clock.label(job.depart)}, arrives {clock.label(job.start)}<br>"
        f"Repair {duration_label(minutes)}, until {clock.label(job.finish)}"
    )
    for stretch in _on_duty(crew, job.depart, job.start):
        yield _DRIVING, _Bar(row, *stretch, GREY, GREY, hover, "", job.fault_id)
    fill, edge = {
        _DONE: (tint(GREY, 0.45), GREY),
        _WORKING: (colour, colour),
        _OVERDUE: (ALARM, ALARM),
    }.get(kind, (tint(colour), colour))
    stretches = _on_duty(crew, job.start, job.finish)
    longest = max(stretches, key=lambda stretch: stretch[1] - stretch[0])
    text = f"{number}{'▲' * (NORMAL - fault.priority)}{job.fault_id} ({minutes})"
    for stretch in stretches:
        yield (
            kind,
            _Bar(row, *stretch, fill, edge, hover, text * (stretch is longest), job.fault_id),
        )


def _fitted(bar: _Bar, window: tuple[int, int], pixels: int) -> _Bar:
    """Clipped to the window, with the label cut down to the fault alone, or dropped, if need be."""
    begin, end = (min(max(edge, window[0]), window[1]) for edge in (bar.begin, bar.end))
    room = (end - begin) / max(1, window[1] - window[0]) * pixels / _PIXELS_PER_LETTER
    text = next(
        (text for text in (bar.text, bar.text.rpartition(" (")[0]) if len(text) <= room), ""
    )
    return bar._replace(begin=begin, end=end, text=label(text))


def _on_duty(crew: Crew, begin: int, end: int) -> list[tuple[int, int]]:
    edges = [begin, *(edge for rest in crew.rests(end) if rest[0] >= begin for edge in rest), end]
    return list(zip(edges[::2], edges[1::2], strict=True))


def _trace(kind: str, bars: list[_Bar], focus: Focus) -> Spec:
    ink = {"color": "white" if kind in (_WORKING, _OVERDUE) else INK}
    unchanged = {"marker": {"opacity": 1}, "textfont": ink}  # by Plotly's own highlighting
    chosen = [bar.fault_id == focus.fault_id and kind != _DRIVING for bar in bars]
    return {
        "type": "bar",
        "orientation": "h",
        "name": kind,
        "y": [bar.row for bar in bars],
        "base": [bar.begin for bar in bars],
        "x": [bar.end - bar.begin for bar in bars],
        "width": _THICKNESS.get(kind, 0.8),
        "customdata": [[bar.fault_id] for bar in bars],
        "text": [bar.text for bar in bars],
        "textposition": "inside",
        "insidetextanchor": "middle",
        "textangle": 0,
        "constraintext": "none",
        "textfont": {"size": 11} | ink,
        "hovertext": [bar.hover for bar in bars],
        "hoverinfo": "text",
        "selected": unchanged,
        "unselected": unchanged,
        "marker": {
            "color": [bar.fill for bar in bars],
            "pattern": {
                "shape": _PATTERNS.get(kind, ""),
                "fillmode": "overlay",
                "fgcolor": GREY,
                "size": 6,
            },
            "line": {
                "color": [
                    HIGHLIGHT if on else bar.edge for bar, on in zip(bars, chosen, strict=True)
                ],
                "width": [4 if on else int(kind not in (_DRIVING, _OFF_DUTY)) for on in chosen],
            },
        },
    }


def _row_band(row: int) -> Spec:
    band = {"type": "rect", "xref": "paper", "x0": 0, "x1": 1, "y0": row - 0.55, "y1": row + 0.55}
    return band | {"fillcolor": HIGHLIGHT, "opacity": 0.35, "line": {"width": 0}, "layer": "below"}
