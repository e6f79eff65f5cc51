"""What to tell one crew."""

import pandas as pd
import streamlit as st

from crewsched.model import Job, duration_label
from crewsched.model.fault import PRIORITY_NAMES
from crewsched.ui.visitor.selection import Focus, Selection, select, selected
from crewsched.ui.visitor.view import View
from crewsched.ui.widgets.downloads import plan_downloads
from crewsched.ui.widgets.map.component import show_map
from crewsched.ui.widgets.map.scene import storm_scene
from crewsched.ui.widgets.text import STATUS_NAMES, plain


def choose_crew(view: View) -> str:
    """Starts from the crew or fault selected on the Dispatch page."""
    storm = view.storm
    kind, id_ = selected(storm) or ("", "")
    crew_id = id_ if kind == "Crew" else storm.crew_of.get(id_)
    st.session_state["crew"] = crew_id or next(iter(storm.crews))
    return st.selectbox(
        "Crew",
        list(storm.crews),
        key="crew",
        width=200,
        on_change=lambda: select(Selection("Crew", st.session_state["crew"])),
    )


def run_sheet(view: View) -> None:
    plan_downloads(view)
    left, right = st.columns([66, 34])
    with left:
        crew_id = choose_crew(view)
        st.markdown(plain(next_instruction(view, crew_id)))
        jobs = view.outlook.plan.jobs.get(crew_id, ())
        if jobs:
            st.dataframe(pd.DataFrame(_stop(view, job) for job in jobs), hide_index=True)
        for job in jobs:  # not in the table, which would cut them off
            fault = view.storm.faults[job.fault_id]
            if notes := ". ".join(filter(None, (fault.whereabouts, fault.notes))):
                st.markdown(plain(f"Fault {job.fault_id}: {notes}"))
    with right:
        lines = view.desk.road_lines() if view.storm.settings.roads else {}
        scene = storm_scene(view.outlook, view.outlook.plan, Focus(None, crew_id), lines)
        show_map(scene, f"crew_map_{view.desk.name}", 430)


def next_instruction(view: View, crew_id: str) -> str:
    state, clock = view.storm.crews[crew_id], view.storm.clock
    if not state.in_service:
        return "Out of service."
    if job := state.current:
        status = STATUS_NAMES[view.outlook.status(job.fault_id)]
        return f"{status}: fault {job.fault_id}, due {clock.label(job.finish)}."
    if state.queue:
        job = view.outlook.plan.job_of[state.queue[0]]
        return f"Leaves for fault {job.fault_id} at {clock.label(job.depart)}."
    return "Free, with nothing planned."


def _stop(view: View, job: Job) -> dict[str, str]:
    clock, fault = view.storm.clock, view.storm.faults[job.fault_id]
    return {
        "Fault": job.fault_id,
        "Status": STATUS_NAMES[view.outlook.status(job.fault_id)],
        "Leave": clock.label(job.depart),
        "Arrive": clock.label(job.start),
        "Finish": clock.label(job.finish),
        "Repair": duration_label(fault.repair_minutes),
        "Priority": PRIORITY_NAMES[fault.priority],
        "Position": f"{fault.lat:.5f}, {fault.lon:.5f}",
    }
