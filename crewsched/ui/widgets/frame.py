"""What pages begin and end with."""

import time
from collections.abc import Callable, Mapping

import streamlit as st

from crewsched.storm.events import Undone
from crewsched.ui.visitor import keys, visit
from crewsched.ui.visitor.notices import LastChange
from crewsched.ui.visitor.user import user_menu
from crewsched.ui.visitor.view import View
from crewsched.ui.widgets.clicks import keep_gone_buttons
from crewsched.ui.widgets.figures import heading
from crewsched.ui.widgets.text import plain
from crewsched.ui.widgets.watch import watch_storm

_UNDO_SECONDS = 30  # after that, it is under Storms, History


def storm_heading(view: View, title: str, subtitle: str) -> None:
    """With the storm's time, and its feed's age."""
    subtitle, alarm = f"{subtitle} · {view.storm.clock.label(view.storm.now)}", ""
    if view.feed.stale:
        alarm = f"Feed stale: {view.feed.age} old"
    elif view.feed.age:
        subtitle += f" · feed {view.feed.age} old"
    heading(title, subtitle, alarm)


def page_heading(view: View, title: str) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        storm_heading(view, title, view.storm.name)
        user_menu(view.user)


def tabbed_page(view: View, title: str, parts: Mapping[str, Callable[[View], None]]) -> None:
    """Only the open tab is drawn."""
    page_heading(view, title)
    tabs = st.tabs(list(parts), key=f"{keys.KEPT}{title} tab", on_change="rerun")
    for tab, part in zip(tabs, parts.values(), strict=True):
        if tab.open:
            with tab:
                part(view)
    end_page(view)


def end_page(
    view: View, also: Callable[[], object] = lambda: None, also_shown: object = None
) -> None:
    """Every page that can change the storm ends with this. It is redrawn when `also` changes."""
    watch_storm(view, also, also_shown)
    with st.container(key="last_change_slot"):
        _last_change(view)
    keep_gone_buttons()
    visit.keep()


def _last_change(view: View) -> None:
    last: LastChange | None = st.session_state.get(keys.LAST_CHANGE)
    if not (last and last.storm == view.desk.name and time.monotonic() < last.made + _UNDO_SECONDS):
        return
    with st.container(horizontal=True, wrap=False, vertical_alignment="center", key="last_change"):
        st.markdown(plain(f"{last.entry.describe()}."), width="stretch")
        if last.entry.may_be_undone:
            view.button(
                "Undo", Undone(last.entry.number), f"last/{last.entry.number}", type="tertiary"
            )
        st.button(
            "Close",
            on_click=st.session_state.pop,
            args=[keys.LAST_CHANGE, None],
            type="tertiary",
            key="close_last_change",
        )
