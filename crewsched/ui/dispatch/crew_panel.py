"""The selected crew: what it is doing, and what comes next."""

import streamlit as st

from crewsched.model import count_label
from crewsched.storm.events import CrewSent, OrderAcknowledged
from crewsched.storm.figures.crew_status import order_status, position_status
from crewsched.storm.state.orders import order_of
from crewsched.ui.crews.run_sheet import next_instruction
from crewsched.ui.dispatch.lines import panel_heading
from crewsched.ui.visitor.view import View
from crewsched.ui.widgets.text import plain


def crew_panel(view: View, crew_id: str) -> None:
    outlook, storm, state = view.shown, view.shown.storm, view.shown.storm.crews[crew_id]
    crew = state.crew
    panel_heading(f"**Crew {plain(crew_id)}** · {plain(next_instruction(outlook, crew_id))}")
    facts = (
        storm.centers[crew.center_id].label,
        *crew.skills,
        crew.district.label if crew.district else "",
        "" if crew.leaves_minute is None else f"leaves {storm.clock.label(crew.leaves_minute)}",
    )
    st.caption(plain(" · ".join(filter(None, facts))))
    if not view.preview and (fault_id := outlook.awaiting_orders.get(crew_id)):
        view.button("Send it now", CrewSent(fault_id, crew_id), type="primary")
    if state.heard or state.fix:
        _phone(view, crew_id)
    stops = []
    for number, job in enumerate(outlook.ahead_of(crew_id), 1 + bool(state.current)):
        fault = storm.faults[job.fault_id]
        customers = (
            count_label(outlook.problem.brings_back(job.fault_id), "customer")
            * outlook.counts_customers
        )
        about = (storm.clock.label(job.start), customers, fault.whereabouts)
        stops.append(
            f"{number}\\. **{plain(fault.fault_id)}**: {plain(', '.join(filter(None, about)))}"
        )
    st.markdown("  \n".join(stops))


def _phone(view: View, crew_id: str) -> None:
    status, position = order_status(view.storm, crew_id), position_status(view.storm, crew_id)
    st.markdown(f"Order: {status or 'none'}.  \nPosition: {position}.")
    state = view.storm.crews[crew_id]
    order = order_of(view.storm, state) if state.heard else None
    if order and order.acknowledged is None:
        view.button("Told by radio", OrderAcknowledged(crew_id, order.fault_id))
