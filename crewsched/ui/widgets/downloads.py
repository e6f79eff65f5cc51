"""Download buttons."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import streamlit as st

from crewsched.files.exports.handout import Handout
from crewsched.files.exports.run_sheets import to_run_sheets
from crewsched.files.exports.writing import ETR_EXPORTS, PLAN_EXPORTS, Export
from crewsched.room import crew_links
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
    with st.container(horizontal=True):
        for label, (file_name, export) in _PLAN_FILES.items():
            download(label, f"{view.storm.name}-{file_name}", partial(_latest, view, export))


def crew_sheet_download(view: View, crew_id: str) -> None:
    def sheet(handout: Handout) -> bytes:
        own = tuple(crew for crew in handout.crews if crew.crew_id == crew_id)
        return to_run_sheets(replace(handout, crews=own))

    download(
        "Its sheet, to print", f"{view.storm.name}-{crew_id}.html", partial(_latest, view, sheet)
    )


def _latest(view: View, export: Export) -> bytes:
    """A viewer's run sheets have no links, as a link can change the storm."""
    desk, outlook = view.desk, view.desk.outlook()
    links = (
        {} if view.read_only else crew_links.addresses(desk.store, desk.name, outlook.storm.crews)
    )
    return export(replace(desk.handout(outlook), links=links))
