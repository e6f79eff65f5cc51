"""Restoration curves: customers out, over time."""

from collections.abc import Mapping, Sequence
from itertools import cycle

import plotly.graph_objects as go

from crewsched.model import Clock
from crewsched.ui.charts.common import clock_axis, figure, now_line
from crewsched.ui.palette import SERIES

Curve = Sequence[tuple[int, int]]


def restoration_curves(
    curves: Mapping[str, Curve], clock: Clock, now: int, height: int, ticks: int = 6
) -> go.Figure:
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
    end = max(curve[-1][0] for curve in curves.values())
    return figure(
        traces,
        height,
        xaxis=clock_axis(clock, 0, max(end, now), ticks),
        yaxis={"title": {"text": "Customers out"}, "rangemode": "tozero"},
        shapes=[now_line(now)],
        showlegend=True,
    )
