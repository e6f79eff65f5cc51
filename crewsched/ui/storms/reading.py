"""Uploading a fault list: the guessed columns, their correction, and defaults for repair times."""

import json
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import asdict
from typing import Any

import pandas as pd
import streamlit as st

from crewsched.files import cells
from crewsched.files.columns.durations import DURATION_UNITS
from crewsched.files.faults import (
    FAULT_FIELDS,
    FaultList,
    ReadOptions,
    fault_reader,
)
from crewsched.files.sorting import Tables, sort_tables
from crewsched.files.source import Source
from crewsched.files.table import Table
from crewsched.model import InputError
from crewsched.model.errors import MAX_MINUTES
from crewsched.ui.text import bullets
from crewsched.ui.view import View

_MEMOS = "column choices"
_MOST_CAUSES = 40
_LABELS = {
    "fault_id": "Id",
    "lat": "Latitude",
    "lon": "Longitude",
    "position": "Or both in one column",
    "repair_minutes": "Repair time",
    "customers": "Customers",
    "priority": "Priority",
    "needs": "Skill needed",
    "upstream": "Upstream fault",
    "reported_minute": "Reported minute",
    "notes": "Notes",
    "cause": "Cause",
}


def uploaded_tables(uploads: Sequence[Any]) -> Tables:
    """Read once, however often the page is refreshed."""
    ids = [upload.file_id for upload in uploads]
    known_ids, tables = st.session_state.get("uploaded_tables", (None, {}))
    if known_ids != ids:
        tables = sort_tables(Source(upload.name, upload.getvalue()) for upload in uploads)
        st.session_state["uploaded_tables"] = ids, tables
    return dict(tables)


def read_options(view: View, table: Table) -> ReadOptions:
    """Starts from what was chosen the last time that a file had these columns."""
    layout = json.dumps(list(table.header))
    usual = ReadOptions(**json.loads(view.desk.store.memos(_MEMOS).get(layout, "{}")))
    key = f"read/{hash(layout)}"
    columns = _columns(table, usual, key)
    reader = fault_reader(table, columns)
    sample = [
        {_LABELS[f]: reader.text(row, f)[:60] for f in FAULT_FIELDS if f in reader.columns}
        for row in table.rows[:3]
    ]
    st.dataframe(pd.DataFrame(sample), hide_index=True)
    missing = [row for row in table.rows if cells.is_blank(reader.text(row, "repair_minutes"))]
    default, by_cause, unit = None, {}, None
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if missing:
            default = st.number_input(
                "Assumed repair time, minutes",
                0,
                MAX_MINUTES,
                usual.default_repair or 120,
                15,
                key=f"{key}/default",
                width=200,
                help="For faults with no estimate. They are marked as assumed.",
            )
            by_cause = _by_cause(Counter(reader.text(row, "cause") for row in missing), usual, key)
        if "repair_minutes" in reader.columns:
            units = ["", *DURATION_UNITS]
            unit = st.selectbox(
                "Bare numbers are in",
                units,
                units.index(usual.duration_unit or ""),
                lambda unit: unit or "the unit in the header",
                f"{key}/unit",
                width=200,
            )
        leave_out = st.checkbox(
            "Leave out faults with no position, or a doubtful one",
            usual.leave_out_suspects,
            f"{key}/leave out",
        )
    return ReadOptions(
        columns=columns,
        default_repair=default,
        repair_by_cause=by_cause,
        duration_unit=unit or None,
        leave_out_suspects=leave_out,
    )


def remember(view: View, table: Table, options: ReadOptions) -> None:
    choices = asdict(options)
    with suppress(InputError):  # the storm is saved, and that is what matters
        view.desk.store.remember(_MEMOS, {json.dumps(list(table.header)): json.dumps(choices)})


def show_warnings(fault_list: FaultList) -> None:
    if fault_list.warnings:
        st.warning(bullets(fault_list.warnings))


def _columns(table: Table, usual: ReadOptions, key: str) -> dict[str, str]:
    """A field that could be in several columns is left open, so that reading says why."""
    guess = fault_reader(table, usual.columns)
    names = ["", *dict.fromkeys(filter(None, table.header))]
    chosen, places = {}, [*st.columns(6), *st.columns(6)]
    for field, place in zip(FAULT_FIELDS, places, strict=True):
        index = None if field in guess.undecided else names.index(guess.name_of(field))
        name = place.selectbox(
            _LABELS[field],
            names,
            index,
            lambda name: name or "(none)",
            f"{key}/{field}",
            placeholder="Choose",
        )
        if name is not None:
            chosen[field] = name
    return chosen


def _by_cause(causes: Counter[str], usual: ReadOptions, key: str) -> dict[str, int]:
    if not (common := [(cause, n) for cause, n in causes.most_common(_MOST_CAUSES) if cause]):
        return {}
    rows = [
        {"Cause": cause, "Faults": n, "Minutes": usual.repair_by_cause.get(cause)}
        for cause, n in common
    ]
    with st.popover("Or by cause"):
        edited = st.data_editor(
            pd.DataFrame(rows).astype({"Minutes": "Int64"}),
            hide_index=True,
            disabled=("Cause", "Faults"),
            column_config={
                "Minutes": st.column_config.NumberColumn(min_value=0, max_value=MAX_MINUTES, step=1)
            },
            key=f"{key}/causes",
            width=420,
        )
    return {row.Cause: int(row.Minutes) for row in edited.dropna().itertuples()}
