"""Everything that a dispatcher can do with the selected fault."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any
from zoneinfo import ZoneInfo

import streamlit as st

from crewsched.model import Clock, Fault
from crewsched.model.fault import MAX_CUSTOMERS
from crewsched.storm import events
from crewsched.ui.dispatch.lines import panel_heading
from crewsched.ui.dispatch.moving import move_by_hand, pull_by_hand, why_this_crew
from crewsched.ui.dispatch.reporting import report
from crewsched.ui.visitor.drafts import draft_of, forget_draft
from crewsched.ui.visitor.view import View
from crewsched.ui.widgets.fields import doubt_once, known_skills, priority_input
from crewsched.ui.widgets.text import STATUS_NAMES, plain

_FOR_WAITING = (("Best crews", why_this_crew), ("Move", move_by_hand), ("Pull", pull_by_hand))


def fault_panel(view: View, fault: Fault) -> None:
    fault_id, status = fault.fault_id, view.shown.status(fault.fault_id)
    where = fault.whereabouts and f" · {plain(fault.whereabouts)}"
    panel_heading(f"**Fault {plain(fault_id)}** · {STATUS_NAMES[status]}{where}")
    facts = [*_progress(view, fault), *_from_the_export(fault, view.storm.clock), fault.notes]
    st.caption(plain(" ".join(facts)))
    if status not in ("done", "closed"):
        _actions(view, fault)
    if fault.details:
        with st.expander("All that the export says"):
            st.markdown(
                "  \n".join(f"**{plain(k)}**: {plain(v)}" for k, v in fault.details.items())
            )


def _progress(view: View, fault: Fault) -> Iterator[str]:
    storm, plan, time, fault_id = (
        view.storm,
        view.shown.plan,
        view.storm.clock.label,
        fault.fault_id,
    )
    ticket = storm.tickets[fault_id]
    if closure := view.outlook.closed.get(fault_id):
        how = "left the outage feed" if closure.status == "closed" else "was finished by others"
        yield f"It {how} at {time(closure.minute)}."
    elif ticket.attended is not None:
        yield f"Another crew has been on site since {time(ticket.attended)}."
    elif job := plan.job_of.get(fault_id):
        yield f"Crew {job.crew_id}, {time(job.start)} to {time(job.finish)}."
        if plan.restored.get(fault_id) != job.finish:
            yield f"Its customers also wait for fault {fault.upstream}, upstream."
    else:
        yield plan.unassigned[fault_id]
    for visit in ticket.progress.interruptions:
        yield f"Crew {visit.crew_id} worked on it from {time(visit.start)} to {time(visit.left)}."
    for entry in view.desk.store.journal(view.desk.name).entries if ticket.declined else ():
        match entry.event:
            case events.CrewReported(said="declined") as refusal if refusal.fault_id == fault_id:
                yield f"{refusal.describe().rstrip('.')}."


def _actions(view: View, fault: Fault) -> None:
    fault_id = fault.fault_id
    # The tabs stay as when the fault was chosen, or a crew setting out would close a form.
    waiting = view.storm.is_waiting(fault_id)
    if st.session_state.get("panel", ("", False))[0] != fault_id or waiting:
        st.session_state["panel"] = fault_id, waiting
    parts = _FOR_WAITING * st.session_state["panel"][1] + (
        ("Report", report),
        ("Details", _details),
    )
    tabs = st.tabs(
        [name for name, _ in parts],
        key=f"fault_tabs_{len(parts)}",
        on_change=lambda: forget_draft("fault"),
    )
    for tab, (name, part) in zip(tabs, parts, strict=True):
        if tab.open:
            with tab:
                if (name, part) not in _FOR_WAITING or (waiting and not view.preview):
                    part(view, fault)
                elif waiting:
                    st.write("First decide on the new plan, or switch its preview off.")
                else:
                    st.write("A crew has set out for it.")


def _from_the_export(fault: Fault, clock: Clock) -> Iterator[str]:
    for name, moment in (
        ("Off since", fault.off_since),
        ("The utility's ETR is", fault.utility_etr),
    ):
        if moment:
            local = moment.astimezone(ZoneInfo(clock.zone)) if moment.tzinfo else moment
            yield f"{name} {local:%a} {local.day} {local:%b %H:%M}."
    if fault.crew_status:
        yield f"The outage system says: {fault.crew_status.rstrip('.')}."


def _details(view: View, current: Fault) -> None:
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
        customers = right.number_input(
            "Customers", 0, MAX_CUSTOMERS, fault.customers, key=f"{key}/customers"
        )
        upstream = right.text_input(
            "Upstream fault", fault.upstream or "", key=f"{key}/upstream"
        ).strip()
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
                "customers": customers,
                "upstream": upstream or None,
                "notes": notes,
                "lat": lat,
                "lon": lon,
            }
            changes = {
                name: value for name, value in typed.items() if value != getattr(fault, name)
            }
            draft.save(view, lambda: _edit(view, fault, changes))


def _edit(view: View, fault: Fault, changes: dict[str, Any]) -> events.FaultEdited | None:
    if changes.keys() & {"lat", "lon"}:
        doubt_once(view.storm, replace(fault, **changes))
    return events.FaultEdited(fault.fault_id, changes) if changes else None
