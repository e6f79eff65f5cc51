"""Passing on what the field says about one fault."""

from collections.abc import Callable

import streamlit as st

from crewsched.model import Fault
from crewsched.storm.events import (
    AnyEvent,
    Arrived,
    ArrivedInstead,
    FaultCancelled,
    MadeSafe,
    TreeCrewNeeded,
    finishing,
)
from crewsched.storm.state import Storm
from crewsched.storm.state.stages import is_tree_skill
from crewsched.ui.dispatch.move_tabs import choose_able_crew
from crewsched.ui.visitor.view import View
from crewsched.ui.widgets.fields import known_skills
from crewsched.ui.widgets.text import plain


def report(view: View, fault: Fault) -> None:
    fault_id, key = fault.fault_id, f"report/{fault.fault_id}"
    waiting = view.storm.is_waiting(fault_id)
    with st.container(horizontal=True):
        ago = st.number_input("Minutes ago", 0, 1440, 0, 5, key=f"{key}/ago")
        crew_id = choose_able_crew(view, fault, f"{key}/crew") if waiting else None

    def button(label: str, event: Callable[[Storm, int], AnyEvent]) -> None:
        def clicked() -> None:  # minutes typed just before arrive with the click itself
            minutes = st.session_state.get(f"{key}/ago", ago)
            view.act(lambda storm: event(storm, minutes))

        view.action(label, clicked, f"{key}/{crew_id}")

    state = view.storm.crews[crew_id] if crew_id else None
    with st.container(horizontal=True):
        button("Repair finished", lambda storm, ago: finishing(storm, fault_id, ago))
        if not waiting or (state and not state.current and state.queue[:1] == (fault_id,)):
            button("Crew arrived", lambda _, ago: Arrived(fault_id, ago))
        elif crew_id:
            button(
                "Crew is here instead",
                lambda _, ago: ArrivedInstead(fault_id, ago, crew_id=crew_id),
            )
        if not waiting and fault.due_minute is not None:
            button("Made safe", lambda _, ago: MadeSafe(fault_id, ago))
        if any(map(is_tree_skill, known_skills((), view.outlook.crews))):
            view.button("Needs a tree crew", TreeCrewNeeded(fault_id))
        view.button("Cancel this fault", FaultCancelled(fault_id))
    if state and state.current and state.confirmed != "arrived":
        st.caption(
            f"If the crew is here instead, fault {plain(state.current.fault_id)} goes back to its "
            "queue, not begun. If that one is finished, report it first."
        )
