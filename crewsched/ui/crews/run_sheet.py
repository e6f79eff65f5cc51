"""What to tell one crew."""

from functools import partial

import pandas as pd
import streamlit as st

from crewsched.files.exports.run_sheets import qr_code
from crewsched.model import Job, duration_label
from crewsched.model.fault import NORMAL, PRIORITY_NAMES
from crewsched.room import crew_links
from crewsched.storm.outlook import Outlook
from crewsched.ui.visitor.selection import Selection, select, selected
from crewsched.ui.visitor.view import View
from crewsched.ui.widgets.downloads import crew_sheet_download, plan_downloads
from crewsched.ui.widgets.map.component import show_map
from crewsched.ui.widgets.map.scene import storm_scene
from crewsched.ui.widgets.text import STATUS_NAMES, plain


def _choose_crew(view: View) -> str:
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
        with st.container(horizontal=True, vertical_alignment="bottom"):
            crew_id = _choose_crew(view)
            crew_sheet_download(view, crew_id)
            _phone_link(view, crew_id)
        st.markdown(plain(next_instruction(view.outlook, crew_id)))
        jobs = view.outlook.plan.jobs.get(crew_id, ())
        if jobs:
            stops = pd.DataFrame(_stop(view, job) for job in jobs)
            all_normal = (stops["Priority"] == PRIORITY_NAMES[NORMAL]).all()
            st.dataframe(stops.drop(columns="Priority") if all_normal else stops, hide_index=True)
        for job in jobs:  # not in the table, which would cut them off
            fault = view.storm.faults[job.fault_id]
            if notes := ". ".join(filter(None, (fault.whereabouts, fault.notes))):
                st.markdown(plain(f"Fault {job.fault_id}: {notes}"))
    with right:
        lines = view.desk.road_lines() if view.storm.settings.roads else {}
        scene = storm_scene(view.outlook, lines)
        show_map(scene, f"crew of {view.desk.name}", "max(380px, 100dvh - 240px)", crew_id=crew_id)


def _phone_link(view: View, crew_id: str) -> None:
    """Not for viewers, as a link can change the storm."""
    if view.read_only:
        return
    store, name = view.desk.store, view.desk.name
    with st.popover("Phone link", icon=":material/smartphone:"):
        if not (address := crew_links.addresses(store, name, [crew_id]).get(crew_id)):
            st.write("Whoever runs this dashboard can let crews report from their phones.")
            return
        st.html(f'<img alt="QR code" width="200" src="{qr_code(address)}">')
        st.code(address, language=None)
        st.caption(
            "Whoever has it can see and report this crew's jobs. It is on the run sheet too."
        )
        for label, whose in (("Revoke it", [crew_id]), ("Revoke every crew's", view.storm.crews)):
            revoke = partial(view.attempt, partial(crew_links.revoke, store, name, whose))
            view.action(label, revoke, crew_id, help="A new link takes its place.")


def next_instruction(outlook: Outlook, crew_id: str) -> str:
    state, time = outlook.storm.crews[crew_id], outlook.storm.clock.label
    if not state.in_service:
        return "Out of service."
    if job := state.current:
        status = outlook.status(job.fault_id)
        when = f"arrives {time(job.start)}" if status == "driving" else f"due {time(job.finish)}"
        return f"{STATUS_NAMES[status]}: fault {job.fault_id}, {when}."
    if crew_id in outlook.awaiting_orders:
        return f"Waiting for orders. Fault {state.queue[0]} is next."
    if not state.crew.stays_until(outlook.storm.now + 1):
        return "Has left."
    for job in outlook.ahead_of(crew_id)[:1]:
        earlier = outlook.storm.faults[job.fault_id].after or ""
        once = f", if fault {earlier} is finished" * outlook.storm.is_open(earlier)
        return f"Leaves for fault {job.fault_id} at {time(job.depart)}{once}."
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
