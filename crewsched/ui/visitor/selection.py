"""The one fault or crew that the map, the Gantt and the table all highlight."""

from typing import Literal, NamedTuple

import streamlit as st

from crewsched.storm.state import Storm
from crewsched.ui.visitor import keys


class Selection(NamedTuple):
    kind: Literal["Fault", "Crew"]
    id: str


def select(selection: Selection | None) -> None:
    st.session_state[keys.SELECTION] = selection


def selected(storm: Storm) -> Selection | None:
    selection: Selection | None = st.session_state.get(keys.SELECTION)
    match selection:
        case ("Fault", id_) if id_ in storm.tickets:
            return selection
        case ("Crew", id_) if id_ in storm.crews:
            return selection
    return None
