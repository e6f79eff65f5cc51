"""The storm's name and clock, and the buttons that plan it and move it on."""

import streamlit as st

from crewsched.model import duration_label
from crewsched.solvers import METHOD_NAMES, METHODS
from crewsched.storm.events import ClockAdvanced
from crewsched.ui.dispatch.new_fault import new_fault_button
from crewsched.ui.dispatch.settings import settings_menu
from crewsched.ui.visitor import keys
from crewsched.ui.visitor.user import user_menu
from crewsched.ui.visitor.view import View
from crewsched.ui.widgets.frame import storm_heading


def toolbar(view: View) -> None:
    storm = view.storm
    with st.container(horizontal=True, vertical_alignment="center"):
        storm_heading(view, storm.name, "Live" if storm.live else "Drill")
        new_fault_button(view)
        st.selectbox(
            "Method",
            METHODS,
            format_func=METHOD_NAMES.__getitem__,
            key=keys.METHOD,
            label_visibility="collapsed",
            persist_state="session",
            width=135,
        )
        over = not view.outlook.faults_left
        view.action("Re-plan", lambda: replan(view), "", type="primary", disabled=over)
        if not storm.live:
            step = f"Advance {duration_label(storm.settings.interval)}"
            view.action(step, lambda: _advance(view), "", disabled=over)
        settings_menu(view)
        user_menu(view.user)


def replan(view: View) -> None:
    if not (view.read_only or view.user.expired):
        method = st.session_state.get(keys.METHOD, "search")
        view.planner.start(view.desk, method, st.session_state.get(keys.SECONDS))
        st.session_state[keys.AWAITED] = view.planner.task


def _advance(view: View) -> None:
    if view.act(ClockAdvanced(view.storm.settings.interval)):
        if view.desk.outlook().problem.open_faults:
            replan(view)
        else:
            view.planner.clear()
