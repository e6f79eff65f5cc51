"""What all charts share: their look, and how they are put on the page."""

from collections.abc import Sequence
from html import escape
from typing import Any

import plotly.graph_objects as go
import streamlit as st

Spec = dict[str, Any]
"""Part of a Plotly figure, as plain data."""


def label(text: object) -> str:
    """Plotly reads a little HTML in every label."""
    return escape(str(text), quote=False)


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
