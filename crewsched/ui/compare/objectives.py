"""The three objectives side by side, and what priorities cost."""

from dataclasses import replace
from functools import partial

import pandas as pd
import streamlit as st

from crewsched.model import OBJECTIVES, Plan, duration_label, evaluate
from crewsched.model.fault import NORMAL
from crewsched.model.outage import (
    average_outage,
    customer_minutes,
    minute_restored,
    restoration_curve,
)
from crewsched.model.wording import shift_label
from crewsched.room.planner import default_seconds
from crewsched.room.tasks import Task
from crewsched.solvers import Options, solve
from crewsched.storm.planning.proposals import still_possible
from crewsched.ui.visitor.view import View
from crewsched.ui.widgets.charts.common import show
from crewsched.ui.widgets.charts.curve import restoration_curves
from crewsched.ui.widgets.experiments import experiment
from crewsched.ui.widgets.text import OBJECTIVE_NAMES, big_number, urgent_changes

_NO_PRIORITIES = "Ignoring priorities"


def objectives(view: View) -> None:
    st.caption(
        "The search plans what is left of the storm for each aim. "
        "Choose one under Dispatch, Settings."
    )
    found = experiment(view, "Compare the aims", partial(_run, view))
    plans = {
        name: evaluate(view.outlook.problem, still_possible(p.routes, view.outlook))
        for name, p in found
    }
    if not plans:
        return
    if _NO_PRIORITIES in plans:
        honoured, ignored = plans[OBJECTIVE_NAMES["makespan"]], plans[_NO_PRIORITIES]
        gains = "; ".join(urgent_changes(view.outlook.problem, ignored, honoured)) or "nothing"
        st.markdown(
            "**What priorities cost.** The storm ends "
            f"{shift_label(honoured.makespan - ignored.makespan)}. They gain {gains}."
        )
    left, right = st.columns(2, gap="large")
    left.dataframe(pd.DataFrame({name: _figures(view, plan) for name, plan in plans.items()}))
    with right:
        curves = {
            name: restoration_curve(view.outlook.outages(plan.restored))
            for name, plan in plans.items()
        }
        show(restoration_curves(curves, view.outlook, 380), "aims")


def _run(view: View, task: Task[tuple[str, Plan]]) -> None:
    problem = view.outlook.problem
    variants = {
        OBJECTIVE_NAMES[objective]: replace(problem, objective=objective)
        for objective in OBJECTIVES
    }
    if problem.has_priorities:
        faults = {id_: replace(fault, priority=NORMAL) for id_, fault in problem.faults.items()}
        variants[_NO_PRIORITIES] = replace(problem, faults=faults, objective="makespan")
    options = Options(default_seconds("search", len(problem.faults)), stop=task.stop)
    for done, (name, variant) in enumerate(variants.items()):
        if not task.stop.is_set():
            task.report(done / len(variants), f"Planning: {name.lower()}")
            task.results.append((name, solve(variant, "search", options).plan))


def _figures(view: View, plan: Plan) -> dict[str, str]:
    outages, label = view.outlook.outages(plan.restored), view.storm.clock.label
    shares = {percent: minute_restored(outages, percent) for percent in (50, 90, 95)}
    urgent = zip(("Critical back", "High priority back"), plan.urgent_restored, strict=True)
    return {
        "Last repair": label(plan.makespan),
        **{name: label(minute) for name, minute in urgent if minute},
        **{
            f"{percent}% back": "Never" if minute is None else label(minute)
            for percent, minute in shares.items()
        },
        "Average outage (CAIDI)": duration_label(average_outage(outages)),
        "Customer-minutes": big_number(customer_minutes(outages)),
    }
