"""Taking the open storm's travel times from an OSRM server."""

from dataclasses import replace

import streamlit as st

from crewsched.model import InputError
from crewsched.roads.osrm import Osrm
from crewsched.storm.events import SettingsChanged
from crewsched.ui import access, resources
from crewsched.ui.storms.library import go_to_dispatch
from crewsched.ui.text import show_problems
from crewsched.ui.view import View


def roads(view: View) -> None:
    settings, url = view.storm.settings, resources.osrm_url()
    if settings.roads:
        st.write("This storm uses your road server. New faults are looked up at each re-plan.")
    else:
        speed = view.storm.travel.speed_mph
        st.write(
            f"Travel that is not in a table is Manhattan distance at {speed:g} mph. An OSRM server "
            "of your own can give road times and route lines. It is sent every position."
        )
    if not access.is_shared():
        url = st.text_input(
            "OSRM server", url, placeholder="http://localhost:5000", width=420
        ).strip()
    elif not url:
        st.info("Whoever runs this dashboard can name a road server, in CREWSCHED_OSRM_URL.")
        return
    with st.container(horizontal=True):
        use = st.button("Use road times and re-plan", type="primary", disabled=view.read_only)
        if settings.roads:
            off = SettingsChanged(replace(settings, roads=False))
            view.button("Stop asking the server", off, help="Times already fetched stay in use.")
    if use:
        try:
            desk = replace(view.desk, osrm=Osrm(url))
            view.record(SettingsChanged(replace(settings, roads=True)))
            if not access.is_shared():
                desk.store.remember(resources.PREFERENCES, {"osrm_url": url})
        except InputError as error:
            show_problems(error.problems)
        else:
            view.planner.start(desk, "search", None)
            go_to_dispatch()
