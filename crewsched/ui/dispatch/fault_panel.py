"""Everything that a dispatcher can do with the selected fault."""

from collections.abc import Iterator

import streamlit as st

from crewsched.model import Clock, Fault, duration_label
from crewsched.model.clock import zone_named
from crewsched.storm import events
from crewsched.storm.figures.cut_off import on_the_network
from crewsched.storm.state import Ticket
from crewsched.ui.dispatch.details_tab import fault_form
from crewsched.ui.dispatch.lines import panel_heading
from crewsched.ui.dispatch.merge_tab import merge_by_hand
from crewsched.ui.dispatch.move_tabs import move_by_hand, pull_by_hand, why_this_crew
from crewsched.ui.dispatch.report_tab import report
from crewsched.ui.visitor.drafts import forget_draft
from crewsched.ui.visitor.view import View
from crewsched.ui.widgets.text import STATUS_NAMES, plain

_FOR_WAITING = (("Best crews", why_this_crew), ("Move", move_by_hand), ("Pull", pull_by_hand))
_ENDINGS = {
    "mended": "was finished by others",
    "closed": "left the outage feed",
    "cancelled": "was cancelled",
    "merged": "was merged into {} by the feed",
    "joined": "was merged into {}",
}


def fault_panel(view: View, ticket: Ticket) -> None:
    fault, status = view.storm.faults.get(ticket.id, ticket.fault), view.shown.status(ticket.id)
    where = fault.whereabouts and f" · {plain(fault.whereabouts)}"
    panel_heading(f"**Fault {plain(ticket.id)}** · {STATUS_NAMES[status]}{where}")
    facts = [
        *_progress(view, ticket),
        *_rules(view, ticket),
        *_from_the_export(fault, view.storm.clock),
        fault.notes,
    ]
    if effects := list(on_the_network(view.shown, ticket.id)):
        st.markdown(plain(effects[0]))
    st.caption(plain(" ".join([*effects[1:], *facts])))
    if ticket.is_open:
        _actions(view, fault)
    else:
        label = "Part them again" if status == "merged" else "Reopen"
        view.button(label, events.Reopened(ticket.id))
    if ticket.remarks:
        with st.expander("Who said what", expanded=bool(ticket.declined)):
            time = view.storm.clock.label
            said = (f"{time(minute)}, {author}: {text}." for minute, author, text in ticket.remarks)
            st.markdown("  \n".join(map(plain, said)))
    if fault.details:
        with st.expander("All that the export says"):
            st.markdown(
                "  \n".join(f"**{plain(k)}**: {plain(v)}" for k, v in fault.details.items())
            )


def _progress(view: View, ticket: Ticket) -> Iterator[str]:
    plan, time = view.shown.plan, view.storm.clock.label
    if ticket.ending and not ticket.is_in_plan:
        how = _ENDINGS[ticket.status].format(
            f"fault {ticket.parent}" if ticket.parent else "another"
        )
        yield f"It {how} at {time(ticket.ending.minute)}."
    elif job := plan.job_of.get(ticket.id):
        yield f"Crew {job.crew_id}, {time(job.start)} to {time(job.finish)}."
        is_linked = ticket.fault.upstream and not view.storm.tickets.is_on_network(ticket.id)
        if ticket.is_out and is_linked and plan.restored.get(ticket.id) != job.finish:
            yield f"Its customers also wait for fault {ticket.fault.upstream}, upstream."
    elif ticket.attended is not None:
        yield f"Another crew has been on site since {time(ticket.attended)}."
    else:
        yield plan.unassigned[ticket.id]
    for visit in ticket.progress.interruptions:
        yield f"Crew {visit.crew_id} worked on it from {time(visit.start)} to {time(visit.left)}."
    for joined in view.storm.tickets.joined_to(ticket.id):
        yield f"Fault {joined.id} is merged into it."
    if ticket.feed_id:
        yield f"The feed calls it {ticket.feed_id}."
    if ticket.is_listed and not ticket.is_out:
        yield f"The feed still lists it, with {ticket.last_heard.customers:,} out."


def _rules(view: View, ticket: Ticket) -> Iterator[str]:
    fault, storm = ticket.fault, view.storm
    if fault.due_minute is not None and ticket.is_in_plan:
        late = view.shown.plan.late.get(ticket.id)
        by = f": {duration_label(late)} late" if late else ""
        yield f"Due {storm.clock.label(fault.due_minute)}{by}."
    if ticket.is_open and storm.is_open(fault.after or ""):
        yield f"Its work starts once fault {fault.after} is finished."
    for later in storm.tickets.later_stages(ticket.id):
        if later.is_open:
            yield f"Fault {later.id} is the next stage."


def _actions(view: View, fault: Fault) -> None:
    fault_id = fault.fault_id
    # The tabs stay as when the fault was chosen, or a crew setting out would close a form.
    waiting = view.storm.is_waiting(fault_id)
    if st.session_state.get("panel", ("", False))[0] != fault_id or waiting:
        st.session_state["panel"] = fault_id, waiting
    parts = _FOR_WAITING * st.session_state["panel"][1] + (
        ("Report", report),
        ("Details", fault_form),
        ("Merge", merge_by_hand),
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
            local = moment.astimezone(zone_named(clock.zone)) if moment.tzinfo else moment
            yield f"{name} {local:%a} {local.day} {local:%b %H:%M}."
    if fault.crew_status:
        yield f"The outage system says: {fault.crew_status.rstrip('.')}."
