"""The one fault or crew that the map, the Gantt and the table all highlight."""

from typing import Literal, NamedTuple

import streamlit as st

from crewsched.storm.state import Storm
from crewsched.ui.visitor import keys


class Selection(NamedTuple):
    kind: Literal["Fault", "Crew"]
    id: str


class Focus(NamedTuple):
    fault_id: str | None = None
    crew_id: str | None = None


def select(selection: Selection | None) -> None:
    st.session_state[keys.SELECTION] = selection


def selected(storm: Storm) -> Selection | None:
    selection: Selection | None = st.session_state.get(keys.SELECTION)
    if selection and selection.id in (storm.faults if selection.kind == "Fault" else storm.crews):
        return selection
    return None


def search_box(storm: Storm) -> None:
    options = [
        *(Selection("Crew", crew_id) for crew_id in storm.crews),
        *(Selection("Fault", fault_id) for fault_id in storm.faults),
    ]
    st.session_state["search"] = selected(storm)
    st.selectbox(
        "Find a fault or crew",
        options,
        index=None,
        format_func=" ".join,
        placeholder="Find a fault or crew",
        label_visibility="collapsed",
        key="search",
        on_change=lambda: select(st.session_state["search"]),
        width=200,
    )
