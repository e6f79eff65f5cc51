"""The four methods side by side, on what is left of the open storm."""

from functools import partial

import pandas as pd
import streamlit as st

from crewsched.model import duration_label
from crewsched.room.tasks import Task
from crewsched.solvers import METHOD_NAMES, Method, Options, Result, UnsupportedError, solve
from crewsched.ui.visitor.view import View
from crewsched.ui.widgets.charts.common import show
from crewsched.ui.widgets.charts.series import bar_chart
from crewsched.ui.widgets.experiments import experiment
from crewsched.ui.widgets.text import bullets, plain

_QUICKEST_FIRST: tuple[Method, ...] = ("heuristic", "search", "exact2", "exact1")


def methods(view: View) -> None:
    st.caption(
        "HEURISTIC, EXACT1 and EXACT2 are from Golla's 2017 thesis. Each method plans what is "
        "left of the storm, taking the estimates as true. Nothing here changes the storm."
    )
    seconds = st.number_input("Seconds for each method", 1, 1000, 10, width=170)
    outcomes = experiment(view, "Compare the methods", partial(_run, view, seconds))
    if results := [outcome for outcome in outcomes if isinstance(outcome, Result)]:
        _show(view, results)
    if refusals := [outcome for outcome in outcomes if isinstance(outcome, str)]:
        st.warning(bullets(refusals))


def _run(view: View, seconds: int, task: Task[Result | str]) -> None:
    for done, method in enumerate(_QUICKEST_FIRST):
        if task.stop.is_set():
            return
        task.report(done / len(_QUICKEST_FIRST), f"Running {METHOD_NAMES[method]}")
        try:
            task.results.append(
                solve(view.outlook.problem, method, Options(seconds, stop=task.stop))
            )
        except UnsupportedError as error:
            task.results.append(str(error))


def _show(view: View, results: list[Result]) -> None:
    bound, clock = max(result.lower_bound for result in results), view.storm.clock
    names = [METHOD_NAMES[r.method] + " (no gain)" * (r.found_by != r.method) for r in results]
    gaps = [result.makespan - bound for result in results]
    table = {
        "Method": names,
        "Finish": [clock.label(result.makespan) for result in results],
        "Minutes from the start": [result.makespan for result in results],
        "From the best possible": [
            f"{duration_label(gap)} at most" if gap else "Best possible" for gap in gaps
        ],
        "Seconds taken": [round(result.seconds, 1) for result in results],
    }
    left, right = st.columns([3, 2], gap="large")
    with left:
        st.dataframe(pd.DataFrame(table), hide_index=True)
        st.markdown(
            "\n".join(
                f"- **{name}:** {plain(r.note)}" for name, r in zip(names, results, strict=True)
            )
        )
    with right:
        title = f"Minutes after {clock.label(bound)}, before which no plan ends"
        show(bar_chart(dict(zip(names, gaps, strict=True)), title), "gaps")
