"""Taking the open storm's travel times from an OSRM server."""

from dataclasses import replace

import streamlit as st

from crewsched.model import InputError
from crewsched.roads.osrm import Osrm
from crewsched.server import access, resources
from crewsched.storm.events import SettingsChanged
from crewsched.ui.visitor import notices
from crewsched.ui.visitor.view import View, go_to_dispatch

_URL = "osrm_url"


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
        st.text_input("OSRM server", url, key=_URL, placeholder="http://localhost:5000", width=420)
    elif not url:
        st.info("Whoever runs this dashboard can name a road server, in CREWSCHED_OSRM_URL.")
        return
    with st.container(horizontal=True):
        view.action("Use road times and re-plan", lambda: _use(view), "", type="primary")
        if settings.roads:
            about = "For a new map or a new server. The old times stay until all the new have come."
            view.action("Fetch them all again", lambda: _use(view, again=True), "", help=about)
            off, kept = SettingsChanged.setting(roads=False), "Times already fetched stay in use."
            view.button("Stop asking the server", off, "roads", help=kept)


def _use(view: View, *, again: bool = False) -> None:
    url = resources.osrm_url()
    try:
        if not access.is_shared():
            url = st.session_state.get(_URL, url).strip()
        desk = replace(view.desk, osrm=Osrm(url))
        view.record(SettingsChanged.setting(roads=True))
        if not access.is_shared():
            desk.store.remember(resources.PREFERENCES, {"osrm_url": url})
    except InputError as error:
        notices.refuse(error)
    else:
        view.planner.start(desk, "search", None, new_roads=again)
        go_to_dispatch()
