"""Messages about what a dispatcher just did. They outlive the rerun that the action causes."""

import streamlit as st

from crewsched.model import InputError
from crewsched.ui.visitor import keys
from crewsched.ui.widgets.text import bullets


def confirm(message: str) -> None:
    st.session_state.setdefault(keys.NOTICES, []).append((bullets([message]), True))


def warn(message: str) -> None:
    refuse(InputError(message))


def refuse(error: InputError) -> None:
    st.session_state.setdefault(keys.NOTICES, []).append((bullets(error.problems), False))


def show() -> None:
    for message, good in st.session_state.pop(keys.NOTICES, ()):
        icon = ":material/check:" if good else ":material/error:"
        st.toast(message, icon=icon, duration="short" if good else "infinite")
