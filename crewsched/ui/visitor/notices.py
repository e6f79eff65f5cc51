"""Messages about what a dispatcher just did. They outlive the rerun that the action causes."""

import time
from typing import NamedTuple

import streamlit as st

from crewsched.model import InputError
from crewsched.storm.log.journal import Entry
from crewsched.ui.visitor import keys
from crewsched.ui.widgets.text import bullets


class LastChange(NamedTuple):
    storm: str
    entry: Entry
    made: float


def confirm_change(storm: str, entry: Entry) -> None:
    """The page then shows it, with Undo."""
    st.session_state[keys.LAST_CHANGE] = LastChange(storm, entry, time.monotonic())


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
