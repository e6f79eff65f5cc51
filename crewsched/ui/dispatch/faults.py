"""The bottom of the Dispatch page: the table of estimates, and the selected fault."""

from collections.abc import Callable

import streamlit as st

from crewsched.model.fault import NORMAL
from crewsched.ui.dispatch.fault_panel import fault_panel
from crewsched.ui.dispatch.new_fault import new_fault_button
from crewsched.ui.visitor.selection import selected
from crewsched.ui.visitor.view import View
from crewsched.ui.widgets.paging import page_of
from crewsched.ui.widgets.table.component import fault_table
from crewsched.ui.widgets.text import plain

_ROWS_PER_PAGE = 60
_FILTERS: dict[str, Callable[[View, str], bool]] = {
    "All faults": lambda view, id_: True,
    "Unfinished": lambda view, id_: view.outlook.status(id_) != "done",
    "Under way": lambda view, id_: view.outlook.status(id_) in ("driving", "working", "overdue"),
    "Overdue": lambda view, id_: view.outlook.status(id_) == "overdue",
    "No crew": lambda view, id_: view.outlook.status(id_) == "unassigned",
    "Urgent": lambda view, id_: view.storm.faults[id_].priority < NORMAL,
    "Assumed estimate": lambda view, id_: view.storm.faults[id_].assumed,
}


def faults(view: View, *, under_preview: bool) -> None:
    kind, chosen = selected(view.storm) or (None, "")
    fault_id = chosen if kind == "Fault" else None
    left, right = st.columns([66, 34])
    with left:
        with st.container(horizontal=True, vertical_alignment="center"):
            whose = f" of crew {plain(chosen)}" if kind == "Crew" else ""
            badge = " :orange-badge[Current plan, not the preview]" if under_preview else ""
            st.markdown(f"**Repair estimates**{whose}{badge}", width="stretch")
            wanted = _FILTERS[
                st.selectbox("Show", list(_FILTERS), label_visibility="collapsed", width=170)
            ]
            pool = view.outlook.plan.routes.get(chosen, []) if kind == "Crew" else view.storm.faults
            page = page_of(
                [id_ for id_ in pool if wanted(view, id_)], _ROWS_PER_PAGE, "table_page", fault_id
            )
            new_fault_button(view)
        fault_table(view, page, fault_id)
        if not page:
            st.caption("No faults to show.")
    with right, st.container(border=True):
        if fault_id:
            fault_panel(view, view.storm.faults[fault_id])
        else:
            st.markdown(
                "**Type a new estimate in the table** and press Enter: 90, 1:30 or 1h 30m.\n\n"
                "**Click a fault** in the table, on the map or on the chart to see why it has its "
                "crew, move it, report on it or raise its priority."
            )
    st.caption(plain(view.storm.provenance))
