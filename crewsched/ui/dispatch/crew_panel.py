"""The selected crew: what it is doing, and what comes next."""

import streamlit as st

from crewsched.model import count_label
from crewsched.storm.events import CrewSent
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
    )
    st.caption(plain(" · ".join(filter(None, facts))))
    if not view.preview and (fault_id := outlook.awaiting_orders.get(crew_id)):
        view.button("Send it now", CrewSent(fault_id, crew_id), type="primary")
    stops = []
    for number, fault in enumerate(
        map(storm.faults.__getitem__, state.queue), 1 + bool(state.current)
    ):
        arrival = storm.clock.label(outlook.plan.job_of[fault.fault_id].start)
        customers = count_label(fault.customers, "customer") * outlook.counts_customers
        about = (arrival, customers, fault.whereabouts)
        stops.append(
            f"{number}\\. **{plain(fault.fault_id)}**: {plain(', '.join(filter(None, about)))}"
        )
    st.markdown("  \n".join(stops))
