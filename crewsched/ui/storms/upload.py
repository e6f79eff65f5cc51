"""Uploading a fault list: the guessed columns, their correction, and defaults for repair times."""

import json
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from typing import Any

import pandas as pd
import streamlit as st

from crewsched.files import cells
from crewsched.files.columns.facts import is_date_order_in_doubt
from crewsched.files.columns.reader import Reader
from crewsched.files.fault_list_choice import possible_lists
from crewsched.files.faults import prepared_reader
from crewsched.files.options import DURATION_UNITS, ReadOptions
from crewsched.files.parts import Tables, sort_tables, tables_in, unsorted
from crewsched.files.profile import profile_of, read_profile
from crewsched.files.source import Source
from crewsched.files.table import Table
from crewsched.model import InputError
from crewsched.model.errors import MAX_MINUTES
from crewsched.model.scenario import MAX_CREWS
from crewsched.ui.storms.understanding import choose_statuses
from crewsched.ui.visitor.view import View
from crewsched.ui.widgets.downloads import download

FORMATS = "CSV, Excel, JSON, GeoJSON, XML, KML or a zipped shapefile"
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
    "town": "Town",
    "feeder": "Feeder",
    "address": "Address",
    "crew_status": "Crew status",
    "line_id": "Line of the network",
    "off_since": "Off since",
    "utility_etr": "The utility's ETR",
    "after": "Starts after fault",
    "due_minute": "Due by minute",
    "status": "Status, if only one column",
}
_DATE_ORDERS = {"dmy": "Day first: 3 April", "mdy": "Month first: March 4"}


@dataclass(frozen=True)
class Upload:
    tables: Tables
    options: ReadOptions
    export: Source | None  # the file that has the faults

    def remember(self, view: View) -> None:
        """For the next file with these columns."""
        memo = {_layout(self.tables["faults"]): json.dumps(asdict(self.options))}
        with suppress(InputError):  # the storm is saved, and that is what matters
            view.desk.store.remember(_MEMOS, memo)


def read_upload(
    view: View, files: Sequence[Any], form: str = "", **unless_remembered: Any
) -> Upload:
    """Shows how the files are understood, with the inputs that correct it.

    `form` begins the keys of those inputs.
    """
    first, columns, last = st.container(), st.container(), st.container()
    more = st.expander("More columns, the encoding and the coordinate system")
    with more:
        more_columns, inputs = st.container(), st.container(horizontal=True)
    profiles = [file for file in files if file.name.lower().endswith(".toml")]
    files = [file for file in files if file not in profiles]
    profile = (
        read_profile(Source(profiles[0].name, profiles[0].getvalue()))
        if profiles
        else ReadOptions()
    )
    encoding = inputs.text_input(
        "Encoding", key=f"{form}encoding", placeholder="Automatic, or such as cp1251", width=250
    )
    unpacking = ReadOptions(encoding=encoding.strip() or profile.encoding)
    found = parsed(files, unpacking.encoding)
    with first:
        tables = sort_tables(found, lists := _lists(found, form) or list(profile.lists))
    table = tables["faults"]
    remembered = json.loads(view.desk.store.memos(_MEMOS).get(_layout(table), "{}"))
    usual = profile.over(ReadOptions(**{"leave_out_closed": True} | unless_remembered | remembered))
    key = f"{form}read/{hash((_layout(table), repr(profile)))}"
    crs = inputs.text_input(
        "Coordinate system",
        usual.crs or "",
        key=f"{key}/crs",
        placeholder="Automatic, or such as EPSG:27700",
        width=250,
    )
    with columns:
        places = [
            *st.columns(6),
            *st.columns(6),
            *more_columns.columns(5),
            *more_columns.columns(5),
        ]
        chosen = _columns(table, usual, key, dict(zip(_LABELS, places, strict=True)))
    with last:
        reader = prepared_reader(table, ReadOptions(columns=chosen))
        statuses = choose_statuses(reader, usual.statuses, key)
        options = replace(_other_options(reader, usual, key), statuses=statuses)
        options = replace(options, crews_per_center=_crews_per_center(tables, usual, key))
    options = replace(
        options, columns=chosen, crs=crs.strip() or None, lists=lists, encoding=unpacking.encoding
    )
    with more:
        download("Save these answers as a profile", "profile.toml", lambda: profile_of(options))
    sources = (Source(f.name, f.getvalue()) for f in files if table.origin.startswith(f.name))
    return Upload(tables, options, next(sources, None))


def _layout(table: Table) -> str:
    return json.dumps(list(table.header))


def parsed(files: Sequence[Any], encoding: str | None, what: str = "tables") -> list[Table]:
    """Read once, however often the page is refreshed."""
    wanted = [encoding, *(file.file_id for file in files)]
    known, tables = st.session_state.get(f"uploaded_{what}", (None, []))
    if known != wanted:
        tables = tables_in((Source(file.name, file.getvalue()) for file in files), encoding)
        st.session_state[f"uploaded_{what}"] = wanted, tables
    return list(tables)


def _lists(tables: Sequence[Table], form: str) -> list[str]:
    if len(names := possible_lists(unsorted(tables))) < 2:
        return []
    return st.multiselect(
        "The list or sheet of faults", names, key=f"{form}lists", placeholder="Automatic", width=520
    )


def _columns(
    table: Table, usual: ReadOptions, key: str, places: Mapping[str, Any]
) -> dict[str, str]:
    """The corrections alone: a guess that stands is still checked against the next file's values.

    A field that could be in several columns is left open, so that reading says why.
    """
    guess, start = (prepared_reader(table, options) for options in (ReadOptions(), usual))
    header = [*table.header, *guess.table.header]
    names, chosen = ["", *dict.fromkeys(filter(None, header))], {}
    for field, place in places.items():
        name = place.selectbox(
            _LABELS[field],
            names,
            None if field in start.undecided else names.index(start.name_of(field)),
            lambda name: _column_label(table, name),
            f"{key}/{field}",
            placeholder="Choose",
        )
        if name is not None and (name != guess.name_of(field) or field in guess.undecided):
            chosen[field] = name
    if chosen.keys() & {"lat", "lon"} and "position" not in chosen:
        chosen["position"] = ""
    return chosen


def _column_label(table: Table, name: str) -> str:
    if name and table.is_unnamed:
        return f"{name}: {next(iter(table.filled(int(name) - 1)), '')[:30]}"
    return name or "(none)"


def _other_options(reader: Reader, usual: ReadOptions, key: str) -> ReadOptions:
    missing = [
        row for row in reader.table.rows if cells.is_blank(reader.text(row, "repair_minutes"))
    ]
    default, by_cause, unit, order = None, {}, None, usual.date_order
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
        if is_date_order_in_doubt(reader):
            orders = list(_DATE_ORDERS)
            index = orders.index(order) if order else None
            label, name = "What is 03/04?", _DATE_ORDERS.__getitem__
            order = st.selectbox(
                label, orders, index, name, f"{key}/dates", placeholder="Choose", width=200
            )
        closed = "Leave out restored, cancelled and planned work"
        suspects = "Leave out faults with no position, or a doubtful one"
        return ReadOptions(
            default_repair=default,
            repair_by_cause=by_cause,
            duration_unit=unit or None,
            date_order=order,
            leave_out_closed=st.checkbox(closed, usual.leave_out_closed, f"{key}/closed"),
            leave_out_suspects=st.checkbox(suspects, usual.leave_out_suspects, f"{key}/leave out"),
        )


def _crews_per_center(tables: Tables, usual: ReadOptions, key: str) -> int | None:
    if "centers" not in tables or "crews" in tables:
        return usual.crews_per_center
    if "crews" in Reader(tables["centers"], ["crews"]).columns:
        return usual.crews_per_center
    label = "Crews at each center"
    return st.number_input(
        label, 1, MAX_CREWS, usual.crews_per_center or 1, key=f"{key}/crews", width=200
    )


def _by_cause(causes: Counter[str], usual: ReadOptions, key: str) -> dict[str, int]:
    if not (common := [(cause, n) for cause, n in causes.most_common(_MOST_CAUSES) if cause]):
        return {}
    # The editor's own state cannot be put back after a refresh, so it starts from its last result.
    editor, result, start = f"editor of {key}", f"{key}/causes", f"causes of {key}"
    if editor not in st.session_state:
        st.session_state[start] = st.session_state.get(result, usual.repair_by_cause)
    rows = [{"Cause": c, "Faults": n, "Minutes": st.session_state[start].get(c)} for c, n in common]
    with st.popover("Or by cause"):
        edited = st.data_editor(
            pd.DataFrame(rows).astype({"Minutes": "Int64"}),
            hide_index=True,
            disabled=("Cause", "Faults"),
            column_config={
                "Minutes": st.column_config.NumberColumn(min_value=0, max_value=MAX_MINUTES, step=1)
            },
            key=editor,
            width=420,
        )
    minutes = {row.Cause: int(row.Minutes) for row in edited.dropna().itertuples()}
    st.session_state[result] = minutes
    return minutes
