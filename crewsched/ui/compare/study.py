"""Charts the results of `crewsched study`."""

import pandas as pd
import streamlit as st

from crewsched.paths import DATA
from crewsched.study import results
from crewsched.study.tables import IN_PARTS, METHODS, tables
from crewsched.ui.widgets.charts.common import show
from crewsched.ui.widgets.charts.series import point_chart


def study() -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        chooser = st.container()
        with st.popover("Chart your own run"):
            upload = st.file_uploader(f"The {results.FILE_NAME} that `crewsched study` wrote")
    trials = results.decode(
        upload.getvalue() if upload else (DATA / "study" / results.FILE_NAME).read_bytes()
    )
    if not (filled := [table for table in tables(trials) if len(table.rows) > 1]):
        st.info("No scenario in this file has been run with every method yet.")
        return
    table = chooser.selectbox(
        "Counterpart of the thesis's",
        filled,
        format_func=lambda t: f"Table {t.number}: {t.title}",
        width=520,
    )
    header, *rows = table.rows
    frame = pd.DataFrame(rows, columns=header).astype({"scenario": str})
    left, right = st.columns(2, gap="large")
    left.dataframe(frame, hide_index=True, height=440)
    with right:
        each = frame[:-1]  # without the means
        names = [*header[1 : 1 + len(METHODS)], *(n for n in header if IN_PARTS.upper() in str(n))]
        series = {name: each[name].tolist() for name in map(str, names)}
        show(
            point_chart([row[0] for row in rows[:-1]], series, ("Scenario", table.title), 440),
            "study",
        )
    st.caption(
        "Synthetic scenarios by the method of thesis sections 4.1 and 4.2, "
        f"with {trials[0].time_limit:g} s for each solve."
    )
