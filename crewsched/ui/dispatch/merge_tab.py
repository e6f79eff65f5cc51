"""Making the selected fault part of another."""

import heapq

import streamlit as st

from crewsched.model import Fault
from crewsched.model.place import km_between
from crewsched.storm.events import Joined
from crewsched.ui.visitor.view import View

_OFFERED = 200


def merge_by_hand(view: View, fault: Fault) -> None:
    storm, place = view.storm, fault.place
    others = (t for t in storm.tickets if t.is_open and t.id != fault.fault_id)
    km = {ticket.id: km_between(place, ticket.fault.place) for ticket in others}
    if not km:
        st.write("No other fault is open.")
        return
    parent = st.selectbox(
        "Into fault, the nearest first",
        heapq.nsmallest(_OFFERED, km, key=km.__getitem__),
        format_func=lambda id_: f"{id_}, {km[id_]:.1f} km away",
        key=f"merge/{fault.fault_id}",
    )
    st.caption("That repair then brings back the customers of both. They can be parted again.")
    view.button("Merge them", Joined(fault.fault_id, parent), type="primary")
