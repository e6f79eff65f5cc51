"""Keeping up with the outage system: its feed, an export that is held, or one that is uploaded."""

from collections.abc import Callable

import streamlit as st

from crewsched.model import InputError
from crewsched.room.following.status import feed_status, forget_feed, held_export, release_held
from crewsched.server import feed
from crewsched.ui.storms.newer_export import newer_export, preview
from crewsched.ui.visitor.view import View
from crewsched.ui.widgets.text import plain, show_problems


def outage_feed(view: View) -> None:
    store, name = view.desk.store, view.desk.name
    with st.container(horizontal=True, vertical_alignment="center"):
        _following(view)
    if export := held_export(store, name):
        with st.container(border=True):
            st.markdown("**An export from the feed is held.** The next sound one replaces it.")
            try:
                preview(view, export, lambda: release_held(store, name))
            except InputError as error:
                show_problems(error.problems)
            _button(view, "Discard it", lambda: release_held(store, name), export.edition.digest)
    newer_export(view)


def _following(view: View) -> None:
    store, name = view.desk.store, view.desk.name
    status, followed = feed_status(store, name), feed.followed_storm()
    if status:
        trouble = plain(view.feed.stale or status.problem)
        st.markdown(
            f"The feed is polled every {status.every:g} s. Its last new export came "
            f"{view.feed.age} ago. {trouble and f':red[{trouble}]'}"
        )
    elif followed == name:
        st.markdown("Waiting for the feed's first reply.")
    elif not feed.is_offered():
        st.caption("Whoever runs this dashboard can have it follow your outage system by itself.")
    if feed.is_offered() and followed == name:
        _button(view, "Stop following the feed", lambda: feed.follow_with(None))
    elif feed.is_offered():
        instead = f", in place of {plain(followed)}" if followed else ""
        _button(view, f"Follow the feed with this storm{instead}", lambda: feed.follow_with(name))
    if view.feed.stale and followed != name:
        _button(view, "It is no longer followed", lambda: forget_feed(store, name))


def _button(view: View, label: str, change: Callable[[], None], key: str = "") -> None:
    view.action(label, lambda: view.attempt(change), key)
