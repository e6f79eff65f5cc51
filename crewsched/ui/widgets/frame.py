"""The frame of a page that is a heading and some tabs."""

from collections.abc import Callable, Mapping

import streamlit as st

from crewsched.ui.visitor.user import user_menu
from crewsched.ui.visitor.view import View
from crewsched.ui.widgets.clicks import keep_gone_buttons
from crewsched.ui.widgets.figures import heading
from crewsched.ui.widgets.watch import watch_storm


def storm_heading(view: View, title: str, subtitle: str) -> None:
    """With the storm's time, and its feed's age."""
    subtitle, alarm = f"{subtitle} · {view.storm.clock.label(view.storm.now)}", ""
    if view.feed.stale:
        alarm = f"Feed stale: {view.feed.age} old"
    elif view.feed.age:
        subtitle += f" · feed {view.feed.age} old"
    heading(title, subtitle, alarm)


def tabbed_page(view: View, title: str, parts: Mapping[str, Callable[[View], None]]) -> None:
    """Only the open tab is drawn."""
    with st.container(horizontal=True, vertical_alignment="center"):
        storm_heading(view, title, view.storm.name)
        user_menu(view.user)
    for tab, part in zip(
        st.tabs(list(parts), key=f"{title}_tabs", on_change="rerun"), parts.values(), strict=True
    ):
        if tab.open:
            with tab:
                part(view)
    watch_storm(view)
    keep_gone_buttons()
