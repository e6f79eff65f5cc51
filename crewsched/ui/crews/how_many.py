"""How many crews do I need?"""

from functools import partial

import pandas as pd
import streamlit as st

from crewsched.model import count_label
from crewsched.model.wording import shift_label
from crewsched.room.planner import default_seconds
from crewsched.room.tasks import Task
from crewsched.solvers import Options
from crewsched.storm.planning.what_ifs import Impossible, Staffing, WhatIf
from crewsched.ui.visitor.view import View
from crewsched.ui.widgets.charts.common import show
from crewsched.ui.widgets.charts.series import point_chart
from crewsched.ui.widgets.experiments import experiment
from crewsched.ui.widgets.fields import minute_input
from crewsched.ui.widgets.text import plain

_POINTS_ON_CURVE = 6


def how_many_crews(view: View) -> None:
    storm = view.storm
    if not (view.outlook.problem.open_faults or view.outlook.plan.unassigned):
        st.info("Every fault has been started, so more crews would change nothing.")
        return
    st.caption(
        "What-ifs never touch the storm. Each is a quick plan with no margin for overruns. "
        "Extra crews can do any repair, and work the most usual shift."
    )
    left, right = st.columns([3, 2], gap="large")
    with left:
        with st.container(horizontal=True):
            extra = st.number_input("Extra crews on offer", 1, 500, 5, width=170)
            hours = st.number_input(
                "Hours until they arrive", 0.0, 240.0, 0.0, 1.0, "%g", width=170
            )
        arrival = storm.now + round(60 * hours)
        _show_gains(
            view, experiment(view, "What would they gain?", partial(_gains, view, arrival, extra))
        )
    with right:
        sooner = (storm.now + 9 * view.outlook.plan.makespan) // 10
        deadline = minute_input(
            "Everything repaired by", storm.clock, sooner, f"deadline/{storm.name}"
        )
        for answer in experiment(
            view, "How many do I need?", partial(_fewest, view, arrival, deadline)
        ):
            st.info(plain(answer))


def _staffing(view: View, arrival: int, task: Task[WhatIf] | Task[str]) -> Staffing:
    seconds = default_seconds("search", len(view.storm.faults)) / 4
    return Staffing(view.outlook, arrival, Options(seconds, stop=task.stop))


def _gains(view: View, arrival: int, most: int, task: Task[WhatIf]) -> None:
    """Tries all the crews at each center and spread out; then fewer, placed the best way."""
    what_if, places = _staffing(view, arrival, task), [None, *view.storm.centers]
    fewer = sorted({most * step // _POINTS_ON_CURVE for step in range(_POINTS_ON_CURVE)})

    def attempt(count: int, center_id: str | None) -> int:
        if not task.stop.is_set():
            task.report(
                len(task.results) / (len(places) + len(fewer)),
                f"Trying {count_label(count, 'extra crew')}",
            )
            task.results.append(what_if.with_extra(count, center_id))
        return task.results[-1].makespan if task.results else 0

    best = min(places, key=partial(attempt, most))
    for count in fewer:
        attempt(count, best)


def _show_gains(view: View, trials: list[WhatIf]) -> None:
    if not trials:
        return
    clock, most = view.storm.clock, trials[0].extra.total()
    placings = sorted(
        (trial for trial in trials if trial.extra.total() == most), key=lambda trial: trial.makespan
    )
    curve = [*(trial for trial in trials if trial.extra.total() < most), placings[0]]
    if curve[0].extra.total() == 0:
        gain = shift_label(placings[0].makespan - curve[0].makespan)
        st.markdown(
            f"**With {count_label(most, 'extra crew')}, the storm ends {gain}.** "
            f"Best placed: {plain(_placing(view, placings[0]))}."
        )
    hours_left = [round((trial.makespan - view.storm.now) / 60, 1) for trial in curve]
    counts = [trial.extra.total() for trial in curve]
    titles = ("Extra crews", "Hours until the finish")
    show(point_chart(counts, {"Finish": hours_left}, titles, 240, joined=True), "gains")
    rows = pd.DataFrame(
        {
            "Extra crews": t.extra.total(),
            "Sent to": _placing(view, t),
            "Finish": clock.label(t.makespan),
        }
        for t in (*curve, *placings)
    )
    st.dataframe(rows.drop_duplicates("Sent to"), hide_index=True)


def _fewest(view: View, arrival: int, deadline: int, task: Task[str]) -> None:
    what_if, clock = _staffing(view, arrival, task), view.storm.clock
    if blocker := what_if.blocker(deadline):
        task.results.append(_impossible(view, blocker, deadline))
        return
    trials = {}
    for trial in what_if.toward(deadline):
        trials[trial.extra.total()] = trial
        task.report(
            1 - 0.8 ** len(trials),
            f"With {trial.extra.total()} more: {clock.label(trial.makespan)}",
        )
    if task.stop.is_set():
        return
    count = min((count for count, trial in trials.items() if trial.meets(deadline)), default=None)
    if count is None:
        answer = f"No plan found ends by {clock.label(deadline)}, even with {max(trials)} more."
    elif count == 0:
        answer = f"No extra crews: those you have can finish by {clock.label(trials[0].makespan)}."
    else:
        proof = (
            "cannot do it"
            if trials[count - 1].lower_bound > deadline
            else "did not do it in any plan found"
        )
        answer = (
            f"{count_label(count, 'extra crew')} ({_placing(view, trials[count])}) finish by "
            f"{clock.label(trials[count].makespan)}, if the estimates are right. One fewer {proof}."
        )
    task.results.append(answer)


def _impossible(view: View, blocker: Impossible, deadline: int) -> str:
    label = view.storm.clock.label
    return (
        f"No number of crews can finish by {label(deadline)}: "
        f"fault {blocker.fault_id} cannot be repaired before {label(blocker.earliest)}."
    )


def _placing(view: View, trial: WhatIf) -> str:
    return ", ".join(
        f"{count} at {view.storm.centers[id_].label}" for id_, count in trial.extra.most_common()
    )
