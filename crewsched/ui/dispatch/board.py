"""The top of the Dispatch page: figures, the re-plan, the map and the Gantt."""

from typing import Any

import streamlit as st

from crewsched.model import Plan
from crewsched.ui.dispatch.proposal import is_previewed, proposal_bar
from crewsched.ui.dispatch.status import attention, plan_figures
from crewsched.ui.dispatch.suggestions import suggestions
from crewsched.ui.visitor import keys
from crewsched.ui.visitor.selection import Focus, Selection, select, selected
from crewsched.ui.visitor.view import View
from crewsched.ui.widgets.figures import key_figures
from crewsched.ui.widgets.gantt.component import CREWS_PER_PAGE, show_gantt
from crewsched.ui.widgets.gantt.rows import gantt_rows
from crewsched.ui.widgets.map.component import show_map
from crewsched.ui.widgets.map.scene import storm_scene
from crewsched.ui.widgets.paging import page_of
from crewsched.ui.widgets.text import OBJECTIVE_NAMES
from crewsched.ui.widgets.watch import task_progress, watch_storm

_HEIGHT = 430
_PREVIEW = ":blue-badge[Preview: not accepted yet]"
_WINDOWS = {"Whole storm": None, "Next 24 h": 24 * 60, "Next 8 h": 8 * 60}


def board(view: View) -> bool:
    """Returns whether it previews a plan that has not been accepted."""
    planner, outlook = view.planner, view.outlook
    planner_state, review = planner.state, planner.review(outlook)
    plan, bound, title = outlook.plan, outlook.lower_bound, "Planned finish"
    if review and is_previewed(review):
        plan, bound, title = review.plan, max(bound, review.lower_bound), "Proposed finish"
    elif best := planner.preview(outlook):
        plan, title = best, "Best finish so far"
    key_figures(plan_figures(outlook, plan, bound, title))
    # What comes and goes has a slot of its own, so that the map and the table are never rebuilt.
    with st.container(gap="xsmall"):
        stop = None if view.read_only else "Stop and use the best so far"
        awaited = st.session_state.get(keys.AWAITED) is planner.task
        task_progress(planner.task, stop_label=stop, probe=lambda: planner.state, awaited=awaited)
        if review:
            proposal_bar(view, review)
        suggestions(view)
        attention(view, plan)
    focus = _focus(view, plan)
    left, right = st.columns([34, 66])
    with right:  # first, as it is the quicker to draw
        _schedule(view, plan, focus)
    with left:
        lines = view.desk.road_lines() if view.storm.settings.roads else {}
        offer = "" if view.read_only else "Add a fault here"
        show_map(
            storm_scene(outlook, plan, focus, lines),
            f"map_{view.desk.name}",
            _HEIGHT,
            _clicked,
            offer,
        )
    watch_storm(view, lambda: planner.state, planner_state)
    return plan is not outlook.plan


def _focus(view: View, plan: Plan) -> Focus:
    match selected(view.storm):
        case ("Crew", crew_id):
            return Focus(None, crew_id)
        case ("Fault", fault_id):
            return Focus(fault_id, job.crew_id if (job := plan.job_of.get(fault_id)) else None)
    return Focus()


def _schedule(view: View, plan: Plan, focus: Focus) -> None:
    chart, now = st.container(), view.storm.now
    with st.container(horizontal=True, vertical_alignment="center"):
        caption, everyone = st.container(), list(view.storm.crews)
        crew_ids = page_of(everyone, CREWS_PER_PAGE, "gantt_page", focus.crew_id)
        shown = "Current plan" if plan is view.outlook.plan else _PREVIEW
        aim = OBJECTIVE_NAMES[view.storm.settings.objective].lower()
        some = f" · {len(crew_ids)} of {len(everyone)} crews" if crew_ids != everyone else ""
        caption.markdown(f":small[{shown} · Aim: {aim}{some}]")
        choice = st.segmented_control(
            "Time shown",
            list(_WINDOWS),
            default="Whole storm",
            required=True,
            label_visibility="collapsed",
            key="window",
        )
    ahead = _WINDOWS[choice]
    window = (max(0, now - ahead // 8), now + ahead) if ahead else (0, max(now, plan.makespan))
    crews = [view.storm.crews[crew_id].crew for crew_id in crew_ids]
    with chart:
        rows = gantt_rows(view.outlook, plan, crews, window[1])
        show_gantt(view.storm, rows, window, "gantt", _HEIGHT - 44, focus, _clicked)


def _clicked(click: dict[str, Any]) -> None:
    if "fault" in click:
        select(Selection("Fault", click["fault"]))
    elif "crew" in click:
        select(Selection("Crew", click["crew"]))
    elif "point" in click:
        st.session_state[keys.NEW_FAULT_AT] = click["point"]
