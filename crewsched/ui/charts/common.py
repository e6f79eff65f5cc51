"""What all charts share: a clock along the bottom, and how they are put on the page."""

from collections.abc import Mapping, Sequence
from html import escape
from typing import Any

import plotly.graph_objects as go
import streamlit as st

from crewsched.model import Clock
from crewsched.ui.palette import ALARM

Spec = dict[str, Any]
"""Part of a Plotly figure, as plain data."""

_TICK_HOURS = (1, 2, 3, 4, 6, 12, 24)


def label(text: object) -> str:
    """Plotly reads a little HTML in every label."""
    return escape(str(text), quote=False)


def clock_axis(clock: Clock, begin: int, end: int, ticks: int = 8) -> Spec:
    """In minutes, with ticks on round local hours, so that daylight saving bends no bar."""
    end = max(end, begin + 60)
    hours = (end - begin) / 60 / ticks
    step = next((step for step in _TICK_HOURS if step >= hours), 24)
    on_the_hour = range(begin + -clock.at(begin).minute % 60, end + 1, 60 * (1 + int(hours) // 240))
    minutes = [minute for minute in on_the_hour if clock.at(minute).hour % step == 0]
    minutes = minutes[:: 1 + len(minutes) // (ticks + 2)]
    return {
        "range": (begin - (end - begin) / 200, end + (end - begin) / 100),
        "tickvals": minutes,
        "ticktext": [clock.label(minute) for minute in minutes],
        "showgrid": True,
        "zeroline": False,
        "tickangle": 0,
    }


def now_line(minute: int) -> Spec:
    line = {"color": ALARM, "width": 2}
    return {
        "type": "line",
        "x0": minute,
        "x1": minute,
        "yref": "paper",
        "y0": 0,
        "y1": 1,
        "line": line,
    }


def figure(traces: Sequence[Spec], height: int, **layout: Any) -> go.Figure:
    for axis in ("xaxis", "yaxis"):
        layout[axis] = {
            "fixedrange": True,
            "automargin": True,
            "tickfont": {"size": 11},
        } | layout.get(axis, {})
    legend = {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "font": {"size": 11}}
    common = {"height": height, "margin": {"l": 4, "r": 4, "t": 24, "b": 4}, "legend": legend}
    return go.Figure({"data": traces, "layout": common | layout}, _validate=False)


def show(chart: go.Figure, key: str, **selection: Any) -> None:
    config: Mapping[str, Any] = {"displayModeBar": False}
    st.plotly_chart(chart, key=key, config=dict(config), height=chart.layout.height, **selection)
