"""Correcting what is known of one fault."""

from dataclasses import replace
from typing import Any

import streamlit as st

from crewsched.model import Fault
from crewsched.model.fault import MAX_CUSTOMERS
from crewsched.storm import events
from crewsched.ui.visitor.drafts import draft_of
from crewsched.ui.visitor.view import View
from crewsched.ui.widgets.fields import (
    doubt_once,
    known_skills,
    optional_minute_input,
    priority_input,
)


def fault_form(view: View, current: Fault) -> None:
    draft = draft_of(view, "fault", current.fault_id, current)
    fault, key = draft.original, draft.key
    skills = known_skills([fault, *view.storm.faults.values()], view.outlook.crews)
    with st.form(key, border=False):
        left, right = st.columns(2)
        with left:
            priority = priority_input(fault.priority, f"{key}/priority")
            chosen = st.multiselect(
                "Needs",
                skills,
                fault.skills,
                key=f"{key}/needs",
                placeholder="Any crew",
                accept_new_options=True,
            )
            needs = fault.needs if tuple(chosen) == fault.skills else "|".join(chosen)
        with right:
            cut_off = _cut_off(view, fault, key)
        with left:
            due = optional_minute_input("Due by", view.storm.clock, fault.due_minute, f"{key}/due")
        after = right.text_input(
            "Starts after fault",
            fault.after or "",
            key=f"{key}/after",
            help="An earlier stage of this outage, such as clearing trees.",
        ).strip()
        left, right = st.columns(2)
        lat = left.number_input(
            "Latitude", -90.0, 90.0, float(fault.lat), format="%.5f", key=f"{key}/lat"
        )
        lon = right.number_input(
            "Longitude", -180.0, 180.0, float(fault.lon), format="%.5f", key=f"{key}/lon"
        )
        notes = st.text_input("Notes", fault.notes, key=f"{key}/notes")
        if st.form_submit_button("Save details", type="primary", disabled=view.read_only):
            typed: dict[str, Any] = {
                "priority": priority,
                "needs": needs or None,
                **cut_off,
                "after": after or None,
                "due_minute": due,
                "notes": notes,
                "lat": lat,
                "lon": lon,
            }
            changes = {
                name: value for name, value in typed.items() if value != getattr(fault, name)
            }
            draft.save(view, lambda: _edit(view, fault, changes))


def _cut_off(view: View, fault: Fault, key: str) -> dict[str, Any]:
    """On a network, the line says whom it cuts off and what it waits for."""
    tickets, typed = view.storm.tickets, dict[str, Any]()
    is_on_it = tickets.is_on_network(fault.fault_id)
    if tickets.network:
        line_id = st.text_input("Line", fault.line_id, key=f"{key}/line", placeholder="The nearest")
        typed["line_id"] = line_id.strip()
    if not (tickets.counting_network and is_on_it):
        typed["customers"] = st.number_input(
            "Customers", 0, MAX_CUSTOMERS, fault.customers, key=f"{key}/customers"
        )
    if not is_on_it:
        upstream = st.text_input("Upstream fault", fault.upstream or "", key=f"{key}/upstream")
        typed["upstream"] = upstream.strip() or None
    return typed


def _edit(view: View, fault: Fault, changes: dict[str, Any]) -> events.FaultEdited | None:
    if changes.keys() & {"lat", "lon"}:
        doubt_once(view.storm, replace(fault, **changes))
    return events.FaultEdited(fault.fault_id, changes) if changes else None
