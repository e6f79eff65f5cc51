"""Every crew's skills and hours, and the forms that change them."""

from dataclasses import replace
from functools import partial
from itertools import count
from typing import Any

import pandas as pd
import streamlit as st

from crewsched.model import Crew, duration_label
from crewsched.storm.events import CrewAdded, CrewsEdited, ServiceChanged
from crewsched.storm.state import Storm
from crewsched.ui.crews.run_sheet import choose_crew, next_instruction
from crewsched.ui.visitor.drafts import draft_of, forget_draft
from crewsched.ui.visitor.view import View
from crewsched.ui.widgets.fields import known_skills, minute_input

_SHIFTS = {"Everyone: 16 hours on, 8 off": (960, 480), "Everyone: no rests": (None, 0)}


def roster(view: View) -> None:
    left, right = st.columns([66, 34])
    with left:
        with st.container(horizontal=True):
            for label, shift in _SHIFTS.items():
                view.action(label, partial(_set_shifts, view, *shift), "")
        rows = pd.DataFrame(_row(view, crew) for crew in view.outlook.crews)
        st.dataframe(rows, hide_index=True, height=490)
    with right, st.container(border=True):
        change, add = st.tabs(["Change a crew", "Add a crew"])
        with change:
            _change(view)
        with add:
            _add(view)


def _set_shifts(view: View, work: int | None, rest: int) -> None:
    def edited(storm: Storm) -> CrewsEdited:
        crews = (state.crew for state in storm.crews.values())
        return CrewsEdited(tuple(replace(c, work_minutes=work, rest_minutes=rest) for c in crews))

    view.act(edited)
    forget_draft("crew")


def _row(view: View, crew: Crew) -> dict[str, str]:
    clock, jobs = view.storm.clock, view.outlook.plan.jobs.get(crew.crew_id)
    shift = "{} on, {} off".format(*map(duration_label, crew.shift)) if crew.shift else "No rests"
    return {
        "Crew": crew.crew_id,
        "Center": view.storm.centers[crew.center_id].label,
        "Skills": ", ".join(crew.skills) or "General",
        "Starts": clock.label(crew.available_minute),
        "Shift": shift,
        "Now": next_instruction(view, crew.crew_id),
        "Done by": clock.label(jobs[-1].finish) if jobs else "",
    }


def _change(view: View) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        state = view.storm.crews[choose_crew(view)]
        view.button(
            "Take out of service" if state.in_service else "Return to service",
            ServiceChanged(state.crew.crew_id, not state.in_service),
            help="Its unfinished faults go to other crews." if state.in_service else None,
        )
    draft = draft_of(view, "crew", state.crew.crew_id, state.crew)
    with st.form(draft.key, border=False):
        fields = _skills_and_hours(view, draft.original, draft.key)
        if st.form_submit_button("Save the crew", type="primary", disabled=view.read_only):
            changes = {
                name: value
                for name, value in fields.items()
                if value != getattr(draft.original, name)
            }
            draft.save(
                view, lambda: CrewsEdited((replace(state.crew, **changes),)) if changes else None
            )


def _add(view: View) -> None:
    storm = view.storm
    unused = next(
        id_ for number in count(len(storm.crews) + 1) if (id_ := f"K{number}") not in storm.crews
    )
    work, rest = view.outlook.usual_shift
    home = next(iter(storm.centers))
    like = Crew(unused, home, available_minute=storm.now, work_minutes=work, rest_minutes=rest)
    # The clock must not reset the form while somebody is filling it in.
    draft = draft_of(view, "new_crew", f"{work}/{rest}", like)
    with st.form(draft.key, border=False):
        left, right = st.columns(2)
        crew_id = left.text_input("Crew id", draft.original.crew_id, key=f"{draft.key}/id").strip()
        center_id = right.selectbox(
            "Center", list(storm.centers), format_func=lambda id_: storm.centers[id_].label
        )
        fields = _skills_and_hours(view, draft.original, draft.key)
        if st.form_submit_button("Add the crew", type="primary", disabled=view.read_only):
            draft.save(view, lambda: CrewAdded(Crew(crew_id, center_id, **fields)))


def _skills_and_hours(view: View, crew: Crew, key: str) -> dict[str, Any]:
    known = known_skills(view.storm.faults.values(), [crew, *view.outlook.crews])
    skills = st.multiselect(
        "Skills and truck types",
        known,
        crew.skills,
        key=f"{key}/skills",
        placeholder="General crew. Type a skill to add it.",
        accept_new_options=True,
    )
    available = minute_input(
        "First shift starts", view.storm.clock, crew.available_minute, f"{key}/from"
    )
    left, right = st.columns(2)
    with left:
        work = _hours_input("Hours on", crew.work_minutes or 0, key)
    with right:
        rest = _hours_input("Hours off", crew.rest_minutes, key)
    return {
        "skills": tuple(skills),
        "available_minute": available,
        "work_minutes": work or None,
        "rest_minutes": rest if work else 0,
    }


def _hours_input(label: str, minutes: int, key: str) -> int:
    hours = st.number_input(
        label, 0.0, None, minutes / 60, 1.0, "%g", f"{key}/{label}", help="0 for no rests."
    )
    return round(60 * hours)
