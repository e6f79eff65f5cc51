"""The Dispatch page below its toolbar: the figures, the console, and the panel beside it."""

from dataclasses import replace

import streamlit as st

from crewsched.storm.planning.proposals import Review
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
    planner, title = view.planner, "Planned finish"
    # A colleague's re-plan does not redraw this dispatcher's map while it runs.
    awaited = planner.is_first or st.session_state.get(keys.AWAITED, "none") is planner.task
    review = planner.review(view.outlook)
    if review and is_previewed(review, awaited=awaited):
        view, title = replace(view, preview=review.if_accepted), "Proposed finish"
    elif awaited and (best := planner.best_review(view.outlook)):
        view, title = replace(view, preview=best.if_accepted), "Best finish so far"
    key_figures(plan_figures(view.shown, review, title))
    with st.container(key="console"):
        with st.container(key="side"):
            _planning(view, review, awaited=awaited)
            _panel(view)
        console(view, review)


def _planning(view: View, review: Review | None, *, awaited: bool) -> None:
    """In a slot of its own, so that a form below is never rebuilt."""
    planner, stop = view.planner, None if view.read_only else "Stop and use the best so far"

    def progress() -> object:
        return planner.state, awaited and id(planner.best_so_far)

    with st.container(gap="xsmall", key="planning"):
        task_progress(planner.task, stop_label=stop, probe=progress, awaited=awaited)
        if review:
            proposal_bar(view, review, awaited=awaited)


def _panel(view: View) -> None:
    with st.container(gap="xsmall", key="panel_slot"):
        match selected(view.storm):
            case ("Fault", fault_id):
                fault_panel(view, view.storm.tickets[fault_id])
            case ("Crew", crew_id):
                crew_panel(view, crew_id)
            case _:
                needs(view)
