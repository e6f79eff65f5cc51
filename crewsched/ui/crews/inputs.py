"""The inputs that describe a crew."""

from typing import Any

import streamlit as st

from crewsched.model import Crew, District
from crewsched.ui.visitor.view import View
from crewsched.ui.widgets.fields import (
    known_skills,
    minute_input,
    optional_minute_input,
    position_input,
)
from crewsched.ui.widgets.text import column_label


def center_input(view: View, center_id: str, key: str) -> str:
    centers = view.storm.centers
    index = list(centers).index(center_id)
    return st.selectbox(
        "Center", list(centers), index, lambda id_: centers[id_].label, f"{key}/center"
    )


def district_input(view: View, district: District | None, key: str) -> District | None:
    columns = list(dict.fromkeys([*view.outlook.columns, *([district.column] if district else [])]))
    if not columns:
        return None
    left, right = st.columns([2, 3])
    start = columns.index(
        district.column if district else "town" if "town" in columns else columns[0]
    )
    column = left.selectbox("District, by", columns, start, column_label, f"{key}/column")
    held = district.values if district and district.column == column else ()
    values = {fault.value(column) for fault in view.outlook.all_faults.values()}
    chosen = right.multiselect(
        "Held to",
        sorted(values.union(held) - {""}),
        held,
        key=f"{key}/{column}",
        placeholder="Anywhere",
    )
    return District(column, tuple(chosen)) if chosen else None


def skills_and_hours(view: View, crew: Crew, key: str) -> dict[str, Any]:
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
    with st.expander("Coming and going", crew.leaves_minute is not None or crew.lat is not None):
        leaves = optional_minute_input(
            "Must leave by", view.storm.clock, crew.leaves_minute, f"{key}/leaves"
        )
        lat, lon = position_input(
            ("Starts at latitude", "and longitude"), crew.lat, crew.lon, f"{key}/start"
        )
    return {
        "leaves_minute": leaves,
        "lat": lat,
        "lon": lon,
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
