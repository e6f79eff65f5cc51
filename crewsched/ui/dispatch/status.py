"""The key figures of the plan on show."""

import math
from collections import Counter
from collections.abc import Iterator

from crewsched.model import duration_label
from crewsched.model.fault import CRITICAL, HIGH
from crewsched.model.outage import (
    mean_restored,
    minute_restored,
)
from crewsched.storm.figures.finish import finish_figure
from crewsched.storm.outlook import Outlook
from crewsched.storm.planning.proposals import Review
from crewsched.ui.widgets.figures import Figure
from crewsched.ui.widgets.text import big_number


def plan_figures(outlook: Outlook, review: Review | None, title: str) -> Iterator[Figure]:
    """Only those that the storm has a use for."""
    storm, plan, clock = outlook.storm, outlook.plan, outlook.storm.clock
    if not outlook.all_faults:
        yield Figure(
            "Faults left", "0", "Click the map to add one, or bring in an export under Storms."
        )
        return
    yield Figure(*finish_figure(outlook, title))
    status = Counter(outlook.underway.values())
    troubles = {"overdue": status["overdue"], "with no crew": len(plan.unassigned)}
    counts = {
        "under way": status["working"] + status["driving"],
        "done": status["done"] + len(outlook.closed),
    }
    shown = {name: count for name, count in troubles.items() if count} or counts
    detail = ", ".join(f"{count:,} {name}" for name, count in shown.items())
    yield Figure("Faults left", f"{outlook.faults_left:,}", detail, alarm=any(troubles.values()))
    if outlook.counts_customers:
        yield from _customers(outlook)
    critical, high = plan.urgent_restored
    if critical or high:
        mean = mean_restored(storm.faults.values(), plan, CRITICAL if critical else HIGH) or 0
        also = f"High priority by {clock.label(high)}." if critical and high else ""
        yield Figure(
            f"{'Critical' if critical else 'High priority'} back by",
            clock.label(critical or high),
            f"On average {clock.label(mean)}",
            also,
        )
    if track_record := _track_record(outlook):
        yield track_record
    # Once a live storm is under way, the best plan on paper says nothing.
    whole = len(plan.unassigned) == len(outlook.problem.unassignable)
    if outlook.faults_left and whole and not (storm.live and outlook.problem.fixed):
        if storm.settings.objective == "customers":
            yield _customers_gap(outlook)
        else:
            yield _gap(outlook, max(outlook.lower_bound, review.lower_bound if review else 0))


def _customers(outlook: Outlook) -> Iterator[Figure]:
    told, totals = outlook.outages(outlook.forecast.etrs), outlook.totals
    back = " · ".join(
        f"{percent}% {outlook.storm.clock.label(minute)}"
        for percent in (50, 90, 95)
        if (minute := minute_restored(told, percent)) is not None
    )
    yield Figure("Customers out", f"{totals.customers_out:,}", back and f"Back: {back}")
    yield Figure(
        "Average outage",
        duration_label(totals.average_outage),
        f"{big_number(totals.customer_minutes)} customer-minutes",
        "CAIDI: customer-minutes for each customer restored, if every estimate is right.",
    )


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


def _customers_gap(outlook: Outlook) -> Figure:
    bound, lost = outlook.customers_bound, outlook.plan.customer_minutes
    return Figure(
        "From the best possible",
        f"{math.ceil(100 * (lost - bound) / lost)}% at most" if lost > bound else "Best possible",
        f"No plan costs under {big_number(bound)}",
        "The share of the customer-minutes that another plan might save, if estimates are right.",
    )


def _gap(outlook: Outlook, lower_bound: int) -> Figure:
    storm, gap = outlook.storm, max(0, outlook.plan.makespan - lower_bound)
    bound = f"No plan ends before {storm.clock.label(lower_bound)}"
    hedges = storm.settings.hedged_sigma and storm.settings.objective == "makespan"
    has_margin = gap and hedges and storm.method == "search"
    return Figure(
        "From the best possible",
        f"{duration_label(gap)} at most" if gap else "Best possible",
        "Partly a margin for overruns" if has_margin else "",
        f"{bound}, if every estimate is right. Settings can switch the search's margin off.",
    )
