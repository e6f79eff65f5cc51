"""Adding crews, by the dozen if need be: from one form, or from a roster file."""

from dataclasses import replace
from typing import Any

import streamlit as st

from crewsched.files.source import Source
from crewsched.model import Center, Crew, InputError
from crewsched.model.scenario import MAX_CREWS
from crewsched.storm.events import AnyEvent
from crewsched.storm.events.bulk_crews import adding, roster_in, unused_crew_ids
from crewsched.ui.crews.inputs import center_input, skills_and_hours
from crewsched.ui.visitor import notices
from crewsched.ui.visitor.drafts import draft_of
from crewsched.ui.visitor.view import View
from crewsched.ui.widgets.fields import doubt_once, position_input


def add_crews(view: View) -> None:
    storm, (work, rest) = view.storm, view.outlook.usual_shift
    home = next(iter(storm.centers))
    like = Crew("K", home, available_minute=storm.now, work_minutes=work, rest_minutes=rest)
    # The clock must not reset the form while somebody is filling it in.
    draft = draft_of(view, "new_crew", f"{work}/{rest}", like)
    key = draft.key
    with st.form(key, border=False):
        left, middle, right = st.columns([2, 3, 4])
        how_many = left.number_input("How many", 1, MAX_CREWS, 1, key=f"{key}/count")
        prefix = middle.text_input("Ids begin with", "K", key=f"{key}/prefix").lstrip()
        with right:
            center_id = center_input(view, home, key)
        with st.expander("Or at a new staging yard"):
            name = st.text_input("Its name", key=f"{key}/yard").strip()
            lat, lon = position_input(("Latitude", "Longitude"), None, None, key)
        fields = skills_and_hours(view, draft.original, key)
        with st.expander("Or their names from a roster file"):
            roster = st.file_uploader(
                "A row for each crew_id. Its center_id, skills and hours replace those above.",
                key=f"{key}/roster",
            )

        def added() -> AnyEvent:
            yard = _yard(view, name, lat, lon)
            usual = Crew("usual", yard.center_id if yard else center_id, **fields)
            if roster:
                return adding(_listed(view, roster, usual), yard)
            ids = unused_crew_ids(storm, prefix, how_many)
            return adding([replace(usual, crew_id=crew_id) for crew_id in ids], yard)

        if st.form_submit_button("Add the crews", type="primary", disabled=view.read_only):
            draft.save(view, added)


def _yard(view: View, name: str, lat: float | None, lon: float | None) -> Center | None:
    if not name and lat is None and lon is None:
        return None
    if not name or lat is None or lon is None:
        raise InputError("A new yard needs a name, a latitude and a longitude.")
    doubt_once(view.storm, yard := Center(name, lat, lon))
    return yard


def _listed(view: View, roster: Any, usual: Crew) -> tuple[Crew, ...]:
    warnings: list[str] = []
    crews = roster_in(Source(roster.name, roster.getvalue()), view.storm, usual, warnings)
    for warning in warnings:
        notices.warn(warning)
    return crews
