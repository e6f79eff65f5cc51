"""The stored storms: reopen one, export it, or import another."""

import streamlit as st

from crewsched.model import InputError, count_label
from crewsched.ui.visitor import notices
from crewsched.ui.visitor.view import View, go_to_dispatch, switch_storm
from crewsched.ui.widgets.downloads import download
from crewsched.ui.widgets.text import plain, show_problems


def library(view: View) -> None:
    store, (left, right) = view.desk.store, st.columns([3, 2], gap="large")
    with left, st.container(border=True):
        names = store.names()[::-1]
        name = st.radio(
            "Stored storms, newest first",
            names,
            names.index(view.desk.name),
            plain,
            f"library/{view.desk.name}",
        )
        storm = store.storm(name)
        sizes = (
            f"{count_label(len(storm.faults), 'fault')}, {count_label(len(storm.crews), 'crew')}"
        )
        st.caption(
            f"{'Live' if storm.live else 'Drill'}, at {storm.clock.label(storm.now)}. "
            f"{sizes}. {plain(storm.provenance)}"
        )
        with st.container(horizontal=True):
            st.button("Open it", on_click=_open, args=[name], type="primary")
            download("Export the whole storm", f"{name}.storm.json", lambda: store.export(name))
    with right, st.form("import_storm"):
        upload = st.file_uploader("Import an exported storm", disabled=view.read_only)
        new_name = st.text_input("Under a new name", placeholder="Its own").strip()
        if st.form_submit_button("Import", disabled=view.read_only):
            try:
                view.user.check_may_dispatch()
                if upload is None:
                    raise InputError("Choose a file first.")
                switch_storm(store.import_(upload.getvalue(), new_name).name)
            except InputError as error:
                show_problems(error.problems)
            else:
                notices.confirm("Imported the storm.")
                go_to_dispatch()
                st.rerun()


def _open(name: str) -> None:
    switch_storm(name)
    go_to_dispatch()
