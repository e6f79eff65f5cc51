"""Who changed what and when, with undo."""

import streamlit as st

from crewsched.model.clock import zone_if_repeated, zone_named
from crewsched.storm.events import PhonesHeard, Undone
from crewsched.ui.visitor.view import View
from crewsched.ui.widgets.paging import page_of
from crewsched.ui.widgets.text import plain

_PER_PAGE = 12


def history(view: View) -> None:
    journal, clock = view.desk.store.journal(view.desk.name), view.storm.clock
    with st.container(horizontal=True, vertical_alignment="center"):
        wanted = st.text_input(
            "Filter",
            placeholder="A name, a fault or a crew",
            label_visibility="collapsed",
            width=260,
        ).casefold()
        entries = journal.entries[::-1]
        if wanted:
            entries = [e for e in entries if wanted in f"{e.author} {e.describe()}".casefold()]
        else:  # phones are heard from every minute
            entries = [e for e in entries if not isinstance(e.event, PhonesHeard)]
        page = page_of(entries, _PER_PAGE, "history_page")
    for entry in page:
        undone, what = entry.number in journal.undone, plain(entry.describe())
        recorded = entry.recorded.astimezone(zone_named(clock.zone))
        number, when, who, change, action = st.columns(
            [1, 5, 4, 12, 2], vertical_alignment="center"
        )
        number.write(str(entry.number))
        made = f"{recorded:%d %b %H:%M}{zone_if_repeated(recorded)}"
        when.markdown(f"{clock.label(entry.minute)} :gray[(made {made})]")
        who.markdown(plain(entry.author))
        change.markdown(f":gray[{what}] (undone)" if undone else what)
        if entry.may_be_undone and not undone:
            with action:
                view.button("Undo", Undone(entry.number), type="tertiary")
