"""Bringing a newer export from the outage system into the open storm, once it has been seen."""

from collections.abc import Callable, Sized
from typing import Any

import pandas as pd
import streamlit as st

from crewsched.files.faults import read_faults
from crewsched.files.options import ReadOptions
from crewsched.files.source import Source
from crewsched.model import InputError
from crewsched.storm.events import ExportReconciled
from crewsched.storm.feed.checks import Export, doubt
from crewsched.storm.feed.diff import Diff, Difference, diff_of
from crewsched.storm.state import Storm
from crewsched.storm.state.origin import Edition
from crewsched.ui.storms.understanding import show_understood
from crewsched.ui.storms.upload import read_upload
from crewsched.ui.visitor.view import View, go_to_dispatch
from crewsched.ui.widgets.figures import Figure, key_figures
from crewsched.ui.widgets.text import plain, show_problems


def newer_export(view: View) -> None:
    label = f"A newer fault list for {plain(view.storm.name)}. You will see what it changes first."
    try:
        if upload := st.file_uploader(label, disabled=view.read_only):
            _read(view, upload)
    except InputError as error:
        show_problems(error.problems)


def _read(view: View, upload: Any) -> None:
    usual, centers = view.storm.reading, list(view.storm.centers.values())
    reading = read_upload(
        view,
        [upload],
        default_repair=usual.default_repair,
        repair_by_cause=usual.repair_by_cause,
        statuses=usual.statuses,
    )
    faults = read_faults(
        reading.tables["faults"],
        reading.options,
        centers,
        newer=True,
        near=view.storm.clock.at(view.storm.now),
    )
    export = Export(faults, Edition.of(Source(upload.name, upload.getvalue())))
    preview(view, export, lambda: reading.remember(view), reading.options)


def preview(
    view: View, export: Export, on_applied: Callable[[], None], reading: ReadOptions | None = None
) -> None:
    """What an export would change, and the button that applies it. The feed keeps to `reading`."""
    show_understood(export.faults)
    diff = diff_of(view.storm, export.faults)
    for warning in diff.warnings:
        st.warning(plain(warning))
    ended = {"Merged": diff.merged, "Cancelled": diff.cancelled}
    counts: dict[str, Sized] = {
        "New": diff.added,
        "Changed": diff.changed,
        "Restored": diff.restored,
        "Out again": diff.reopened,
        **{label: ids for label, ids in ended.items() if ids},
        "Dispatchers' edits kept": diff.kept,
    }
    key_figures(Figure(label, f"{len(items):,}") for label, items in counts.items())
    if rows := _rows(view.storm, diff):
        frame = pd.DataFrame(rows, columns=["Fault", "What", "Detail"])
        st.dataframe(frame, hide_index=True, height=min(260, 40 + 31 * len(rows)))
    if not diff and reading in (None, view.storm.reading):
        st.info("This export changes nothing.")
        return
    if reason := doubt(view.storm, export, diff):
        st.warning(f"{plain(reason)} Apply it only if you know that it is right.")

    def merged(storm: Storm) -> ExportReconciled:
        if not (latest := diff_of(storm, export.faults)).does_no_more_than(diff):
            raise InputError("Not applied: the storm has changed what this would do. Look again.")
        return latest.event(export.edition, reading)

    def apply() -> None:
        if view.act(merged):
            on_applied()
            go_to_dispatch()

    view.action(
        "Apply to the storm", apply, f"{export.edition.digest}/{bool(reading)}", type="primary"
    )


def _rows(storm: Storm, diff: Diff) -> list[tuple[str, str, str]]:
    def told(difference: Difference) -> str:
        return f"{difference.field}: {difference.ours} here, {difference.theirs} in the export"

    def freed(fault_id: str) -> str:
        return f"Frees crew {job.crew_id}" if (job := storm.current_job(fault_id)) else ""

    return [
        *((f.fault_id, "New", f"{f.customers:,} out. {f.whereabouts}") for f in diff.added),
        *((f.fault_id, "Out again", f"{f.customers:,} out") for f in diff.reopened),
        *((change.fault_id, "Changed", told(change)) for change in diff.differences),
        *((change.fault_id, "Dispatcher's edit kept", told(change)) for change in diff.kept),
        *((fault_id, "Restored", freed(fault_id)) for fault_id in diff.restored),
        *((id_, "Merged", f"Into {into}" if into else "") for id_, into in diff.merged.items()),
        *((fault_id, "Cancelled", freed(fault_id)) for fault_id in diff.cancelled),
        *((fault_id, "Renumbered", f"Now {new}") for fault_id, new in diff.feed_ids.items()),
    ]
