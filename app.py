"""Starts the dashboard: `streamlit run app.py`, or `crewsched dashboard`."""

import streamlit as st

from crewsched.server import startup
from crewsched.ui.failures import explain

startup.check_or_exit()
app = st.App(
    startup.SHELL,
    routes=startup.routes(),
    middleware=startup.MIDDLEWARE,
    lifespan=startup.lifespan,
    on_script_error=explain,
)
