"""Restoration curves: customers out, over time."""

from collections.abc import Mapping, Sequence
from itertools import cycle

import plotly.graph_objects as go

from crewsched.storm.outlook import Outlook
from crewsched.ui.widgets.charts.common import figure
from crewsched.ui.widgets.palette import ALARM, SERIES

Curve = Sequence[tuple[int, int]]


def restoration_curves(
    curves: Mapping[str, Curve], outlook: Outlook, height: int, now: int | None = None
) -> go.Figure:
    now = outlook.storm.now if now is None else now
    clock, counted = outlook.storm.clock, "Customers" if outlook.counts_customers else "Faults"
    styles = zip(cycle(SERIES), cycle(("solid", "dash", "dot", "dashdot")))
    traces = [
        {
            "type": "scatter",
            "mode": "lines",
            "name": name,
            "x": [minute for minute, _ in curve],
            "y": [out for _, out in curve],
            "hovertext": [f"{clock.label(minute)}: {out:,} out" for minute, out in curve],
            "hoverinfo": "text+name",
            "line": {"shape": "hv", "color": colour, "dash": dash, "width": 2},
        }
        for (name, curve), (colour, dash) in zip(curves.items(), styles, strict=False)
    ]
    end = max(60, now, *(curve[-1][0] for curve in curves.values()))
    ticks = clock.ticks(0, end)
    now_line = {"type": "line", "x0": now, "x1": now, "yref": "paper", "y0": 0, "y1": 1}
    return figure(
        traces,
        height,
        xaxis={
            "range": (0, 1.01 * end),
            "tickvals": list(ticks),
            "ticktext": list(ticks.values()),
            "tickangle": 0,
        },
        yaxis={"title": {"text": f"{counted} out"}, "rangemode": "tozero"},
        shapes=[now_line | {"line": {"color": ALARM, "width": 2}}],
        showlegend=True,
    )
