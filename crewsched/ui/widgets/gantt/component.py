"""Puts a Gantt on the page."""

from collections.abc import Callable

import streamlit as st

from crewsched.storm.state import Storm
from crewsched.ui.visitor.selection import Focus
from crewsched.ui.widgets.components import mount
from crewsched.ui.widgets.gantt.rows import Row
from crewsched.ui.widgets.ticks import clock_ticks

CREWS_PER_PAGE = 20


def show_gantt(
    storm: Storm,
    rows: list[Row],
    window: tuple[int, int],
    key: str,
    height: int,
    focus: Focus | None = None,
    on_click: Callable[[dict[str, str]], None] = lambda _: None,
) -> None:
    """`on_click` gets a `fault` or a `crew` id."""
    window = (window[0], max(window[1], window[0] + 60))
    data = {
        "rows": rows,
        "window": window,
        "ticks": list(clock_ticks(storm.clock, *window).items()),
        "now": storm.now,
        "height": height,
        "focus": (focus or Focus())._asdict(),
    }
    mount(
        "gantt",
        data=data,
        key=key,
        on_clicked_change=lambda: on_click(st.session_state[key]["clicked"] or {}),
    )
