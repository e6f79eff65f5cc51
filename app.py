"""Starts the dashboard: `streamlit run app.py`, or `crewsched dashboard`."""

import streamlit as st

from crewsched.ui import server

server.check_or_exit()
app = st.App(
    server.SHELL,
    routes=server.routes(),
    middleware=server.MIDDLEWARE,
    lifespan=server.lifespan,
    on_script_error=server.explain,
)
