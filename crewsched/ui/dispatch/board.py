"""The Dispatch page below its toolbar: the figures, the console, and the panel beside it."""

import streamlit as st

from crewsched.storm.replanning import Review
from crewsched.ui.dispatch.console import console
from crewsched.ui.dispatch.crew_panel import crew_panel
from crewsched.ui.dispatch.fault_panel import fault_panel
from crewsched.ui.dispatch.needs import needs
from crewsched.ui.dispatch.proposal import is_previewed, proposal_bar
from crewsched.ui.dispatch.status import plan_figures
from crewsched.ui.visitor import keys
from crewsched.ui.visitor.selection import selected
from crewsched.ui.visitor.view import View
from crewsched.ui.widgets.figures import key_figures
from crewsched.ui.widgets.watch import task_progress


def board(view: View) -> None:
    planner, outlook = view.planner, view.outlook
    review = planner.review(outlook)
    plan, title = outlook.plan, "Planned finish"
    if review and is_previewed(review):
        plan, title = review.plan, "Proposed finish"
    elif _is_awaited(view) and (best := planner.preview(outlook)):
        plan, title = best, "Best finish so far"
    key_figures(plan_figures(outlook, plan, review, title))
    with st.container(key="console"):
        console(view, plan, review)
        with st.container(key="side"):
            _side(view, review)


def _is_awaited(view: View) -> bool:
    """A colleague's re-plan does not redraw this dispatcher's map while it runs."""
    return view.planner.is_first or st.session_state.get(keys.AWAITED) is view.planner.task


def _side(view: View, review: Review | None) -> None:
    planner = view.planner
    with st.container(gap="xsmall"):  # a slot of its own, so that a form below is never rebuilt
        stop = None if view.read_only else "Stop and use the best so far"
        awaited = _is_awaited(view)

        def progress() -> object:
            return planner.state, awaited and id(planner.best_so_far)

        task_progress(planner.task, stop_label=stop, probe=progress, awaited=awaited)
        if review:
            proposal_bar(view, review)
    with st.container(gap="xsmall"):
        match selected(view.storm):
            case ("Fault", fault_id):
                fault_panel(view, view.outlook.all_faults[fault_id])
            case ("Crew", crew_id):
                crew_panel(view, crew_id)
            case _:
                needs(view)
