"""A plain chart of a few named series."""

from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import Literal

import plotly.graph_objects as go

from crewsched.ui.charts.common import figure, label
from crewsched.ui.palette import SERIES


def series_chart(
    kind: Literal["bar", "scatter"],
    x: Sequence[object],
    series: Mapping[str, Sequence[object]],
    titles: tuple[str, str],
    height: int = 320,
) -> go.Figure:
    styles = zip(
        cycle(SERIES), cycle(("circle", "square", "diamond", "x")), cycle(("", "/", ".", "x"))
    )
    traces = [
        {
            "type": kind,
            "name": name,
            "x": [label(value) if isinstance(value, str) else value for value in x],
            "y": list(values),
            "marker": {"color": colour}
            | (
                {"pattern": {"shape": pattern, "fillmode": "overlay"}}
                if kind == "bar"
                else {"symbol": symbol, "size": 8}
            ),
        }
        for (name, values), (colour, symbol, pattern) in zip(series.items(), styles, strict=False)
    ]
    x_axis = {"title": {"text": titles[0]}, "type": "category" if kind == "bar" else "linear"}
    return figure(
        traces,
        height,
        xaxis=x_axis,
        yaxis={"title": {"text": titles[1]}},
        showlegend=len(series) > 1,
    )
