"""Every crew's center, skills and hours, and the form that changes those who are ticked."""

from collections.abc import Sequence
from functools import partial

import pandas as pd
import streamlit as st

from crewsched.model import Crew, duration_label, first_few
from crewsched.storm.events.bulk_crews import editing, putting_in_service
from crewsched.storm.figures.crew_status import order_status
from crewsched.ui.crews.inputs import center_input, district_input, skills_and_hours
from crewsched.ui.crews.new_crews import add_crews
from crewsched.ui.crews.run_sheet import next_instruction
from crewsched.ui.visitor.drafts import draft_of, forget_draft
from crewsched.ui.visitor.view import View
from crewsched.ui.widgets.text import plain

_SHIFTS = {"Everyone: 16 hours on, 8 off": (960, 480), "Everyone: no rests": (None, 0)}


def roster(view: View) -> None:
    left, right = st.columns([62, 38])
    with left:
        with st.container(horizontal=True):
            wanted = st.text_input(
                "Find crews",
                placeholder="A name, center or skill",
                label_visibility="collapsed",
                width=220,
            ).casefold()
            for label, shift in _SHIFTS.items():
                view.action(label, partial(_set_shifts, view, *shift), "")
        crews = [
            c
            for c in view.outlook.crews
            if wanted in " ".join(_standing(view, c).values()).casefold()
        ]
        ticked = st.dataframe(
            pd.DataFrame(_standing(view, crew) | _doing(view, crew) for crew in crews),
            hide_index=True,
            height=490,
            # Ticks go by position, so they must not outlive the list.
            key=f"roster/{hash(tuple(crew.crew_id for crew in crews))}",
            on_select="rerun",
        )["selection"]["rows"]
    with right, st.container(border=True):
        if ticked:
            _change(view, [crews[row] for row in ticked])
        else:
            st.markdown("**Add crews**, or tick some in the table to change them.")
            add_crews(view)


def _set_shifts(view: View, work: int | None, rest: int) -> None:
    view.act(lambda storm: editing(storm, storm.crews, work_minutes=work, rest_minutes=rest))
    forget_draft("crew")


def _standing(view: View, crew: Crew) -> dict[str, str]:
    row = {
        "Crew": crew.crew_id,
        "Center": view.storm.centers[crew.center_id].label,
        "Skills": ", ".join(crew.skills) or "General",
    }
    if view.outlook.columns:
        row["District"] = ", ".join(crew.district.values) if crew.district else ""
    return row


def _doing(view: View, crew: Crew) -> dict[str, str]:
    clock, jobs = view.storm.clock, view.outlook.plan.jobs.get(crew.crew_id)
    shift = "{} on, {} off".format(*map(duration_label, crew.shift)) if crew.shift else "No rests"
    row = {"Starts": clock.label(crew.available_minute), "Shift": shift}
    if any(other.leaves_minute is not None for other in view.outlook.crews):
        row["Leaves"] = "" if crew.leaves_minute is None else clock.label(crew.leaves_minute)
    row["Now"] = next_instruction(view.outlook, crew.crew_id)
    if any(state.heard for state in view.storm.crews.values()):
        row["Order"] = order_status(view.storm, crew.crew_id, briefly=True)
    return row | {"Done by": clock.label(jobs[-1].finish) if jobs else ""}


def _change(view: View, crews: Sequence[Crew]) -> None:
    ids = [crew.crew_id for crew in crews]
    st.markdown(f"**Change {plain(first_few(ids, 6))}**")
    with st.container(horizontal=True):
        for label, in_service in (("Take out of service", False), ("Return to service", True)):
            if any(view.storm.crews[id_].in_service != in_service for id_ in ids):
                change = partial(putting_in_service, crew_ids=ids, in_service=in_service)
                view.button(label, change, repr(ids))
    draft = draft_of(view, "crew", repr(ids), crews[0])
    first, key = draft.original, draft.key
    if len(crews) > 1:
        st.caption(f"This shows {plain(first.crew_id)}. Only what you change is given to them all.")
    district = district_input(view, first.district, key)
    with st.form(key, border=False):
        fields = {"center_id": center_input(view, first.center_id, key), "district": district}
        fields |= skills_and_hours(view, first, key)
        everything = len(crews) > 1 and st.checkbox("Give them all of this", key=f"{key}/all")
        if st.form_submit_button("Save", type="primary", disabled=view.read_only):
            changed = {
                name
                for name, value in fields.items()
                if everything or value != getattr(first, name)
            }
            if changed & (shift := {"work_minutes", "rest_minutes"}):
                changed |= shift
            if changed & (start := {"lat", "lon"}):
                changed |= start
            changes = {name: fields[name] for name in changed}
            draft.save(view, lambda: editing(view.storm, ids, **changes) if changes else None)
