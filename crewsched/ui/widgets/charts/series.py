"""Plain charts of a few numbers."""

from collections.abc import Mapping, Sequence
from itertools import cycle

import plotly.graph_objects as go

from crewsched.ui.widgets.charts.common import figure
from crewsched.ui.widgets.palette import SERIES

# Open, so that they stay legible where they coincide.
_SYMBOLS = ("circle-open", "square-open", "diamond-open", "x-thin-open", "triangle-up-open")


def bar_chart(values: Mapping[str, float], title: str) -> go.Figure:
    bars = {
        "type": "bar",
        "x": list(values),
        "y": list(values.values()),
        "marker": {"color": SERIES[0]},
    }
    return figure([bars], 320, xaxis={"title": {"text": title}})


def point_chart(
    x: Sequence[object],
    series: Mapping[str, Sequence[float]],
    titles: tuple[str, str],
    height: int,
    *,
    joined: bool = False,
) -> go.Figure:
    traces = [
        {
            "type": "scatter",
            "mode": "lines+markers" if joined else "markers",
            "name": name,
            "x": list(x),
            "y": list(values),
            "marker": {"color": colour, "symbol": symbol, "size": 9, "line": {"width": 2}},
        }
        for (name, values), colour, symbol in zip(series.items(), cycle(SERIES), cycle(_SYMBOLS))
    ]
    x_axis, y_axis = ({"title": {"text": title}} for title in titles)
    return figure(traces, height, xaxis=x_axis, yaxis=y_axis, showlegend=len(series) > 1)
