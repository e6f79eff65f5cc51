"""Adding a fault, from a click on the map or by typing."""

import streamlit as st

from crewsched.model import Fault, InputError
from crewsched.model.fault import MAX_CUSTOMERS, NORMAL
from crewsched.storm.events import FaultAdded
from crewsched.ui.visitor import keys, notices
from crewsched.ui.visitor.selection import Selection, select
from crewsched.ui.visitor.view import View
from crewsched.ui.widgets.fields import (
    DURATION_HELP,
    doubt_duplicate_once,
    doubt_once,
    known_skills,
    minutes_from,
    priority_input,
)
from crewsched.ui.widgets.text import show_problems


def new_fault_button(view: View) -> None:
    view.action("Add a fault", _open, "", icon=":material/add:")
    if keys.NEW_FAULT_AT in st.session_state:
        _dialog(view)


def _open() -> None:
    st.session_state[keys.NEW_FAULT_AT] = (None, None)


def _close() -> None:
    st.session_state.pop(keys.NEW_FAULT_AT, None)


@st.dialog("Add a fault", on_dismiss=_close)
def _dialog(view: View) -> None:
    lat, lon = (degrees and round(degrees, 5) for degrees in st.session_state[keys.NEW_FAULT_AT])
    with st.form("new_fault", border=False):
        left, right = st.columns(2)
        with left:
            fault_id = st.text_input("Id", placeholder="Automatic").strip()
            lat = st.number_input("Latitude", -90.0, 90.0, lat, format="%.5f")
            is_counted = view.storm.tickets.counting_network
            customers = 0 if is_counted else st.number_input("Customers", 0, MAX_CUSTOMERS, 1)
            skills = known_skills(view.storm.faults.values(), view.outlook.crews)
            needs = st.multiselect(
                "Needs",
                skills,
                placeholder="Any crew",
                accept_new_options=True,
                key="new_needs",
            )
        with right:
            repair = st.text_input(
                "Repair time", placeholder="90, 1:30 or 1h 30m", help=DURATION_HELP
            )
            lon = st.number_input("Longitude", -180.0, 180.0, lon, format="%.5f")
            priority = priority_input(NORMAL, "new_priority")
            notes = st.text_input("Notes")
        if not st.form_submit_button("Add the fault", type="primary"):
            return
    try:
        if lat is None or lon is None:
            raise InputError("Give its latitude and longitude, or close this and click the map.")
        storm = (outlook := view.desk.outlook()).storm
        fault = Fault(
            fault_id or next(storm.unused_fault_ids()),
            lat,
            lon,
            minutes_from(repair, "Repair time"),
            customers=customers,
            priority=priority,
            needs="|".join(needs) or None,
            reported_minute=storm.now,
            notes=notes,
        )
        doubt_once(storm, fault)
        doubt_duplicate_once(outlook, fault)
        entry = view.record(FaultAdded(fault))
    except InputError as error:
        show_problems(error.problems)
        return
    notices.confirm_change(view.desk.name, entry)
    select(Selection("Fault", fault.fault_id))
    _close()
    st.rerun()
