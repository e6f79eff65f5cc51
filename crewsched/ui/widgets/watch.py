"""Keeps a page up to date with what other dispatchers and background work are doing."""

from collections.abc import Callable
from itertools import count
from typing import Any

import streamlit as st

from crewsched.room.following.status import feed_news
from crewsched.room.tasks import Task
from crewsched.ui.visitor import right_of_way
from crewsched.ui.visitor.view import View
from crewsched.ui.widgets.text import plain, show_problems

_QUIET_SECONDS, _BUSY_SECONDS = 1.5, 0.5


def rerun_on_change(
    probe: Callable[[], object], shown: object, seconds: float = _QUIET_SECONDS
) -> None:
    check = _rerun_if(lambda: probe() != shown)

    @st.fragment(run_every=seconds)
    def poll() -> None:
        check()

    poll()


def _rerun_if(changed: Callable[[], bool]) -> Callable[[], None]:
    """Not at the first call, which is part of drawing the page.

    A rerun there would skip the rest of the page, and lose any click that is handled in it.
    """
    calls, gave_way = count(), False

    def check() -> None:
        nonlocal gave_way
        if not next(calls):
            return
        gave_way = right_of_way.is_claimed() and not gave_way  # never twice running
        if not gave_way and changed():
            st.rerun()

    return check


def watch_storm(
    view: View, also: Callable[[], object] = lambda: None, also_shown: object = None
) -> None:
    def probe() -> object:
        storm = view.desk.store.storm(view.desk.name)
        feed = feed_news(view.desk.store, view.desk.name)
        return storm.revision, storm.now, feed, view.user.expired, also()

    rerun_on_change(probe, (view.storm.revision, view.storm.now, view.feed, False, also_shown))


def task_progress(
    task: Task[Any] | None,
    *,
    stop_label: str | None = "Stop",
    probe: Callable[[], object] | None = None,
    awaited: bool = True,
) -> None:
    """A progress bar while `task` runs, or its problems. Call it before reading its results.

    If this user has not `awaited` it, it is polled less often.
    """
    if task is None:
        return
    state = probe or (lambda: task.state)
    shown = state()
    check = _rerun_if(lambda: state() != shown)

    @st.fragment(run_every=_BUSY_SECONDS if awaited else _QUIET_SECONDS)
    def poll() -> None:
        check()
        share, doing = task.progress()
        with st.container(horizontal=True, vertical_alignment="center"):
            st.progress(min(1.0, share), plain(doing))
            if stop_label:
                st.button(stop_label, on_click=task.stop.set, key=f"stop_{id(task)}")

    if task.running:
        poll()
    elif task.problems:
        show_problems(task.problems)
