"""Bringing a newer export from the outage system into the open storm."""

from typing import Any

import pandas as pd
import streamlit as st

from crewsched.files.faults import read_faults
from crewsched.model import InputError
from crewsched.storm.events import ExportMerged, after
from crewsched.storm.merging import Difference, Merge, merge_export
from crewsched.storm.state import Storm
from crewsched.ui.storms.reading import read_upload, show_warnings
from crewsched.ui.visitor.view import View, go_to_dispatch
from crewsched.ui.widgets.figures import Figure, key_figures
from crewsched.ui.widgets.text import plain, show_problems


def newer_export(view: View) -> None:
    label = f"A newer fault list for {plain(view.storm.name)}. You will see what it changes first."
    try:
        if upload := st.file_uploader(label, disabled=view.read_only):
            _preview(view, upload)
    except InputError as error:
        show_problems(error.problems)


def _preview(view: View, upload: Any) -> None:
    reading = read_upload(view, [upload])
    centers = list(view.storm.centers.values())
    fault_list = read_faults(reading.tables["faults"], reading.options, centers)
    show_warnings(fault_list)
    merge = merge_export(view.storm, fault_list)
    key_figures(
        [
            Figure("New", f"{len(merge.added):,}"),
            Figure("Changed", f"{len(merge.changed):,}"),
            Figure("Vanished", f"{len(merge.vanished) + len(merge.still_worked):,}"),
            Figure("Dispatchers' edits kept", f"{len(merge.kept):,}"),
        ]
    )
    if not (rows := _rows(merge)):
        st.info("This file changes nothing.")
        return
    st.dataframe(
        pd.DataFrame(rows, columns=["Fault", "What", "Detail"]),
        hide_index=True,
        height=min(260, 40 + 31 * len(rows)),
    )
    waiting = sum(map(view.storm.is_waiting, view.storm.faults))
    if suspicious := 2 * len(merge.vanished) > waiting:
        st.warning("Most of the waiting faults are not in this file. Is it the right one?")
    cancel = bool(merge.vanished) and st.checkbox(
        "Cancel the vanished faults that no crew has set out for", not suspicious
    )
    after(view.storm, merge.event(cancel_vanished=cancel))  # raises if it cannot be applied

    def merged(storm: Storm) -> ExportMerged:
        if not (latest := merge_export(storm, fault_list)).does_no_more_than(merge):
            raise InputError(
                "Not applied: the storm has changed what this file would do. Look again."
            )
        return latest.event(cancel_vanished=cancel)

    def apply() -> None:
        if view.act(merged):
            reading.remember(view)
            go_to_dispatch()

    view.action("Apply to the storm", apply, upload.file_id, type="primary")


def _rows(merge: Merge) -> list[tuple[str, str, str]]:
    def told(difference: Difference) -> str:
        return f"{difference.field}: {difference.ours} here, {difference.theirs} in the file"

    return [
        *(
            (f.fault_id, "New", f"At {f.lat:.5f}, {f.lon:.5f}, with {f.customers:,} out")
            for f in merge.added
        ),
        *((change.fault_id, "Changed", told(change)) for change in merge.differences),
        *((change.fault_id, "Dispatcher's edit kept", told(change)) for change in merge.kept),
        *((fault_id, "Vanished", "") for fault_id in merge.vanished),
        *(
            (fault_id, "Vanished", "A crew is on it, so it stays until reported")
            for fault_id in merge.still_worked
        ),
    ]
