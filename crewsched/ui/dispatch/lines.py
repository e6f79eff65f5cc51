"""One line of the side panel."""

from collections.abc import Callable

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from crewsched.ui.visitor.selection import select
from crewsched.ui.visitor.view import View

Action = tuple[str, Callable[[], object]]


def line(view: View, text: str, key: str, *actions: Action, enabled: bool = True) -> DeltaGenerator:
    """`key` is its kind, and after a slash what its buttons do: a click never takes up another."""
    kind = key.partition("/")[0]
    with (
        row := st.container(
            horizontal=True, wrap=False, vertical_alignment="center", key=f"need-{kind}"
        )
    ):
        st.markdown(text, width="stretch")
        for number, (label, action) in enumerate(actions):
            view.action(
                label, action, key, type="tertiary" if number else "secondary", disabled=not enabled
            )
    return row


def panel_heading(text: str) -> None:
    with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
        st.markdown(text, width="stretch")
        st.button(
            "Close",
            "close_panel",
            on_click=select,
            args=[None],
            type="tertiary",
            icon=":material/close:",
        )
