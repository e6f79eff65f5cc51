"""What a visitor sees when a page fails."""

import logging

import streamlit as st

from crewsched.model import InputError
from crewsched.ui.widgets.text import show_problems


def explain(error: Exception) -> bool:
    """Dispatchers get a sentence; the traceback goes to the server's log."""
    if isinstance(error, InputError):
        show_problems(error.problems)
    else:
        logging.getLogger("crewsched").error("A page failed", exc_info=error)
        st.error("Something went wrong on this page. Every saved change is safe: reload to go on.")
    return True
