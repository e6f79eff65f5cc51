"""Download buttons."""

import re
from collections.abc import Callable
from functools import partial

import streamlit as st

from crewsched.files.exports.writing import ETR_EXPORTS, PLAN_EXPORTS, Export
from crewsched.ui.visitor.view import View

_PLAN_FILES = {
    "Run sheets": ("run-sheets.html", PLAN_EXPORTS[".html"]),
    "Schedule and ETRs, Excel": ("schedule.xlsx", PLAN_EXPORTS[".xlsx"]),
    "Schedule, CSV": ("schedule.csv", PLAN_EXPORTS[".csv"]),
    "ETRs, CSV": ("etrs.csv", ETR_EXPORTS[".csv"]),
    "Routes, GeoJSON": ("routes.geojson", PLAN_EXPORTS[".geojson"]),
}


def download(label: str, file_name: str, content: Callable[[], bytes]) -> None:
    """`content` is made only when the button is pressed."""
    safe_name = re.sub(r"[^\w.]+", "-", file_name).strip("-.")
    st.download_button(label, content, safe_name, on_click="ignore", icon=":material/download:")


def plan_downloads(view: View) -> None:
    def latest(export: Export) -> bytes:
        return export(view.desk.handout(view.desk.outlook()))

    with st.container(horizontal=True):
        for label, (file_name, export) in _PLAN_FILES.items():
            download(label, f"{view.storm.name}-{file_name}", partial(latest, export))
