"""The situation by town or feeder, the restoration curve, and their downloads."""

from datetime import datetime

import pandas as pd
import streamlit as st

from crewsched.files.exports.situation import Situation, to_situation_report
from crewsched.files.exports.spreadsheets import to_csv, to_xlsx
from crewsched.storm.figures.situation import situation_of
from crewsched.ui.report.grouping import choose_grouping
from crewsched.ui.visitor.view import View
from crewsched.ui.widgets.charts.common import show
from crewsched.ui.widgets.charts.curve import restoration_curves
from crewsched.ui.widgets.downloads import download
from crewsched.ui.widgets.figures import Figure, key_figures
from crewsched.ui.widgets.text import plain

_HEIGHT = 440


def situation(view: View) -> None:
    figures, name = st.container(), view.storm.name
    with st.container(horizontal=True, vertical_alignment="bottom"):
        column = choose_grouping(view)
        found = situation_of(view.outlook, column)
        download(
            "Situation report, to print",
            f"{name}-situation.html",
            lambda: to_situation_report(found),
        )
        download(
            "The table, Excel", f"{name}-areas.xlsx", lambda: to_xlsx({"Areas": found.sheet()})
        )
        download("The table, CSV", f"{name}-areas.csv", lambda: to_csv(found.sheet()))
    with figures:
        key_figures(Figure(*figure) for figure in found.figures)
    left, right = st.columns([11, 9], gap="medium")
    with left:
        _table(found)
    with right:
        curves = {"So far": found.so_far} | ({"Expected": found.expected} if found.expected else {})
        show(restoration_curves(curves, view.outlook, _HEIGHT, found.so_far[-1][0]), "report_curve")
    st.caption(plain(found.provenance))


def _table(found: Situation) -> None:
    times, counts = ["90% back", "All back"], ["Out now", "Affected", "Faults left", "Crews"]
    rows = [  # as the storm's clocks show them
        [cell.replace(tzinfo=None) if isinstance(cell, datetime) else cell for cell in row]
        for row in found.sheet()[1:]
    ]
    frame = pd.DataFrame(rows, columns=["Area", *counts, *times])
    frame[times] = frame[times].apply(pd.to_datetime)
    formats = {name: st.column_config.NumberColumn(format="%,d") for name in counts}
    formats |= {name: st.column_config.DatetimeColumn(format="ddd D MMM HH:mm") for name in times}
    if not found.counts_customers:
        frame = frame.drop(columns=counts[:2])
    height = min(_HEIGHT, 38 + 31 * max(1, len(frame)))
    st.dataframe(
        frame, hide_index=True, height=height, column_config=formats, placeholder="Not known"
    )
