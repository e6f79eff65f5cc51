"""Choosing what the Report page's areas are."""

import streamlit as st

from crewsched.storm.figures.areas import groupings
from crewsched.ui.visitor.view import View
from crewsched.ui.widgets.text import column_label


def choose_grouping(view: View) -> str:
    return st.selectbox(
        "By",
        groupings(view.outlook),
        format_func=lambda column: column_label(column) or "Nearest center",
        key=f"kept/report by/{view.storm.name}",
        width=220,
    )
