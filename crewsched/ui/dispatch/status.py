"""The key figures of the plan on show, and what needs a dispatcher's attention."""

from collections import Counter
from collections.abc import Iterator

import streamlit as st

from crewsched.model import Plan, count_label, duration_label
from crewsched.model.outage import (
    CUT_OFF,
    average_outage,
    customer_minutes,
    cut_off,
    minute_restored,
)
from crewsched.storm.outlook import Outlook
from crewsched.ui.visitor.view import View
from crewsched.ui.widgets.figures import Figure
from crewsched.ui.widgets.text import big_number, bullets

_NAMED = 8


def plan_figures(outlook: Outlook, plan: Plan, lower_bound: int, title: str) -> Iterator[Figure]:
    storm, clock = outlook.storm, outlook.storm.clock
    if not outlook.all_faults:
        yield Figure(
            "Faults left", "0", "Click the map to add one, or bring in an export under Storms."
        )
        return
    yield _finish(outlook, plan, title)
    status = Counter(outlook.underway.values())
    troubles = {"overdue": status["overdue"], "with no crew": len(plan.unassigned)}
    counts = {
        "under way": status["working"] + status["driving"],
        "done": status["done"] + len(storm.closed),
    }
    shown = {name: count for name, count in troubles.items() if count} or counts
    detail = ", ".join(f"{count:,} {name}" for name, count in shown.items())
    yield Figure("Faults left", f"{outlook.faults_left:,}", detail, alarm=any(troubles.values()))
    told, outages = outlook.outages(outlook.forecast_of(plan).etrs), outlook.outages(plan.restored)
    back = " · ".join(
        f"{percent}% {clock.label(minute)}"
        for percent in (50, 90, 95)
        if (minute := minute_restored(told, percent)) is not None
    )
    yield Figure("Customers out", f"{outlook.customers_out:,}", back and f"Back: {back}")
    yield Figure(
        "Average outage",
        duration_label(average_outage(outages)),
        f"{big_number(customer_minutes(outages))} customer-minutes",
        "CAIDI: customer-minutes for each customer restored.",
    )
    critical, high = plan.urgent_restored
    if critical or high:
        also = f"High priority by {clock.label(high)}" if critical and high else ""
        yield Figure(
            f"{'Critical' if critical else 'High priority'} back by",
            clock.label(critical or high),
            also,
        )
    if track_record := _track_record(outlook):
        yield track_record
    # Once faults keep coming, the best finish on paper says nothing.
    whole = len(plan.unassigned) == len(outlook.problem.unassignable)
    if outlook.faults_left and whole and not (track_record or outlook.forecast.new_faults):
        yield _gap(outlook, plan, lower_bound)


def _track_record(outlook: Outlook) -> Figure | None:
    record, pace = outlook.etr_record, outlook.experience.pace
    if not record.settled:
        return None
    return Figure(
        "ETRs that came true",
        f"{record.within / record.settled:.0%} of {record.settled:,}",
        f"Repairs are taking {pace.factor:.1f} times their estimates"
        if pace
        else f"{record.early:,} early, {record.late:,} late",
        f"By the first range given for each fault: {record.describe()}. The aim is 8 in 10.",
    )


def _finish(outlook: Outlook, plan: Plan, title: str) -> Figure:
    label, forecast = outlook.storm.clock.label, outlook.forecast_of(plan)
    if not outlook.faults_left:
        return Figure(
            "Finished", label(max(outlook.restored.values(), default=0)), "Every repair is done"
        )
    if plan.unassigned:
        title += f", without {count_label(len(plan.unassigned), 'fault')}"
    likely, new = forecast.finish, forecast.new_faults
    allowance = f"with about {count_label(new, 'more fault')}" if new else "if no more faults come"
    return Figure(
        title,
        label(plan.makespan),
        f"Likely {label(likely.median)}; 9 in 10 by {label(likely.late)}, {allowance}",
        f"{duration_label(plan.makespan)} ({plan.makespan} minutes) from the start, if every "
        "estimate is right and no more faults come. The likely times allow for wrong estimates.",
    )


def _gap(outlook: Outlook, plan: Plan, lower_bound: int) -> Figure:
    storm, gap = outlook.storm, max(0, plan.makespan - lower_bound)
    bound = f"No plan ends before {storm.clock.label(lower_bound)}"
    hedges = storm.settings.hedged_sigma and storm.settings.objective == "makespan"
    has_margin = gap and hedges and plan is outlook.plan and storm.method == "search"
    return Figure(
        "From the best possible",
        f"{duration_label(gap)} at most" if gap else "Best possible",
        "Partly a margin for overruns" if has_margin else bound,
        f"{bound}, if every estimate is right. Settings can switch the search's margin off.",
    )


def attention(view: View, plan: Plan) -> None:
    outlook, concerns = view.outlook, list(view.planner.warnings)
    if overdue := outlook.overdue:
        concerns.append(f"Overdue: {_listed(overdue)}. Mark each finished, or give the time left.")
    by_reason: dict[str, list[str]] = {}
    for fault_id, reason in plan.unassigned.items():
        by_reason.setdefault(reason, []).append(fault_id)
    concerns += [
        f"No crew for {_listed(fault_ids)}. {reason}" for reason, fault_ids in by_reason.items()
    ]
    if unfed := cut_off(plan):
        concerns.append(f"No ETR for {_listed(unfed)}. {CUT_OFF}")
    if view.storm.settings.roads and not view.planner.running:
        estimated = view.desk.handout(outlook).estimated_drives()
        if waiting := [
            id_ for id_ in view.storm.faults if id_ in estimated and view.storm.is_waiting(id_)
        ]:
            concerns.append(f"The drives to {_listed(waiting)} are estimates, not road times.")
    if concerns:
        st.warning(bullets(concerns[:_NAMED]))


def _listed(fault_ids: list[str]) -> str:
    if len(fault_ids) > _NAMED:
        return f"{count_label(len(fault_ids), 'fault')} ({', '.join(fault_ids[:_NAMED])}, …)"
    return f"fault{'s' * (len(fault_ids) > 1)} {', '.join(fault_ids)}"
