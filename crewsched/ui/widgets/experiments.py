"""A button that runs some solves on a copy of the storm, and shows the results as they come."""

from collections.abc import Callable
from typing import TypeVar

import streamlit as st

from crewsched.room.tasks import Task
from crewsched.ui.visitor.view import View
from crewsched.ui.widgets.watch import task_progress

Item = TypeVar("Item")


def experiment(view: View, label: str, work: Callable[[Task[Item]], None]) -> list[Item]:
    """The results so far, which belong to this session alone."""
    key = f"experiment/{view.desk.name}/{label}"
    task, revision = st.session_state.get(key, (None, 0))
    if st.button(label, type="primary", disabled=bool(task and task.running)):
        task = Task[Item](lambda task: work(task) if task.wait_for_search() else None)
        st.session_state[key] = task, view.storm.revision
        st.rerun()
    task_progress(task)
    if task and revision != view.storm.revision:
        st.caption("The storm has changed since these figures were worked out.")
    return list(task.results) if task else []
