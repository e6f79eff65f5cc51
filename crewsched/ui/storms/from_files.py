"""Starting a storm from the user's own files."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import PurePath
from typing import Any

import streamlit as st

from crewsched.files.exports.spreadsheets import to_csv, to_xlsx
from crewsched.files.exports.templates import TEMPLATES
from crewsched.files.faults import read_faults
from crewsched.files.network import read_network
from crewsched.files.options import ReadOptions
from crewsched.files.parts import Tables, with_network
from crewsched.files.scenario import read_scenario
from crewsched.model import InputError, Problem, count_label
from crewsched.model.network import Network
from crewsched.model.travel import THESIS_SPEED_MPH
from crewsched.storm.state.origin import Origin
from crewsched.ui.storms.centers import typed_centers
from crewsched.ui.storms.starting import start_form
from crewsched.ui.storms.understanding import show_understood
from crewsched.ui.storms.upload import FORMATS, parsed, read_upload
from crewsched.ui.visitor import visit
from crewsched.ui.visitor.keys import SET_UP
from crewsched.ui.visitor.view import View
from crewsched.ui.widgets.downloads import download
from crewsched.ui.widgets.text import plain, show_problems

_FILES, _NETWORK = f"{SET_UP}files", f"{SET_UP}network"


def from_files(view: View) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        uploader = f"uploader {st.session_state.get('set-ups', 0)}"
        fresh = st.file_uploader(
            f"Your outage system's export: {FORMATS}. "
            "Add centers, crews or travel files, or a profile, if you have them.",
            accept_multiple_files=True,
            key=uploader,
            on_change=lambda: st.session_state.update({_FILES: st.session_state[uploader]}),
            disabled=view.read_only,
        )
        with st.popover("Blank templates"):
            download("Workbook", "storm.xlsx", partial(to_xlsx, TEMPLATES))
            for name, sheet in TEMPLATES.items():
                download(f"{name}.csv", f"{name}.csv", partial(to_csv, sheet))
    uploads = st.session_state.get(_FILES)
    if uploads and not fresh:  # the page was refreshed, or left for a while
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(f"Going on with {plain(', '.join(upload.name for upload in uploads))}.")
            st.button("Start over", on_click=_start_over)
    try:
        if uploads:
            _preview(view, uploads)
    except InputError as error:
        show_problems(error.problems)


def _start_over() -> None:
    visit.forget(SET_UP)
    st.session_state["set-ups"] = st.session_state.get("set-ups", 0) + 1  # for an empty uploader


def _with_any_network(tables: Tables, options: ReadOptions) -> Tables:
    uploader = f"network uploader {st.session_state.get('set-ups', 0)}"
    kept = st.session_state.get(_NETWORK)
    with st.expander("The network, to work out what each fault cuts off"):
        fresh = st.file_uploader(
            "Its nodes and lines, or a GIS layer of lines",
            accept_multiple_files=True,
            key=uploader,
            on_change=lambda: st.session_state.update({_NETWORK: st.session_state[uploader]}),
        )
        if kept and not fresh:
            st.markdown(f"Going on with {plain(', '.join(upload.name for upload in kept))}.")
    return with_network(tables, parsed(kept, options.encoding, "network")) if kept else tables


def _traced(tables: Tables, options: ReadOptions) -> tuple[Network, list[str]] | None:
    """Once, however often the page is refreshed."""
    if "lines" not in tables:
        return None
    wanted = tables["lines"], tables.get("nodes"), options.crs
    traced: tuple[Network, list[str]] | None
    known, traced = st.session_state.get("uploaded_and_traced", (None, None))
    if known != wanted:
        st.session_state["uploaded_and_traced"] = wanted, (traced := read_network(tables, options))
    return traced


def _preview(view: View, uploads: Sequence[Any]) -> None:
    st.markdown("**Columns.** Correct any wrong guess; your choice is remembered.")
    upload, typed = read_upload(view, uploads, SET_UP), None
    tables, options = upload.tables, upload.options
    tables = _with_any_network(tables, options)
    understood = st.container()
    if "centers" not in tables:
        alone = read_faults(
            tables["faults"], replace(options, leave_out_suspects=True), counted="lines" in tables
        )
        map_key = f"centers_{uploads[0].file_id}_{bool(alone.faults)}"
        if (typed := typed_centers(alone.faults, map_key)) is None:
            with understood:
                show_understood(alone)
            return
    scenario, fault_list = read_scenario(
        tables, options, typed=typed, traced=_traced(tables, options)
    )
    planned = Problem.from_scenario(scenario).faults.values()
    with understood:
        show_understood(
            replace(fault_list, faults=tuple(planned)) if scenario.network else fault_list
        )
    customers = sum(fault.customers for fault in planned)
    sizes = {
        "fault": len(scenario.faults),
        "customer": customers,
        "center": len(scenario.centers),
        "crew": len(scenario.crews),
    }
    if scenario.network:
        sizes["line"] = len(scenario.network.line_ids)
    with st.container(border=True):
        st.markdown(
            f"**Ready:** {', '.join(count_label(count, noun) for noun, count in sizes.items())}."
        )
        speed = st.number_input(
            "Driving speed, mph",
            1.0,
            200.0,
            THESIS_SPEED_MPH,
            1.0,
            "%g",
            f"{SET_UP}speed",
            width=200,
        )
        scenario = scenario.at_speed(speed)
        title = PurePath(uploads[0].name).stem[:80] if len(uploads) == 1 else "My storm"
        origin = Origin.of(scenario.faults, options, upload.export)

        def started() -> None:
            upload.remember(view)
            _start_over()

        start_form(view, scenario, title, SET_UP, origin, started)
