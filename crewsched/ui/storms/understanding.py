"""How an upload was understood: its statuses, which can be corrected, its first rows and totals."""

from collections.abc import Mapping
from datetime import datetime

import pandas as pd
import streamlit as st

from crewsched.files.cells.statuses import Meaning
from crewsched.files.columns.reader import Reader
from crewsched.files.columns.statuses import Statuses
from crewsched.files.faults import FaultList
from crewsched.model import count_label
from crewsched.ui.widgets.text import bullets, plain

_NAMES: Mapping[Meaning, str] = {
    "open": "Open",
    "on-site": "Crew on site",
    "restored": "Restored",
    "planned": "Planned work",
    "merged": "Merged",
    "cancelled": "Cancelled",
}
_MOST_WORDS, _ROWS_SHOWN = 24, 4


def choose_statuses(reader: Reader, usual: Mapping[str, Meaning], key: str) -> dict[str, Meaning]:
    """The corrections alone, with those that were made before for words that this file lacks."""
    guessed = {word.text: word.meaning for word in Statuses(reader, {}).words}
    found = {word.text: word for word in reversed(Statuses(reader, usual).words)}
    shown = sorted(found.values(), key=lambda word: (bool(word.meaning), -word.rows))[:_MOST_WORDS]
    chosen = dict(usual)
    if shown:
        st.markdown("**Statuses,** with their counts. One with no meaning counts as open.")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for word in shown:
            name = f"{word.column} {word.text}" if word.text.isdecimal() else word.text
            meaning = st.selectbox(
                f"{plain(name[:40])} ({word.rows:,})",
                list(_NAMES),
                list(_NAMES).index(word.meaning) if word.meaning else None,
                _NAMES.__getitem__,
                f"{key}/status/{word.text}",
                f"In column {plain(word.column)}",
                placeholder="What is it?",
                width=200,
            )
            chosen.pop(word.text, None)
            if meaning and meaning != guessed.get(word.text):
                chosen[word.text] = meaning
    return chosen


def show_understood(fault_list: FaultList) -> None:
    def time(moment: datetime | None) -> str:
        return f"{moment:%d %b %Y %H:%M %Z}".strip() if moment else ""

    faults = fault_list.faults
    frame = pd.DataFrame(
        {
            "Fault": fault.fault_id,
            "Position": f"{fault.lat:.4f}, {fault.lon:.4f}",
            "Customers": f"{fault.customers:,}",
            "Repair, min": f"{fault.repair_minutes}{' (assumed)' * fault.assumed}",
            "Where": fault.whereabouts[:60],
            "Cause": fault.cause[:60],
            "Crew on site": "Yes" * fault.has_crew_on_site,
            "Off since": time(fault.off_since),
            "The utility's ETR": time(fault.utility_etr),
        }
        for fault in faults[:_ROWS_SHOWN]
    )
    if faults:
        st.dataframe(frame.loc[:, (frame != "").any()], hide_index=True)
    customers = count_label(sum(fault.customers for fault in faults), "customer")
    st.markdown(
        f"**Check these against the utility's own:** {count_label(len(faults), 'outage')} and "
        f"{customers} out, with a crew on site at {sum(f.has_crew_on_site for f in faults):,}."
    )
    if fault_list.warnings:
        st.warning(bullets(fault_list.warnings))
