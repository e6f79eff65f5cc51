"""What all charts share. Plotly reads HTML in labels, so users' text stays out of them."""

from collections.abc import Sequence
from typing import Any

import plotly.graph_objects as go
import streamlit as st

Spec = dict[str, Any]
"""Part of a Plotly figure, as plain data."""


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


def show(chart: go.Figure, key: str) -> None:
    st.plotly_chart(chart, key=key, config={"displayModeBar": False}, height=chart.layout.height)
