"""Restoration times for the public: proposed, published, and kept or not."""

from collections.abc import Sequence

import pandas as pd
import streamlit as st

from crewsched.files.exports.spreadsheets import to_csv
from crewsched.model import count_label
from crewsched.storm.events import EtrsPublished
from crewsched.storm.figures.area_etrs import DEFAULT_CONFIDENCE, AreaEtr, area_etrs, publishing
from crewsched.storm.figures.etr_table import etr_json, etr_sheet
from crewsched.ui.report.grouping import choose_grouping
from crewsched.ui.visitor.view import View
from crewsched.ui.widgets.downloads import download
from crewsched.ui.widgets.fields import minute_input

_CONFIDENCES = {0.5: "1 in 2", 0.8: "8 in 10", DEFAULT_CONFIDENCE: "9 in 10", 0.95: "19 in 20"}
_HEIGHT = 420


def times_to_publish(view: View) -> None:
    outlook, name = view.outlook, view.storm.name
    with st.container(horizontal=True, vertical_alignment="bottom"):
        column = choose_grouping(view)
        confidence = st.selectbox(
            "Chance of keeping each",
            list(_CONFIDENCES),
            list(_CONFIDENCES).index(DEFAULT_CONFIDENCE),
            _CONFIDENCES.__getitem__,
            "kept/confidence",
            width=170,
        )
        etrs = area_etrs(outlook, column, confidence)
        due = publishing(etrs)
        label = f"Publish {count_label(len(due.etrs), 'time')}" if due.etrs else "Publish"
        about = "Those proposed for areas that have none, or whose time needs revising."
        view.button(label, due, type="primary", disabled=not due.etrs, help=about)
        download("CSV", f"{name}-times.csv", lambda: to_csv(etr_sheet(outlook, etrs)))
        download("JSON", f"{name}-times.json", lambda: etr_json(outlook, etrs, confidence))
    if outlook.is_still_assessing:
        st.warning("Still assessing: it is too early to publish a time for the whole storm.")
    _table(view, etrs)
    _override(view, [etr for etr in etrs if etr.fault_ids])


def _table(view: View, etrs: Sequence[AreaEtr]) -> None:
    def time(minute: int | None) -> str:
        return "" if minute is None else view.storm.clock.label(minute)

    def share(part: float | None) -> str:
        return "" if part is None else f"{part:.0%}"

    frame = pd.DataFrame(
        {
            "Area": etr.area.label,
            "Out now": etr.customers_out,
            "Proposed": time(etr.proposed) or "Not known" * bool(etr.fault_ids),
            "Published": time(etr.published[-1].etr if etr.published else None),
            "Standing": etr.standing.capitalize(),
            "Chance of keeping it": share(etr.chance),
            "First published": time(etr.published[0].etr if etr.revisions else None),
            "Times revised": str(etr.revisions) * bool(etr.published),
            "Back by the first": share(etr.share_kept),
        }
        for etr in etrs
    )
    st.dataframe(
        frame.loc[:, (frame != "").any()],
        hide_index=True,
        height=min(_HEIGHT, 38 + 31 * len(frame)),
        column_config={"Out now": st.column_config.NumberColumn(format="%,d")},
    )


def _override(view: View, etrs: Sequence[AreaEtr]) -> None:
    if not etrs:
        return
    storm, by_area = view.storm, {etr.area: etr for etr in etrs}
    with st.container(horizontal=True, vertical_alignment="bottom", width=760):
        area = st.selectbox("Or your own time, for", by_area, format_func=lambda area: area.label)
        key = f"own time/{storm.name}/{area}"
        # The proposal moves by the minute, and must not undo what is being typed.
        first = st.session_state.setdefault(f"{key}/first", by_area[area].proposed or storm.now)
        minute = minute_input("Back by", storm.clock, first, key)
        view.button("Publish this time", EtrsPublished(((area, minute),)))
